import io
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.text import Text as Words
from PIL import Image

from gmacspy.output.html import drawing
from gmacspy.output.html.charts import BLUE, ORANGE, PALE, YEAR, Band, Chart, Dots, Line, Panel, Rule, Text, Whiskers
from gmacspy.output.html.content import number
from gmacspy.output.html.drawing import lettering, scales
from gmacspy.output.html.drawing.layout import Layout


def chart(*marks, **options):
    return Chart("", "", [Panel("", YEAR, "", list(marks), **options)])


def pixels(chart):
    return np.asarray(Image.open(io.BytesIO(drawing.picture((chart, "png")))).convert("RGB"), int)


def has_colour(pixels, colour):
    return np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=-1) < 12


def words(chart):
    return {each.get_text(): each for each in drawing.figure(chart).artists if isinstance(each, Words)}


def test_a_picture_has_its_line_on_white_whatever_the_users_style():
    with matplotlib.rc_context({"figure.facecolor": "black"}):
        found = pixels(chart(Line([2000, 2001, 2002, 2003], [1, 2, np.inf, np.nan], BLUE, width=4)))
        assert matplotlib.rcParams["figure.facecolor"] == "black"
    assert found[0, 0].tolist() == [255, 255, 255]
    assert has_colour(found, BLUE).sum() > 1000


def test_a_dot_is_drawn_level_with_the_ticks_of_its_values():
    one = chart(Line([2000, 2010], [0, 10], PALE), Dots([2004], [6], ORANGE, area=60))
    found, ticks = pixels(one), words(one)
    rows, columns = np.nonzero(has_colour(found, ORANGE))
    across = ticks["2004"].get_position()[0] + lettering.width("2004", 8.5) / 2
    up = ticks["7.5"].get_position()[1] * 0.4 + ticks["5"].get_position()[1] * 0.6 + 0.043
    assert [columns.mean() / drawing.DPI, (len(found) - rows.mean()) / drawing.DPI] == pytest.approx(
        [across, up], abs=0.015
    )


def test_a_wider_line_is_not_hidden_by_later_ones():
    found = pixels(chart(Line([1, 2], [1, 2], BLUE, width=3), *[Line([1, 2], [1, 2], ORANGE, width=2.5)] * 5))
    assert has_colour(found, BLUE).sum() > 1000 and not has_colour(found, ORANGE).any()


def test_a_nan_breaks_a_band():
    found = pixels(chart(Band(range(5), [0] * 5, [1, 1, np.nan, 1, 1], BLUE, opacity=1)))
    assert np.diff(has_colour(found, BLUE).any(axis=0).astype(int)).tolist().count(1) == 2


def test_a_vast_interval_does_not_flatten_the_estimates():
    [panel] = chart(Line([1, 2], [1, 2], BLUE), Band([1, 2], [0, 0], [3, 1e9], BLUE)).panels
    assert 2 < scales.y_span(panel)[1] < 6


@pytest.mark.parametrize("values", [[], [np.nan], [0.0], [1e300, np.inf], [1e-200, 1e-200]])
@pytest.mark.parametrize("from_zero", [True, False])
def test_values_that_span_nothing_can_be_drawn(values, from_zero):
    marks = Line(values, values, BLUE, "a"), Dots(values, values, BLUE), Band(values, values, values, BLUE)
    others = Whiskers(values, values, values, BLUE), Rule(np.nan), Text(np.nan, 0.0, "b")
    assert pixels(chart(*marks, *others, from_zero=from_zero, has_key=True)).size


def test_labels_cover_neither_dots_nor_each_other():
    x, y = np.random.default_rng(1).uniform(1, 2, (2, 25))
    names = [f"P{n}" for n in range(25)]
    one = chart(Dots(x, y, BLUE), *(Text(*each, is_optional=True) for each in zip(x, y, names, strict=True)))
    [panel] = one.panels
    dots = scales.Scales(scales.x_spans([panel])[0], scales.y_span(panel), Layout.of(one).box(0)).place(x, y)
    boxes = [each.get_window_extent() for name, each in words(one).items() if name in names]
    assert len(boxes) > 20
    assert not any(box.count_contains(dots * drawing.DPI) for box in boxes)
    assert not any(a.shrunk(0.95, 0.7).overlaps(b.shrunk(0.95, 0.7)) for a, b in combinations(boxes, 2))


def test_a_name_that_begins_with_an_underscore_is_in_the_key():
    assert "_old" in words(chart(Line([1, 2], [1, 2], BLUE, "_old")))


def test_rare_letters_are_drawn_as_far_as_the_fonts_allow():
    assert lettering.missing_letters("\xe9\U0001fbca\u2603") in ("", "\U0001fbca")
    assert pixels(chart(Line([1, 2], [1, 2], BLUE, "\N{CUNEIFORM SIGN A}"))).size


@pytest.mark.parametrize(("kind", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_a_vector_file_is_the_same_each_time(kind, start):
    one = chart(Line([1, 2], [1, 2], BLUE, "Pot Fishery"), Dots([1], [1], BLUE))
    assert drawing.picture((one, kind)).startswith(start)
    assert drawing.picture((one, kind)) == drawing.picture((one, kind))


@pytest.mark.parametrize(
    ("value", "text"), [(19737.6, "19,738"), (0.36117, "0.3612"), (0, "0"), (np.nan, "\N{EN DASH}"), (2e13, "2.00e+13")]
)
def test_numbers_keep_four_digits(value, text):
    assert number(value) == text
