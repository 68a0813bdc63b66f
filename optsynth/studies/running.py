"""`batch`: from a study file to its folder of results."""

import logging
from collections import Counter
from collections.abc import Collection
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from optsynth import __version__
from optsynth.progress import Progress
from optsynth.spec import bounds
from optsynth.studies.checking import CheckedRows
from optsynth.studies.cluster import Cluster, connected
from optsynth.studies.devices import check_kind
from optsynth.studies.local import Local
from optsynth.studies.pacing import paced
from optsynth.studies.plot import load_plotting, tradeoff
from optsynth.studies.rows import ERROR, FAIL, INVALID, PASS, STATUSES, Design, Failure
from optsynth.studies.store import PLOT, ROWS, TABLE, Store
from optsynth.studies.study import Study
from optsynth.studies.table import Line, records_of, to_csv
from optsynth.studies.workers import Workers, count_workers

FORMAT = 1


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
    with ExitStack() as stack:
        progress(f"checking {len(study.rows):,} rows")
        rows = CheckedRows(study, seed, fullwave)
        first = rows.check_until_sound()
        # One row's fields take much of the memory, and the field solver fills the cores by itself.
        count = 0 if scheduler is not None or fullwave else count_workers(len(study.rows), device)
        workers = stack.enter_context(Workers(count, device, seed).running()) if count else None
        if workers:
            workers.prepare(first)
        rows.check_all(progress)
        if workers:
            load_plotting()
        store, lines = Store(folder, rows.inputs, study.path), dict[int, Line]()
        store.check(rows.fingerprints)

        def note(number: int, answer: Design | Failure) -> None:
            lines[number] = Line.of(number, study.rows[number - 1], answer)

        designer: Local | Workers | Cluster
        if scheduler is not None:
            progress(f"connecting to {scheduler}")
            designer = Cluster(stack.enter_context(connected(scheduler)), device, seed, progress)
        else:
            designer = workers if workers and workers.are_ready() else Local(device, seed)
        stack.enter_context(store.locked())
        heading = _heading(name, seed, len(study.rows))
        store.summarise(heading, {})
        for number, design in store.keep(rows.fingerprints):
            note(number, design)
        reused, missing = len(lines), [number for number in rows.fingerprints if number not in lines]
        for number, failure in rows.faulty.items():
            note(number, failure)
        orders = map(rows.order, missing)
        answers = (
            designer.answers(orders, len(missing))
            if isinstance(designer, Cluster)
            else designer.answers(orders)
        )
        kept = f"; {reused:,} more are kept from an earlier run" * bool(reused)
        try:
            progress(f"designing {len(missing):,} rows{kept}")
            tell = paced(progress)
            for done, (number, answer) in enumerate(stack.enter_context(closing(answers)), 1):
                if isinstance(answer, Design):
                    store.write(number, rows.fingerprints[number], answer)
                note(number, answer)
                tell(partial(_standing, done, len(missing), lines.values()))
        except KeyboardInterrupt:
            _mark_unfinished(store, folder, heading, lines.values())
            raise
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


def _standing(done: int, count: int, lines: Collection[Line]) -> str:
    """`lines` are all that have a status, also those of an earlier run."""
    text = f"designed {done:,} of {count:,} rows; {sum(line.status == PASS for line in lines):,} pass"
    best = max(
        ((line.status == PASS, line.margin) for line in lines if line.margin is not None), default=None
    )
    return f"{text}, best margin {best[1]:.2f} dB" if best else text


def _mark_unfinished(store: Store, folder: Path, heading: dict[str, Any], lines: Collection[Line]) -> None:
    counts = Counter(line.status for line in lines)
    store.summarise(heading | {"counts": {status: counts[status] for status in STATUSES}}, {})
    logging.getLogger("optsynth").warning(
        "The batch is incomplete: %s of %s rows are designed, and %s pass. They are kept in %s; "
        "run it again to go on.",
        *(f"{count:,}" for count in (counts[PASS] + counts[FAIL], heading["rows"], counts[PASS])),
        folder / ROWS,
    )
