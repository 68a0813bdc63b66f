"""A design with what a field solver found for it: as it was solved, or as the user has edited it since."""

from dataclasses import replace

from optsynth.flow.radiation import check_radiation
from optsynth.flow.review import review
from optsynth.fullwave.storing import REACH, belongs_to, correction_of, largest_edit
from optsynth.goals.analysis import Analysis, SweptCircuit
from optsynth.goals.correction import Correction
from optsynth.goals.guarding import FREQUENCY_ERROR, guard
from optsynth.goals.problem import DesignProblem
from optsynth.network.netlist import Netlist
from optsynth.notices import Code, without_code
from optsynth.result import Basis, Result
from optsynth.spec.completion import netlist_of
from optsynth.spec.correction import StoredCorrection
from optsynth.spec.model import Spec
from optsynth.spec.units import format_band

_SOLVE_AGAIN = "'optsynth verify' solves it as it is now."


def review_spec(spec: Spec, problem: DesignProblem) -> Result:
    """Judges a `cascade` or `netlist` spec as it stands, with its correction as far as that holds."""
    reviewed = review(spec, netlist_of(spec), problem)
    if spec.correction is None:
        return check_radiation(reviewed)
    if cause := why_outdated(spec.correction, reviewed.netlist, problem):
        warning = f"The stored field correction is not used: {cause}. {_SOLVE_AGAIN}"
        return replace(
            check_radiation(reviewed),
            spec=reviewed.spec.with_correction(spec.correction),  # it holds again if the edit is undone
            warnings=(*reviewed.warnings, warning),
            rests_on=Basis.circuit_only(cause),
        )
    return apply_correction(reviewed, spec.correction)


def why_outdated(stored: StoredCorrection, netlist: Netlist, problem: DesignProblem) -> str | None:
    board = problem.board
    if board is None or not belongs_to(stored, netlist, board, problem.limits):
        return "this is no longer the circuit that was solved"
    edit = largest_edit(stored, netlist, board)
    if edit and edit.share > REACH:
        return f"{edit} since it was solved, and a correction holds to {100 * REACH:g} %"
    return None


def apply_correction(reviewed: Result, stored: StoredCorrection) -> Result:
    """A result of the plain circuit model, judged again with the correction of its layout."""
    netlist, board = reviewed.netlist, reviewed.problem.board
    assert board is not None
    correction = correction_of(stored, netlist, board)
    problem = replace(reviewed.problem, correction=correction)
    corrected = replace(
        reviewed,
        spec=reviewed.spec.with_correction(stored),
        problem=problem,
        goals=Analysis(netlist, problem).verdict().goals,
        swept=SweptCircuit(netlist, problem, reviewed.f),
        notes=(*reviewed.notes, *_describe_span(correction, reviewed)),
    )
    if edit := largest_edit(stored, netlist, board):
        warning = (
            f"Since this layout was solved, {edit}. The correction follows an edit as far as the circuit model "
            f"explains the fields; the part that it does not explain, up to {_largest_residual(problem):.2g} in S, "
            f"is held as it was. {_SOLVE_AGAIN}"
        )
        basis = Basis(
            "circuit", "within the circuit model, corrected by the fields of the layout before the edit"
        )
        return replace(corrected, warnings=(*reviewed.warnings, warning), rests_on=basis)
    if unsolved := [
        g
        for g in corrected.goals
        if g.measure not in ("mu", "k", "loop_gain") and not _covers(correction, g.band)
    ]:
        reason = f"the goal over {format_band(unsolved[0].band)} lies beyond the frequencies that were solved"
        return replace(corrected, rests_on=Basis.circuit_only(reason))
    # Between copper that is cut into islands at a block, the solver sees no more coupling than the circuit model.
    warnings = (
        without_code(reviewed.warnings, Code.CIRCUIT_MODEL_ONLY) if stored.is_whole else reviewed.warnings
    )
    return replace(
        corrected,
        warnings=(*warnings, *stored.warnings, *_warn_of_close_pass(corrected)),
        left_out=(*stored.left_out, *without_code(reviewed.left_out, Code.CIRCUIT_MODEL_ONLY)),
        rests_on=Basis("field", "in full-wave simulation"),
    )


def _covers(correction: Correction, band: tuple[float, float]) -> bool:
    return correction.span[0] <= band[0] and band[1] <= correction.span[1]


def _describe_span(correction: Correction, reviewed: Result) -> list[str]:
    bands = [(reviewed.f[0], reviewed.f[-1]), *(goal.band for goal in reviewed.goals)]
    if all(_covers(correction, band) for band in bands):
        return []
    solved = format_band((correction.f[0], correction.f[-1]))
    return [f"The fields were solved over {solved}. Beyond that, the response is the fitted circuit model's."]


def _largest_residual(problem: DesignProblem) -> float:
    """In the goals' bands, or everywhere if there are none."""
    correction = problem.correction
    assert correction is not None
    sizes = abs(correction.residual).max(axis=(0, 1, 2))
    inside = (
        sizes[(correction.f >= goal.band[0]) & (correction.f <= goal.band[1])] for goal in problem.goals
    )
    return float(max((part.max() for part in inside if part.size), default=sizes.max()))


def _warn_of_close_pass(result: Result) -> list[str]:
    if not result.passed:
        return []
    guarded = Analysis(result.netlist, guard(result.problem)).verdict().goals
    close = [goal for goal, tight in zip(result.goals, guarded, strict=True) if not tight.passed]
    if not close:
        return []
    names = ", ".join(f"{goal.measure} over {format_band(goal.band)}" for goal in close)
    return [
        f"These goals are met by less than the field solver's own error, which is about {100 * FREQUENCY_ERROR:g} % "
        f"of frequency and a few tenths of a dB: {names}."
    ]
