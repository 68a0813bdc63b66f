"""What to tell the user of a filter: why it misses its mask, and what it does outside it."""

from collections.abc import Iterator

import numpy as np

from optsynth.elements.junctions.catalogue import MODELS
from optsynth.elements.packages import PACKAGES
from optsynth.families.filters.mask import FilterMask
from optsynth.families.targets import Band
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.notices import Code, Notice
from optsynth.phrases import format_hertz

_POINTS = 3001  # a spurious response can be narrower than the steps of the user's sweep
_OPEN = -10.0  # dB: above it a band passes, below it a band is stopped
_APART = 3.0  # dB beyond that level, by which two bands are told apart
_MOST_NAMED = 3  # spurious bands, each in a warning of its own
_STRAY_SHARE = 0.02  # of a capacitor's value: about the tolerance of a good part
_NARROW = 0.1  # a fractional width of ten times the model's error in frequency
_LOSS_POINTS = 101
_LEAST_LOSS = 0.01  # dB: less is rounding
_STATIC = 1e6  # Hz, at which a gap is a pure capacitance


def chebyshev_bound(mask: FilterMask, order: int) -> list[str]:
    """`order` is that of the prototype which the design stands for."""
    hardest = mask.hardest()
    if hardest is None:
        return []
    _, f, rejection = hardest
    verdict = (
        f"the {rejection:g} dB asked for take order {mask.order}. Raise the order, widen the gap between the bands, "
        "or ease a goal"
        if mask.order > order
        else f"that covers the {rejection:g} dB asked for, so loss, the limits or the style stand in the way"
    )
    return [
        f"The Chebyshev bound: with the {mask.ripple:.2g} dB of ripple that the goals allow, a lossless ladder of "
        f"order {order} rejects {mask.rejection(order, f):.1f} dB at {format_hertz(f)}; {verdict}."
    ]


def dissipation(netlist: Netlist, problem: DesignProblem) -> list[str]:
    """Says so if heat alone breaks a limit on the insertion loss."""
    analysis = Analysis(netlist, problem)
    for goal in problem.goals:
        floor, term = goal.decibels[0], goal.measure.term
        if goal.measure.kind != "magnitude" or floor is None or term.row == term.column:
            continue
        power = np.abs(analysis.response(np.linspace(*goal.band, _LOSS_POINTS)).s[:, 0, 0]) ** 2
        accepted, delivered = np.maximum(1 - power[0], 1e-30), np.maximum(power[1], 1e-30)
        loss = float(np.max(10 * np.log10(accepted / delivered)))
        if loss > max(-floor, _LEAST_LOSS):
            return [
                f"Dissipation alone costs up to {loss:.2f} dB in the pass band, where {-floor:g} dB is allowed. "
                "It falls with a thicker or less lossy board, parts of higher Q, a lower order and gentler skirts."
            ]
    return []


def spurious_bands(mask: FilterMask, netlist: Netlist, problem: DesignProblem, sweep: Band) -> list[str]:
    """Bands in the sweep where the filter does the opposite of what its type suggests."""
    if sweep[0] >= sweep[1]:
        return []
    f = np.linspace(*sweep, _POINTS)
    level = 20 * np.log10(np.abs(Analysis(netlist, problem).response(f).s[1, 0, 0]) + 1e-15)
    if mask.shape in ("lowpass", "bandpass"):
        kind, verb, sign, own = "pass", "rises", 1, list(mask.passes)
    else:
        kind, verb, sign, own = "stop", "falls", -1, [stop.band for stop in mask.stops]
    if not mask.has_resonators:
        own.append((0.0, mask.f))
    excess, found = sign * (level - _OPEN), []
    for run in _runs(excess > -_APART):
        peak, inside = run[np.argmax(excess[run])], run[excess[run] > 0]
        # A run that the sweep cuts off may be the skirt of a band beyond it.
        first = f[run[0]] if run[0] or f[0] <= mask.span[0] or peak else 0.0
        last = f[run[-1]] if run[-1] < _POINTS - 1 or f[-1] >= mask.span[1] else np.inf
        if len(inside) and not any(low <= last and first <= high for low, high in own):
            found.append(
                f"A spurious {kind} band lies inside the sweep, from {format_hertz(f[inside[0]])} to "
                f"{format_hertz(f[inside[-1]])}: S21 {verb} to {level[peak]:.1f} dB at {format_hertz(f[peak])}."
            )
    more = len(found) - _MOST_NAMED
    if more <= 0:
        return found
    return [
        *found[:_MOST_NAMED],
        f"The sweep holds {more} more spurious {kind} band{'s' if more > 1 else ''}.",
    ]


def small_capacitors(netlist: Netlist, board: Board | None) -> list[str]:
    """Chips whose own pads, as a gap between strips, add a share that a filter would notice."""
    if board is None or "gap" not in MODELS[board.medium]:
        return []
    shares, f = {}, _STATIC
    for e in netlist.resolved().elements:
        if e.kind == "capacitor" and e["package"]:
            width, _, gap = PACKAGES[e["package"]]
            wave = MEDIA[board.medium].single(width, board.slot, board.substrate, f)
            across, _ = MODELS[board.medium]["gap"].arms(
                (width, width), (wave, wave), gap, board.substrate, f
            )
            shares[e.name] = float(-1 / (2 * np.pi * f * across.x_out)) / e["value"]
    names = [name for name, share in shares.items() if share > _STRAY_SHARE]
    if not names:
        return []
    text = (
        f"{', '.join(names)}: the capacitance from pad to pad, which the model leaves out, adds up to "
        f"{max(shares.values()):.0%} to the value. Take it off the part that you fit."
    )
    return [Notice(Code.CIRCUIT_MODEL_ONLY, text)]


def narrow_band(mask: FilterMask, netlist: Netlist, board: Board | None) -> list[str]:
    """For microstrip resonators whose band is not much wider than the model's error."""
    low, high = mask.span
    width = (high - low) / mask.f
    if not mask.has_resonators or width >= _NARROW:
        return []
    has_coils = any(element.kind == "inductor" for element in netlist.elements)
    if has_coils or board is None or board.medium != "microstrip":
        return []
    text = (
        f"The band is only {width:.1%} wide. The model can be off by 1 % in frequency, and leaves out the loss "
        "and leakage by radiation: check with a full-wave run."
    )
    return [Notice(Code.CIRCUIT_MODEL_ONLY, text)]


def _runs(chosen: np.ndarray) -> Iterator[np.ndarray]:
    places = np.flatnonzero(chosen)
    return (run for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(run))
