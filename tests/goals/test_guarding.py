"""Goals with room for a field solver's error."""

import numpy as np
import pytest

from optsynth.goals.guarding import guard
from optsynth.goals.response import SolveOptions
from optsynth.spec.completion import netlist_of
from tests.building import spec_of

LINE = {"type": "cascade", "elements": [{"kind": "line", "impedance": 50, "angle": 90, "at": "1 GHz"}]}


def guarded(goal, **keys):
    spec = spec_of(circuit=LINE, band=["1 GHz", "2 GHz"], goals=[goal], **keys)
    return spec, guard(spec.problem())


@pytest.mark.parametrize(
    ("goal", "limits"),
    [
        ({"measure": "S11", "max": "-20 dB"}, (None, -21)),
        ({"measure": "S11", "max": "-30 dB"}, (None, -31.275)),  # 0.0316 / 1.158
        ({"measure": "S11", "max": "-50 dB"}, (None, -51.5)),
        ({"measure": "S21", "max": "-50 dB"}, (None, -50.3)),
        ({"measure": "S11/S21", "max": "-10 dB"}, (None, -11)),
        ({"measure": "return_loss(1)", "min": "20 dB"}, (None, -21)),
        ({"measure": "vswr(1)", "max": 11 / 9}, (None, -21)),
        ({"measure": "S21", "min": "-1 dB"}, (-1, None)),
        ({"measure": "S21", "min": "-4 dB", "max": "-2 dB"}, (-3.85, -2.15)),
        ({"measure": "S21", "min": "-3.1 dB", "max": "-2.9 dB"}, (-3.06, -2.94)),
        ({"measure": "S11/S21", "min": "-1 dB", "max": "1 dB"}, (-0.95, 0.95)),
    ],
)
def test_a_ceiling_is_lowered_and_a_band_widened(goal, limits):
    (tight,) = guarded(goal)[1].goals
    assert tight.decibels == pytest.approx(limits, abs=1e-3)
    assert tight.band == pytest.approx((0.997e9, 2.006e9))


@pytest.mark.parametrize(
    ("height", "line", "limit", "ceiling"),
    [
        (0.5, "microstrip", -20, -21),
        (2.998, "microstrip", -26, -27.864),  # 0.02 wavelengths: 0.0501 / 1.239
        (2.998, "microstrip", -50, -53),
        (2.998, "stripline", -20, -21),
    ],
)
def test_a_board_on_which_the_feeds_radiate_gets_more_room(height, line, limit, ceiling):
    board = {"er": 2.2, "height": f"{height} mm", "line": line}
    (tight,) = guarded({"measure": "S11", "max": f"{limit} dB"}, substrate=board)[1].goals
    assert tight.decibels == pytest.approx((None, ceiling), abs=1e-3)


@pytest.mark.parametrize(("height", "ceiling"), [(0.2, -30.3), (2.998, -32.794)])  # 0.0316 / 1.379
def test_so_does_a_filters_rejection(height, ceiling):
    board = {"er": 2.2, "height": f"{height} mm"}
    (tight,) = guarded({"measure": "S21", "max": "-30 dB"}, substrate=board)[1].goals
    assert tight.decibels == pytest.approx((None, ceiling), abs=1e-3)


def test_a_load_does_not_shift_with_the_copper():
    spec, problem = guarded({"measure": "S11", "max": "-10 dB"}, ports=[50, {"series": ["50 ohm", "1 nH"]}])
    f = np.array([*problem.goals[0].band, 1.5e9, 3e9])
    conditions = problem.conditions(f, SolveOptions(), problem.reduce(netlist_of(spec)))
    assert conditions.ports[1].imag == pytest.approx(2 * np.pi * np.array([1, 2, 1.5, 3]))
