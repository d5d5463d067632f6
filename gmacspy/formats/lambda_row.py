"""Changing the size compositions' lambdas in the user's own control file, while leaving every other byte as it is."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.errors import InputError
from gmacspy.formats.editing.text_file import TextFile
from gmacspy.formats.text import Words, decode, read_bytes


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
        words = Words(decode(self._content, self.name), self.name)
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
        file = TextFile(self._content, self.name)
        for position, value in enumerate(lambdas, self._first):
            if value != file.words.numbers[position]:
                file.replace(position, f"{value:.10g}")
        return file.content()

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
