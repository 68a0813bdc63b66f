"""Reads every row of a study before any is designed, so that an earlier run's rows can be told from stale ones."""

from functools import partial
from pathlib import Path

from optsynth.errors import SpecError
from optsynth.progress import Progress
from optsynth.spec.model import Spec
from optsynth.studies.pacing import paced
from optsynth.studies.rows import Failure, Order, fingerprint
from optsynth.studies.study import Study

_MOST_KEPT = 5000  # specs, of some 20 kB each; the others are read again when their turn comes


class CheckedRows:
    """By their numbers, the `fingerprints` of the sound rows so far, and the faults of the `faulty` ones."""

    def __init__(self, study: Study, seed: int, fullwave: bool) -> None:
        self.fingerprints: dict[int, str] = {}
        self.faulty: dict[int, Failure] = {}
        self._study, self._seed, self._fullwave = study, seed, fullwave
        self._unread = iter(range(1, len(study.rows) + 1))
        self._inputs = {study.path}
        self._kept: dict[int, Spec] = {}

    @property
    def inputs(self) -> list[Path]:
        """The files that were read."""
        return sorted(self._inputs)

    def check_until_sound(self) -> Order:
        """The first row that can be designed. Raises SpecError if there is none."""
        for number in self._unread:
            if spec := self._check(number):
                return Order(number, spec, self._fullwave)
        raise SpecError(f"{self._study.path}: no row can be designed; the first:\n{self.faulty[1].message}")

    def check_all(self, progress: Progress) -> None:
        tell = paced(progress, at_once=False)
        for number in self._unread:
            self._check(number)
            tell(partial("checked {:,} of {:,} rows".format, number, len(self._study.rows)))

    def order(self, number: int) -> Order:
        spec = self._kept.pop(number) if number in self._kept else self._read(number)
        return Order(number, spec, self._fullwave)

    def _check(self, number: int) -> Spec | None:
        try:
            spec = self._read(number)
        except Exception as error:
            self.faulty[number] = Failure.of(error)
            return None
        files = spec.input_files
        self._inputs.update(files)
        # Measured data may be large, and a folder of parts may change before the row's turn.
        if len(self._kept) < _MOST_KEPT and all(path.suffix in (".yaml", ".yml") for path in files):
            self._kept[number] = spec
        return spec

    def _read(self, number: int) -> Spec:
        spec = self._study.spec(self._study.rows[number - 1])
        self.fingerprints[number] = fingerprint(spec, self._seed, self._fullwave)
        return spec
