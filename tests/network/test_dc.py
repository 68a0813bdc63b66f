"""The paths at DC, which are read from the netlist, against the solver and against plain cases."""

from pathlib import Path

import numpy as np
import pytest

from optsynth.elements.measured import Measured
from optsynth.network.dc import dc_paths, describe_dc
from optsynth.network.netlist import Netlist
from tests.building import F0, constant_block, element, ideal, s_of

IDEAL_PAIR = {"even": 70.0, "odd": 35.0, "angle": 90.0, "at": F0}


def paths(*elements):
    return {f"{first} {second}": through for first, second, through in dc_paths(Netlist(elements))}


def part_file(impedance, start=10e6):
    f = np.geomspace(start, 6e9, 30)
    z = impedance(2j * np.pi * f)
    return Measured(
        Path("part"), f, np.moveaxis(np.array([[z, 100 + 0 * z], [100 + 0 * z, z]]) / (z + 100), -1, 0)
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_random_ladder_conducts_where_the_solver_does_at_one_hertz(seed):
    rng, node, elements = np.random.default_rng(seed), "n0", [ideal("p1 n0")]
    for number in range(1, 5):
        kind, value = [("inductor", 1e-8), ("capacitor", 1e-12), ("stub", None)][rng.integers(3)]
        if kind == "stub":
            elements.append(ideal(node, end=str(rng.choice(["open", "short"])), name=f"e{number}"))
        else:
            end = str(rng.choice(["gnd", f"n{number}", f"n{number}"]))
            elements.append(element(kind, f"{node} {end}", f"e{number}", value=value))
            node = node if end == "gnd" else end
    elements.append(ideal(f"{node} p2"))
    (s,), found = s_of(elements, 1.0), paths(*elements)
    for port in (0, 1):
        assert (f"p{port + 1} gnd" in found) == (s[port, port].real < -0.99)
    assert (set(found) == {"p1 p2"}) == (abs(s[1, 0]) > 0.99)


def test_ports_are_not_joined_by_way_of_the_ground():
    coils = [element("inductor", f"p{n} gnd", value=1e-9) for n in (1, 2)]
    assert paths(*coils, element("capacitor", "p1 p2", value=1e-12)) == {"p1 gnd": "metal", "p2 gnd": "metal"}


def test_coupled_strips_conduct_along_and_not_across():
    assert paths(element("coupled", "p1 p2 p3 p4", **IDEAL_PAIR)) == {"p1 p2": "metal", "p3 p4": "metal"}
    assert paths(element("coupled", "p1 p2", **IDEAL_PAIR)) == {}


def test_metal_goes_before_a_resistor_and_both_before_what_is_unknown():
    elements = (
        ideal("p1 p2"),
        element("resistor", "p1 p2", value=100.0),
        element("resistor", "p2 gnd", value=100.0),
        element("touchstone", "p2 p3", "fet", file=constant_block([[0, 0], [3, 0]])),
    )
    known = {"p1 p2": "metal", "p1 gnd": "resistors", "p2 gnd": "resistors"}
    assert paths(*elements) == known | dict.fromkeys(["p1 p3", "p2 p3", "p3 gnd"], "unknown")
    assert describe_dc(Netlist(elements)) == (
        "At DC, ports 1 and 2 are joined; ports 1 and 2 are grounded through resistors. "
        "That leaves out what fet may conduct."
    )


@pytest.mark.parametrize(
    ("data", "through"),
    [
        (part_file(lambda jw: 1 / (1 / (0.5 + jw * 330e-9) + jw * 0.1e-12)), "metal"),
        (part_file(lambda jw: 0.1 + jw * 0.5e-9 + 1 / (jw * 100e-12)), None),
        (part_file(lambda jw: 0.01 + jw * 0.5e-9 + 1 / (jw * 1e-6), start=100e6), "unknown"),
    ],
)
def test_a_parts_file_is_read_at_its_lowest_frequency(data, through):
    assert paths(element("touchstone", "p1 p2", file=data)).get("p1 p2") == through
