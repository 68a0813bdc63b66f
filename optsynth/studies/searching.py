"""The search for one row: that of a single design, with its descents and its finish in the shared queue."""

from optsynth.flow.designing import conclude
from optsynth.flow.sizing import find_solutions
from optsynth.optimise.search import Search
from optsynth.optimise.settings import Finish, SearchSettings
from optsynth.progress import Progress
from optsynth.result import Result
from optsynth.spec.model import Spec
from optsynth.studies.lane_queue import LaneQueue


def design_row(spec: Spec, seed: int, queue: LaneQueue, progress: Progress) -> Result:
    problem = spec.problem()
    search = Search(problem, SearchSettings(seed, finish=Finish.P_NORM), queue.run)
    with queue.member():
        solutions = find_solutions(spec, search, progress)
    return conclude(spec, problem, solutions, seed, progress)
