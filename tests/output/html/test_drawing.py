import io

import numpy as np
import pytest
from PIL import Image

from gmacspy.output.html import drawing
from gmacspy.output.html.charts import BLUE, YEAR, Band, Chart, Line, Panel
from gmacspy.output.html.content import number


def chart(*marks):
    return Chart("", "", [Panel("", YEAR, "", list(marks))])


def test_a_picture_has_its_line_on_white():
    with drawing.styled([]):
        content = drawing.png(chart(Line([2000, 2001, 2002, 2003], [1, 2, np.inf, np.nan], BLUE, width=4)))
    pixels = np.asarray(Image.open(io.BytesIO(content)).convert("RGB"), int)
    assert pixels[0, 0].tolist() == [255, 255, 255]
    assert (np.abs(pixels - [0x00, 0x72, 0xB2]).max(axis=2) < 8).sum() > 1000


def test_a_vast_interval_does_not_flatten_the_estimates():
    figure = drawing.figure(chart(Line([1, 2], [1, 2], BLUE), Band([1, 2], [0, 0], [3, 1e9], BLUE)))
    assert 2 < figure.axes[0].get_ylim()[1] < 6


def test_a_name_that_begins_with_an_underscore_is_in_the_key():
    [key] = drawing.figure(chart(Line([1, 2], [1, 2], BLUE, "_old"))).legends
    assert [text.get_text() for text in key.get_texts()] == ["_old"]


def test_rare_letters_are_drawn_as_far_as_the_fonts_allow():
    with drawing.styled(["é\N{CUNEIFORM SIGN A}"]) as missing:
        assert "é" not in missing
        assert drawing.png(chart(Line([1, 2], [1, 2], BLUE, "\N{CUNEIFORM SIGN A}"))).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("value", "text"), [(19737.6, "19,738"), (0.36117, "0.3612"), (0, "0"), (np.nan, "\N{EN DASH}"), (2e13, "2.00e+13")]
)
def test_numbers_keep_four_digits(value, text):
    assert number(value) == text
