"""The catalogue of non-planar lines: each one's parameters, its wave, its modes and its range."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from optsynth.lines import waveguide
from optsynth.lines.base import C0, COPPER, MU0, Wave
from optsynth.lines.formulas import parallel_plate, ridge, tem
from optsynth.phrases import format_ghz

Values = dict[str, float]
Cutoffs = list[tuple[str, float]]


@dataclass(frozen=True)
class Parameter:
    """One input of a guide, in SI. A `default` of None makes it required."""

    unit: str
    default: float | None = None
    least: float | None = None  # the smallest value allowed; None for anything above zero


@dataclass(frozen=True)
class Guide:
    """One kind of line. `wave(f, **parameters)` takes arrays; the methods take plain numbers."""

    parameters: dict[str, Parameter]
    wave: Callable[..., Wave]
    _modes: Callable[[Values], Cutoffs]
    _limits: Callable[[float, float, Values], list[str]] = lambda f_min, f_max, values: []
    nested: tuple[tuple[str, str], ...] = ()  # pairs of which the first must be the smaller

    def faults(self, **parameters: float) -> list[str]:
        """Why no such line exists, if so. The other methods expect parameters without a fault."""
        values, faults = self._complete(parameters), []
        for name, parameter in self.parameters.items():
            if parameter.least is None and not values[name] > 0:
                faults.append(f"{name} must be above 0")
            elif parameter.least is not None and not values[name] >= parameter.least:
                faults.append(f"{name} must be at least {parameter.least:g}")
        faults += [f"{a} must be smaller than {b}" for a, b in self.nested if not values[a] < values[b]]
        if values.get("fill", 1) > 1:
            faults.append("fill must be at most 1")
        if values.get("ridges", 1) not in (1, 2):
            faults.append("ridges must be 1 or 2")
        return faults

    def modes(self, **parameters: float) -> Cutoffs:
        """Names and cut-offs in Hz: first the mode that `wave` describes, then the next ones, rising."""
        used, *others = self._modes(self._complete(parameters))
        return [used, *sorted(others, key=lambda mode: mode[1])]

    def higher_mode(self, **parameters: float) -> float:
        """The frequency in Hz from which another mode can travel; infinity if there is none."""
        return min((cutoff for _, cutoff in self.modes(**parameters)[1:]), default=math.inf)

    def warnings(self, f_min: float, f_max: float, **parameters: float) -> list[str]:
        """Each way in which the model is outside its range somewhere in this band."""
        if faults := self.faults(**parameters):
            return faults
        (name, cutoff), *others = self.modes(**parameters)
        found = []
        if f_min < cutoff:
            found.append(
                f"{name} is cut off below {format_ghz(cutoff, 4)}: there the wave decays and does not travel"
            )
        if others and f_max > others[0][1]:
            found.append(
                f"{others[0][0]} can also travel above {format_ghz(others[0][1], 4)}, and is left out"
            )
        return found + self._limits(f_min, f_max, self._complete(parameters))

    def _complete(self, parameters: Values) -> Values:
        defaults = {name: p.default for name, p in self.parameters.items() if p.default is not None}
        return defaults | {name: float(value) for name, value in parameters.items()}


def _coax_modes(v: Values) -> Cutoffs:
    return [("TEM", 0.0), ("TE11", tem.coax_te11_cutoff(v["inner_diameter"], v["outer_diameter"], v["er"]))]


def _plate_modes(v: Values) -> Cutoffs:
    # Half a wave across the width, at the static permittivity: a slab lowers it a little more.
    static = v["er"] / (v["fill"] + v["er"] * (1 - v["fill"]))
    across = C0 / (2 * v["width"] * static**0.5)
    between = parallel_plate.first_resonance(v["spacing"], v["er"], v["fill"])
    return [("TEM" if v["fill"] in (0, 1) else "TM0", 0.0), ("TE10", across), ("TM1", between)]


def _hollow_modes(
    mode: Callable[..., waveguide.Mode], names: str, *sizes: str
) -> Callable[[Values], Cutoffs]:
    def cutoffs(v: Values) -> Cutoffs:
        shape = [v[size] for size in sizes]
        return [(n, float(mode(*shape, n[:2], int(n[2]), int(n[3])).cutoff(v["er"]))) for n in names.split()]

    return cutoffs


def _ridge_modes(v: Values) -> Cutoffs:
    thickness = v["ridge_width"] if "ridge_width" in v else v["thickness"]
    shape = ridge.Ridges(v["width"], v["height"], thickness, v["gap"], v.get("ridges", 2))
    return [
        ("TE10", float(ridge.ridge_mode(shape)[0].cutoff(v["er"]))),
        ("TE20", ridge.te20_cutoff(shape, v["er"])),
        ("TE01", C0 / (2 * v["height"] * v["er"] ** 0.5)),  # exact for thin fins; ridges move it a little
    ]


def _skin_depth(f: float, v: Values) -> float:
    return math.inf if f <= 0 else (math.pi * f * MU0 * v["conductivity"]) ** -0.5


def _two_wire_limits(f_min: float, f_max: float, v: Values) -> list[str]:
    limit = C0 / (10 * v["spacing"] * v["er"] ** 0.5)
    if f_max > limit:
        return [
            f"above {format_ghz(limit, 4)} the wires are over a tenth of a wavelength apart; radiation is left out"
        ]
    return []


def _plate_limits(f_min: float, f_max: float, v: Values) -> list[str]:
    aspect = v["width"] / v["spacing"]
    if aspect >= 100:
        return []
    fringing = (1 + math.log(1 + 2 * math.pi * aspect)) / (math.pi * aspect)
    return [f"the fringing field is left out; in air it would add about {fringing:.0%} to the capacitance"]


def _ridge_limits(f_min: float, f_max: float, v: Values) -> list[str]:
    period = v["height"] * 2 / v.get("ridges", 2)
    found = []
    if period > v["width"]:
        found.append("the model holds for a height up to the width (half of it for a single ridge)")
    if v.get("ridge_width", 0) > 0.8 * v["width"]:
        found.append("the model holds for a ridge up to 0.8 of the guide's width")
    return found


def _fin_limits(f_min: float, f_max: float, v: Values) -> list[str]:
    found = _ridge_limits(f_min, f_max, v)
    if v["thickness"] < 3 * _skin_depth(f_max, v):
        found.append("the fins are under three skin depths thick, so their loss is only an estimate")
    if v["er"] != 1:
        found.append("er fills the whole guide: a substrate under the fins is not modelled")
    return found


_LENGTH = Parameter("m")
_MATERIALS = {
    "er": Parameter("", 1.0, least=1.0),
    "tand": Parameter("", 0.0, least=0.0),
    "conductivity": Parameter("S/m", COPPER),
}

GUIDES: dict[str, Guide] = {
    "rlgc": Guide(
        {
            "inductance": Parameter("H/m"),
            "capacitance": Parameter("F/m"),
            "resistance": Parameter("ohm/m", 0.0, least=0.0),
            "conductance": Parameter("S/m", 0.0, least=0.0),
        },
        tem.rlgc,
        lambda values: [("TEM", 0.0)],
    ),
    "coax": Guide(
        {"inner_diameter": _LENGTH, "outer_diameter": _LENGTH, **_MATERIALS},
        tem.coax,
        _coax_modes,
        nested=(("inner_diameter", "outer_diameter"),),
    ),
    "two_wire": Guide(
        {"diameter": _LENGTH, "spacing": _LENGTH, **_MATERIALS},
        tem.two_wire,
        lambda values: [("TEM", 0.0)],
        _two_wire_limits,
        (("diameter", "spacing"),),
    ),
    "parallel_plate": Guide(
        {"width": _LENGTH, "spacing": _LENGTH, **_MATERIALS, "fill": Parameter("", 1.0, least=0.0)},
        parallel_plate.parallel_plate,
        _plate_modes,
        _plate_limits,
    ),
    "rectangular_waveguide": Guide(
        {"width": _LENGTH, "height": _LENGTH, **_MATERIALS},
        waveguide.rectangular_waveguide,
        _hollow_modes(waveguide.rectangular_mode, "TE10 TE20 TE01 TE11 TM11 TE30", "width", "height"),
    ),
    "circular_waveguide": Guide(
        {"diameter": _LENGTH, **_MATERIALS},
        waveguide.circular_waveguide,
        _hollow_modes(waveguide.circular_mode, "TE11 TM01 TE21 TE01 TM11 TE31", "diameter"),
    ),
    "ridge_waveguide": Guide(
        {
            "width": _LENGTH,
            "height": _LENGTH,
            "ridge_width": _LENGTH,
            "gap": _LENGTH,
            "ridges": Parameter("", 2.0),
            **_MATERIALS,
        },
        ridge.ridge_waveguide,
        _ridge_modes,
        _ridge_limits,
        (("ridge_width", "width"), ("gap", "height")),
    ),
    "fin_line": Guide(
        {
            "width": _LENGTH,
            "height": _LENGTH,
            "gap": _LENGTH,
            "thickness": Parameter("m", 35e-6, least=0.0),
            **_MATERIALS,
        },
        ridge.fin_line,
        _ridge_modes,
        _fin_limits,
        (("thickness", "width"), ("gap", "height")),
    ),
}
