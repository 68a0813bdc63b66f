"""A drawing whose values may already be known, and the names of a stage's parts."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from optsynth.circuit.builder import Circuit
from optsynth.elements.expression import Value
from optsynth.families.drawing import CHIP_SPACING, Drawing
from optsynth.families.targets import Targets
from optsynth.network.netlist import GROUND, Netlist

DEVICE = "device"


class StageName(NamedTuple):
    """The device's own name, and the `stem` of those of the parts and variables that belong to it."""

    device: str
    stem: str

    def tag(self, side: str, number: int) -> str:
        """Of a stabiliser, where `side` is "in" or "out"."""
        return f"{self.stem}{side}{number}"

    def link(self, side: str) -> str:
        return f"lead_{side}" if self.device == DEVICE else f"lead_{self.stem}{side}"

    def core(self, netlist: Netlist) -> tuple[str, str]:
        """The nodes between which it lies with its stabilisers and feeds, and without its DC blocks."""
        own = [
            e
            for e in netlist.elements
            if e.name == self.device or (self.stem in e.name and "block_" not in e.name)
        ]
        block = next((e for e in netlist.elements if e.name == f"C{self.stem}block_out"), None)
        in_line = (e for e in reversed(own) if not any(node == GROUND or "cold_" in node for node in e.nodes))
        return own[0].nodes[0], block.nodes[0] if block else next(in_line).nodes[1]


BARE = StageName(DEVICE, "s")
MOUNTED = (StageName("Q1", "q1_"), StageName("Q2", "q2_"))


class AmplifierDrawing(Drawing):
    """Variables begin at the `starts` that name them. Those that are `fixed` become plain numbers."""

    def __init__(
        self,
        circuit: Circuit,
        nodes: Sequence[str],
        targets: Targets,
        package: str | None = None,
        starts: Mapping[str, float] | None = None,
        fixed: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(circuit, nodes, targets, package=package)
        self._starts, self._fixed = starts or {}, fixed or {}

    def variable(
        self, name: str, unit: str, start: float, low: float, high: float, series: str | None = None
    ) -> Value:
        if name in self._fixed:
            return self._fixed[name]
        return super().variable(name, unit, self._starts.get(name, start), low, high, series)

    @property
    def spacing(self) -> float:
        """The length of a link."""
        return self.at_least(max(CHIP_SPACING, self.targets.limits.min_gap))

    def run(self, name: str, start: str, length: Value, direction: str, end: str | None = None) -> str:
        """On a board, a link of this length. Gives the node at its far end."""
        if self.targets.board is None:
            if end:
                self.circuit.join(start, end)
            return end or start
        self.line(name, start, end or f"{name}_end", self.pad_strip(), length, direction)
        return end or f"{name}_end"
