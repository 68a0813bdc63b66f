"""Matches and tapers: their starts, tuners, and the choice of real parts."""

import itertools
import shutil
from pathlib import Path

import numpy as np
import pytest
import skrf
from pytest import approx

import optsynth
from optsynth.errors import SpecError
from optsynth.families.matching.library import PartLibrary
from tests.families.proposing import BOARD, Proposer

PARTS = Path(__file__).parents[2] / "benchmarks" / "family_specs" / "synthetic-parts"
EXACT = {"measure": "S11", "max": "-80 dB"}


def match(load, goal=EXACT, spec=None, **keys):
    return Proposer.of({"type": "match", **keys}, goal, ports=["50 ohm", load], **spec or {})


def test_textbook_starts_match_exactly():
    proposer = match("70-50j ohm", parts=["lines", "stubs", "lumped"])
    topologies = [*proposer.topologies(1), *match("70-50j ohm", parts=["lines", "stubs"]).topologies(2)]
    topologies += match("70-50j ohm", parts=["lumped"]).topologies(2)
    assert {c.label for c in topologies if proposer.review(c).passed} >= {
        "line",
        "line, line",
        "line, open stub",
        "line, shorted stub",
        "open stub, line",
        "shorted stub, line",
        "series L, shunt C",
        "series C, shunt L",
    }


def test_stub_at_the_load_then_a_quarter_wave():  # fooks-exr-6.11, whose stub is of 100 ohm and not 50
    topologies = match("12.5-37.5j ohm", parts=["lines", "stubs"]).topologies(2)
    values = next(c for c in topologies if c.label == "line, open stub").netlist.values
    assert values["z_1"] == approx(79, abs=0.1)
    assert np.tan(np.radians(values["a_2"])) / 50 == approx(np.tan(2 * np.pi * 0.313) / 100, rel=0.02)


def test_tuner_starts_match_with_every_choice_of_ends():
    proposer = match("30-50j ohm", stubs_at=["7.2 deg", "57.6 deg"])
    assert [proposer.review(c).passed for c in proposer.topologies()] == [True] * 4


def test_tuner_keeps_its_spacing_between_centre_lines():
    proposer = match("30-50j ohm", spec={"substrate": BOARD, "limits": {"vias": False}}, stubs_at=[0, 45])
    (topology,) = proposer.topologies()
    result = proposer.review(topology)
    named = {e.name: e for e in topology.netlist.resolved().elements}
    width = named["s1"]["width"]
    assert named["t2"]["length"] + width == approx(proposer.targets.wavelength(width, 1e9) / 8)
    assert not result.violations and not result.layout.vias


def test_tuner_names_its_forbidden_region():
    assert "up to 2, and the load shows 5" in match("10 ohm", stubs_at=["0 deg", "45 deg"]).explain_failure()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"stubs_at": ["50 deg", "10 deg"]}, "must rise"),
        ({"stubs_at": ["10 deg", "11 deg"], "spec": {"substrate": BOARD}}, "deg apart"),
        ({"stubs_at": ["10 deg"], "parts": ["lumped"]}, "stubs alone"),
        ({"library": str(PARTS), "series": "E12"}, "leave out series"),
        ({"library": str(PARTS), "q": {"inductor": 30}}, "leave out q"),
        ({"library": str(PARTS), "parts": ["stubs"]}, "add lumped"),
        ({"library": str(PARTS), "spec": {"band": "2 GHz"}}, "never extrapolated"),
    ],
)
def test_faulty_keys(keys, cause):
    with pytest.raises(SpecError, match=cause):
        match("20 ohm", **keys).topologies()


def test_shelf_reads_parts_by_their_data_and_skips_the_rest(tmp_path):
    shutil.copy(PARTS / "C2.2p.s2p", tmp_path / "a.s2p")
    z = 2j * np.pi * 1e9 * 5e-9
    for name, (s11, s21) in {"shunt": (-25 / (z + 25), z / (z + 25)), "resistor": (0.5, 0.5)}.items():
        row = " ".join(f"{x.real} {x.imag}" for x in (s11, s21, s21, s11))
        (tmp_path / f"{name}.s2p").write_text(f"# GHz S RI R 50\n0.5 {row}\n2 {row}\n")
    (tmp_path / "one.s1p").write_text("# GHz S RI R 50\n0.5 0 0.5\n2 0 0.5\n")
    proposer = match("20 ohm", library=str(tmp_path))
    library = PartLibrary(proposer.spec.family.library, proposer.targets)
    ((part,),) = library.parts.values()
    assert part.value == approx(2.2e-12 / (1 - (2e9 * np.pi) ** 2 * 0.4e-9 * 2.2e-12), rel=1e-4)
    assert [w.split()[2] for w in library.warnings] == ["one.s1p:", "resistor.s2p:", "shunt.s2p:"]


def test_real_parts_are_the_best_pair_of_the_folder(tmp_path):
    goal = {"measure": "S11", "max": "-15 dB"}
    result = optsynth.design(
        match("180-40j ohm", goal, library=str(PARTS), max_elements=2).spec, fullwave=False
    )
    parts = [skrf.Network(str(path))["1ghz"].a[0, 0, 1] for path in PARTS.iterdir()]
    load = 180 - 40j
    seen = [
        z
        for a, b in itertools.product(parts, repeat=2)
        for z in (a + 1 / (1 / b + 1 / load), 1 / (1 / a + 1 / (b + load)))
    ]
    best = 20 * np.log10(min(abs((z - 50) / (z + 50)) for z in seen))
    assert result.goals[0].worst == approx(best, abs=0.01)
    result.save(tmp_path)
    assert optsynth.analyze(optsynth.load(tmp_path / "design.yaml")).goals[0].worst == approx(best, abs=0.01)


def taper(profile, return_loss=25, load="100 ohm", band=("1 GHz", "4 GHz"), **keys):
    goal = {"measure": "S11", "max": f"{-return_loss} dB"}
    return Proposer.of(
        {"type": "taper", "profile": profile}, goal, band=list(band), ports=["50 ohm", load], **keys
    )


@pytest.mark.parametrize("profile", ["linear", "exponential"])
@pytest.mark.parametrize("board", [{}, {"substrate": BOARD}])
def test_a_fixed_profile_begins_at_the_shortest_that_passes(profile, board):
    proposer = taper(profile, **board)
    options, guess = proposer.sizes.options, proposer.sizes.guess
    shorter = options[options.index(guess) - 1]
    assert [proposer.review(proposer.topologies(n)[0]).passed for n in (shorter, guess)] == [False, True]


def test_klopfenstein_passes_within_a_few_percent_of_its_theory():
    theory = np.degrees(np.arccosh(np.log(2) / 2 * 10 ** (25 / 20)))
    proposer = taper("klopfenstein")
    results = [proposer.review(proposer.topologies(round(share * theory))[0]) for share in (0.97, 1.03)]
    assert [result.passed for result in results] == [False, True]


def test_the_books_linear_taper():  # fooks-txt-6.7-linear-taper: one to four wavelengths of the 50 ohm line
    board = {"er": 2.32, "tand": 0, "height": "0.5 mm", "metal": {"thickness": "0 um"}}
    models = {"dispersion": False, "loss": False, "discontinuities": False}
    proposer = taper("linear", load="15 ohm", substrate=board, models=models)
    targets = proposer.targets
    narrow, wide = targets.width(50, 1e9), targets.width(15, 1e9)
    degrees = round(360 * targets.wavelength(narrow, 1e9) / targets.wavelength((narrow + wide) / 2, 1e9))
    worst = proposer.review(proposer.topologies(degrees)[0]).goals[0].worst
    assert 10 ** (worst / 20) / (35 / 65) == approx(0.18577, abs=0.005)


def test_taper_keeps_to_max_length_and_says_what_it_would_take():
    proposer = taper("klopfenstein", substrate=BOARD, limits={"max_length": "40 mm", "grid": "0.01 mm"})
    result = proposer.review(proposer.topologies()[0])
    assert not result.violations and not result.passed
    assert 38e-3 < result.layout.ports[1].x <= 40e-3
    assert f"{np.degrees(np.arccosh(np.log(2) / 2 * 10**1.25)):.0f} deg" in proposer.explain_failure()


def test_no_taper_reaches_dc():
    with pytest.raises(SpecError, match="0 Hz"):
        taper("free", band=("0 Hz", "1 GHz")).topologies()


def test_a_miss_with_real_parts_is_no_worse_for_being_allowed_more_of_them():
    def worst(max_elements):
        goal = {"measure": "S11", "max": "-40 dB", "band": ["900 MHz", "930 MHz"]}
        spec = match(
            {"parallel": ["180 ohm", "1.2 pF"]}, goal, library=str(PARTS), max_elements=max_elements
        ).spec
        return optsynth.design(spec, fullwave=False).goals[0].worst

    assert worst(3) < worst(2) - 3
