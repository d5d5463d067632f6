"""Coverage-guided fuzzing of the readers. It is run by hand, not by pytest:

    pip install atheris
    python tests/fuzz/fuzz_readers.py -max_total_time=600

Each input is a list of edits to one of the test cases, in some release's layout. Anything but an assessment or a clean
refusal stops the run, as does an assessment that its own written files do not give back.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["gmacspy"]):
    from gmacspy import formats
    from gmacspy.errors import InputError
    from gmacspy.formats import releases
    from gmacspy.formats.conversion import convert

NAMES = ("gmacs.dat", "model.dat", "model.ctl", "model.prj")
WORDS = [*b"0 1 2 3 -1 -2 0.5 999 9999 2001 2013 100000 1e308 -1e308 1e-320 NA 1,5 # male binomial".split(), b"", b"\n"]
FOLDER = tempfile.TemporaryDirectory()


def starting_folders():
    folders = []
    for case in sorted((Path(__file__).parents[1] / "cases").iterdir())[:12]:
        assessment = formats.load(case)
        folders.append((assessment.release.name, [(case / name).read_bytes() for name in NAMES]))
        for name in ("2.20.14", "2.20.31", "2.20.40"):
            with suppress(InputError):
                texts = formats.write(convert(assessment, releases.release(name)))
                folders.append((name, [text.encode() for text in texts]))
    return folders


def edited(content, choices):
    lines = content.split(b"\n")
    with_values = [number for number, line in enumerate(lines) if line.partition(b"#")[0].strip()] or [0]
    number = with_values[choices.ConsumeIntInRange(0, len(with_values) - 1)]
    words = lines[number].partition(b"#")[0].split() or [b""]
    at = choices.ConsumeIntInRange(0, len(words) - 1)
    match choices.ConsumeIntInRange(0, 7):
        case 0:
            lines[number : number + 1] = [lines[number]] * choices.ConsumeIntInRange(0, 2)
            return b"\n".join(lines)
        case 1:
            words[at] = choices.ConsumeBytes(choices.ConsumeIntInRange(0, 8))
        case 2:
            words.insert(at, words[at])
        case 3 | 4 | 5:
            words[at] = str(choices.ConsumeIntInRange(-3, 16)).encode()
        case _:
            words[at] = choices.PickValueInList(WORDS)
    lines[number] = b" ".join(words)
    return b"\n".join(lines)


def loaded(contents, release):
    for name, content in zip(NAMES, contents, strict=True):
        Path(FOLDER.name, name).write_bytes(content)
    return formats.load(FOLDER.name, release=release)


def test_one_input(data):
    choices = atheris.FuzzedDataProvider(data)
    release, (*contents,) = choices.PickValueInList(FOLDERS)
    is_detected = choices.ConsumeIntInRange(0, 7) == 7  # Trying every layout is slow.
    while choices.remaining_bytes():
        file = choices.ConsumeIntInRange(0, 3)
        contents[file] = edited(contents[file], choices)
    try:
        assessment = loaded(contents, None if is_detected else release)
    except InputError as error:
        assert error.where and str(error), error
        return
    assert loaded([text.encode() for text in formats.write(assessment)], assessment.release.name) == assessment


if __name__ == "__main__":
    FOLDERS = starting_folders()
    atheris.Setup(
        [sys.argv[0], "-max_len=24", "-len_control=0", "-timeout=10", "-rss_limit_mb=1000", *sys.argv[1:]],
        test_one_input,
    )
    atheris.Fuzz()
