"""What the waves of a Touchstone file are referred to: its ports' impedances, and the definition of a wave."""

import numpy as np

from optsynth.elements.measured import REFERENCE
from optsynth.spec.text import shown
from optsynth.spec.touchstone_text import Contents

_AGREEMENT = 1e-4  # relative: one reference, printed twice with other digits


def port_references(contents: Contents) -> tuple[np.ndarray, tuple[str, ...]]:
    """Ohm, as (frequency, port); and a warning if the file also states others.

    [Reference] goes before the option line's R, as the standard says. A field solver's Port Impedance comments
    count where the file says that it is not renormalized, or states nothing else.
    """
    stated: dict[str, np.ndarray] = {}
    if keyword := contents.numbers(contents.keywords.get("reference", ""), "[Reference]"):
        stated["[Reference]"] = np.array([keyword])
    if contents.resistances:
        stated["the option line's R"] = np.array([contents.resistances])
    if stated:
        _require_resistances(next(iter(stated.values())), contents)
    if contents.port_impedances:
        commented, name = _commented(contents), "its Port Impedance comments"
        if not stated or not contents.renormalised:
            stated = {name: _usable(commented, contents), **stated}
        elif commented is not None:
            stated[name] = np.diagonal(commented, axis1=1, axis2=2) if commented.ndim == 3 else commented
    (source, taken), *others = stated.items() or [("", np.array([[REFERENCE]]))]
    overruled = [f"{_ohms(other)} of {name}" for name, other in others if not _agree(taken, other)]
    warning = (
        f"{contents.path.name} states references that disagree: {_ohms(taken)} of {source} was taken, "
        f"and not {' or '.join(overruled)}"
    )
    return np.broadcast_to(taken, (len(contents.rows), contents.ports)), (warning,) if overruled else ()


def voltages_and_currents(
    s: np.ndarray, references: np.ndarray, contents: Contents
) -> tuple[np.ndarray, np.ndarray]:
    """At each port (row) for a unit wave into each port (column). The definitions agree for a real Z = R.

    power (Kurokawa):            a, b = (V + Z I, V - Z* I) / (2 sqrt R)
    pseudo (Marks and Williams): a, b = (V + Z I, V - Z I) sqrt R / (2 |Z|)
    traveling:                   a, b = (V + Z I, V - Z I) / (2 sqrt Z)
    """
    a, b, z = np.eye(contents.ports), s, references[..., None]
    if contents.waves == "power":
        return (z.conj() * a + z * b) / np.sqrt(z.real), (a - b) / np.sqrt(z.real)
    if contents.waves not in ("pseudo", "traveling") and np.any(z.imag):
        raise contents.fault(
            f"states the {shown(contents.waves)} definition of waves, but only power, pseudo and traveling "
            "are known; export it renormalised to 50 ohm"
        )
    scale = np.abs(z) / np.sqrt(z.real) if contents.waves == "pseudo" else np.sqrt(z)
    return (a + b) * scale, (a - b) * scale / z


def _require_resistances(given: np.ndarray, contents: Contents) -> None:
    n = contents.ports
    if given.size not in (1, n) or not np.all((given > 0) & (given < np.inf)):
        raise contents.fault(f"needs one positive reference resistance, or one for each of its {n} ports")


def _commented(contents: Contents) -> np.ndarray | None:
    """The Port Impedance comments, if they give a value for each port, or a matrix, at each frequency."""
    rows, n = len(contents.rows), contents.ports
    values = np.asarray(contents.port_impedances.values)
    if contents.port_impedances.stray or len(values) not in (2 * rows * n, 2 * rows * n * n):
        return None
    return values.view(complex).reshape((rows, n) if len(values) == 2 * rows * n else (rows, n, n))


def _usable(references: np.ndarray | None, contents: Contents) -> np.ndarray:
    if references is None or not np.isfinite(references).all():
        raise contents.fault(
            "its Port Impedance comments do not give each port at each frequency",
            contents.port_impedances.lines[0],
        )
    if references.ndim == 3:
        if np.any(references[:, ~np.eye(contents.ports, dtype=bool)]):
            raise contents.fault("its ports' impedances are coupled; export it renormalised to 50 ohm")
        references = np.diagonal(references, axis1=1, axis2=2)
    if np.any(references.real <= 0):
        raise contents.fault(
            "its Port Impedance comments give references with no resistance, as of ports below cut-off, "
            "which carry no power"
        )
    return references


def _agree(first: np.ndarray, second: np.ndarray) -> bool:
    comparable = second.shape[1] in (1, first.shape[1]) or first.shape[1] == 1
    return comparable and np.allclose(first, second, rtol=_AGREEMENT, atol=0)


def _ohms(references: np.ndarray) -> str:
    """Those at the first frequency, each once."""
    values = (f"{z.real:.5g}" + (f"{z.imag:+.5g}j" if z.imag else "") for z in references[0])
    return f"{', '.join(dict.fromkeys(values))} ohm"
