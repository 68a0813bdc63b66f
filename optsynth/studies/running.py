"""`batch`: from a study file to its folder of results."""

import time
from collections import Counter
from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optsynth import __version__
from optsynth.errors import SpecError
from optsynth.progress import Progress
from optsynth.spec import bounds
from optsynth.studies.cluster import Cluster, connected
from optsynth.studies.devices import check_kind
from optsynth.studies.local import Local
from optsynth.studies.plot import tradeoff
from optsynth.studies.rows import ERROR, INVALID, PASS, STATUSES, Answer, Design, Failure, Order, fingerprint
from optsynth.studies.store import PLOT, TABLE, Store
from optsynth.studies.study import Study
from optsynth.studies.table import Line, records_of, to_csv

FORMAT = 1
_PROGRESS_STEP = 2.0  # seconds


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """What `batch` found. `rows` are the lines of the CSV, as dictionaries; `reused` of them are an earlier run's."""

    name: str
    folder: Path
    seed: int
    rows: list[dict[str, Any]]
    reused: int

    @property
    def passed(self) -> bool:
        return all(row["status"] == PASS for row in self.rows)

    def to_json(self) -> dict[str, Any]:
        """The content of `result.json`."""
        counts = Counter(row["status"] for row in self.rows)
        faulty = [row for row in self.rows if row["status"] in (INVALID, ERROR)][: bounds.FAULTS_LISTED]
        return _heading(self.name, self.seed, len(self.rows)) | {
            "complete": True,
            "passed": self.passed,
            "counts": {status: counts[status] for status in STATUSES},
            "reused": self.reused,
            "faults": [{key: row[key] for key in ("row", "status", "message")} for row in faulty],
        }

    def __repr__(self) -> str:
        return (
            f"<Batch {self.name!r}: {sum(r['status'] == PASS for r in self.rows)} of {len(self.rows)} pass>"
        )


def run_study(
    study: Study,
    folder: Path,
    seed: int,
    device: str | None,
    scheduler: str | None,
    progress: Progress,
    fullwave: bool = False,
) -> Batch:
    """Whatever can refuse the run does so before an earlier run's results are touched."""
    check_kind(device)
    name, keys = study.path.stem, study.keys
    progress(f"checking {len(study.rows):,} rows")
    fingerprints, faulty, inputs = _checked(study, seed, fullwave)
    store, lines = Store(folder, inputs, study.path), dict[int, Line]()
    store.check(fingerprints)

    def note(number: int, answer: Design | Failure) -> None:
        lines[number] = Line.of(number, study.rows[number - 1], answer)

    def order(number: int) -> Order:
        """Specs are made again, not kept, to bound the memory. A folder of parts may have changed meanwhile."""
        spec = study.spec(study.rows[number - 1])
        fingerprints[number] = fingerprint(spec, seed, fullwave)
        return Order(number, spec, fullwave)

    with ExitStack() as stack:
        designer: Local | Cluster
        if scheduler is None:
            designer = Local(device, seed)
        else:
            progress(f"connecting to {scheduler}")
            designer = Cluster(stack.enter_context(connected(scheduler)), device, seed, progress)
        stack.enter_context(store.locked())
        store.summarise(_heading(name, seed, len(study.rows)), {})
        for number, design in store.keep(fingerprints):
            note(number, design)
        reused, missing = len(lines), [number for number in fingerprints if number not in lines]
        for number, failure in faulty.items():
            note(number, failure)
        orders = map(order, missing)
        answers = (
            designer.answers(orders)
            if isinstance(designer, Local)
            else designer.answers(orders, len(missing))
        )
        for number, answer in _counted(stack.enter_context(closing(answers)), len(missing), reused, progress):
            if isinstance(answer, Design):
                store.write(number, fingerprints[number], answer)
            note(number, answer)
        ordered = [lines[number] for number in sorted(lines)]
        batch = Batch(name, folder, seed, records_of(ordered, keys), reused)
        store.summarise(batch.to_json(), {TABLE: to_csv(batch.rows), PLOT: tradeoff(name, ordered, keys)})
    return batch


def _heading(name: str, seed: int, rows: int) -> dict[str, Any]:
    """All of `result.json` while the run lasts."""
    return {
        "format": FORMAT,
        "version": __version__,
        "name": name,
        "complete": False,
        "passed": False,
        "seed": seed,
        "rows": rows,
    }


def _checked(
    study: Study, seed: int, fullwave: bool
) -> tuple[dict[int, str], dict[int, Failure], list[Path]]:
    """The fingerprints of the sound rows, the faults of the others, and the files that were read."""
    fingerprints, faulty, inputs = {}, {}, {study.path}
    for number, row in enumerate(study.rows, 1):
        try:
            spec = study.spec(row)
            fingerprints[number] = fingerprint(spec, seed, fullwave)
        except Exception as error:
            faulty[number] = Failure.of(error)
        else:
            inputs.update(spec.input_files)
    if not fingerprints:
        raise SpecError(f"{study.path}: no row can be designed; the first:\n{faulty[1].message}")
    return fingerprints, faulty, sorted(inputs)


def _counted(
    answers: Iterable[Answer], count: int, reused: int, progress: Progress
) -> Generator[Answer, None, None]:
    progress(f"designing {count:,} rows" + f"; {reused:,} more are kept from an earlier run" * bool(reused))
    told = -float("inf")
    for done, answer in enumerate(answers, 1):
        yield answer
        if time.monotonic() > told + _PROGRESS_STEP:
            told = time.monotonic()
            progress(f"designed {done:,} of {count:,} rows")
