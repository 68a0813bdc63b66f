"""The verbs of the Python API. Each takes a spec, or the path of one."""

import logging
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from optsynth.circuit.builder import Circuit
from optsynth.circuit.model import Model
from optsynth.errors import SpecError
from optsynth.flow import designing
from optsynth.flow.designing import problem_with
from optsynth.flow.spread import with_spread
from optsynth.flow.stored import review_spec, why_outdated
from optsynth.flow.watching import watched
from optsynth.flow.yielding import with_yield
from optsynth.fullwave.storing import correction_of
from optsynth.goals.goal import CustomGoal
from optsynth.optimise.settings import SearchSettings
from optsynth.optimise.user_optimizer import check_optimizer
from optsynth.progress import Progress, silent
from optsynth.result import Result
from optsynth.result.saving import design_in
from optsynth.spec import bounds
from optsynth.spec.completion import netlist_of
from optsynth.spec.model import Spec
from optsynth.spec.reading import load
from optsynth.spec.tolerances import lacks_usual, usual_tolerances

if TYPE_CHECKING:
    import optax

    from optsynth.retuning.readings import Measurements
    from optsynth.studies.running import Batch
    from optsynth.transient.waveforms import Waveforms

Source = Spec | str | Path


def design(
    spec: Source,
    seed: int = 0,
    *,
    goals: Sequence[CustomGoal] = (),
    fullwave: bool | None = None,
    runs: int | None = None,
    progress: Progress | None = None,
    optimizer: "optax.GradientTransformation | None" = None,
    solver: str = "builtin",
) -> Result:
    """The best circuit for the spec's goals and for `goals`, your own. The same seed gives the same design.

    It is corrected and judged by a field solver wherever that covers the board. With `fullwave` False it rests on
    the circuit model alone; with True, a design that cannot be simulated is an error. `runs` is the most layouts
    to simulate, by default five to ten of each size, and `solver` is "builtin" or "openems".
    `progress` is called with a line of text at each step. `optimizer` is any optax optimiser, to explore with
    in place of Adam.
    """
    spec = _spec(spec)
    settings = SearchSettings(seed, None if optimizer is None else check_optimizer(optimizer))
    problem = problem_with(spec, goals)
    run = partial(designing.design, spec, problem, settings)
    if fullwave is None or fullwave:
        from optsynth.flow.correcting import FieldCheck, design_in_field
        from optsynth.fullwave.solvers import solver_named

        _check_runs(runs)
        check = FieldCheck(solver_named(solver), is_required=bool(fullwave), most_runs=runs)
        run = partial(design_in_field, spec, problem, check, settings)
    return watched(spec, problem, progress or silent, lambda steps: with_spread(run(steps)))


def analyze(spec: Source, *, goals: Sequence[CustomGoal] = ()) -> Result:
    """Judges a `cascade` or `netlist` spec with its variables at their starts, and any `correction`."""
    spec = _spec(spec)
    return with_spread(review_spec(spec, problem_with(spec, goals)))


def estimate_yield(
    spec: Source, samples: int | None = None, seed: int = 0, *, progress: Progress | None = None
) -> Result:
    """`analyze`, with a study of the spec's `tolerances`, or else its material's, as `yield_study`. Nothing moves."""
    spec = _spec(spec)
    if samples is not None and not 1 <= samples <= bounds.SAMPLES:
        raise SpecError(f"samples: must be from 1 to {bounds.SAMPLES:,}, not {samples}")
    netlist_of(spec)  # a family is refused first
    spec.require_goals()
    if not spec.tolerances:
        if not (usual := usual_tolerances(spec.substrate)):
            raise spec.fault(f"a yield study needs some, and {lacks_usual(spec.substrate)}", "tolerances")
        spec = spec.model_copy(update={"tolerances": usual})
    result = with_spread(review_spec(spec, spec.problem()))
    return with_yield(result, samples or spec.yield_.samples, seed, False, progress or silent)


def verify(
    spec: Source,
    seed: int = 0,
    *,
    goals: Sequence[CustomGoal] = (),
    fine: bool = False,
    progress: Progress | None = None,
    solver: str = "builtin",
) -> Result:
    """Judges a `cascade` or `netlist` spec on its layout, by a field solver. A family is designed first.

    `solver` is "builtin" or "openems".
    With `fine`, the verdict is that of a finer mesh, and the change between the meshes is its uncertainty.
    """
    from optsynth.flow import verifying
    from optsynth.fullwave.solvers import solver_named

    spec = _spec(spec)
    problem = problem_with(spec, goals)
    return with_spread(verifying.verify(spec, problem, solver_named(solver), seed, fine, progress or silent))


def retune(
    built: Source | Result,
    measured: "Measurements",
    seed: int = 0,
    *,
    goals: Sequence[CustomGoal] = (),
    fullwave: bool | None = None,
    runs: int | None = None,
    progress: Progress | None = None,
    optimizer: "optax.GradientTransformation | None" = None,
    solver: str = "builtin",
) -> Result:
    """Fits the board to what was measured of a design, and designs again for it. `calibration` holds the fit.

    `built` may also be a result, or the folder of one. `measured` is a Touchstone file or a scikit-rf `Network`, or
    a list of them. `"coupler.s2p:1,3"`, or `(network, (1, 3))`, names the ports that one was taken on. The other
    arguments are those of `design`.
    """
    from optsynth.retuning import retuning
    from optsynth.retuning.fields import choose_fields

    _check_runs(runs)
    if optimizer is not None:
        check_optimizer(optimizer)
    source = design_in(built) if isinstance(built, str | Path) else built
    spec = source.spec if isinstance(source, Result) else _spec(source)
    again = partial(
        design,
        seed=seed,
        goals=goals,
        fullwave=fullwave,
        runs=runs,
        progress=progress,
        optimizer=optimizer,
        solver=solver,
    )
    job = retuning.Job(goals, choose_fields(spec, solver, fullwave), again, seed, progress or silent)
    return retuning.retune(spec, measured, job)


def pulse(
    design: Source | Result,
    *,
    width: float | None = None,
    rise: float | None = None,
    duration: float | None = None,
    port: int = 1,
    state: int = 1,
) -> "Waveforms":
    """The voltage at each port, after a pulse of 1 V from a generator behind the termination of `port`.

    `design` is a result, its folder, or a `cascade` or `netlist` spec. Without a `width` the pulse is a step. `rise`
    is from 10 to 90 %, and by default short enough to span the sweep. `state` is that of the switches.
    """
    from optsynth.transient.waveforms import Generator, respond

    if not isinstance(design, Result):
        design = analyze(design_in(design) if isinstance(design, str | Path) else design)
    return respond(design, Generator(port, rise, width), duration, state)


def batch(
    study: str | Path,
    output: str | Path | None = None,
    seed: int = 0,
    *,
    overrides: Sequence[str] = (),
    device: str | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    fullwave: bool = False,
) -> "Batch":
    """Designs every row of a study file into the folder `output`, keeping the rows that are there already.

    `device` is "cpu" or "gpu"; `scheduler` is the address of a Dask scheduler. With `fullwave`, each row ends
    with the field solver, as `design` does.
    """
    from optsynth.folders.default_folder import default_folder
    from optsynth.folders.ledger import FolderKind
    from optsynth.studies.running import run_study
    from optsynth.studies.study import read_study

    loaded = read_study(study, overrides)
    folder = default_folder(loaded.path, FolderKind.BATCH) if output is None else Path(output)
    return run_study(loaded, folder, seed, device, scheduler, progress or silent, fullwave)


def model(spec: Source | Circuit) -> Model:
    """A `Circuit`, or that of a `cascade` or `netlist` spec such as `result.spec`, as a JAX function.

    A design's `correction` is part of the function.
    """
    if isinstance(spec, Circuit):
        return Model(netlist_of(spec.spec()), spec.board)
    spec = _spec(spec)
    netlist, problem, stored = netlist_of(spec), spec.problem(), spec.correction
    board = problem.board
    if stored and (cause := why_outdated(stored, netlist, problem)):
        logging.getLogger("optsynth").warning("The stored field correction is not used: %s.", cause)
    elif stored and board:
        return Model(netlist, board, correction_of(stored, netlist, board).without_far_field(netlist.ports))
    return Model(netlist, board)


def _check_runs(runs: int | None) -> None:
    if runs is not None and runs < 1:
        raise SpecError(f"runs: must be 1 or more, not {runs}")


def _spec(source: Source) -> Spec:
    if isinstance(source, Circuit):
        raise SpecError("a Circuit has no goals or frequencies yet: pass circuit.spec(goals=[...])")
    return load(source) if isinstance(source, str | Path) else Spec.model_validate(source)
