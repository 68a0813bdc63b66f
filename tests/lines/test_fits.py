"""The script that fits the constants again: it misses none, and it finds values that are known."""

from collections import defaultdict

import numpy as np
import pytest

from optsynth.elements.antennas import fitted as patch_constants
from optsynth.elements.junctions import fitted as junction_constants
from optsynth.fullwave.planar import fitted as solver_constants
from optsynth.lines.formulas import fitted as line_constants
from tests.elements import static_field
from tools.fits import errors
from tools.fits.__main__ import junction_fits, line_fits, patch_fits, refit, solver_fits
from tools.fits.solutions import ridge_edge


@pytest.mark.parametrize(
    ("module", "fits"),
    [
        (line_constants, line_fits),
        (junction_constants, junction_fits),
        (solver_constants, solver_fits),
        (patch_constants, patch_fits),
    ],
)
def test_every_group_of_constants_has_a_fit(module, fits):
    assert set(fits(defaultdict(list))) == {name for name in vars(module) if name.isupper()}


def test_mode_matching_gives_the_exact_window_and_step():
    assert ridge_edge(0.5, 0.0) == pytest.approx(np.log(2) / 2, rel=0.01)
    assert ridge_edge(0.5, 10.0) == pytest.approx(np.log(0.375) + 2.5 * np.arctanh(0.5), rel=1e-3)


def test_a_refit_reaches_the_formulas_and_leaves_the_constants_as_shipped(capsys):
    shipped = junction_constants.STRIPLINE_ENDS
    ends = [((w,), np.inf, static_field.end_extension(w, np.inf)) for w in (0.3, 2)]
    refit(
        junction_constants,
        "STRIPLINE_ENDS",
        lambda: errors.junction_errors({"end": ends}, ["end"], ["stripline"]),
    )
    before, after = map(float, capsys.readouterr().out.split()[-2:])
    assert after < 1e-4 < before  # two constants meet two ends exactly
    assert junction_constants.STRIPLINE_ENDS is shipped
