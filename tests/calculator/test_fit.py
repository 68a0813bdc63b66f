"""`optsynth fit` on measured lines, and on scikit-rf's lines with launches and noise."""

import json

import numpy as np
import pytest
import skrf
import typer
from pytest import approx
from ruamel.yaml import YAML
from typer.testing import CliRunner

from optsynth.calculator.fit import TOLERANCES, fit_substrate
from optsynth.calculator.fit_text import fit_text
from optsynth.calculator.line import calculate
from optsynth.cli.fit import FitCommand, fit
from optsynth.conversions import abcd_to_s
from optsynth.errors import SpecError
from optsynth.lines.base import C0, Substrate
from optsynth.lines.planar import MEDIA
from optsynth.spec.blocks import Laminate, Models

SWEEP = np.linspace(20e6, 4e9, 200)
FLAGS = {"difference": "80mm", "width": "1mm", "height": "0.8mm"}
EXACT = [f"{name}=0" for name in TOLERANCES]


def microstrip(f, er=3.9, tand=0.012, width=1e-3, height=0.8e-3):
    """A 64 ohm line, with perfect metal: scikit-rf's conductor loss is a cruder model than ours."""
    band = skrf.Frequency.from_f(f, unit="Hz")
    medium = skrf.media.MLine(band, w=width, h=height, t=35e-6, ep_r=er, tand=tand, rho=1e-16, rough=0)
    return medium.z0, medium.gamma


def matrix(a, b, c, d):
    return np.stack(np.broadcast_arrays(a, b, c, d), axis=-1).reshape(-1, 2, 2)


def measure(folder, f=SWEEP, wave=None, lengths=(0.04, 0.12), noise=0.0, launch=1.0, seed=0, one_way=False):
    """Files of two lines between poor launches, which differ at the two ends."""
    (z0, gamma), jw, rng = wave or microstrip(f), 2j * np.pi * f * launch, np.random.default_rng(seed)
    left = matrix(1, 0.5 + jw * 1.5e-9, 0, 1) @ matrix(1, 0, jw * 0.2e-12, 1)
    right = matrix(1, 0, jw * 0.7e-12, 1)
    paths = [folder / "short.s2p", folder / "long.s2p"]
    for path, length in zip(paths, lengths, strict=True):
        cosh, sinh = np.cosh(gamma * length), np.sinh(gamma * length)
        s = abcd_to_s(left @ matrix(cosh, z0 * sinh, sinh / z0, cosh) @ right)
        s = s + noise * (rng.normal(size=s.shape) + 1j * rng.normal(size=s.shape))
        if one_way:
            s[:, :, 1] = 0
        rows = np.ascontiguousarray(s.swapaxes(1, 2)).reshape(-1, 4).view(float)
        np.savetxt(path, np.c_[f, rows], header="Hz S RI R 50")
    return paths


def fitted(paths, **flags):
    return fit_substrate(paths, **FLAGS | {"conductivity": "1e16"} | flags)


def test_the_measured_fr4_lines(shared):
    paths = [shared(f"reference/measured/msl{length}.s2p") for length in (100, 200)]
    result = fit_substrate(paths, difference="100mm", width="3mm", height="1.55mm", thickness="50um")
    assert result["frequency"] == 1e9 and result["warnings"] == []
    for name, value, limit in ("er", 4.41, 0.05), ("tand", 0.016, 0.002):
        assert abs(result[name]["value"] - value) < result[name]["uncertainty"] < limit


@pytest.mark.parametrize("f", [SWEEP, np.linspace(2.5e9, 3.5e9, 41)], ids=["wide", "whole turns unseen"])
def test_launches_drop_out_whichever_file_comes_first(tmp_path, f):
    paths = measure(tmp_path, f)
    result = fitted(paths)
    medium = skrf.media.MLine(skrf.Frequency(*[result["frequency"]] * 2, 1, "Hz"), ep_r=3.9, tand=0.012)
    # The two programs differ a little in how thickness enters the dispersion and the filling factor.
    assert result["er"]["value"] == approx(medium.ep_r_f.real[0], rel=1e-3)
    assert result["tand"]["value"] == approx(medium.tand_f[0], rel=0.01)
    assert fitted(paths[::-1])["er"]["value"] == approx(result["er"]["value"], rel=1e-9)


def test_the_scatter_covers_the_noise_without_being_idle(tmp_path):
    clean = fitted(measure(tmp_path), tolerances=EXACT)
    results = [fitted(measure(tmp_path, noise=0.01, seed=seed), tolerances=EXACT) for seed in range(20)]
    for name in "er", "tand":
        misses = np.array([result[name]["value"] - clean[name]["value"] for result in results])
        claimed = np.array([result[name]["budget"]["scatter"] for result in results])
        assert np.all(np.abs(misses) < claimed)
        assert np.median(claimed) < 8 * misses.std()  # 4.5 is ideal; 20 draws fix the spread to a sixth


@pytest.mark.parametrize(
    ("source", "change"),
    [
        ("height", {"height": "0.84mm"}),
        ("etch", {"width": "1.025mm"}),
        ("difference", {"difference": "80.2mm"}),
    ],
)
def test_each_share_of_the_budget_is_what_that_error_would_do(tmp_path, source, change):
    paths = measure(tmp_path)
    right, wrong = fitted(paths)["er"], fitted(paths, **change)["er"]
    assert abs(wrong["value"] - right["value"]) == approx(
        right["budget"][source], rel=0.06
    )  # it is linearised


def test_a_one_way_analyser_gets_a_warning_and_a_wider_scatter(tmp_path):
    both = fitted(measure(tmp_path, launch=0.3))
    result = fitted(measure(tmp_path, launch=0.3, one_way=True))
    assert "S12 was not measured" in result["warnings"][0]
    for name, value in ("er", 3.9), ("tand", 0.012):
        assert abs(result[name]["value"] - value) < result[name]["uncertainty"]
        assert result[name]["budget"]["scatter"] > 10 * both[name]["budget"]["scatter"]


def test_loss_too_small_to_see_is_called_an_upper_limit(tmp_path):
    result = fitted(measure(tmp_path, wave=microstrip(SWEEP, tand=1e-5), noise=0.01))
    assert result["tand"]["value"] >= 0 and "upper limit" in result["warnings"][0]


def test_stripline_gives_its_dielectric_back(tmp_path):
    eps = 2.2 * (1 - 1e-3j * (1 - 2j / np.pi * np.log(SWEEP / 1e9)))  # causal, to first order in tan d
    result = fitted(measure(tmp_path, wave=(40, 2j * np.pi * SWEEP / C0 * np.sqrt(eps))), line="stripline")
    assert (result["er"]["value"], result["tand"]["value"]) == approx((2.2, 1e-3), rel=3e-3)


def test_fooks_sec_13_3(tmp_path):
    """225 mm of line is three half waves long at 1.398 GHz, and shows a VSWR of up to 3.1."""
    f, size = np.linspace(1.398e9, 1.864e9, 21), {"width": "1.5mm", "height": "1.5mm", "thickness": "0"}
    paths = measure(tmp_path, f, (50 * 3.1**0.5, 3j * np.pi * f / 1.398e9 / 0.225), (0, 0.225), launch=0)
    er = fitted(paths, difference="225mm", **size)["er"]["value"]
    (mode,) = calculate("microstrip", er=er, frequency="1.631GHz", conductivity="1e16", **size)["modes"]
    # To the book's rounding are added 0.26 % for its static fit, and 0.3 % for the dispersion it leaves out.
    assert er == approx(2.62, abs=0.01 + 0.0056 * 2.62)
    assert mode["eps_eff"] == approx(2.044, abs=0.001)
    assert mode["impedance"] == approx(88.5, abs=0.1 + 0.003 * 88.5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"difference": None}, "needs --difference"),
        ({"difference": "200mm"}, "no substrate"),
        ({"line": "cpw"}, "needs --gap"),
        ({"gap": "1mm"}, "has no --gap"),
        ({"line": "coax"}, "--line: unknown"),
        ({"frequency": "10GHz"}, "--frequency must lie in 20 MHz to 4 GHz"),
        ({"band": ("5GHz", "6GHz")}, "--band: the files cover"),
        ({"band": ("1GHz", "1.1GHz")}, "16 are needed"),
        ({"tolerances": ["hieght=1%"]}, "did you mean 'height'"),
        ({"tolerances": ["height=0.1"]}, "is not like '5%'"),
    ],
)
def test_bad_input_is_refused_with_its_cause(tmp_path, flags, words):
    with pytest.raises(SpecError, match=words):
        fitted(measure(tmp_path), **flags)


def test_files_that_are_not_two_different_lines_are_refused(tmp_path):
    short, _ = measure(tmp_path)
    load = tmp_path / "load.s1p"
    load.write_text("# GHz S RI R 50\n1 0 0\n")
    for paths, words in ((short, short), "same line"), ((short, load), "load.s1p: is a 1-port"):
        with pytest.raises(SpecError, match=words):
            fitted(paths)


@pytest.mark.parametrize(("line", "gap"), [("microstrip", None), ("cpw", 0.3e-3), ("gcpw", 0.3e-3)])
def test_the_pasted_block_and_the_calculator_give_the_measured_line_back(tmp_path, line, gap):
    true = Substrate(4.2, 0.8e-3, 0.02, 35e-6, roughness=1e-6, causal_at=2e9)
    wave, flags = MEDIA[line].single(1e-3, gap, true, SWEEP), {"gap": gap and f"{gap}m", "roughness": "1um"}
    result = fit_substrate(measure(tmp_path, wave=wave), line, **FLAGS, **flags)
    board = Laminate.model_validate(YAML(typ="safe").load(fit_text(result))["substrate"]).board(Models(), 0.0)
    _, gamma = MEDIA[board.medium].single(1e-3, board.slot, board.substrate, SWEEP)
    np.testing.assert_allclose(gamma, wave.gamma, rtol=1e-4)  # er is printed to 0.0005

    flags |= {name: result[name]["value"] for name in ("er", "tand")}
    (mode,) = calculate(line, width="1mm", height="0.8mm", causal="1GHz", frequency="4GHz", **flags)["modes"]
    assert mode["wavelength"] == approx(2 * np.pi / wave.gamma.imag[-1], rel=1e-6)


def test_the_command_prints_a_substrate_block_or_json(tmp_path):
    app = typer.Typer()
    app.command(cls=FitCommand)(fit)
    words = [*map(str, measure(tmp_path)), *(f"--{name}={text}" for name, text in FLAGS.items())]
    words += ["--band", "0.1GHz", "4GHz", "--tolerance", "height=2%", "--roughness", "0.4um"]
    block = YAML(typ="safe").load(CliRunner().invoke(app, words).stdout)["substrate"]
    result = json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)
    assert block["er"] == approx(result["er"]["value"], abs=5e-4)
    assert block["metal"] == {"thickness": "35 um", "roughness": "0.4 um"}
    assert result["tolerances"]["height"] == approx(16e-6)
    for band in (["--band", "0.1-4GHz"], ["--band=100M to 4G"], ["--band", "0.1", "4GHz"]):
        assert json.loads(CliRunner().invoke(app, [*words, *band, "--json"]).stdout) == result


def test_a_reverse_sweep_is_fitted_and_reflections_alone_are_refused(tmp_path):
    paths = measure(tmp_path, launch=0.3, one_way=True)
    forward = fitted(paths)["er"]["value"]
    for path in paths:
        skrf.Network(path).flipped().write_touchstone(path)
    assert fitted(paths)["er"]["value"] == approx(forward)
    reflections = skrf.Network(paths[0])
    reflections.s[:, 0, 1] = 0
    reflections.write_touchstone(paths[0])
    with pytest.raises(SpecError, match="never measured, and a fit needs the transmission"):
        fitted(paths)
