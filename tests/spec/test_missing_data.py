"""No verdict rests on terms that were never measured, or on a gap in a file."""

import numpy as np
import pytest

import optsynth
from optsynth.elements.sampling import gaps, interpolation_error
from optsynth.errors import SpecError
from optsynth.spec.reading import load
from optsynth.spec.touchstone import read_touchstone

F = np.linspace(1e9, 2e9, 41)
FORWARD, REVERSE = [(0, 1), (1, 1)], [(0, 0), (1, 0)]
BLANKS = [
    ("RI", "0 0"),
    ("MA", "0.0 0.0"),
    ("DB", "-200 0"),
    ("DB", "-99.99 45"),
    ("DB", "-inf 0"),
    ("DB", "0 0"),
]
BLOCK = "{kind: touchstone, file: a.s2p}"
LINE = "{kind: line, impedance: %s, angle: 30 deg, at: 1 GHz}"
AMPLIFIER = "circuit={type: amplifier, device: a.s2p}"


def stage(f=F):
    return np.array([[0.5, 0.05], [3, 0.4j]]) * np.exp(-1j * f / 2e9)[:, None, None]


def capacitor(f, farad=68e-12):
    through = 2j * np.pi * f * farad * 100 / (1 + 2j * np.pi * f * farad * 100)
    return np.moveaxis(np.array([[1 - through, through], [through, 1 - through]]), -1, 0)


def text_of(s, blanks=(), f=F, form="RI", blank="0 0", ohm=50):
    def pair(x):
        size = 20 * np.log10(abs(x)) if form == "DB" else abs(x)
        return f"{x.real} {x.imag}" if form == "RI" else f"{size} {np.angle(x, deg=True)}"

    n = s.shape[-1]
    terms = [(j, i) if n == 2 else (i, j) for i in range(n) for j in range(n)]
    rows = (
        [str(x), *(blank if t in blanks else pair(m[t]) for t in terms)] for x, m in zip(f, s, strict=True)
    )
    return f"# Hz S {form} R {ohm}\n" + "".join(" ".join(row) + "\n" for row in rows)


@pytest.fixture
def spec(write):
    def make(text, *overrides, elements=BLOCK, goal="measure: S11, max: -3 dB"):
        write(text, "a.s2p")
        circuit = f"circuit: {{type: cascade, elements: [{elements}]}}"
        return load(write(f"band: [1.4 GHz, 1.5 GHz]\n{circuit}\ngoals: [{{{goal}}}]\n"), overrides)

    return make


@pytest.mark.parametrize(("form", "blank"), BLANKS)
@pytest.mark.parametrize("blanks", [FORWARD, REVERSE, [(0, 1), (1, 0), (1, 1)]])
def test_blank_terms_in_every_dress(write, form, blank, blanks):
    data = read_touchstone(write(text_of(stage(), blanks, form=form, blank=blank), "a.s2p"))
    assert list(data.unmeasured) == blanks
    assert all(not data.s[:, i, j].any() for i, j in blanks)


@pytest.mark.parametrize(
    ("ports", "blanks", "missing"),
    [
        (2, [(0, 1)], False),  # unilateral
        (2, [(0, 0), (1, 1)], False),  # a matched line
        (2, [(0, 1), (1, 0)], True),  # two reflections
        (2, [(0, 0), (0, 1), (1, 1)], True),  # S21 alone
        (2, [(1, 1)], True),  # S12 copied from S21
        (3, [(0, 2), (1, 2), (2, 2)], True),
        (3, [(1, 2), (2, 1)], True),  # joined from two two-port sweeps
        (3, [(0, 0), (1, 1), (2, 2), (1, 2), (2, 1)], False),  # an ideal divider
    ],
)
def test_missing_terms_are_told_from_a_models_zeros(write, ports, blanks, missing):
    s = np.ones((ports, ports)) * (np.linspace(0.2, 0.3, len(F)) + 0.1j)[:, None, None]
    text = text_of(s, blanks)
    assert list(read_touchstone(write(text, f"a.s{ports}p")).unmeasured) == blanks * missing
    assert not read_touchstone(write("! Zeros are exact\n" + text, f"a.s{ports}p")).unmeasured


def test_ideal_parts_lack_nothing(write):
    for row in ("0 0 1 0 0 0 0 0", "0 0 0.5 0 0.5 0 0 0"):
        assert not read_touchstone(write(f"# GHz S MA\n1 {row}\n2 {row}\n", "a.s2p")).unmeasured


@pytest.mark.parametrize(
    ("overrides", "keys"),
    [
        ([], {"goal": "measure: S22, max: -10 dB"}),
        ([], {"goal": "measure: S12, max: -10 dB"}),
        ([], {"goal": "measure: mu, min: 1"}),
        (["ports.2=30 ohm"], {}),
        ([], {"elements": f"{BLOCK}, {LINE % '70 ohm'}", "goal": "measure: S21, min: 3 dB"}),
        (
            ["circuit.variables={z: {start: 50 ohm, min: 20 ohm, max: 90 ohm}}"],
            {"elements": f"{BLOCK}, {LINE % 'z'}"},
        ),
        ([AMPLIFIER], {}),
        (["circuit={type: match}", "ports.2={file: a.s2p, port: 2}"], {}),
    ],
)
def test_what_needs_missing_terms_is_refused(spec, overrides, keys):
    spec(text_of(stage(), [(0, 1)]), *overrides, **keys)
    with pytest.raises(SpecError, match=r"a\.s2p: .*S22 w\w+ never measured"):
        spec(text_of(stage(), FORWARD), *overrides, **keys)


@pytest.mark.parametrize("ohm", [50, 75])
@pytest.mark.parametrize("goal", ["measure: S11, max: -3 dB", "measure: S21, min: 3 dB"])
def test_what_needs_only_measured_terms_is_as_with_the_full_file(spec, goal, ohm):
    keys = {"elements": f"{LINE % '35 ohm'}, {BLOCK}", "goal": goal}
    full, forward = (
        optsynth.analyze(spec(text_of(stage(), blanks, ohm=ohm), f"ports.2={ohm}", **keys))
        for blanks in ([], FORWARD)
    )
    assert forward.goals[0].worst == pytest.approx(full.goals[0].worst, abs=1e-3)
    assert "never measured" in forward.warnings[0]


def test_another_reference_mixes_missing_terms_into_all(spec):
    with pytest.raises(SpecError, match="goals on S11 would rest"):
        spec(text_of(stage(), FORWARD, ohm=75))


def test_the_measured_port_is_a_load(spec):
    loaded = spec(text_of(stage(), FORWARD), "circuit={type: match}", "ports.2={file: a.s2p, port: 1}")
    assert not loaded.warnings


@pytest.mark.parametrize("first", [0, 1, 9e3])
@pytest.mark.parametrize("step", [100e6, 500e6])
def test_the_gap_above_a_dc_row(spec, first, step):
    f = np.append(first, np.arange(500e6, 3e9, step))
    text = text_of(capacitor(f), f=f)
    with pytest.raises(SpecError, match=r"no data between .* and 500 MHz"):
        spec(text, "band=[168 MHz, 172 MHz]")
    assert not spec(text).warnings
    assert "not real" in spec(text, "sweep.band=[100 MHz, 2 GHz]").warnings[0]


def test_a_hole_between_segments_however_smooth_its_edges(spec):
    f = np.concatenate([np.linspace(0.8e9, 1e9, 21), np.linspace(2.4e9, 2.5e9, 11)])
    text = text_of(capacitor(f), f=f)
    with pytest.raises(SpecError, match=r"no data between 1 GHz and 2\.4 GHz"):
        spec(text)
    both = ["band=[0.9 GHz, 1 GHz]", "goals.2={measure: S11, max: -3 dB, band: [2.4 GHz, 2.5 GHz]}"]
    assert optsynth.analyze(spec(text, *both)).passed
    implied = spec(text_of(stage(f), f=f), AMPLIFIER, *both).problem().goals[2:]
    assert [goal.band for goal in implied] == [(0.8e9, 1e9), (2.4e9, 2.5e9)]


def test_a_gap_in_the_noise_data(spec):
    text, goal = text_of(stage()), "measure: noise_figure, max: 3 dB"
    noise = "".join(f"{f}e9 1 0.3 20 0.2\n" for f in (1, 1.01, 1.02, 1.03, 1.97, 1.98, 1.99, 2))
    with pytest.raises(SpecError, match=r"no noise data between 1\.03 GHz and 1\.97 GHz"):
        spec(text + noise, goal=goal)
    spec(text + noise, "band=1.015 GHz", goal=goal)
    spec(text + noise)


@pytest.mark.parametrize(
    "f",
    [
        np.linspace(0, 6e9, 61),
        np.geomspace(1e3, 6e9, 201),
        np.append(np.arange(0.1e9, 1e9, 1e6), np.arange(1e9, 6e9, 1e8)),
        np.array([0.1, 0.5, 0.9, 1, 1.5, 1.8, 1.9, 2, 2.4, 3]) * 1e9,
    ],
)
def test_ordinary_sweeps_have_no_gaps(f):
    assert not gaps(f, stage(f), (0, f[-1]))


@pytest.mark.parametrize("degrees", [5, 20, 60])
def test_the_error_estimate_is_the_sagitta_of_a_turning_phasor(degrees):
    s = np.exp(-1j * np.radians(degrees) * np.arange(len(F)))
    assert interpolation_error(F, s, (1.4e9, 1.5e9)) == pytest.approx(
        1 - np.cos(np.radians(degrees / 2)), rel=0.1
    )
    assert interpolation_error(F, s, (F[3], F[3])) == 0


def test_one_bad_row_among_very_many_sets_the_verdict(spec):
    f = np.linspace(1.4e9, 1.5e9, 12_001)
    s = np.full((len(f), 2, 2), 0.1 + 0j)
    s[7001, 0, 0] = 0.2
    (goal,) = optsynth.analyze(spec(text_of(s, f=f))).goals
    assert (goal.worst, goal.at) == pytest.approx((20 * np.log10(0.2), f[7001]))


@pytest.mark.parametrize("lack", ["S22 were never measured", "too wide to interpolate"])
def test_a_stored_design_on_missing_data_opens_and_cannot_pass(tmp_path, lack):
    f = F if "measured" in lack else np.r_[0, F + 1e9]
    (tmp_path / "a.s2p").write_text(text_of(stage(f), FORWARD if "measured" in lack else (), f))
    text = (
        "circuit: {type: netlist, elements: [{kind: touchstone, nodes: [p1, p2], file: a.s2p}]}\n"
        "goals: [{measure: S22, max: -1 dB, band: 1.5 GHz}]\n"
    )
    (tmp_path / "spec.yaml").write_text(text)
    with pytest.raises(SpecError, match=lack):
        load(tmp_path / "spec.yaml")
    (tmp_path / "design.yaml").write_text("format: 1\n" + text)
    result = optsynth.analyze(tmp_path / "design.yaml")
    (violation,) = result.to_json()["violations"]
    assert (result.goals[0].passed, result.passed, violation["rule"]) == (True, False, "data")
    assert lack in violation["message"]
