"""One structure on its mesh, with resistors and probes, and its openEMS input file."""

import itertools
from collections import defaultdict
from typing import NamedTuple
from xml.etree import ElementTree as xml

import numpy as np
import shapely

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import TOUCHING, Port, Via, Wire
from optsynth.fullwave.openems.mesh import Mesh
from optsynth.fullwave.openems.raster import (
    HAIR,
    Box,
    around,
    metal_nodes,
    oriented,
    rasterise_sheet,
    rasterise_via,
)

RESISTANCE = 50.0
WIRE_HEIGHT = 0.1e-3


class Terminal(NamedTuple):
    """A resistor between two conductors, where a source can drive and voltage and current are recorded."""

    box: Box
    axis: int
    sign: int  # 1 if the plus end is the upper one along the axis
    voltage_path: Box
    current_loops: list[tuple[float, Box]]  # each with its weight in the mean
    riser: Box | None = None  # metal from the resistor up to the strip


class Scene(NamedTuple):
    metal: shapely.Geometry
    vias: tuple[Via, ...]
    mesh: Mesh
    er: float
    terminals: list[Terminal]
    loops: list[Box]  # further currents to record, along x
    wires: tuple[Box, ...] = ()

    @property
    def probes(self) -> list[list[str]]:
        """The files whose sums are the terminals' voltages, their currents, and the loops' currents."""
        voltages = [[f"v{n}"] for n in range(len(self.terminals))]
        currents = [[f"i{n}-{k}" for k in range(len(t.current_loops))] for n, t in enumerate(self.terminals)]
        return voltages + currents + [[f"i-plane{n}"] for n in range(len(self.loops))]


class Pulse(NamedTuple):
    """openEMS's Gaussian pulse, which is 20 dB down at `half_width` from its centre."""

    centre: float
    half_width: float

    @classmethod
    def covering(cls, low: float, high: float, duration: float) -> "Pulse":
        """The pulse for a band, shortened towards `duration` as far as the mesh can carry its spectrum."""
        centre = (low + high) / 2
        return cls(centre, max(0.6 * (high - low), 0.75 * centre, min(9 / (np.pi * duration), 2.5 * high)))

    @property
    def duration(self) -> float:
        return 9 / (np.pi * self.half_width)


def lines_on(port: Port, mesh: Mesh) -> tuple[int, int]:
    """The first and last mesh line within a port's width."""
    offset = abs(mesh.lines[1 - port.axis] - port.centre[1 - port.axis])
    if mesh.wall == 1 - port.axis:
        offset[0] = np.inf  # beyond the wall
    within = np.flatnonzero(offset <= max(port.width / 2, offset.min()) + HAIR)
    return int(within[0]), int(within[-1])


def launcher(port: Port, line: int, mesh: Mesh) -> Terminal:
    """A wall of metal down from the end of a feed, with the resistor in the lowest cell.

    A gap of one cell has one voltage and one current, so that the launcher is an exactly reciprocal two-port.
    """
    along, across, z = mesh.lines[port.axis], mesh.lines[1 - port.axis], mesh.lines[2]
    first, last = lines_on(port, mesh)
    at, width, middle = (along[line],) * 2, (across[first], across[last]), (across[(first + last) // 2],) * 2
    loop = oriented(
        port.axis, around(along, line, line, 0.4), around(across, first, last, 0.4), (z[1] / 2,) * 2
    )
    riser_width = (across[0], across[last]) if mesh.wall == 1 - port.axis else width
    riser = oriented(port.axis, at, riser_width, (z[1], mesh.height))
    gap = (0.0, z[1])
    return Terminal(
        oriented(port.axis, at, width, gap), 2, 1, oriented(port.axis, at, middle, gap), [(1.0, loop)], riser
    )


def part_terminal(part: Port, metal: shapely.Geometry, mesh: Mesh) -> Terminal:
    """A resistive sheet from pad to pad, in the plane of the metal."""
    along, across = mesh.lines[part.axis], mesh.lines[1 - part.axis]
    first, last = lines_on(part, mesh)
    nodes = np.moveaxis(metal_nodes(metal, mesh), part.axis, 0)[:, first : last + 1]
    offset = along - part.centre[part.axis]
    on_pad = nodes.any(axis=1) & (abs(offset) > part.length / 2 - TOUCHING)
    behind, ahead = np.flatnonzero(on_pad & (offset < 0)), np.flatnonzero(on_pad & (offset > 0))
    rows = np.flatnonzero(nodes[behind[-1:]].any(axis=0) & nodes[ahead[:1]].any(axis=0))
    if not rows.size:
        x, y = np.multiply(part.centre, 1e3)
        raise SpecError(
            f"geometry: the pads of the part at ({x:g}, {y:g}) mm do not face each other on the mesh"
        )
    start, end, first, last = behind[-1], ahead[0], first + rows[0], first + rows[-1]
    gap, level = (along[start], along[end]), (mesh.height,) * 2
    girth = around(across, first, last, 0.4), around(mesh.lines[2], mesh.surface, mesh.surface, 0.4)
    # Only the mean current over the gap makes a reciprocal port with the voltage across it.
    loops = [
        ((high - low) / (gap[1] - gap[0]), oriented(part.axis, ((low + high) / 2,) * 2, *girth))
        for low, high in itertools.pairwise(along[start : end + 1])
    ]
    path = oriented(part.axis, gap, (across[(first + last) // 2],) * 2, level)
    sheet = oriented(part.axis, gap, (across[first], across[last]), level)
    return Terminal(sheet, part.axis, part.sign, path, loops)


def staple(feet: Wire, metal: shapely.Geometry, mesh: Mesh) -> list[Box]:
    """A bond wire along mesh lines: up, across and down. A line acts like a wire a third of a cell thick."""
    x, y, z = mesh.lines
    columns, rows = np.nonzero(metal_nodes(metal, mesh))
    nodes = np.c_[x[columns], y[rows]]
    first, last = (nodes[np.hypot(*(nodes - foot).T).argmin()] for foot in feet)
    top = z[np.searchsorted(z, mesh.height + WIRE_HEIGHT - HAIR)]
    corners = [
        (*first, mesh.height),
        (*first, top),
        (first[0], last[1], top),
        (*last, top),
        (*last, mesh.height),
    ]
    spans = (np.sort(ends, axis=0).T.tolist() for ends in itertools.pairwise(corners))
    return [_swell(tuple(span)) for span in spans]


def to_xml(scene: Scene, driven: int, pulse: Pulse) -> bytes:
    """The input file. The run has no end of its own: whoever watches its probes stops it."""
    mesh = scene.mesh
    root = xml.Element("openEMS")
    fdtd = _add(root, "FDTD", NumberOfTimesteps=10**8, endCriteria=1e-30, OverSampling=2)
    _add(fdtd, "Excitation", Type=0, f0=pulse.centre, fc=pulse.half_width)
    walls = {f"{axis}{end}": "MUR" for axis in "xyz" for end in ("min", "max")} | {"zmin": "PEC"}
    if mesh.wall is not None:
        walls[f"{'xy'[mesh.wall]}min"] = "PMC"
    _add(fdtd, "BoundaryCond", **walls)
    structure = _add(root, "ContinuousStructure", CoordSystem=0)
    grid = _add(structure, "RectilinearGrid", DeltaUnit=1, CoordSystem=0)
    for name, lines in zip("XYZ", mesh.lines, strict=True):
        _add(grid, f"{name}Lines").text = ",".join(map(str, lines))
    properties = _add(structure, "Properties")
    _add_structure(properties, scene)
    _add_terminals(properties, scene, driven)
    return xml.tostring(root, xml_declaration=True, encoding="utf-8")


def _add_structure(properties: xml.Element, scene: Scene) -> None:
    metal, patches = rasterise_sheet(scene.metal, scene.mesh, scene.er)
    # A source drives each cell in proportion to its capacitor, so those under a part must stay as they are.
    patches = [
        patch
        for patch in patches
        if not any(_overlap(patch.box, t.box) for t in scene.terminals if not t.riser)
    ]
    for via in scene.vias:
        posts, sleeve = rasterise_via(via, scene.metal, scene.mesh)
        metal += posts
        patches += sleeve
    metal += [_swell(terminal.riser) for terminal in scene.terminals if terminal.riser]
    _add_boxes(_add(properties, "Metal", Name="metal"), [*metal, *scene.wires], priority=10)
    x, y, _ = scene.mesh.lines
    slab = (
        (2 * x[0] - x[-1], 2 * x[-1] - x[0]),
        (2 * y[0] - y[-1], 2 * y[-1] - y[0]),
        (-1.0, scene.mesh.height),
    )
    substrate = _add(properties, "Material", Name="substrate")
    _add(substrate, "Property", Epsilon=scene.er)
    _add_boxes(substrate, [slab])
    materials = defaultdict(list)
    for box, er, mur in patches:
        materials[f"{er:.4g}", f"{mur:.4g}"].append(box)
    for number, ((epsilon, mue), boxes) in enumerate(materials.items()):
        material = _add(properties, "Material", Name=f"patch{number}")
        _add(material, "Property", Epsilon=epsilon, Mue=mue)
        _add_boxes(material, boxes, priority=1)


def _add_terminals(properties: xml.Element, scene: Scene, driven: int) -> None:
    halves = 1 if scene.mesh.wall is None else 2  # behind a magnetic wall flows as much current again
    count, names = len(scene.terminals), scene.probes
    for n, (box, axis, sign, path, loops, _) in enumerate(scene.terminals):
        resistor = _add(
            properties, "LumpedElement", Name=f"r{n}", Direction=axis, Caps=1, R=RESISTANCE * halves
        )
        _add_boxes(resistor, [box])
        _add_boxes(_add(properties, "ProbeBox", Name=names[n][0], Type=0, Weight=-sign), [path])
        for name, (share, loop) in zip(names[count + n], loops, strict=True):
            probe = _add(
                properties, "ProbeBox", Name=name, Type=1, Weight=sign * halves * share, NormDir=axis
            )
            _add_boxes(probe, [loop])
        if n == driven:
            field = ",".join(str(-sign * (k == axis)) for k in range(3))
            _add_boxes(_add(properties, "Excitation", Name="source", Type=0, Excite=field), [_swell(box)])
    for (name,), loop in zip(names[2 * count :], scene.loops, strict=True):
        _add_boxes(_add(properties, "ProbeBox", Name=name, Type=1, Weight=halves, NormDir=0), [loop])


def _overlap(first: Box, second: Box) -> bool:
    return all(a[0] <= b[1] and b[0] <= a[1] for a, b in zip(first, second, strict=True))


def _swell(box: Box) -> Box:
    x, y, z = ((low - HAIR, high + HAIR) for low, high in box)
    return x, y, z


def _add_boxes(parent: xml.Element, boxes: list[Box], priority: int = 0) -> None:
    primitives = _add(parent, "Primitives")
    for x, y, z in boxes:
        element = _add(primitives, "Box", Priority=priority)
        for end in (0, 1):
            _add(element, f"P{end + 1}", X=x[end], Y=y[end], Z=z[end])


def _add(parent: xml.Element, tag: str, **attributes: object) -> xml.Element:
    return xml.SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})
