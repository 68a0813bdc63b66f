"""Dimensions from impedances, for any section, by inverting the model that analyses it."""

from dataclasses import replace

import numpy as np

from optsynth.calculator.flags import board, flag
from optsynth.calculator.sections import PAIRS, CrossSection, PlanarCrossSection
from optsynth.lines import size_search, synthesis
from optsynth.lines.base import C0
from optsynth.lines.synthesis import Unreachable
from optsynth.spec.units import format_quantity

_MOST_SOLUTIONS = 15  # of the field, before a target counts as out of reach
_FIELD_TOLERANCE = 1e-7  # relative, in impedance: beyond the digits that are printed
_NUDGE = 1e-5  # nepers, for the closed form's slopes
_SLOTS = (0.005, 10.0)  # the gaps searched in coplanar guide, in substrate heights


def sized(
    section: CrossSection, unknown: tuple[str, ...], targets: tuple[float, ...], f: float
) -> CrossSection:
    """The section with the `unknown` sizes that give its waves these real impedances."""
    if not isinstance(section, PlanarCrossSection):
        return _scan(section, unknown[0], _guide_sizes(section, unknown[0], f), targets[0], f)
    found = _closed_form(replace(section, field=False), unknown, targets, f, nearest=section.field)
    return _refine(found, unknown, targets, f) if section.field else found


def _closed_form(
    section: PlanarCrossSection, unknown: tuple[str, ...], targets: tuple[float, ...], f: float, nearest: bool
) -> CrossSection:
    substrate, gap = board(section.values), section.values.get("gap")
    if unknown == ("gap",):
        return _scan(section, "gap", np.geomspace(*_SLOTS, 200) * substrate.height, targets[0], f, nearest)
    if unknown == ("width",):
        width = synthesis.width_for(section.kind, targets[0], substrate, f, gap, nearest=nearest)
        return section.changed(width=width)
    even, odd = targets
    if section.kind == "lange":
        width, gap = synthesis.lange_for(even, odd, int(section.values["fingers"]), substrate, f)
    elif section.kind == "broadside_stripline":
        width, gap = synthesis.broadside_for(even, odd, substrate, f, nearest=nearest)
    else:
        width, gap = synthesis.pair_for(section.medium, even, odd, substrate, f, nearest=nearest)
    return section.changed(width=width, gap=gap)


def _guide_sizes(section: CrossSection, name: str, f: float) -> np.ndarray:
    """Rising sizes that fit the other dimensions, crowded towards those that they must not reach."""
    others = np.array([section.values[size] for size in section.sizes if size != name] or [C0 / f])
    near = 1 + np.geomspace(1e-3, 1, 30)[:, None]
    sizes = np.r_[np.geomspace(1e-3, 100, 400) * others.max(), *(others * near), *(others / near)]
    return np.array([size for size in np.unique(sizes) if not section.changed(**{name: size}).faults()])


def _scan(
    section: CrossSection, name: str, sizes: np.ndarray, target: float, f: float, nearest: bool = False
) -> CrossSection:
    """The smallest size within the span of `sizes` at which a travelling wave has the impedance."""
    from scipy.optimize import brentq

    if sizes.size == 0:
        raise Unreachable(f"no {flag(name)} fits: {'; '.join(section.changed(**{name: 1e-9}).faults())}")
    (wave,) = section.changed(**{name: sizes}).waves(f)
    travels = wave.gamma.imag > wave.gamma.real
    if not travels.any():
        raise Unreachable(
            f"this {section.kind} is cut off at {format_quantity(f, 'Hz')} for every {flag(name)}"
        )
    miss = wave.z0.real - target
    if (first := size_search.first_crossing(miss, travels)) is not None:
        low, high = sizes[first : first + 2]
        size = brentq(
            lambda size: section.changed(**{name: size}).waves(f)[0].z0.real - target,
            low,
            high,
            xtol=1e-12 * low,
        )
        return section.changed(**{name: size})
    if nearest:
        return section.changed(**{name: float(sizes[np.abs(miss).argmin()])})
    reached = wave.z0.real[travels]
    raise Unreachable(
        f"{target:g} ohm is out of reach in this {section.kind}: {_span(name, sizes[travels][[0, -1]])} "
        f"gives {reached.min():.4g} to {reached.max():.4g} ohm"
    )


def _refine(
    start: CrossSection, unknown: tuple[str, ...], targets: tuple[float, ...], f: float
) -> CrossSection:
    """Broyden's method on the field solver, from the closed form's sizes and slopes, to save solutions."""
    limits = _field_limits(start, unknown)

    def at(point: np.ndarray, field: bool) -> CrossSection:
        return replace(start, field=field).changed(**dict(zip(unknown, np.exp(point).tolist(), strict=True)))

    def misses(point: np.ndarray, field: bool = True) -> np.ndarray:
        return np.log([wave.z0.real for wave in at(point, field).waves(f)]) - np.log(targets)

    point = np.log([start.values[name] for name in unknown])
    slopes = np.array(
        [misses(point + nudge, False) - misses(point, False) for nudge in _NUDGE * np.eye(len(point))]
    )
    slopes, miss = slopes.T / _NUDGE, misses(point)
    for _ in range(_MOST_SOLUTIONS):
        if np.abs(miss).max() < _FIELD_TOLERANCE:
            return at(point, True)
        step = np.linalg.lstsq(slopes, -miss)[0]
        step = np.clip(point + step / max(1.0, np.abs(step).max()), *np.log(limits).T) - point
        if np.abs(step).max() < (1e-9 if np.abs(miss).max() < 1e-3 else 1e-4):
            break
        point, before = point + step, miss
        miss = misses(point)
        slopes = slopes + np.outer(miss - before - slopes @ step, step) / (step @ step)

    corners = np.stack(np.meshgrid(*np.log(limits)), axis=-1).reshape(-1, len(unknown))
    reached = np.exp([misses(corner) for corner in corners]) * targets
    names = ("Z0",) if len(targets) == 1 else ("Z0e", "Z0o")
    ranges = [f"{name} {z.min():.4g} to {z.max():.4g}" for name, z in zip(names, reached.T, strict=True)]
    raise Unreachable(
        f"{' and '.join(f'{z:g}' for z in targets)} ohm is out of reach in {start.kind} on this substrate: "
        f"with {' and '.join(map(_span, unknown, limits))}, the field solver gives {' and '.join(ranges)} "
        f"ohm; the nearest found is {' and '.join(f'{z:.4g}' for z in np.exp(miss) * targets)} ohm"
    )


def _field_limits(section: CrossSection, unknown: tuple[str, ...]) -> np.ndarray:
    """The sizes that the closed forms' synthesis searches, as (size, low and high)."""
    substrate = board(section.values)
    limits = {"width": size_search.WIDTHS, "gap": _SLOTS}
    if section.kind in PAIRS:
        limits = {"width": size_search.PAIR_WIDTHS, "gap": size_search.PAIR_GAPS}
    if section.kind == "broadside_stripline":
        limits["gap"] = size_search.stacked_gaps(substrate)
    return np.array([limits[name] for name in unknown]) * substrate.height


def _span(name: str, limits: np.ndarray) -> str:
    return f"{flag(name)} from {format_quantity(limits[0], 'm', 3)} to {format_quantity(limits[1], 'm', 3)}"
