"""Writing a config and reading it gives it back."""

import random
from dataclasses import replace

import pytest
from input_folders import edit, write_folder

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.errors import InputError
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert
from gmacspy.formats.fields import Code, Count, FileName, Integer, Label, Word
from gmacspy.formats.layouts.control_file import control_file
from gmacspy.formats.layouts.data_file import data_file
from gmacspy.formats.layouts.projection_file import projection_file
from gmacspy.formats.layouts.settings_file import settings_file
from gmacspy.formats.stream import BLANK, Stream
from gmacspy.formats.text import Words
from gmacspy.formats.trials import Texts, best_trials

LAYOUTS = {releases.release(name).layout: name for name in releases.NAMES}.values()


class RandomStream(Stream):
    """Makes up a value for each field, and so reaches every config that a layout can hold."""

    def __init__(self, layout, rng):
        super().__init__(layout)
        self.rng, self.known = rng, {}

    def value(self, field, old, *, alone=False):
        if field.size is not None:
            return field.pack(sorted(self.draw(field) for _ in range(field.size)))
        return (
            self.known.setdefault(field.key, self.draw(field))
            if field.key in ("n_classes", "name")
            else self.draw(field)
        )

    def row(self, fields, old, label):
        return [self.value(field, BLANK) for field in fields]

    def refuse(self, message, field, where=None):
        return AssertionError(f"{field}: {message}")

    def draw(self, field):
        rng, kind = self.rng, field.kind
        fixed = {"first_year": 2000, "last_year": 2003, "n_block_groups": 2, "treatment": 1, "n_series": 2}
        fixed |= {"n_treatments": 1, "top_class": self.known.get("n_classes")}
        if field.key in fixed:
            return fixed[field.key]
        if isinstance(kind, Label):
            return rng.choice(list(kind.meanings.values()))
        if isinstance(kind, Word):
            return f"name{rng.randrange(10**6)}" + ".txt" * isinstance(kind, FileName)
        if isinstance(kind, Code):
            return kind.decode(rng.choice([*kind.meanings, *[-1] * (field.key == "form")]))
        if field.key in ("block", "years"):
            return rng.randint(2000, 2004)
        if isinstance(kind, Integer):
            highest = 3 if isinstance(kind, Count) else 2
            return rng.randint(max(kind.lowest, 0), min(kind.highest, highest))
        return rng.choice([0.0, 1.0, rng.uniform(-1, 1) * 10 ** rng.randint(-30, 30)])


def random_assessment(release, seed):
    stream = RandomStream(release.layout, random.Random(f"{release.name} {seed}"))
    data = data_file(stream, BLANK)
    projection = projection_file(stream, BLANK, data)
    control = control_file(stream, BLANK, data, projection)
    return Assessment(settings_file(stream, BLANK), data, control, projection, release)


@pytest.mark.parametrize("name", LAYOUTS)
def test_any_config_comes_back_from_its_files(name):
    release = releases.release(name)
    for seed in range(8):
        assessment = random_assessment(release, seed)
        texts = Texts(*(Words(text, "file") for text in formats.write(assessment)))
        (trial,) = best_trials(texts, [release])
        assert trial.is_good
        assert Assessment(trial.settings.config, *(read.config for read in trial.readings), release) == assessment


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_written_folder_is_read_as_its_release(baseline, tmp_path, name):
    converted = convert(baseline, releases.release(name))
    assert formats.load(write_folder(converted, tmp_path)) == converted


def test_an_unknown_prior_comes_back_as_none(folder, tmp_path):
    edit(folder / "model.ctl", "72 40 110 0", "72 40 110 9")
    assessment = formats.load(folder)
    assert formats.load(write_folder(assessment, tmp_path / "echo")) == assessment


def test_labelled_tables_come_back_from_plain_ones(labelled, tmp_path):
    assert formats.load(write_folder(labelled, tmp_path)) == labelled


@pytest.mark.parametrize(("name", "switch"), [("2.20.17", 33), ("2.20.33", 33), ("2.20.34", 35)])
def test_scripts_find_the_lines_that_they_edit(baseline, name, switch):
    crab = replace(baseline, settings=replace(baseline.settings, stock="crab"))
    texts = formats.write(convert(crab, releases.release(name)))
    lines = texts.settings.split("\n")
    assert lines[5] == "model.ctl"
    assert lines[switch - 1].startswith("1 ") and "reference points" in lines[switch - 1]
    for mark, line in (("pin", switch), (".dat", 3), (".ctl", 5), (".prj", 7)):
        assert [number for number, text in enumerate(lines) if mark in text] == [line]
    (weights,) = [line for line in texts.control.split("\n") if "# Lambda for effective sample size" in line]
    assert [word for word in weights.split(" ") if word[:1].isdigit()] == ["1", "1", "1"]


def test_what_a_release_cannot_say_is_refused_by_name(baseline):
    control = replace(baseline.control, options=replace(baseline.control.options, two_areas=True))
    with pytest.raises(InputError, match=r"control\.options\.two_areas: .* 2\.20\.32 "):
        formats.write(convert(replace(baseline, control=control), releases.release("2.20.32")))
