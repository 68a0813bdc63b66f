"""Compare the circuit model, with and without its junction models, with full-wave results.

    python benchmarks/junctions.py [FOLDER] [--simulate]

FOLDER holds reference layouts as NAME.json, with `substrate`, `dimensions` and `features`. The cases on other
boards are defined here, with what openEMS gave for them; --simulate runs it again, for some minutes.
"""

import argparse
import json
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.fullwave_reference import half_power
from optsynth.circuit.model import Model
from optsynth.lines.base import Substrate
from optsynth.network.board import Board
from optsynth.network.netlist import Element, Netlist

MM = 1e-3


def element(kind, *nodes, **keys):
    """With its sizes in mm."""
    sizes = {key: value * MM for key, value in keys.items() if not isinstance(value, str | bool | tuple)}
    if "widths" in keys:
        sizes["widths"] = tuple(width * MM for width in keys["widths"])
    return Element("_".join((kind, *nodes)), kind, nodes, {**keys, **sizes})


def line(start, end, width, length):
    return element("line", start, end, width=width, length=length)


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def two_ports(start, end, width):
    return [{"x": x, "y": 0, "width": width, "direction": way} for x, way in ((start, "+x"), (end, "-x"))]


@dataclass
class Circuit:
    """A netlist, and its copper drawn independently of it (only for those that are simulated here)."""

    elements: list
    geometry: dict = field(default_factory=dict)


def stubs(width, arm, stub_width, length, via=None, count=1):
    """One stub on a line, or two opposite. `arm` is to their centre line, `length` from the line's edge."""
    roots = ("c", "d")[:count]
    end = {"end": "short", "via": via} if via else {"end": "open", "fringe": True}
    elements = [
        line("p1", "a", width, arm - stub_width / 2),
        line("b", "p2", width, arm - stub_width / 2),
        element(("tee", "cross")[count - 1], "a", "b", *roots, widths=(width, width) + (stub_width,) * count),
        *(element("stub", root, width=stub_width, length=length, **end) for root in roots),
    ]
    tip = width / 2 + length
    top = tip + (stub_width / 2 if via else 0)
    strips = [
        box(-arm, -width / 2, arm, width / 2),
        box(-stub_width / 2, top * (1 - count), stub_width / 2, top),
    ]
    vias = [{"x": 0, "y": tip, "diameter": via}] if via else []
    return Circuit(elements, {"polygons": strips, "vias": vias, "ports": two_ports(-arm, arm, width)})


def bent_stub(width, arm, first, second):
    """An open stub that turns a plain corner. Its two lengths run between the junctions' edges."""
    circuit = stubs(width, arm, width, first + width)
    circuit.elements[-1:] = [
        line("c", "d", width, first),
        element("bend", "d", "e", widths=(width, width)),
        element("stub", "e", width=width, length=second, end="open", fringe=True),
    ]
    circuit.geometry["polygons"].append(box(0, width / 2 + first, width / 2 + second, 1.5 * width + first))
    return circuit


def in_a_row(widths, lengths, gap=0.0):
    """Strips on one centre line, which meet at steps or face each other across gaps."""
    starts = ["p1", *(f"s{n}" for n in range(1, len(widths)))]
    ends = [*(f"e{n}" for n in range(1, len(widths))), "p2"]
    elements = list(map(line, starts, ends, widths, lengths))
    kind, keys = ("gap", {"gap": gap}) if gap else ("step", {})
    for end, start, pair in zip(ends, starts[1:], pairwise(widths), strict=False):
        elements.append(element(kind, end, start, widths=pair, **keys))
    x = np.cumsum([0, *lengths]) + gap * np.arange(len(widths) + 1)
    strips = [box(x[n], -w / 2, x[n + 1] - gap, w / 2) for n, w in enumerate(widths)]
    return Circuit(elements, {"polygons": strips, "ports": two_ports(0, x[-1] - gap, widths[0])})


def branchline(size):
    feed, series, shunt = size["feed_width"], size["series_width"], size["shunt_width"]
    elements = []
    for n in "1234":
        elements.append(line(f"p{n}", f"a{n}", feed, size["feed_length_to_centre_line"] - shunt / 2))
        elements.append(element("tee", f"a{n}", f"b{n}", f"c{n}", widths=(feed, series, shunt)))
    for m, n in ("12", "43"):
        elements.append(line(f"b{m}", f"b{n}", series, size["series_length_centre_to_centre"] - shunt))
    for m, n in ("14", "23"):
        elements.append(line(f"c{m}", f"c{n}", shunt, size["shunt_length_centre_to_centre"] - series))
    return Circuit(elements)


def coupled_bandpass(size):
    feed, strip, gaps = size["feed_width"], size["strip_width"], size["gaps"]
    section = {"width": strip, "length": size["section_length"], "fringe": True}
    elements = [element("coupled", f"n{n}", f"n{n + 1}", gap=gap, **section) for n, gap in enumerate(gaps)]
    for port, node in (("p1", "n0"), ("p2", f"n{len(gaps)}")):
        elements.append(line(port, f"f{node}", feed, size["feed_length"]))
        elements.append(element("step", f"f{node}", node, widths=(feed, strip), offset=(feed - strip) / 2))
    return Circuit(elements)


def reference_stub(size):
    keys = ("line_width", "arm_length_to_stub_centre_line", "stub_width", "stub_length_from_line_edge")
    return stubs(*(size[key] for key in keys), via=size.get("via_diameter"))


CIRCUITS = {
    "line": lambda size: in_a_row([size["width"]], [size["length"]]),
    "open_stub": reference_stub,
    "shorted_stub": reference_stub,
    "stepped": lambda size: in_a_row(size["widths"], size["lengths"]),
    "branchline": branchline,
    "coupled_bandpass": coupled_bandpass,
}


def dip(row):
    return lambda ghz, s: ghz[np.argmin(abs(s[:, row, 0]))]


FEATURES = {
    "s21_phase_deg_at_top": ("S21 phase, °", lambda _, s: np.degrees(np.unwrap(np.angle(s[:, 1, 0])))[-1]),
    "notch_ghz": ("notch, GHz", dip(1)),
    "peak_ghz": ("peak, GHz", lambda ghz, s: ghz[np.argmax(abs(s[:, 1, 0]))]),
    "best_match_ghz": ("best match, GHz", dip(0)),
    "best_isolation_ghz": ("best isolation, GHz", dip(3)),
    "cutoff_3db_ghz": ("-3 dB, GHz", lambda ghz, s: half_power(ghz, s)[0]),
    "centre_ghz": ("centre, GHz", lambda ghz, s: half_power(ghz, s)[:2].mean()),
    "bandwidth_3db_ghz": ("bandwidth, GHz", lambda ghz, s: np.ptp(half_power(ghz, s)[:2])),
}


@dataclass
class Case:
    er: float
    height: float
    band: tuple
    circuit: Circuit
    full_wave: dict

    @property
    def substrate(self):
        return Substrate(self.er, self.height * MM, conductivity=np.inf)

    @property
    def ghz(self):
        return np.linspace(*self.band, 4001)

    def features(self, s):
        return {name: FEATURES[name][1](self.ghz, s) for name in self.full_wave}

    def s(self, junctions=True):
        board = Board(self.substrate, discontinuities=junctions)
        return np.asarray(Model(Netlist(tuple(self.circuit.elements)), board).s({}, self.ghz * 1e9))

    def simulated(self):
        from optsynth.fullwave.openems.simulation import simulate

        return simulate(self.circuit.geometry, self.substrate, self.ghz * 1e9, refine=1.5)


def reference_case(path):
    data = json.loads(Path(path).read_text())
    size, board, found = data["dimensions"], data["substrate"], data["features"]["full_wave"]
    names = [data["features"]["main"], *({"bandwidth_3db_ghz"} & set(found))]
    circuit = CIRCUITS[size["kind"]](size)
    return Case(
        board["er"], board["height"], data["band_ghz"], circuit, {name: found[name] for name in names}
    )


FR4, ALUMINA = (4.4, 1.6), (9.8, 0.254)
OTHER_BOARDS = {
    "fr4_wide_stub": Case(*FR4, (0.5, 4), stubs(0.6, 9, 8, 15), {"notch_ghz": 3.122}),
    "fr4_via_stub": Case(*FR4, (0.5, 4), stubs(3, 8, 3, 14, via=0.4), {"best_match_ghz": 2.702}),
    "fr4_lowpass": Case(
        *FR4, (0.3, 3), in_a_row([3, 0.3, 15, 0.3, 3], [5, 8, 8, 8, 5]), {"cutoff_3db_ghz": 1.4542}
    ),
    "alumina_cross": Case(
        *ALUMINA, (4, 24), stubs(0.24, 1.5, 0.6, 1.6, count=2), {"cutoff_3db_ghz": 6.326, "notch_ghz": 21.165}
    ),
    "alumina_bent_stub": Case(*ALUMINA, (4, 24), bent_stub(0.24, 1.5, 1.0, 0.6), {"notch_ghz": 16.635}),
    "alumina_gaps": Case(
        *ALUMINA,
        (14, 28),
        in_a_row([0.75, 0.75, 0.75], [1.2, 2.2, 1.2], gap=0.04),
        {"peak_ghz": 21.466},
    ),
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--simulate", action="store_true")
    options = parser.parse_args()
    paths = sorted(options.folder.glob("*.json")) if options.folder else []
    if options.folder and not paths:
        parser.error(f"no cases in {options.folder}")
    print("| case | feature | full-wave | with junctions | error | without | error |\n" + "|---" * 7 + "|")
    for name, case in ({path.stem: reference_case(path) for path in paths} | OTHER_BOARDS).items():
        again = options.simulate and name in OTHER_BOARDS
        expected = case.features(case.simulated().s) if again else case.full_wave
        models = [case.features(case.s(junctions)) for junctions in (True, False)]
        for feature, value in expected.items():
            cells = (
                f"{found[feature]:.4g} | {100 * (found[feature] / value - 1):+.1f} %" for found in models
            )
            print(f"| `{name}` | {FEATURES[feature][0]} | {value:.4g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
