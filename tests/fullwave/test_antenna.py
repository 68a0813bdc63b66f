"""The far field of the solved currents, against closed forms; and its way into a verdict and a stored design."""

import json
from pathlib import Path

import numpy as np
import pytest

import optsynth
from optsynth.cli.main import run
from optsynth.elements.antennas.pattern import PHI, THETA, Pattern
from optsynth.fullwave.planar.far_field import radiate
from optsynth.fullwave.planar.simulation import simulate_antenna, simulate_nearby
from optsynth.fullwave.planar.stackup import Stackup
from optsynth.fullwave.protocol import Directions
from optsynth.lines.base import C0, ETA0
from tests.building import spec_of

STORED = Path(__file__).parents[1] / "stored/format1/patch-circular"
F = 3e9
K = 2 * np.pi * F / C0
HEIGHT = 2e-3


def far_field(moments, centres=((0.0, 0.0),)):
    """Of small currents, each as (along x, along y, upwards), in air over the ground."""
    moments = np.array(moments, complex).T[None, ..., None]
    stackup = Stackup(optsynth.Substrate(1.0, HEIGHT))
    fields = radiate(stackup, np.array([F]), np.array(centres), moments, THETA.ravel(), PHI.ravel())
    return fields.reshape(2, *THETA.shape)


def test_a_level_dipole_radiates_as_with_its_image():
    x, y = far_field([(1e-3, 0, 0)])
    alone = ETA0 * K * 1e-3 / (4 * np.pi) * np.sqrt(1 - (np.sin(THETA) * np.cos(PHI)) ** 2)
    expected = np.sqrt(4 * np.pi / ETA0) * alone * 2 * np.sin(K * HEIGHT * np.cos(THETA))
    assert np.hypot(abs(x), abs(y)) == pytest.approx(abs(expected), abs=2e-4 * expected.max())


def test_a_short_monopole_has_its_radiation_resistance():
    """160 pi^2 (h / wavelength)^2, for a current that is the same all the way up."""
    gain = (abs(far_field([(0, 0, 1)])) ** 2).sum(axis=0).mean(axis=1)
    watts = np.trapezoid(gain * np.sin(THETA[:, 0]), THETA[:, 0]) / 2
    assert watts == pytest.approx(160 * np.pi**2 * (HEIGHT * F / C0) ** 2, rel=0.01)


def test_a_half_loop_on_the_ground_is_a_magnetic_dipole():
    """Which it is only if the current up a wall has the right sign against a level one."""
    side = 2e-3
    x, y = far_field([(0, 0, 1), (side, 0, 0), (0, 0, -1)], [(-side / 2, 0), (0, 0), (side / 2, 0)])
    assert Pattern.of(F, x, y, "linear").directivity == pytest.approx(3, rel=0.01)


def test_a_turnstile_whose_y_lags_is_right_handed():
    wanted, other = Pattern.of(F, *far_field([(1, -1j, 0)]), "right").cuts[0].max(axis=1)
    assert wanted > 5 * other


def antenna(elements, er=3.55, is_lossless=False, band=("2.44 GHz", "2.46 GHz")):
    loss = {"tand": 0, "metal": {"conductivity": "1e15 S/m"}} if is_lossless else {"tand": 0.0027}
    return spec_of(
        band=list(band),
        substrate={"er": er, "height": "1.524 mm", **loss},
        components={"ideal": True},
        circuit={"type": "netlist", "elements": elements},
        goals=[{"measure": "antenna_gain", "min": "0 dBi"}],
    )


def fed_patch(direction="+x", node="p1", **keys):
    sizes = {"width": "41 mm", "length": "32 mm", "feed_width": "3.4 mm", "inset": "10 mm", "gap": "1.1 mm"}
    feed = {"kind": "line", "nodes": [node, "a"], "width": "3.4 mm", "length": "3 mm", "direction": direction}
    return [feed, {"kind": "patch", "name": "patch", "nodes": ["a"], "direction": direction, **sizes, **keys}]


@pytest.fixture(scope="module")
def plain():
    return optsynth.verify(antenna(fed_patch()))


def test_without_loss_only_the_surface_wave_is_missing():
    """Jackson's closed forms, for the surface wave of a small dipole and for the directivity of a patch."""
    found = optsynth.verify(antenna(fed_patch(), is_lossless=True)).antenna
    er, kh = 3.55, 2 * np.pi * 2.45e9 / C0 * 1.524e-3
    of_board = 1 - 1 / er + 0.4 / er**2
    assert found.efficiency == pytest.approx(
        1 / (1 + 0.75 * np.pi * kh * (1 - 1 / er) ** 3 / of_board), abs=0.015
    )
    assert found.directivity == pytest.approx(10 * np.log10(3 / (0.873 * of_board)), abs=0.35)


def test_the_model_is_near_the_fields(plain):
    modelled = optsynth.analyze(plain.request).antenna
    assert plain.basis == "field" and modelled.directivity != plain.antenna.directivity
    assert abs(plain.fullwave.shift) < 0.005
    assert modelled.efficiency == pytest.approx(plain.antenna.efficiency, abs=0.04)
    assert modelled.beamwidths == pytest.approx(plain.antenna.beamwidths, rel=0.12)


def test_a_patch_that_is_turned_on_the_board_keeps_its_figures(plain):
    turned = optsynth.verify(antenna(fed_patch("+y")))
    assert turned.layout.size == pytest.approx(plain.layout.size[::-1])
    assert turned.antenna.gain == pytest.approx(plain.antenna.gain, abs=0.03)
    assert turned.antenna.cuts[:, 0] == pytest.approx(plain.antenna.cuts[:, 0], abs=0.1)


def test_a_chip_before_the_patch_takes_its_loss_from_the_solved_gain(plain):
    chip = {"kind": "resistor", "nodes": ["b", "c"], "value": "50 ohm", "package": "0603", "direction": "+x"}
    lead = {"kind": "line", "nodes": ["p1", "b"], "width": "1 mm", "length": "1 mm", "direction": "+x"}
    spec = antenna([lead, chip, *fed_patch(node="c")])
    solved, modelled = optsynth.verify(spec).antenna, optsynth.analyze(spec).antenna
    assert solved.efficiency < 0.7 * plain.antenna.efficiency
    assert solved.efficiency == pytest.approx(modelled.efficiency, abs=0.08)
    assert solved.directivity == pytest.approx(plain.antenna.directivity, abs=0.3)


def test_a_goal_on_the_gain_is_judged_from_the_fields():
    """Off resonance, where the model is furthest from them."""
    band = ("2.58 GHz", "2.6 GHz")
    result = optsynth.verify(antenna(fed_patch(), band=band))
    (solved,), (modelled,) = result.goals, result.fullwave.circuit_goals
    assert abs(solved.worst - modelled.worst) > 0.1
    f = np.array([solved.at])
    upwards = Directions(solved.at, np.zeros(1), np.zeros(1))
    direct = simulate_antenna(result.layout, Stackup(result.problem.board.substrate), f, upwards)
    assert solved.worst == pytest.approx(20 * np.log10(abs(direct.s[0, 1, 0])), abs=0.03)


def test_the_hand_follows_from_which_diagonal_is_the_shorter():
    """Between the two resonances the current along the shorter diagonal leads, and the field turns from it to the
    longer one. So a patch that is cut on the diagonal at -45 degrees to its length turns anticlockwise."""
    design = optsynth.load(STORED / "design.yaml").with_correction(None)
    right = optsynth.verify(design)
    corners = np.array(next(piece.points for piece in right.layout.pieces if piece.element == "patch"))
    falling, rising = (np.ptp(corners @ [1, slope]) for slope in (-1, 1))
    assert falling < rising
    assert right.antenna.polarisation == "right" and right.antenna.axial_ratio < 2
    wanted, other = right.antenna.cuts[0, :, 45]
    assert wanted - other > 18


def test_a_stored_design_repeats_its_field_verdict_and_its_pattern():
    then, now = json.loads((STORED / "result.json").read_text()), optsynth.analyze(STORED / "design.yaml")
    assert now.basis == "field" and now.passed
    assert [goal.worst for goal in now.goals] == pytest.approx([g["worst"] for g in then["goals"]], abs=0.02)
    figures = now.to_json()["antenna"]
    for key in ("gain", "directivity", "efficiency", "axial_ratio"):
        assert figures[key] == pytest.approx(then["antenna"][key], abs=0.01)
    assert figures["across"]["wanted"] == pytest.approx(then["antenna"]["across"]["wanted"], abs=0.02)
    page = now.render_files()["report.html"].decode()
    assert all(text in page for text in ("Pattern along", "Pattern across", "ground is taken as infinite"))


@pytest.mark.slow
def test_a_stored_design_is_a_model_of_its_own_port_alone():
    result = optsynth.analyze(STORED / "design.yaml")
    s = optsynth.model(STORED / "design.yaml").s({}, result.f[::100])
    assert np.asarray(s) == pytest.approx(result.s[::100], abs=1e-5)


def test_a_damaged_pattern_is_refused(tmp_path):
    text = (STORED / "design.yaml").read_text()
    (tmp_path / "design.yaml").write_text(text[: text.rindex("\n    ")] + "\n")
    with pytest.raises(optsynth.SpecError, match="damaged"):
        optsynth.load(tmp_path / "design.yaml")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["board"], "would detune"),
        (["retune", "measured.s1p"], "does not cover the antenna"),
        (["verify", "--solver", "openems"], "use the solver builtin"),
    ],
)
def test_what_does_not_cover_an_antenna_says_so(command, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("optsynth.fullwave.solvers.find_solver", lambda: None)
    Path("measured.s1p").write_text("# GHz S RI R 50\n3.4 0.5 0\n3.6 0.5 0\n")
    assert run([command[0], str(STORED / "design.yaml"), *command[1:], "-o", "out"]) == 2
    assert cause in " ".join(capsys.readouterr().err.split())


def test_the_far_fields_slope_is_that_of_a_layout_solved_afresh(plain):
    stackup, f = Stackup(plain.problem.board.substrate), np.linspace(2.4e9, 2.5e9, 5)

    def longer(by):
        return optsynth.analyze(antenna(fed_patch(length=f"{32 + by} mm"))).layout

    here, nudged = simulate_nearby(plain.layout, [longer(2e-4)], stackup, f, is_antenna=True)
    above, below = (simulate_nearby(longer(by), [], stackup, f, is_antenna=True)[0] for by in (0.03, -0.03))
    expected = (above - below) / 0.06
    assert (nudged - here) / 2e-4 == pytest.approx(expected, abs=0.06 * abs(expected).max())
