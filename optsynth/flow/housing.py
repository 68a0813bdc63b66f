"""What a housing does beyond its lid, which the line models have: its resonances, and its walls."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from optsynth.goals.problem import DesignProblem
from optsynth.layout.features import Piece
from optsynth.layout.geometry import bounds_of
from optsynth.layout.layers import Layout, Violation
from optsynth.layout.text import format_mm
from optsynth.lines.field import field_static
from optsynth.lines.formulas.cavity import Cavity
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.phrases import format_hertz, format_names
from optsynth.spec.blocks import Housing
from optsynth.spec.units import format_band

_PULLED = 0.05  # copper and parts move a resonance, mostly down; this much is allowed for
_MOST_COUNTED = 40
_FARTHEST = 5  # board heights: a wall further off changes no strip by 1 %
_FELT, _TOO_MUCH = 0.01, 0.03  # of a strip's impedance; the second alone limits a match to 30 dB


class HousingFindings(NamedTuple):
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    violations: tuple[Violation, ...] = ()


class _NearWall(NamedTuple):
    """`drop` is the share by which the wall lowers the strip's impedance."""

    drop: float
    element: str
    distance: float

    def __str__(self) -> str:
        return (
            f"{self.element} runs {format_mm(self.distance, 2)} mm from a wall of the housing, which lowers its "
            f"impedance by about {100 * self.drop:.1f} % and is in no model"
        )


def check_housing(housing: Housing | None, layout: Layout | None, problem: DesignProblem) -> HousingFindings:
    if housing is None or problem.board is None:
        return HousingFindings()
    cavity = _cavity_of(housing, problem.board)
    warnings, violations = list(_warn_of_resonances(cavity, problem)), []
    notes = (f"The housing's lowest resonance is at {format_hertz(cavity.lowest_resonance(), 3)}.",)
    if layout and layout.pieces:
        ways = [size for size in (housing.size, housing.size[::-1]) if _fits(layout, size)]
        if not ways:
            violations.append(Violation("housing", _describe_misfit(layout, housing)))
        elif nearest := min((_nearest_wall(layout, size, problem.board) for size in ways), key=_drop_of):
            if nearest.drop > _TOO_MUCH:
                violations.append(Violation("housing", f"{nearest}; widen it, or give limits.max_size"))
            elif nearest.drop > _FELT:
                warnings.append(f"{nearest}.")
    return HousingFindings(tuple(warnings), notes, tuple(violations))


def _cavity_of(housing: Housing, board: Board) -> Cavity:
    substrate = board.substrate
    return Cavity(*housing.size, float(substrate.height), float(substrate.cover or 0.0), float(substrate.er))


def wall_drop(width: float, distance: float, board: Board) -> float:
    """With its image in the wall, a strip is the odd mode of a pair: Fooks and Zakarevicius, section 4.2.3.

    It is solved in two dimensions, since the pair's formulas are not close enough for so small a difference.
    """
    # A coplanar line's own grounds screen it.
    if MEDIA[board.medium].has_slots or distance > _FARTHEST * board.substrate.height:
        return 0.0
    ((alone, _),) = field_static(board.medium, width, None, board.substrate)
    _, (beside_wall, _) = field_static(board.medium, width, 2 * distance, board.substrate, coupled=True)
    return 1 - beside_wall / alone


def _warn_of_resonances(cavity: Cavity, problem: DesignProblem) -> Iterator[str]:
    for low, high in dict.fromkeys(goal.band for goal in problem.goals):
        near = cavity.resonances(low * (1 - _PULLED), high * (1 + _PULLED))
        if found := sorted(islice(near, _MOST_COUNTED)):
            places = format_names(dict.fromkeys(format_hertz(f, 3) for f in found), 4)
            where = f"more than {_MOST_COUNTED} times" if len(found) == _MOST_COUNTED else f"at {places}"
            yield (
                f"The housing resonates {where}, in or near {format_band((low, high))}. There it couples the "
                "parts of the circuit, which is not simulated: make it narrower, or add posts or an absorber."
            )


def _fits(layout: Layout, size: tuple[float, float]) -> bool:
    return all(own <= room for own, room in zip(layout.size, size, strict=True))


def _describe_misfit(layout: Layout, housing: Housing) -> str:
    own, room = (" × ".join(format_mm(side, 1) for side in size) for size in (layout.size, housing.size))
    return f"the layout, {own} mm, does not fit the housing, {room} mm; limits.max_size makes a design keep to a size"


def _drop_of(found: _NearWall | None) -> float:
    return found.drop if found else 0.0


def _nearest_wall(layout: Layout, size: tuple[float, float], board: Board) -> _NearWall | None:
    """The strip that a wall beside it changes most, with the layout in the middle of the housing."""
    bounds = layout.bounds

    def beside(strip: Piece) -> _NearWall:
        across, own = 1 - strip.heading % 2, bounds_of(strip.points)
        inset = min(own[across] - bounds[across], bounds[across + 2] - own[across + 2])
        distance = max(inset + (size[across] - layout.size[across]) / 2, float(board.substrate.height) / 20)
        return _NearWall(wall_drop(strip.extent(across=True), distance, board), strip.element, distance)

    return max((beside(piece) for piece in layout.pieces if piece.role == "strip"), default=None)
