"""Input checks, symmetry, feeds and the solver's input file."""

from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import read_board
from optsynth.fullwave.openems.scene import Pulse, to_xml
from optsynth.fullwave.openems.simulation import plan_runs, simulate, simulated_substrate
from optsynth.fullwave.symmetry import driven_ports, fill_columns, find_symmetries, magnetic_wall
from optsynth.lines.base import Substrate
from tests.fullwave.layouts import box, coupler, line, planned, port, series_part, stub, turned


def with_via(x, y):
    return line() | {"vias": [{"x": x, "y": y, "diameter": 0.3}]}


@pytest.mark.parametrize(
    ("geometry", "driven", "wall"),
    [
        (line(), [0], 1),
        (turned(line()), [0], 0),
        (stub(), [0], None),
        (stub(at=4.01), [0, 1], None),
        (coupler(), [0], None),
        (series_part(), [0, 2], 1),
        (with_via(3, 0), [0, 1], 1),
        (with_via(4, 0.1), [0], None),
    ],
)
def test_symmetry_spares_runs_only_where_it_holds(geometry, driven, wall):
    symmetries = find_symmetries(read_board(geometry))
    assert (driven_ports(symmetries), magnetic_wall(symmetries)) == (driven, wall)


def test_a_mirrored_part_changes_sign():
    loop = np.array([1, -1, 1])  # three ports in series, the part's plus end at port 2
    s = (np.eye(3) - 2 / 3 * np.outer(loop, loop))[None]
    filled = fill_columns({0: s[..., 0], 2: s[..., 2]}, find_symmetries(read_board(series_part())))
    np.testing.assert_allclose(filled, s)


def test_ports_side_by_side_are_calibrated_together_and_images_once():
    assert [sorted(feed.ports) for feed, _ in planned(coupler()).calibrations] == [[0, 2]]
    assert [feed.ports for feed, _ in planned(coupler(gap=8)).calibrations] == [[0]]


def test_a_feed_beside_other_metal_is_warned_of():
    geometry = line()
    geometry["polygons"].append(box(-3, 0.8, 2, 1.8))
    assert "port 1 runs close" in planned(geometry).warnings[0]


@pytest.mark.parametrize("geometry", [turned(stub(at=3)), coupler(), series_part()])
def test_the_calibration_has_the_same_launcher_as_the_circuit(geometry):
    plan, board = planned(geometry), read_board(geometry)
    for feed, bare in plan.calibrations:
        for n, near in zip(feed.ports, bare.terminals, strict=False):
            end, real = board.ports[n], plan.scene.terminals[n]
            assert -near.box[0][0] == pytest.approx(abs(real.box[end.axis][0] - end.centre[end.axis]))
            assert near.box[1:] == (real.box[1 - end.axis], real.box[2])
        np.testing.assert_allclose(bare.mesh.lines[0], -bare.mesh.lines[0][::-1])


def test_the_input_file_has_one_source_and_its_resistors_on_mesh_lines():
    scene = planned(series_part()).scene
    root = ElementTree.fromstring(to_xml(scene, 2, Pulse(5e9, 5e9)))
    walls = root.find("FDTD/BoundaryCond").attrib
    assert (walls["ymin"], walls["ymax"], walls["zmin"]) == ("PMC", "MUR", "PEC")
    assert [source.get("Excite") for source in root.findall(".//Properties/Excitation")] == ["-1,0,0"]
    assert sorted(probe.get("Name") for probe in root.iter("ProbeBox")) == sorted(
        np.concatenate(scene.probes)
    )
    assert [float(resistor.get("R")) for resistor in root.iter("LumpedElement")] == [100] * 3  # half of each
    for corner in root.findall(".//LumpedElement//Box/*"):
        for axis in "XYZ":
            assert corner.get(axis) in root.find(f".//{axis}Lines").text.split(",")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ports": []}, "at least one"),
        ({"ports": [port(0, 0, 1, "up")]}, "ports, entry 1: direction"),
        ({"ports": [port(0, 0, 0, "+x")]}, "width must be positive"),
        ({"ports": [port(0, 5, 1, "+x")]}, "no metal at the port"),
        ({"ports": [port(4, 0, 1, "+x")]}, "no room"),
        ({"ports": [port(0, 0, 1, "+x")] * 2}, "overlap"),
        ({"vias": [{"x": 1, "y": 0}]}, "vias, entry 1: 'diameter' is missing"),
        ({"polygons": [[[0, 0], [1, np.nan], [1, 1]]]}, "polygons, entry 1"),
        ({"parts": series_part()["parts"]}, "does not span a gap"),
    ],
)
def test_bad_geometry_is_named(change, message):
    with pytest.raises(SpecError, match=message):
        planned(line() | change)


@pytest.mark.parametrize(
    ("f", "height", "refine"),
    [
        ([], 5e-4, 1),
        ([-1e9, 1e9], 5e-4, 1),
        ([np.nan], 5e-4, 1),
        ([1e9], 0, 1),
        ([1e9], 5e-4, 0),
        ([1e13], 5e-4, 1),
    ],
)
def test_bad_settings_are_refused(f, height, refine):
    with pytest.raises(SpecError):
        simulate(line(), Substrate(3.66, height), f, refine=refine)


def test_the_simulated_substrate_is_thin_lossless_and_open():
    real = Substrate(4.4, 1.6e-3, 0.02, 35e-6, 5.8e7, 1e-6, 0.0, 1e9, 5e-3, 4.8)
    assert simulated_substrate(real) == (4.4, 1.6e-3, 0, 0, np.inf, 0, 1, None, None, None)


def test_a_bond_wire_breaks_a_symmetry_and_stands_clear_of_the_board():
    geometry = {**coupler(), "wires": [{"start": [1, -0.5], "end": [1, 0.5]}]}
    board = read_board(geometry)
    assert [symmetry.flip for symmetry in find_symmetries(board)] == [(1, 1), (1, -1)]
    scene = plan_runs(board, 3.66, 0.5e-3, 10e9, 1).scene
    up, across, _, down = np.array(scene.wires)
    assert up[2, 0] == pytest.approx(0.5e-3, abs=1e-7) and across[2, 0] > 0.599e-3
    assert across[1] == pytest.approx([up[1, 0], down[1, 1]])
    assert shapely.contains_xy(board.metal, *np.mean([up, down], axis=-1).T[:2]).all()
    with pytest.raises(SpecError, match="both ends must be on metal"):
        read_board({**geometry, "wires": [{"start": [1, 0], "end": [1, 0.5]}]})
