"""Changing the size compositions' lambdas in the user's own control file, while leaving every other byte as it is."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.errors import InputError
from gmacspy.formats.text import Words, decode, read_bytes

_LINE_END = re.compile(r"(\r*\n|\r)")
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


class LambdaRow:
    def __init__(self, assessment: Assessment) -> None:
        """Finds the lambdas among the file's words.

        Several rows may share a line and hold the same numbers. So each place that could be the lambdas is changed in
        a copy of the file, and the copy is read back to see whether the lambdas changed.
        """
        assert assessment.files
        self._assessment, self._files = assessment, assessment.files
        self.name = self._files.control.path.name
        self._content = read_bytes(self._files.control.path)
        self._words = words = Words(decode(self._content, self.name), self.name)
        control, old = assessment.control, _lambdas(assessment)
        where = control.places.get("sample_size_weight") or control.compositions[0].where
        probe = [float(round(abs(weight)) % 1000 + 2) for weight in old]
        for self._first, line in enumerate(words.line_numbers):
            is_candidate = where and line == where.line and words.numbers[self._first :][: len(old)] == old
            if is_candidate and self._read_back(self.changed_to(probe)) == probe:
                return
        raise InputError("the lambdas cannot be changed in place; type this row afresh", where, "sample_size_weight")

    def changed_to(self, lambdas: Sequence[float]) -> bytes:
        """The whole file, in its own encoding and with its own line ends."""
        words, encoding = self._words, _encoding(self._content)
        errors = "surrogateescape" if encoding == "utf-8" else "surrogatepass"
        pieces = _LINE_END.split(self._content.decode(encoding, errors))
        for position, value in reversed(list(enumerate(lambdas, self._first))):
            if value != words.numbers[position]:
                place = 2 * (words.line_numbers[position] - 1)
                line, start, end = pieces[place], 0, 0
                for word in words.words[words.line_start(position) : position + 1]:
                    digits = word.lstrip("-")  # the sign may be a typographic one
                    start = line.find(digits, end)
                    end = start + len(digits)
                pieces[place] = f"{line[:start]}{value:.10g}{line[end:]}"
        return "".join(pieces).encode(encoding, errors)

    def _read_back(self, content: bytes) -> list[float] | None:
        files = self._files
        projection = None if files.projection == files.control else files.projection.path  # early Gmacs has none
        with TemporaryDirectory() as folder, suppress(InputError):
            copy = Path(folder) / "copy.ctl"
            copy.write_bytes(content)
            return _lambdas(formats.load(copy, files.data.path, projection, self._assessment.release.name))
        return None


def _lambdas(assessment: Assessment) -> list[float]:
    return [fit.sample_size_weight for fit in assessment.control.compositions]


def _encoding(content: bytes) -> str:
    """An encoding in which decoding and encoding restore the bytes. With escapes, UTF-8 does so for Windows-1252."""
    if b"\0" not in content.rstrip(b"\0"):
        return "utf-8"
    return max(_WIDE_ENCODINGS, key=lambda name: sum(map(str.isdigit, content.decode(name, "ignore"))))
