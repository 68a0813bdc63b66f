"""Fit the generic chips' constants to Würth Elektronik's SPICE models again, and print each beside the shipped one.

    python -m tools.fits.parts FOLDER

FOLDER is `library` of github.com/WurthElektronik/Pspice-Library. Nothing is written: a new value is for a person
to judge, since it moves the response of stored designs.
"""

import re
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from optsynth.elements.chip_catalogue import CATALOGUE
from optsynth.elements.chip_strays import Film, Plates, Winding

PREFIXES = {"": 1, "f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "k": 1e3, "meg": 1e6, "g": 1e9}
# The library has no RF coil in 1206, so 1008 stands for it.
COILS = {"0201": "MK_0201", "0402": "KI_0402", "0603": "KI_0603", "0805": "KI_0805", "1206": "KI_1008"}
CHOKES = {"0402": "RFI_0402", "0603": "RFI_0603", "0805": "RFI_0805", "1206": "RFI_1008"}
THICK_FILM = ("0805", "1206")
NEAR_RESONANCE = 0.7  # of a coil's own: the fit ends there
LEAST_REACTANCE = 5.0  # ohm: the fit begins there
LOSS_WEIGHT = 0.1  # an error of 10 % in resistance counts as one of 1 % in reactance
ROBUST = {"loss": "soft_l1", "f_scale": 0.02}


def read_models(folder):
    """Each subcircuit's name, and its elements by name as (node, node, value)."""
    models = {}
    names = ("WE-KI", "WE-MK", "WE-RFI", "WCAP-CSRF", "WCAP-CSGP_25V", "WCAP-CSGP_50V", "WRIS-RSKS")
    for name in names:
        text = (folder / f"{name}.lib").read_text("latin-1")
        for title, body in re.findall(r"(?ims)^\.subckt (\S+).*?$(.*?)^\.ends", text):
            rows = re.findall(
                r"(?im)^([RLC]\w*)\s+(\w+)\s+(\w+)\s+([\d.]+(?:e[-+]?\d+)?)(meg|[fpnumkg]?)", body
            )
            models[title] = {e: (a, b, float(x) * PREFIXES[unit.lower()]) for e, a, b, x, unit in rows}
    return models


def impedance(elements, f):
    """Between the nodes 1 and 2, by nodal analysis."""
    nodes = ["1", *sorted({node for a, b, _ in elements.values() for node in (a, b)} - {"1", "2"}), "2"]
    y, s = np.zeros((len(f), len(nodes), len(nodes)), complex), 2j * np.pi * f
    for name, (a, b, value) in elements.items():
        branch = {"R": 1 / value + 0 * s, "L": 1 / (s * value), "C": s * value}[name[0].upper()]
        for i, j, sign in ((a, a, 1), (b, b, 1), (a, b, -1), (b, a, -1)):
            y[:, nodes.index(i), nodes.index(j)] += sign * branch
    return np.linalg.inv(y[:, :-1, :-1])[:, 0, 0]


def nominal_inductance(title):
    whole, unit, rest = re.fullmatch(r"(\d+)([nu])(\d*)", title.rpartition("_")[2]).groups()
    return float(f"{whole}.{rest}0") * PREFIXES[unit]


def sample_coils(models, series, values, top):
    """Each coil's value, frequencies and impedance, over the range in which it serves as an inductor."""
    samples = []
    for title, elements in models.items():
        if title.startswith(series) and values[0] <= (value := nominal_inductance(title)) <= values[1]:
            f = np.geomspace(LEAST_REACTANCE / (2 * np.pi * value), top, 200)
            z = impedance(elements, f)
            resonance = f[np.argmax(z.imag < 0)] if np.any(z.imag < 0) else np.inf
            kept = np.flatnonzero(f < NEAR_RESONANCE * resonance)[::8]
            samples += [(value, f[kept], z[kept])] * bool(len(kept))
    return samples


def coil_errors(winding, samples):
    """The reactance counts relative to its own at the lowest frequency, which leaves out a sample's tolerance."""
    found = []
    for value, f, z in samples:
        own = np.divide(*winding.strays(value, f).around(2j * np.pi * f * value, 1.0, f))
        reactance = np.log(np.abs(own.imag / z.imag))
        found += [reactance - reactance[0], LOSS_WEIGHT * np.log(own.real / z.real)]
    return np.concatenate(found)


def fit_winding(samples):
    """The bounds keep the powers to what a winding can do: a few odd models would take them anywhere."""
    units = np.array([1, 1, 1e-13, 1, 1e7, 0.01])
    bounds = ([0.1, 0.5, 0.1, -0.2, 0.5, 0], [10, 1, 3, 0.2, 30, 1])
    start = [1, 0.8, 0.5, 0, 1, 0.3]
    fit = least_squares(lambda x: coil_errors(Winding(*x * units), samples), start, bounds=bounds, **ROBUST)
    return Winding(*fit.x * units), len(samples)


def fit_core(winding, samples):
    """A ferrite choke is taken as the size's winding, with the loss of its core."""
    fit = least_squares(lambda x: coil_errors(winding._replace(dissipation=x[0]), samples), [0.03], **ROBUST)
    return winding._replace(dissipation=fit.x[0]), len(samples)


def fit_plates(models, size):
    """Of the C0G parts: the RF series, and those of the general one whose order code has a 0 in seventh place."""
    chosen = [e for title, e in models.items() if re.match(rf"CS(RF|GP)_{size}_\d{{6}}0", title)]
    c, r, inductance = (np.array([e[name][2] for e in chosen]) for name in ("C1", "Rser", "Lser"))
    line = least_squares(
        lambda x: LOSS_WEIGHT * (x[0] + x[1] * np.log(c / 10e-12) - np.log(r)), [0, 0], **ROBUST
    ).x
    return Plates(np.exp(line[0]), line[1], np.median(inductance)), len(chosen)


def fit_film(models, size):
    chosen = [e for title, e in models.items() if title.startswith(f"RSKS_{size}")]
    return Film(*(np.median([e[name][2] for e in chosen]) for name in ("Lser", "Cpar"))), len(chosen)


def refit(folder):
    """Each fitted group as (label, shipped, refitted, number of parts)."""
    models = read_models(folder)
    for size, chips in CATALOGUE.items():
        stock, ferrite = chips.stock["inductor"], chips.ferrite_above
        winding, count = fit_winding(sample_coils(models, COILS[size], (stock.least, ferrite), stock.top))
        yield f"{size} coil", chips.coil, winding, count
        if size in CHOKES:
            samples = sample_coils(models, CHOKES[size], (ferrite, stock.most), stock.top)
            yield (
                f"{size} choke",
                chips.coil._replace(dissipation=chips.core_loss),
                *fit_core(winding, samples),
            )
        yield f"{size} capacitor", chips.capacitor, *fit_plates(models, size)
        if size in THICK_FILM:
            yield f"{size} resistor", chips.resistor, *fit_film(models, size)


def main(arguments):
    if len(arguments) != 1:
        sys.exit(__doc__)
    for label, shipped, refitted, count in refit(Path(arguments[0])):
        print(f"\n{f'{label}, {count} parts':<28}{'shipped':>10}{'refitted':>10}")
        for field, old, new in zip(shipped._fields, shipped, refitted, strict=True):
            print(f"  {field:<26}{old:>10.3g}{new:>10.3g}")


if __name__ == "__main__":
    main(sys.argv[1:])
