"""`optsynth fit`: er and tan d of a substrate, with their uncertainty, from two measured lines."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from optsynth.calculator.flags import flag, listed, read_value, read_values, unit_of
from optsynth.calculator.sections import PlanarCrossSection
from optsynth.calculator.two_lines import ExtraLength, extra_line
from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.lines.base import C0
from optsynth.lines.planar import MEDIA
from optsynth.spec.choices import parse_choice
from optsynth.spec.spans import ends_of
from optsynth.spec.text import shown, unknown
from optsynth.spec.touchstone import read_touchstone
from optsynth.spec.units import format_band, format_quantity, split_quantity
from optsynth.spec.unmeasured import never_measured

# How well a board is known when nothing else is said. Like every ± here, they are three standard deviations.
TOLERANCES = {
    "difference": "0.2 mm",  # includes how unlike the two launches are
    "etch": "25 um",
    "height": "5%",
    "thickness": "20%",
    "conductivity": "20%",  # includes the error of the conductor-loss model
    "roughness": "1.5 um",
}
_MODEL_ERROR = 0.006  # an allowance in eps_eff for the line model itself
_PHASE_FLOOR = 0.02  # radians rms that an analyser and its launches may leave, besides the model's share
_PARTS = 8  # of the band: enough to show a spread, and each wide enough to span a ripple
_STUDENT = 4.53  # three standard deviations, for a spread estimated from 8 parts


def fit_substrate(
    paths: Sequence[Path],
    line: str = "microstrip",
    band: Sequence[str] | None = None,
    tolerances: Sequence[str] = (),
    **flags: object,
) -> dict[str, Any]:
    """The result that `--json` prints. `flags` are as typed, with None for those left out."""
    values, _ = read_values(flags)
    frequency = values.pop("frequency", None)
    section = _section(line, values)
    limits = _tolerances(tolerances, section.values)
    first, second = map(_two_port, paths)
    frequency, edges = _band(first, second, frequency, band)
    extra = extra_line(first, second, edges)
    section = _solve(section.changed(causal=frequency), extra)
    best = _material(section)

    budget = {"scatter": _scatter(section, extra)}
    for name, limit in limits.items():
        budget[name] = np.abs(_step(_shifted(section, name, limit), extra)) * limit / _probe(name, limit)
    stretched = extra._replace(gamma_length=extra.gamma_length * (1 + _MODEL_ERROR) ** 0.5)
    budget["model"] = np.abs(_step(section, stretched))
    total = np.sqrt(sum(part**2 for part in budget.values()))

    residual = _residual(section, extra)
    phase, loss = np.degrees(np.std(residual.imag)), 20 / np.log(10) * np.std(residual.real)
    warnings = extra.warnings + section.warnings(extra.f[-1])
    if np.sqrt(np.mean(residual.imag**2)) > _PHASE_FLOOR + _MODEL_ERROR / 2 * np.sqrt(
        np.mean(extra.gamma_length.imag**2)
    ):
        warnings.append("the model follows the phase badly; check the launches, or narrow --band")
    if best[1] < total[1]:
        warnings.append("tand is below its own uncertainty: these lines only set an upper limit on it")
    return {
        "format": 1,
        "line": section.kind,
        "frequency": frequency,
        "band": [float(extra.f[0]), float(extra.f[-1])],
        "points": int(extra.f.size),
        "parameters": {
            name: value for name, value in section.values.items() if name not in ("er", "tand", "causal")
        },
        **{
            name: {
                "value": max(float(best[i]), 0.0),
                "uncertainty": float(total[i]),
                "budget": {source: float(part[i]) for source, part in budget.items()},
            }
            for i, name in enumerate(("er", "tand"))
        },
        "tolerances": limits,
        "residual": {"phase": float(phase), "loss": float(loss)},
        "warnings": warnings,
    }


def _section(line: str, values: dict[str, float]) -> PlanarCrossSection:
    try:
        line = parse_choice(line, MEDIA, "line")
    except SpecError as error:
        raise SpecError(f"--line: {error}") from None
    section = PlanarCrossSection(line, values)
    if needed := [name for name in ("difference", *section.sizes, "height") if name not in values]:
        raise SpecError(f"a fit of {line} needs {listed(needed)}")
    if "gap" in values and "gap" not in section.sizes:
        raise SpecError(f"{line} has no --gap; for coplanar lines give --line cpw or --line gcpw")
    defaults = {name: default for name, default in section.inputs.items() if default is not None}
    section = section.changed(**defaults | values, er=1.0)
    if faults := section.faults():
        raise SpecError(f"{line}: {'; '.join(faults)}")
    return section


def _two_port(path: Path) -> Measured:
    file = read_touchstone(path)
    if file.ports != 2:
        raise SpecError(f"{path}: is a {file.ports}-port, but a line is a two-port")
    if {(1, 0), (0, 1)} <= set(file.unmeasured):
        raise SpecError(f"{path}: {never_measured(file.unmeasured)}, and a fit needs the transmission")
    # A line is reciprocal, so one that was measured from port 2 alone serves as well turned round.
    return replace(file, s=file.s[:, ::-1, ::-1]) if (1, 0) in file.unmeasured else file


def _tolerances(texts: Sequence[str], values: dict[str, float]) -> dict[str, float]:
    """Each tolerance in SI. A percentage is of the value itself; for etch, of the width."""
    given = {name.strip(): text for name, _, text in (text.partition("=") for text in texts)}
    limits = {}
    for name, text in (TOLERANCES | given).items():
        if name not in TOLERANCES:
            raise SpecError(f"--tolerance: {unknown('name', name, TOLERANCES)}")
        of = "width" if name == "etch" else name
        try:
            size, unit = split_quantity(text, units=[unit_of(of)])
        except SpecError as error:
            raise SpecError(f"--tolerance {name}: {error}") from None
        if size < 0 or (size and unit not in ("", unit_of(of))):
            raise SpecError(f"--tolerance {name}: {shown(text)} is not like '{TOLERANCES[name]}'")
        limits[name] = size * values[of] if unit == "" else size
    return {name: limit for name, limit in limits.items() if limit}


def _band(
    first: Measured, second: Measured, frequency: float | None, band: Sequence[str] | None
) -> tuple[float, tuple[float, float]]:
    """The frequency at which er and tand are quoted, and the band that is fitted."""
    low, high = max(first.span[0], second.span[0]), min(first.span[1], second.span[1])
    if low >= high:
        spans = (f"{file.path} covers {format_band(file.span)}" for file in (first, second))
        raise SpecError(f"the files share no band: {' and '.join(spans)}")
    covered = f"the files cover {format_band((low, high))}"
    if band:
        start, stop = sorted(read_value("band", edge) for edge in ends_of(band, "Hz"))
        if stop <= low or start >= high:
            raise SpecError(f"--band: {covered}")
        low, high = max(low, start), min(high, stop)
    if frequency is None:
        frequency = 1e9 if low <= 1e9 <= high else float(f"{(low + high) / 2:.3g}")
    elif not low <= frequency <= high:
        raise SpecError(f"--frequency must lie in {format_band((low, high))}, which is all that is fitted")
    return frequency, (low, high) if band else (max(low, frequency / 3), min(high, 3 * frequency))


def _material(section: PlanarCrossSection) -> np.ndarray:
    return np.array([section.values["er"], section.values["tand"]])


def _residual(section: PlanarCrossSection, extra: ExtraLength) -> np.ndarray:
    return extra.gamma_length - section.waves(extra.f)[0].gamma * section.values["difference"]


def _step(section: PlanarCrossSection, extra: ExtraLength) -> np.ndarray:
    """The Newton step in (er, tand).

    The phase is to settle er and the loss tand. A plain least-squares fit would also bend tand to follow the
    phase, through the slope of a causal er, and so turn an error of the dispersion model into one of loss.
    """

    def moments(**nudged: float) -> np.ndarray:
        moment = _residual(section.changed(**nudged), extra) @ (extra.f / extra.f[-1])
        return np.array([moment.imag, moment.real])

    (er, tand), now = _material(section), moments()
    slopes = np.array([now - moments(er=er + 1e-6), now - moments(tand=tand + 1e-6)]).T / 1e-6
    return np.linalg.solve(slopes, now)


def _solve(section: PlanarCrossSection, extra: ExtraLength) -> PlanarCrossSection:
    difference = section.values["difference"]
    eps = float(np.median(extra.gamma_length.imag * C0 / (2 * np.pi * extra.f * difference)) ** 2)
    finding = f"with {flag('difference')} {format_quantity(difference, 'm')} the lines have eps_eff {eps:.3g}"
    advice = "check the length, and that the sweep has several points in each turn of phase"
    section = section.changed(er=eps)
    with np.errstate(all="ignore"):
        for _ in range(30):
            if not 1 <= section.values["er"] < 1e3:
                break
            step = _step(section, extra)
            er, tand = (_material(section) + step).tolist()
            section = section.changed(er=er, tand=tand)
            if np.abs(step).max() < 1e-9:
                return section
    raise SpecError(f"{finding}, which no substrate under this {section.kind} gives; {advice}")


def _scatter(section: PlanarCrossSection, extra: ExtraLength) -> np.ndarray:
    """From how parts of the band disagree. Ripple and drift are shared by neighbouring points, so the scatter
    of single points would promise far too much."""
    parts = np.array_split(np.arange(extra.f.size), _PARTS)
    steps = [_step(section, ExtraLength(extra.f[part], extra.gamma_length[part], [])) for part in parts]
    weights = np.array([np.sum(extra.f[part] ** 2) for part in parts])
    return _STUDENT * np.sqrt(np.average(np.square(steps), axis=0, weights=weights) / (_PARTS - 1))


def _probe(name: str, limit: float) -> float:
    """How far to move a value to find its effect. Roughness acts as its square, so it goes the whole way."""
    return limit if name == "roughness" else 1e-3 * limit


def _shifted(section: PlanarCrossSection, name: str, limit: float) -> PlanarCrossSection:
    values, shift = section.values, _probe(name, limit)
    if name != "etch":
        return section.changed(**{name: values[name] + shift})
    slots = {"gap": values["gap"] - shift} if "gap" in values else {}
    return section.changed(width=values["width"] + shift, **slots)
