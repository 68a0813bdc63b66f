"""Fit the models' fitted constants again, and print each beside the shipped value.

    python -m tools.fits [lines] [junctions] [solver] [patch]

Each group is fitted by least squares through the product's own formulas, with the other groups as shipped.
Nothing is written: a new value is for a person to judge, since it moves the margins of stored designs.
"""

import sys
from functools import partial
from unittest.mock import patch

import numpy as np
from scipy.optimize import least_squares

from optsynth.elements.antennas import fitted as patch_constants
from optsynth.elements.junctions import fitted as junction_constants
from optsynth.fullwave.planar import fitted as solver_constants
from optsynth.lines.formulas import fitted as line_constants
from optsynth.lines.formulas.stripline import broadside_stripline
from optsynth.lines.planar import MEDIA
from tools.fits import coplanar, errors, patches, planar, solutions

SHAPES = ("step", "bend", "mitre", "tee", "cross")
START_SPREAD = (
    0.3  # the fit starts this far from each shipped value, so that agreement is found and not given
)


def refit(module, name, find_errors):
    """Prints one group. A constant that is shipped as 0 is a term left out, and stays so."""
    shipped = getattr(module, name)
    free = {field: value for field, value in shipped._asdict().items() if value}

    def errors_at(values):
        with patch.object(module, name, shipped._replace(**dict(zip(free, values, strict=True)))):
            return find_errors()

    before = np.array(list(free.values()), dtype=float)
    start = before * (1 + START_SPREAD * np.random.default_rng(0).choice([-1, 1], len(free)))
    with np.errstate(all="ignore"):  # a trial step may leave a logarithm's domain, and is then shortened
        after = least_squares(errors_at, start, x_scale=abs(before), ftol=1e-6, max_nfev=100).x

    print(f"\n{name:<22}{'shipped':>10}{'refitted':>10}")
    for field, old, new in zip(free, before, after, strict=True):
        print(f"  {field:<20}{old:>10.4g}{new:>10.4g}")
    old, new = errors_at(before), errors_at(after)
    print(
        f"  {f'rms of {old.size} errors':<20}{np.mean(old**2) ** 0.5:>10.4f}{np.mean(new**2) ** 0.5:>10.4f}"
    )
    print(f"  {'worst error':<20}{abs(old).max():>10.4f}{abs(new).max():>10.4f}", flush=True)


def line_fits(sections):
    """For each group of the lines' constants, the function that gives its errors."""
    bare = {
        name: partial(errors.line_errors, model, sections[kind])
        for name, model, kind in (
            ("MICROSTRIP_WALLS", MEDIA["microstrip"].coupled, "coupled_microstrip"),
            ("STRIPLINE_WALLS", MEDIA["stripline"].coupled, "coupled_stripline"),
            ("BROADSIDE_WALLS", broadside_stripline, "broadside"),
            ("COVER", MEDIA["microstrip"].single, "covered"),
            ("COPLANAR_WALLS", MEDIA["cpw"].single, "cpw"),
            ("WIDE_SLOTS", MEDIA["gcpw"].single, "gcpw"),
        )
    }
    masked = {
        name: partial(errors.mask_errors, model, sections[kind])
        for name, model, kind in (
            ("MASKED_EDGE", MEDIA["microstrip"].single, "masked"),
            ("MASKED_EVEN_GAP", MEDIA["microstrip"].coupled, "masked_pair"),
            ("MASKED_ODD_GAP", MEDIA["microstrip"].coupled, "masked_pair"),
            ("MASKED_SLOT", MEDIA["gcpw"].single, "masked_gcpw"),
        )
    }
    return bare | masked | {"RIDGE_EDGE": partial(errors.ridge_errors, errors.solve_ridges())}


def junction_fits(solved):
    """The same for the junctions."""
    errors_of = partial(partial, errors.junction_errors, solved)
    return {
        "MICROSTRIP": errors_of(SHAPES, ["microstrip"]),
        "STRIPLINE": errors_of(SHAPES, ["stripline"]),
        "BOTH_MEDIA": errors_of(["step", "bend", "mitre", "gap"]),
        "MICROSTRIP_GAP": errors_of(["gap"], ["microstrip"]),
        "STRIPLINE_ENDS": errors_of(["gap", "end"], ["stripline"]),
        "SIDE_GROUNDS": partial(coplanar.junction_errors, solved["coplanar"]),
    }


def solver_fits(lines):
    return {"THICK_COPPER": partial(planar.impedance_errors, lines)}


def patch_fits(solved):
    return {"PATCH": partial(patches.patch_errors, solved)}


def main(chosen):
    parts = {
        "lines": (line_constants, line_fits, solutions.solve_lines),
        "junctions": (junction_constants, junction_fits, solutions.solve_junctions),
        "solver": (solver_constants, solver_fits, planar.solve_thick_lines),
        "patch": (patch_constants, patch_fits, patches.solve_patches),
    }
    if not set(chosen) <= set(parts):
        sys.exit(__doc__)
    for part in chosen or parts:
        module, fits, solve = parts[part]
        for name, find_errors in fits(solve()).items():
            refit(module, name, find_errors)


if __name__ == "__main__":
    main(sys.argv[1:])
