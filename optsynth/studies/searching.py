"""The search for one row: that of a single design, with its descents and its finish in the shared queue."""

import threading
from collections.abc import Sequence

from optsynth.flow.designing import conclude
from optsynth.flow.sizing import find_solutions
from optsynth.flow.yield_target import grow_to_yield
from optsynth.optimise.search import Search
from optsynth.optimise.settings import Finish, SearchSettings
from optsynth.progress import Progress
from optsynth.result import Result
from optsynth.studies.lane_queue import LaneQueue
from optsynth.studies.rows import Order

_FIELD_SOLVER = threading.Lock()  # one row's fields take much of the memory


def design_row(order: Order, seed: int, queue: LaneQueue, progress: Progress) -> Result:
    spec, problem = order.spec, order.spec.problem()
    if order.fullwave:
        # These load much of SciPy, which would hold up the start of every other batch.
        from optsynth.flow.correcting import FieldCheck, design_in_field
        from optsynth.fullwave.solvers import solver_named

        with _FIELD_SOLVER:
            return design_in_field(
                spec, problem, FieldCheck(solver_named("builtin")), SearchSettings(seed), progress
            )
    search = Search(problem, SearchSettings(seed, finish=Finish.P_NORM), queue.run)

    def design_from(sizes: Sequence[int]) -> Result:
        with queue.member():
            solutions = find_solutions(spec, search, progress, sizes)
        return conclude(spec, problem, solutions, seed, progress)

    return grow_to_yield(spec, problem, design_from(()), design_from)
