import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from optsynth.errors import SpecError
from optsynth.lines.base import Substrate
from optsynth.lines.formulas.lange import lange
from optsynth.lines.formulas.stripline import broadside_stripline
from optsynth.lines.planar import MEDIA
from optsynth.lines.synthesis import Unreachable, broadside_for, lange_for, pair_for, width_for
from tests.lines.planar_support import MM

LAMINATE = Substrate(3.66, 0.762 * MM, 0.004, 35e-6)
BOARDS = st.builds(
    lambda **fields: Substrate(**fields),
    er=st.floats(1, 13),
    height=st.just(MM),
    tand=st.floats(0, 0.02),
    thickness=st.sampled_from([0, 17e-6, 35e-6]),
    causal_at=st.sampled_from([None, 1e9]),
    cover=st.sampled_from([None, 4 * MM]),
)


def spread(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


def impedances(modes):
    return [float(wave.z0.real) for wave in modes]


@pytest.mark.parametrize("medium", MEDIA)
@given(width=spread(0.02 * MM, 20 * MM), substrate=BOARDS, f=spread(1e7, 1e10))
def test_width_round_trip(medium, width, substrate, f):
    target = float(MEDIA[medium].single(width, 0.2 * MM, substrate, f).z0.real)
    found = width_for(medium, target, substrate, f, 0.2 * MM)
    assert MEDIA[medium].single(found, 0.2 * MM, substrate, f).z0.real == approx(target, rel=1e-9)


# model, its inverse, the widest gap tried
PAIRS = {
    "microstrip": (MEDIA["microstrip"].coupled, lambda *target: pair_for("microstrip", *target), 8),
    "stripline": (MEDIA["stripline"].coupled, lambda *target: pair_for("stripline", *target), 3),
    "broadside": (broadside_stripline, broadside_for, 0.8),
    "lange": (lambda w, s, *rest: lange(w, s, 6, *rest), lambda e, o, *rest: lange_for(e, o, 6, *rest), 3),
}


@pytest.mark.parametrize("name", PAIRS)
@given(width=spread(0.1 * MM, 10 * MM), part=spread(0.02, 1), substrate=BOARDS, f=spread(1e8, 1e10))
def test_pair_round_trip(name, width, part, substrate, f):
    model, inverse, widest = PAIRS[name]
    target = impedances(model(width, part * widest * MM, substrate, f))
    assume(target[0] > target[1])  # under a lid, a very weak coupling is lost in the model's error
    assert impedances(model(*inverse(*target, substrate, f), substrate, f)) == approx(target, rel=1e-9)


@pytest.mark.parametrize(("target", "u"), [(500, 0.01), (0.5, 100)])
def test_a_width_out_of_reach(target, u):
    limit = MEDIA["microstrip"].single(u * LAMINATE.height, None, LAMINATE, 1e9).z0.real
    with pytest.raises(Unreachable, match=f"give .*{limit:.4g}"):
        width_for("microstrip", target, LAMINATE, 1e9)
    assert width_for("microstrip", target, LAMINATE, 1e9, nearest=True) == approx(u * LAMINATE.height)


@pytest.mark.parametrize(("even", "odd", "g"), [(150, 10, 0.01), (45, 55, 20)])
def test_a_pair_out_of_reach(even, odd, g):
    with pytest.raises(Unreachable, match=r"give Z0e .* the nearest pair is"):
        pair_for("microstrip", even, odd, LAMINATE, 1e9)
    assert pair_for("microstrip", even, odd, LAMINATE, 1e9, nearest=True)[1] == approx(g * LAMINATE.height)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: width_for("cpw", 50, LAMINATE, 1e9), "needs the gap"),
        (lambda: pair_for("gcpw", 60, 40, LAMINATE, 1e9), "no model of coupled"),
        (lambda: pair_for("stripline", 60, -40, LAMINATE, 1e9), "positive"),
        (lambda: lange_for(120, 20, 3, LAMINATE, 1e9), "even number"),
        (lambda: broadside_for(60, 40, LAMINATE._replace(thickness=0.4 * MM), 1e9), "do not fit"),
    ],
)
def test_bad_requests(call, cause):
    with pytest.raises(SpecError, match=cause):
        call()
