"""The spec's blocks of settings: the board, the limits, the models, the sweep and the yield study."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from optsynth.errors import SpecError
from optsynth.lines.base import BURIED_STRIPS, COPPER, USUAL_MASK, Mask, Substrate
from optsynth.network.board import Board
from optsynth.notices import Code, Notice
from optsynth.spec import bounds
from optsynth.spec.faults import Faults
from optsynth.spec.materials import MATERIALS, Material, find_material
from optsynth.spec.spans import ends_of
from optsynth.spec.text import shown
from optsynth.spec.units import format_quantity, parse_quantity
from optsynth.spec.values import (
    FLAG,
    PAIR,
    QUANTITY,
    Band,
    Block,
    Flag,
    FrequencyBand,
    Read,
    choice,
    count,
    object_schema,
    parse_flag,
    parse_text,
    quantity,
    quantity_range,
)

_CAUSAL_AT = 1e9
_SLOT = 0.2e-3
_MOST_ETCH = 0.5e-3  # beyond any process: a unit has been mistaken
_LARGEST_HOUSING = 2.0  # metres
_STOCK_MATCH = 0.02  # 0.8 mm is the 0.813 mm laminate
_THICKEST_MASK, _DENSEST_MASK = 0.5e-3, 20.0  # far beyond any coating: a unit has been mistaken

Length = Annotated[float | None, quantity("m")]
Permittivity = Annotated[float | None, quantity("", 1.0, 10_000.0)]


def is_stock(height: float, stock: float) -> bool:
    return abs(height / stock - 1) <= _STOCK_MATCH


def _causal(value: Any) -> bool | float:
    try:
        return parse_flag(value)
    except SpecError:
        return float(quantity("Hz").parse(value))


def _share(value: Any) -> float:
    share = parse_quantity(value, "")
    if not 0 < share <= 1:
        raise SpecError(f"needs a share of the boards, as in 95%, not {shown(value)}")
    return share


class Metal(Block):
    thickness: Annotated[float, quantity("m", 0.0, 10e-3, copper=True)] = Field(
        35e-6, description="default 35 um; also in oz; 0 um is allowed"
    )
    conductivity: Annotated[float, quantity("S/m", 1e3)] = Field(COPPER, description="default copper")
    roughness: Annotated[float, quantity("m", 0.0, 1e-3)] = Field(0.0, description="rms; default smooth")


class SolderMask(Block):
    thickness: Annotated[float, quantity("m", 0.0, _THICKEST_MASK)] = float(USUAL_MASK.thickness)
    er: Annotated[float, quantity("", 1.0, _DENSEST_MASK)] = float(USUAL_MASK.er)
    tand: Annotated[float, quantity("", 0.0, 0.5)] = float(USUAL_MASK.tand)


def _mask(value: Any) -> bool | SolderMask:
    if isinstance(value, Mapping | SolderMask):
        return SolderMask.model_validate(value)
    try:
        return parse_flag(value)
    except SpecError:
        raise SpecError(
            f"must be true, false, or as in {{thickness: 20 um, er: 3.8, tand: 0.025}}, not {shown(value)}"
        ) from None


_MASK_SCHEMA = {"anyOf": [FLAG, object_schema(dict.fromkeys(Mask._fields, QUANTITY))]}


class Models(Block):
    dispersion: Annotated[bool, Flag] = True
    loss: Annotated[bool, Flag] = True
    discontinuities: Annotated[bool, Flag] = True


class Laminate(Block):
    """The board. Leave it out for ideal lossless lines."""

    material: Annotated[
        Material | None,
        Read(lambda name: find_material(parse_text(name)), {"type": "string", "examples": list(MATERIALS)}),
    ] = None
    er: Permittivity = Field(None, description="relative permittivity; overrides the material's")
    tand: Annotated[float | None, quantity("", 0.0, 0.5)] = Field(None, description="loss tangent")
    height: Annotated[float, quantity("m", 0.1e-6, 0.2)] = Field(description="stripline: ground to ground")
    metal: Metal = Metal()
    line: Annotated[str, choice("microstrip", "stripline", "cpw", "gcpw", what="line")] = "microstrip"
    gap: Length = Field(None, description="a coplanar line's slot")
    etch: Annotated[float, quantity("m", -_MOST_ETCH, _MOST_ETCH)] = Field(
        0.0, description="how much wider than drawn the strips come out, as retune has found"
    )
    cover: Length = Field(None, description="from the top of the substrate to a metal lid")
    er_in_plane: Permittivity = Field(None, description="of an anisotropic substrate")
    causal: Annotated[bool | float, Read(_causal, {"type": ["boolean", "string"]}, "Hz")] = Field(
        False, description="a causal dielectric: true, or the frequency at which er and tand hold"
    )
    mask: Annotated[bool | SolderMask, Read(_mask, _MASK_SCHEMA)] = Field(
        False, description="solder mask over the strips; true is 20 um of er 3.8 and tand 0.025"
    )

    def _check(self, faults: Faults) -> None:
        if self.material is None and self.er is None:
            faults.add("needs a material, or er")
        if self.line == "stripline" and self.metal.thickness >= self.height:
            faults.add("the strip does not fit between the grounds", "metal", "thickness")
        if self.cover is not None and self.cover <= self.metal.thickness:
            faults.add("the lid touches the strip", "cover")
        if self.cover is not None and self.line == "stripline":
            faults.add("a stripline's upper ground is its lid already", "cover")
        if mask := self._solder_mask(has_loss=True):
            if self.line == "stripline":
                faults.add(BURIED_STRIPS, "mask")
            elif self.cover is not None and 0 < self.cover - self.metal.thickness <= mask.thickness:
                faults.add("the lid touches the solder mask", "cover")

    @property
    def er_range(self) -> tuple[float, float] | None:
        """What its er may be, where only the name of a kind of laminate is given."""
        return self.material.er_range if self.material and self.er is None else None

    @property
    def top_of_copper(self) -> float:
        """Above the substrate, with any mask."""
        mask = self._solder_mask(has_loss=True)
        return self.metal.thickness + (float(mask.thickness) if mask else 0.0)

    def _solder_mask(self, has_loss: bool) -> Mask | None:
        if self.mask is False:
            return None
        given = SolderMask() if self.mask is True else self.mask
        return Mask(given.thickness, given.er, given.tand if has_loss else 0.0)

    def board(self, models: Models, min_gap: float, lid: float | None = None) -> Board:
        material = self.material or Material("", 1.0, 0.0, _CAUSAL_AT)
        tand = material.tand if self.tand is None else self.tand
        substrate = Substrate(
            er=self.er or material.er,
            height=self.height,
            tand=tand if models.loss else 0.0,
            thickness=self.metal.thickness,
            conductivity=self.metal.conductivity if models.loss else math.inf,
            roughness=self.metal.roughness,
            dispersion=float(models.dispersion),
            causal_at=material.at if self.causal is True else self.causal or None,
            cover=self.cover or lid,
            er_in_plane=self.er_in_plane or (None if self.er else material.er_in_plane),
        ).with_mask(self._solder_mask(models.loss))
        slot = self.gap or max(min_gap, _SLOT)
        return Board(substrate, self.line, slot, models.discontinuities, self.etch)

    def warnings(self, models: Models) -> list[str]:
        found, material = [], self.material
        if material is None and self.tand is None and models.loss:
            found.append("the substrate has no tand, so its dielectric is taken as lossless")
        if material and material.doubt and (self.er is None or self.tand is None):
            doubt = f"{material.name}: {material.doubt}; give er and tand if you know your board's"
            found.append(Notice(Code.MATERIAL_DOUBT, doubt))
        stock = material.heights if material and self.er is None else ()
        if material and stock and not any(is_stock(self.height, h) for h in stock):
            heights = ", ".join(f"{h * 1e3:g}" for h in stock)
            found.append(
                f"{format_quantity(self.height, 'm')} is not among the heights known for {material.name} "
                f"({heights} mm)"
            )
        if self.gap is not None and self.line not in ("cpw", "gcpw"):
            found.append(f"substrate.gap is the slot of a coplanar line, and has no effect on {self.line}")
        return found


def _sides(value: Any) -> Band:
    sides = ends_of(re.split(r"x|×|\bby\b", value) if isinstance(value, str) else value, "m")
    if len(sides) != 2:
        raise SpecError("needs two sides, as in [50 mm, 30 mm]")
    first, second = map(quantity("m").parse, sides)
    return first, second


class Housing(Block):
    """A closed metal box whose floor is the board's ground."""

    size: Annotated[Band, Read(_sides, PAIR, "m")] = Field(description="inside, as in [60 mm, 40 mm]")
    height: Length = Field(None, description="from the top of the substrate to the lid; stripline has none")

    def _check(self, faults: Faults) -> None:
        if max(*self.size, self.height or 0.0) > _LARGEST_HOUSING:
            faults.add(f"is over {_LARGEST_HOUSING:g} m; check the units")

    def check_board(self, substrate: Laminate | None, faults: Faults) -> None:
        if substrate is None or substrate.line == "cpw":
            faults.add("needs a substrate with a ground under it, which is the housing's floor", "housing")
        elif substrate.line == "stripline":
            if self.height is not None:
                faults.add("a stripline's upper ground is its lid already", "housing", "height")
        elif self.height is None and substrate.cover is None:
            faults.add(
                "is missing: give the room from the top of the substrate to the lid", "housing", "height"
            )
        elif self.height is not None and substrate.cover is not None:
            faults.add("is the housing's height already; give one of the two", "substrate", "cover")
        elif self.height is not None and self.height <= substrate.top_of_copper:
            faults.add("the lid touches the strips", "housing", "height")


class GivenLimits(Block):
    """What can be built. The defaults suit the board and the frequency."""

    min_width: Length = None
    max_width: Length = None
    min_gap: Length = None
    via_diameter: Length = None
    via_pitch: Length = Field(None, description="of the vias that stitch the side grounds of gcpw")
    grid: Length = Field(None, description="dimensions are rounded to multiples of it")
    max_length: Length = Field(None, description="the layout's longer side")
    max_size: Annotated[Band | None, Read(_sides, PAIR, "m")] = Field(
        None, description="the room for the layout, either way round, as in [50 mm, 30 mm]"
    )
    vias: Annotated[bool | None, Flag] = None
    impedance: Annotated[Band | None, quantity_range("ohm")] = None
    inductance: Annotated[Band | None, quantity_range("H")] = None
    capacitance: Annotated[Band | None, quantity_range("F")] = None

    def _check(self, faults: Faults) -> None:
        if self.min_width and self.max_width and self.min_width >= self.max_width:
            faults.add("must lie above min_width", "max_width")
        if self.grid and self.max_width and self.grid > self.max_width:
            faults.add("is coarser than max_width", "grid")

    @property
    def given(self) -> dict[str, Any]:
        return {key: value for key, value in self if value is not None}


class Sweep(Block):
    """The frequencies that are written and plotted."""

    band: Annotated[Band | None, FrequencyBand] = Field(None, description="default: the goals' span, widened")
    points: Annotated[int, count(bounds.POINTS)] = 401

    def _check(self, faults: Faults) -> None:
        if self.points == 1 and not (self.band and self.band[0] == self.band[1]):
            faults.add("one point cannot span a band", "points")


class YieldSettings(Block):
    samples: Annotated[int, count(bounds.SAMPLES)] = 10_000
    optimize: Annotated[bool, Flag] = Field(False, description="centre the design for the best yield")
    target: Annotated[float | None, Read(_share, QUANTITY)] = Field(
        None, description="as in 95%: a count of auto grows until the centred design reaches it"
    )

    @property
    def is_centred(self) -> bool:
        return self.optimize or self.target is not None
