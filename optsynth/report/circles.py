"""An amplifier's gain, noise and stability circles, with the source and the load that each device is given."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from optsynth.elements.measured import REFERENCE
from optsynth.families.amplifiers.circles import Circle, NoiseParameters, gain_circle, stability_circle
from optsynth.families.amplifiers.synthesis import most_gain
from optsynth.families.reading_goals import working_band
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import SolveOptions
from optsynth.goals.stage_loss import around_device, devices_in, is_bridged
from optsynth.network.netlist import Element, Netlist, port_node
from optsynth.network.terminations import Fixed
from optsynth.report.picture import BOLD, FAILED, INK, Curve, Locus, Pen, Smith, choose_unit, nth_colour
from optsynth.report.smith_grid import smith_grid, smith_labels
from optsynth.spec.units import format_quantity

if TYPE_CHECKING:
    from optsynth.result import Result

_POINTS = 21  # in the band; the middle one is its centre
_ARC_POINTS = 121
_GAIN_STEPS, _NOISE_STEPS = (0.5, 1.5, 3.0), (0.1, 0.3, 0.7)  # dB from the best, before rounding
_PENS = (Pen(1.4), Pen(1.2, (6, 3)), Pen(1.2, (2, 3)))  # from the best outwards
_PROBES = (0j, 0.5 + 0j, 0.5j, -0.5 + 0j)  # sources from which the noise parameters follow
_NOISELESS = 1e-9


def circle_charts(result: Result) -> list[Smith]:
    """Two for each device of a two-port with goals. With feedback round a device, its circles would mislead."""
    goals = [goal for goal in result.problem.goals if not goal.measure.is_stability and goal.band[1] > 0]
    if not goals or result.netlist.ports != 2:
        return []
    netlist, f = result.netlist.resolved(), np.linspace(*working_band(goals, ()), _POINTS)
    problem = replace(result.problem, goals=(), custom_goals=(), correction=None)
    with np.errstate(all="ignore"):
        return [chart for device in devices_in(netlist) for chart in _charts_of(device, netlist, problem, f)]


def _charts_of(device: Element, netlist: Netlist, problem: DesignProblem, f: np.ndarray) -> Iterator[Smith]:
    around = around_device(netlist, device.name, problem).response(f).s[:, :, 0]
    if is_bridged(around):
        return
    alone, centre = Netlist((replace(device, nodes=(port_node(1), port_node(2))),)), f[len(f) // 2, None]
    s = Analysis(alone, problem).s(centre)[0]
    noise = _noise_parameters(alone, problem, centre) if device["file"].noise else None
    f_unit, f_size = choose_unit(f[-1], "Hz")
    for port, side in enumerate(("source", "load")):
        seen = around[2 + port, 2 + port]
        given = Curve(f"its {side} in the band", "design", INK, BOLD, seen.real, seen.imag)
        locus = Locus(given, f / f_size, REFERENCE * (1 + seen) / (1 - seen), np.ones(len(f), bool))
        edge = _contour("edge of stability", FAILED, BOLD, stability_circle(s, port))
        contours = [*_gain_contours(s, port), *(_noise_contours(noise) if noise and not port else ()), edge]
        shown = tuple(contour for contour in contours if np.isfinite(contour.x).any())
        note = f"Centre: 50 ohm. At {format_quantity(centre[0], 'Hz')}{', on its pads' * bool(device['footprint'])}. "
        note += _describe_stability(s, port, side, has_edge=bool(np.isfinite(edge.x).any()))
        title = f"{device.name}: circles of the {side}"
        yield Smith(title, note, f_unit, (locus,), (), smith_grid(), smith_labels(), shown)


def _noise_parameters(alone: Netlist, problem: DesignProblem, f: np.ndarray) -> NoiseParameters | None:
    factors = []
    for probe in _PROBES:
        fed = replace(problem, ports=(Fixed(REFERENCE * (1 + probe) / (1 - probe)), Fixed(REFERENCE)))
        factor = Analysis(alone, fed).response(f, SolveOptions(noise=True)).noise_factor
        factors.append(float(np.ravel(factor)[0]))  # type: ignore[arg-type]
    noise = NoiseParameters.through(_PROBES, factors)
    return noise if noise.rise > _NOISELESS and noise.least > 0 else None


def _gain_contours(s: np.ndarray, port: int) -> Iterator[Curve]:
    most, name = 10 * np.log10(most_gain(s)), "operating" if port else "available"
    for step, pen in zip(_GAIN_STEPS, _PENS, strict=True) if np.isfinite(most) else ():
        level = round(2 * (most - step)) / 2
        yield _contour(
            f"{name} gain {level:g} dB", nth_colour(0), pen, gain_circle(s, port, 10 ** (level / 10))
        )


def _noise_contours(noise: NoiseParameters) -> Iterator[Curve]:
    for step, pen in zip(_NOISE_STEPS, _PENS, strict=True):
        level = round(10 * math.log10(noise.least) + step, 1)
        yield _contour(f"noise figure {level:g} dB", nth_colour(2), pen, noise.circle(10 ** (level / 10)))


def _contour(label: str, colour: str, pen: Pen, circle: Circle) -> Curve:
    """As much of it as lies in the chart. Its points are placed on that arc, which may be a sliver of a large one."""
    distance, radius = abs(circle.centre), circle.radius
    cosine = np.divide(distance**2 + radius**2 - 1, 2 * distance * radius)
    half = np.arccos(max(cosine, -1.0)) if cosine < 1 else np.nan
    points = circle.centre - radius * np.exp(
        1j * (np.angle(circle.centre) + half * np.linspace(-1, 1, _ARC_POINTS))
    )
    return Curve(label, "design", colour, pen, points.real, points.imag)


def _describe_stability(s: np.ndarray, port: int, side: str, has_edge: bool) -> str:
    is_centre_stable = abs(s[1 - port, 1 - port]) < 1
    if has_edge:
        return f"The centre's side of the red edge is {'stable' if is_centre_stable else 'unstable'}."
    return f"It is {'stable' if is_centre_stable else 'unstable'} with every {side}."
