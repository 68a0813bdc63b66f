"""The non-planar lines against scikit-rf, closed forms and finite differences."""

import subprocess
import sys

import jax
import numpy as np
import pytest
import skrf
from scipy import special

from optsynth.lines import waveguide
from optsynth.lines.base import C0, COPPER, ETA0, MU0
from optsynth.lines.formulas import tem
from optsynth.lines.guides import GUIDES

BOX = {"width": 22.86e-3, "height": 10.16e-3}
EXAMPLES = {
    "rlgc": {"inductance": 250e-9, "capacitance": 95e-12, "resistance": 1.6, "conductance": 6e-4},
    "coax": {"inner_diameter": 0.9e-3, "outer_diameter": 3e-3, "er": 2.1, "tand": 4e-4},
    "two_wire": {"diameter": 0.2e-3, "spacing": 1e-3, "er": 1.5, "tand": 1e-3},
    "parallel_plate": {"width": 0.1, "spacing": 5e-3, "er": 10.0, "tand": 1e-3, "fill": 0.4},
    "rectangular_waveguide": {**BOX, "er": 1.1, "tand": 1e-4},
    "circular_waveguide": {"diameter": 0.02, "er": 1.1, "tand": 1e-4},
    "ridge_waveguide": {**BOX, "ridge_width": 6e-3, "gap": 3e-3},
    "fin_line": {**BOX, "gap": 2e-3, "thickness": 35e-6},
}


def surface_resistance(f):
    return np.sqrt(np.pi * f * MU0 / COPPER)


def test_the_catalogue_loads_without_jax_or_scipy():
    code = "import sys, optsynth.lines.guides; sys.exit('jax' in sys.modules or 'scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("name", GUIDES)
def test_listed_defaults_are_those_of_the_model(name):
    guide = GUIDES[name]
    required = {key: EXAMPLES[name][key] for key, p in guide.parameters.items() if p.default is None}
    defaults = {key: p.default for key, p in guide.parameters.items() if p.default is not None}
    assert guide.wave(9e9, **required) == guide.wave(9e9, **required, **defaults)


@pytest.mark.parametrize("name", GUIDES)
def test_every_parameter_broadcasts(name):
    wave, values, f = GUIDES[name].wave, EXAMPLES[name], np.array([1e9, 9e9, 12e9])
    for key, value in values.items():
        both = wave(f, **values | {key: np.array([[value], [1.01 * value]])})
        np.testing.assert_allclose(np.array(both)[:, 1], wave(f, **values | {key: 1.01 * value}), rtol=1e-8)


@pytest.mark.parametrize("name", GUIDES)
def test_passive_at_every_frequency(name):
    wave = GUIDES[name].wave(np.r_[0, np.geomspace(1, 40e9, 300)], **EXAMPLES[name])
    assert np.all(wave.gamma.real > 0) and np.all(wave.z0.real > 0)
    assert np.all(wave.gamma.real * wave.z0.real >= 0.999 * np.abs(wave.gamma.imag * wave.z0.imag))


@pytest.mark.parametrize("name", GUIDES)
def test_gradients_match_finite_differences_and_stay_finite(name):
    guide, values = GUIDES[name], EXAMPLES[name]

    def outputs(values, f):
        wave = guide.wave(f, **values)
        return wave.z0.real, wave.gamma.real, wave.gamma.imag

    jacobian = jax.jit(jax.jacrev(outputs))
    complete = {key: p.default for key, p in guide.parameters.items()} | values
    slopes = jacobian(complete, 11e9)
    for key, value in values.items():
        up, down = (np.array(outputs(values | {key: value * (1 + h)}, 11e9)) for h in (1e-4, -1e-4))
        # Central differences of 1e-4 are good to about 1e-7 of each output.
        miss = np.array([slope[key] for slope in slopes]) * value - (up - down) / 2e-4
        np.testing.assert_array_less(np.abs(miss), 1e-4 * up)

    ideal = {"er": 1.0, "tand": 0.0, "conductivity": np.inf, "resistance": 0.0, "conductance": 0.0}
    ideal |= {"fill": 1.0, "thickness": 0.0}
    for case in complete, {key: ideal.get(key, value) for key, value in complete.items()}:
        for f in 0.0, 1e6, float(guide.modes(**case)[0][1]):
            assert np.isfinite(outputs(case, f)).all()
            assert np.isfinite(jax.tree.leaves(jacobian(case, f))).all()


def test_coax_agrees_with_bessel_functions_for_the_metal():
    band = skrf.Frequency.from_f(np.geomspace(1e7, 2e10, 12), unit="Hz")
    other = skrf.media.Coaxial(band, Dint=0.9e-3, Dout=3e-3, epsilon_r=2.1, tan_delta=4e-4, sigma=COPPER)
    wave = tem.coax(band.f, **EXAMPLES["coax"])
    np.testing.assert_allclose(wave.z0, other.z0, rtol=1e-4)
    np.testing.assert_allclose(
        wave.gamma.real, other.gamma.real, rtol=3e-3
    )  # the tube's curvature, at 10 MHz


def test_wires_keep_their_resistance_at_dc():
    wave = tem.two_wire(0.0, 1e-3, 5e-3)
    assert (wave.z0 * wave.gamma).real == pytest.approx(2 / (COPPER * np.pi * 0.5e-3**2))


def test_two_wire_agrees_with_collins_table():
    wave = tem.two_wire(1e9, 2e-3, 4e-3)
    z0, resistance = ETA0 / np.pi * np.arccosh(2), 2 * surface_resistance(1e9) / (np.pi * 2e-3) * 2 / 3**0.5
    # The table neglects the skin depth against the radius, here 0.2 %.
    assert (wave.z0.real, wave.gamma.real) == pytest.approx((z0, resistance / (2 * z0)), rel=2e-3)


@pytest.mark.parametrize(("inner", "root"), [(1e-4, 1.84118), (0.5, 1.35467), (0.999, 1.0005)])
def test_coax_te11_runs_from_the_circular_guide_to_one_wave_round_the_gap(inner, root):
    cutoff = GUIDES["coax"].higher_mode(inner_diameter=2 * inner, outer_diameter=2, er=4)
    assert cutoff == pytest.approx(root * C0 / (4 * np.pi), rel=1e-5)


@pytest.mark.parametrize(("fill", "er", "tand"), [(1.0, 4.0, 1e-3), (0.0, 1.0, 0.0)])
def test_full_and_empty_plates_are_tem(fill, er, tand):
    f, guide = 30e9, GUIDES["parallel_plate"]
    plates = {"width": 0.1, "spacing": 5e-3, "er": 4.0, "fill": fill}
    wave = guide.wave(f, **plates, tand=1e-3)
    z0, beta = ETA0 * 0.05 / er**0.5, 2 * np.pi * f * er**0.5 / C0
    alpha = surface_resistance(f) / (0.1 * z0) + beta * tand / 2
    assert (wave.z0.real, wave.gamma.real, wave.gamma.imag) == pytest.approx((z0, alpha, beta), rel=2e-4)
    assert dict(guide.modes(**plates))["TM1"] == pytest.approx(C0 / (1e-2 * er**0.5))


def test_partly_filled_plates_lose_what_the_incremental_inductance_rule_says():
    def gamma(slab, air, conductivity=np.inf):
        guide, spacing = GUIDES["parallel_plate"], slab + air
        return guide.wave(1e8, 0.1, spacing, 10.0, 0.0, conductivity, slab / spacing)

    ideal = gamma(2e-3, 3e-3)
    assert ideal.z0.real == pytest.approx(ETA0 / 0.1 * np.sqrt(5e-3 * 3.2e-3), rel=1e-3)  # Collin 3.125
    alpha = surface_resistance(1e8) / (0.1 * ideal.z0.real)
    assert gamma(2e-3, 3e-3, COPPER).gamma.real == pytest.approx(alpha, rel=2e-3)


@pytest.mark.parametrize(("kind", "m", "n"), [("TE", 1, 0), ("TE", 0, 1), ("TE", 2, 1), ("TM", 1, 2)])
def test_rectangular_wall_loss_agrees_with_the_table(kind, m, n):
    (a, b), f = BOX.values(), 60e9
    x = ((m / a) ** 2 + (n / b) ** 2) * (C0 / (2 * f)) ** 2
    if kind == "TM":
        shape = (m**2 * b**3 + n**2 * a**3) / (m**2 * b**2 * a + n**2 * a**3)
    else:
        mixed = (m**2 * a * b + n**2 * a**2) / (m**2 * b**2 + n**2 * a**2)
        shape = (1 + b / a) * x + b / a * ((1 if m * n else 0.5) - x) * mixed
    alpha = 2 * surface_resistance(f) / (b * ETA0 * np.sqrt(1 - x)) * shape
    wave = waveguide.mode_wave(f, waveguide.rectangular_mode(a, b, kind, m, n))
    assert wave.gamma.real == pytest.approx(alpha, rel=2e-4)  # the table is first order in the skin depth


@pytest.mark.parametrize(("kind", "n", "m"), [("TE", 1, 1), ("TE", 0, 1), ("TE", 2, 2), ("TM", 0, 1)])
def test_circular_modes_agree_with_scikit_rf(kind, n, m):
    band = skrf.Frequency(40, 60, 3, unit="GHz")
    other = skrf.media.CircularWaveguide(band, r=0.01, mode_type=kind.lower(), m=n, n=m)
    wave = waveguide.mode_wave(band.f, waveguide.circular_mode(0.02, kind, n, m), conductivity=np.inf)
    np.testing.assert_allclose(wave, (other.z0, other.gamma), rtol=1e-8)


def test_te01_loss_falls_with_frequency_as_the_closed_form_says():
    f = np.array([30e9, 100e9])
    x = (special.jn_zeros(1, 1) * C0 / (2 * np.pi * 0.01 * f)) ** 2
    alpha = surface_resistance(f) / (0.01 * ETA0) * x / np.sqrt(1 - x)
    wave = waveguide.mode_wave(f, waveguide.circular_mode(0.02, "TE", 0, 1))
    np.testing.assert_allclose(wave.gamma.real, alpha, rtol=2e-4)


def test_a_guide_below_cutoff_is_an_inductive_attenuator():
    wave = GUIDES["rectangular_waveguide"].wave(3e9, **BOX, conductivity=np.inf)
    alpha = np.sqrt((np.pi / BOX["width"]) ** 2 - (2 * np.pi * 3e9 / C0) ** 2)
    assert wave == pytest.approx((2j * np.pi * 3e9 * MU0 / alpha * 2 * 10.16 / 22.86, alpha))


@pytest.mark.parametrize(
    ("name", "band", "change", "words"),
    [
        ("rectangular_waveguide", (6e9, 12e9), {}, "TE10 is cut off below 6.252 GHz"),
        ("rectangular_waveguide", (8e9, 14e9), {}, "TE20 can also travel above 12.5 GHz"),
        ("rectangular_waveguide", (8e9, 9e9), {"height": 0.03}, "TE01 can also travel"),
        ("circular_waveguide", (9e9, 12e9), {}, "TM01"),
        ("coax", (0, 40e9), {}, "TE11"),
        ("coax", (0, 1e9), {"inner_diameter": 4e-3}, "inner_diameter must be smaller than outer_diameter"),
        ("two_wire", (0, 40e9), {}, "radiation"),
        ("parallel_plate", (0, 1e8), {}, "fringing"),
        ("ridge_waveguide", (8e9, 9e9), {"ridge_width": 0.02}, "0.8 of the guide's width"),
        ("ridge_waveguide", (8e9, 9e9), {"ridges": 3}, "1 or 2"),
        ("fin_line", (5e9, 6e9), {"er": 2.2}, "substrate"),
    ],
)
def test_leaving_the_range_gives_one_warning(name, band, change, words):
    (warning,) = GUIDES[name].warnings(*band, **EXAMPLES[name] | change)
    assert words in warning


@pytest.mark.parametrize("name", [name for name in GUIDES if name != "parallel_plate"])
def test_no_warning_inside_the_range(name):
    assert GUIDES[name].warnings(9e9, 10e9, **EXAMPLES[name]) == []
