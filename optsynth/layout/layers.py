"""A drawn circuit as features on layers, and the table of those layers.

The writers know the kinds of feature, and walk the layers. So a new layer is one more entry of `LAYERS`: whatever
`Layout.with_layer` puts on it then appears in `result.json`, in the pictures and in each file that the entry names.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar, cast

from optsynth.errors import SpecError
from optsynth.layout.features import Area, Drill, Feature, Piece, Place, Pour, StripEnd, Wire
from optsynth.layout.geometry import Box, Outline, bounds_of_all

Held = TypeVar("Held", bound=Feature, covariant=True)

INK = "#1f2933"
BOARD_COLOUR = "#f3f5ee"


class Paint(NamedTuple):
    """How the pictures show a layer. A place that is not `filled` is a dashed frame."""

    colour: str
    opacity: float = 1.0
    filled: bool = True


class DxfLayer(NamedTuple):
    name: str
    colour: int  # of AutoCAD's index


@dataclass(frozen=True)
class Layer(Generic[Held]):
    """What a layer holds, and what each output calls it. An output for which it has None leaves it out.

    `fab_file` is a Gerber file for areas and an Excellon file for vias.
    """

    name: str
    holds: type[Held]
    json_key: str | None = None
    paint: Paint | None = None
    dxf: DxfLayer | None = None
    kicad: str | None = None
    fab_file: str | None = None


TOP_COPPER = Layer("copper", Area, "polygons", Paint("#d08a45"), DxfLayer("COPPER", 1), "F.Cu", "layout.gbr")
# In KiCad, vias and ports are pads and lie on no single layer.
DRILLS = Layer("drills", Drill, "vias", Paint(INK), DxfLayer("VIAS", 5), fab_file="layout.drl")
PORTS = Layer("ports", StripEnd, "ports", dxf=DxfLayer("PORTS", 3))
# The gaps between chips' pads.
PARTS = Layer("parts", Place, "parts", Paint(INK, 0.55), DxfLayer("PARTS", 8), "F.Fab")
# The room kept for elements without copper.
SPACES = Layer("spaces", Place, None, Paint(INK, filled=False), PARTS.dxf, "F.Fab")
WIRES = Layer("wires", Wire, "wires", Paint(INK), DxfLayer("WIRES", 2), "F.Fab")

LAYERS: list[Layer[Feature]] = [TOP_COPPER, DRILLS, PORTS, PARTS, SPACES, WIRES]
"""In the order of writing, so that in a picture the later lie over the earlier."""


MEASUREMENT, UNFINISHED = "measurement", "unfinished"


class Violation(NamedTuple):
    """`rule` is one of width, gap, overlap, size, vias, length, loop, open, short, pitch.

    Beyond the layout it is data, for a verdict that lacks some, radiation, housing, yield, `MEASUREMENT`,
    or `UNFINISHED` after an interrupt.
    """

    rule: str
    message: str


@dataclass(frozen=True)
class Layout:
    """`layout[DRILLS]` are the features on that layer.

    `places` are the elements that have dimensions, for the rule check and the labels. `warnings` say where the
    drawing and the simulated circuit differ, and `faults` what could not be drawn as the netlist says.
    """

    layers: Mapping[Layer[Feature], tuple[Feature, ...]] = field(default_factory=dict)
    places: tuple[Place, ...] = ()
    warnings: tuple[str, ...] = ()
    faults: tuple[Violation, ...] = ()

    def __getitem__(self, layer: Layer[Held]) -> tuple[Held, ...]:
        return cast(tuple[Held, ...], self.layers.get(layer, ()))

    def with_layer(self, layer: Layer[Held], features: Iterable[Held]) -> Layout:
        """A copy in which this layer holds these features and no others."""
        return replace(self, layers={**self.layers, layer: tuple(features)})

    def by_layer(self) -> Iterator[tuple[Layer[Feature], tuple[Feature, ...]]]:
        """Every layer with its features, also the empty ones, in the order of writing."""
        return ((layer, self[layer]) for layer in LAYERS)

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """The top copper that was drawn for elements."""
        return tuple(area for area in self[TOP_COPPER] if isinstance(area, Piece))

    @property
    def pour(self) -> tuple[Outline, ...]:
        """The top copper that is a coplanar board's side grounds."""
        return tuple(area.points for area in self[TOP_COPPER] if isinstance(area, Pour))

    @property
    def vias(self) -> tuple[Drill, ...]:
        return self[DRILLS]

    @property
    def ports(self) -> tuple[StripEnd, ...]:
        return self[PORTS]

    @property
    def parts(self) -> tuple[Place, ...]:
        return self[PARTS]

    @property
    def spaces(self) -> tuple[Place, ...]:
        return self[SPACES]

    @property
    def wires(self) -> tuple[Wire, ...]:
        return self[WIRES]

    @property
    def bounds(self) -> Box:
        """The box around the circuit, without a coplanar board's side grounds."""
        copper = [area.points for area in self[TOP_COPPER] if not isinstance(area, Pour)]
        return bounds_of_all([*copper, *(space.outline for space in self.spaces)])

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.bounds
        return right - left, top - bottom

    def to_json(self) -> dict[str, Any]:
        """`layout` in `result.json`: the geometry in mm, to the nanometre."""
        return {
            layer.json_key: [feature.to_json() for feature in features]
            for layer, features in self.by_layer()
            if layer.json_key
        }

    @staticmethod
    def from_json(record: Mapping[str, Any]) -> Layout:
        """The inverse of `to_json`. A layer that is left out is empty. Raises SpecError for a bad entry.

        The record does not say which element a polygon belongs to, so the copper is plain areas and has no `pieces`.
        """
        if not isinstance(record, Mapping):
            raise SpecError("geometry: needs keys and values, as under `layout` in result.json")
        return Layout({layer: _read_layer(record, layer) for layer in LAYERS})


def _read_layer(record: Mapping[str, Any], layer: Layer[Feature]) -> tuple[Feature, ...]:
    key = layer.json_key
    if key is None or record.get(key) is None:
        return ()
    if isinstance(record[key], str | Mapping) or not isinstance(record[key], Iterable):
        raise SpecError(f"geometry: {key}: needs a list")
    features = []
    for number, entry in enumerate(record[key], 1):
        try:
            if layer.holds is not Area and not isinstance(entry, Mapping):
                raise ValueError("needs keys and values")
            features.append(layer.holds.from_json(entry))
        except KeyError as error:
            raise SpecError(f"geometry: {key}, entry {number}: {error} is missing") from None
        except (TypeError, ValueError) as error:
            raise SpecError(f"geometry: {key}, entry {number}: {error}") from None
    return tuple(features)
