"""The patch's transmission-line model: against the book, closed forms and finite differences."""

import jax
import numpy as np
import pytest
import shapely

import optsynth
from optsynth.elements.antennas.patch import PatchSizes, patch_waves, resonator
from optsynth.elements.antennas.pattern import CUT_ANGLES, PHI, THETA, Pattern, modelled_pattern
from optsynth.elements.antennas.polarisation import ratio_of_hands, split_polarisation
from optsynth.families.antennas.synthesis import resonance_of, resonant_length, tuned_patch
from optsynth.goals.goal import Goal
from optsynth.goals.measures import values
from optsynth.layout.drawing import draw
from optsynth.layout.etching import as_etched
from optsynth.layout.layers import TOP_COPPER
from optsynth.lines.base import C0
from optsynth.lines.formulas.microstrip import microstrip
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from tests.building import analysis, element, spec_of

MM = 1e-3
ROGERS = optsynth.Substrate(3.55, 1.524 * MM, 0.0027, 35e-6)
INSET = {"width": 41 * MM, "length": 32 * MM, "feed_width": 3.4 * MM, "inset": 10 * MM, "gap": 1.1 * MM}
SQUARE = {"width": 32 * MM, "length": 32 * MM, "feed_width": 0.6 * MM, "corner": 3 * MM}


def resonance(width, length, substrate):
    """Where the resistance at an edge that is fed by a hair peaks."""
    f = np.linspace(0.85, 1.05, 2001) * C0 / (2 * length * np.sqrt(substrate.er))
    reflection, _, _ = patch_waves(PatchSizes(width, length, 0.1 * MM), "linear", substrate, f)
    return f[((1 + reflection) / (1 - reflection)).real.argmax()]


def test_exercise_10_5_has_the_books_two_resonances():
    board = optsynth.Substrate(2.5, 1.5 * MM)
    found = resonance(48 * MM, 50 * MM, board), resonance(50 * MM, 48 * MM, board)
    assert found == pytest.approx((1.889e9, 1.964e9), rel=0.03)
    assert found[1] / found[0] == pytest.approx(1.964 / 1.889, rel=0.003)
    assert resonant_length(48 * MM, board, 1.889e9) == pytest.approx(50 * MM, rel=0.03)


def test_the_pattern_is_as_the_book_describes_it():
    """Section 10.7: with an eps_eff of 2 the wave is 0.7 of that in air, and the edges' fields never cancel."""
    board, f = optsynth.Substrate(2.1, 0.8 * MM), 3e9
    width = C0 / f / 3
    length = resonant_length(width, board, f)
    assert 2 * length * f / C0 == pytest.approx(0.7, abs=0.03)
    pattern = modelled_pattern(PatchSizes(width, length, MM), "linear", board, f, (1, 0))
    (along, cross), _ = pattern.cuts
    above_board = abs(CUT_ANGLES) <= 80
    assert along[above_board].min() > 0.1 * along.max()
    assert along.argmax() == len(CUT_ANGLES) // 2
    assert cross.max() < 1e-12  # polarised along the length


def test_the_two_closed_forms_of_the_directivity_agree():
    f, (width, length) = 2.45e9, (41 * MM, 32 * MM)
    integrated = modelled_pattern(PatchSizes(width, length, MM), "linear", ROGERS, f, (1, 0)).directivity
    series = resonator(microstrip(width, ROGERS, f), width, length, ROGERS, f).directivity
    assert integrated == pytest.approx(series, rel=0.06)


def test_a_cosine_pattern_has_its_textbook_directivity():
    """Power that goes with cos^n over a half space gives 2 (n + 1)."""
    assert Pattern.of(1e9, np.cos(THETA), 0 * PHI, "linear").directivity == pytest.approx(6, rel=1e-3)


def test_a_field_that_turns_from_x_to_y_is_right_handed():
    """cos(wt) along x and sin(wt) along y are the phasors 1 and -j."""
    x, y = np.array([1.0 + 0j]), np.array([-1j])
    assert np.abs(split_polarisation(x, y, "right")).ravel() == pytest.approx([np.sqrt(2), 0])
    ratio = abs(ratio_of_hands(x, y / 2, "right"))
    assert (1 + ratio) / (1 - ratio) == pytest.approx(2)  # an ellipse with the axes 1 and 1/2
    assert abs(ratio_of_hands(x, y / 2, "left")) > 1
    assert abs(ratio_of_hands(x, -y / 2, "linear")) == pytest.approx(ratio)


def test_the_corners_that_make_it_circular_are_those_of_cavity_theory():
    """The area cut off is 1 / 2Q of the patch's. On a thin board the fringes add little to either."""
    board, f = optsynth.Substrate(4.4, 0.2 * MM, 0.02, 35e-6), 1e9
    sizes = tuned_patch("right", board, f, 0.2 * MM, 0.0, None)
    q, _ = resonance_of(sizes.width, sizes.length, board, f)
    assert sizes.corner**2 / (sizes.width * sizes.length) == pytest.approx(0.5 / q, rel=0.15)


def test_a_wave_of_the_wrong_hand_has_the_worst_axial_ratio():
    goal, f = Goal("axial_ratio", 2.45e9, max=3), np.linspace(2.4e9, 2.55e9, 151)
    response = analysis([element("patch", "p1", polarisation="right", **SQUARE)], Board(ROGERS)).response(f)
    assert values(goal, response).min() < 3
    mirrored = response.far._replace(ratio_of_hands=1 / response.far.ratio_of_hands)
    assert values(goal, response._replace(far=mirrored)).min() == pytest.approx(60)


@pytest.mark.parametrize("seed", range(12))
def test_it_is_passive_and_finite_and_radiates_no_more_than_it_takes(seed):
    rng = np.random.default_rng(seed)
    board = optsynth.Substrate(rng.uniform(2, 10), rng.uniform(0.2, 1.6) * MM, conductivity=np.inf)
    polarisation = ("linear", "right", "left")[seed % 3]
    length = 30 * MM
    shares = rng.uniform(0.8, 1.3), 1, rng.uniform(0.02, 0.1), seed % 2 * 0.3, seed % 2 * 0.03, 0.08
    sizes = PatchSizes(*(length * np.array(shares)))
    f0 = C0 / (2 * length * np.sqrt(board.er))
    f = np.r_[1e-3, np.geomspace(1e6, 10 * f0, 50), f0 * np.linspace(0.9, 1.1, 400)]
    reflection, x, y = patch_waves(sizes, polarisation, board, f)
    assert np.isfinite([reflection, x, y]).all()
    assert abs(reflection).max() < 1 + 1e-9
    sides = (sizes.width, length), (length, sizes.width)
    along, across = (resonator(microstrip(w, board, f), w, side, board, f).directivity for w, side in sides)
    assert np.all(abs(x) ** 2 / along + abs(y) ** 2 / across < 1 - abs(reflection) ** 2 + 1e-9)


def test_the_realised_gain_counts_the_mismatch_to_the_ports_own_impedance():
    f, goal, patch = (
        np.array([2.44e9]),
        Goal("antenna_gain", 2.44e9, min=0),
        [element("patch", "p1", **INSET)],
    )
    gains = []
    for source in (50, 20 - 35j):
        response = analysis(patch, Board(ROGERS), [source]).response(f)
        gains.append(values(goal, response) - 10 * np.log10(1 - abs(response.s[0, 0, 0]) ** 2))
    assert gains[0] == pytest.approx(gains[1], abs=1e-9)


def test_a_pad_before_it_takes_its_loss_from_the_gain():
    f, goal = np.array([2.44e9]), Goal("antenna_gain", 2.44e9, min=0)
    pad = [  # 6.02 dB
        element("resistor", "p1 a", value=50 / 3),
        element("resistor", "a gnd", value=200 / 3),
        element("resistor", "a b", value=50 / 3),
    ]
    bare, padded = (
        values(goal, analysis(elements, Board(ROGERS)).response(f))
        for elements in ([element("patch", "p1", **INSET)], [*pad, element("patch", "b", **INSET)])
    )
    assert bare - padded == pytest.approx(20 * np.log10(2), abs=1e-6)


@pytest.mark.slow
def test_its_slopes_are_those_of_finite_differences():
    f, sizes = np.array([2.44e9]), np.array([28, 32, 3.4, 8, 1.1, 3]) * MM

    def waves(sizes):
        return jax.numpy.stack(patch_waves(PatchSizes(*sizes), "right", ROGERS, f))

    step = 1e-8 * np.array([1, -2, 3, 1, -1, 2])
    _, slope = jax.jit(lambda at, along: jax.jvp(waves, (at,), (along,)))(sizes, step)
    assert np.asarray(slope) == pytest.approx(
        np.asarray(waves(sizes + step) - waves(sizes - step)) / 2, rel=1e-5
    )


@pytest.mark.parametrize("keys", [INSET, {**INSET, "polarisation": "left", "corner": 3 * MM}])
def test_etching_does_to_the_model_what_it_does_to_the_copper(keys):
    etch, f = 0.1 * MM, np.linspace(2.4e9, 2.5e9, 5)
    changes = {"width": 1, "length": 1, "feed_width": 1, "gap": -1, "corner": 1 - np.sqrt(0.5)}
    grown = keys | {key: keys[key] + share * etch for key, share in changes.items() if key in keys}
    drawn, redrawn = (Netlist((element("patch", "p1", **each),)) for each in (keys, grown))

    def copper(layout):
        whole = shapely.union_all([shapely.Polygon(area.points) for area in layout[TOP_COPPER]])
        return shapely.transform(whole, lambda points: points - layout.ports[0][:2])

    etched = copper(as_etched(draw(drawn, Board(ROGERS)), etch))
    assert etched.hausdorff_distance(copper(draw(redrawn, Board(ROGERS)))) < 1e-7
    assert analysis(drawn, Board(ROGERS, etch=etch)).s(f) == pytest.approx(
        analysis(redrawn, Board(ROGERS)).s(f)
    )


def own_patch(substrate=(), **keys):
    patch = {"kind": "patch", "nodes": ["p1"], "width": "41 mm", "length": "32 mm", "feed_width": "3.4 mm"}
    return spec_of(
        band="2.45 GHz",
        substrate={"material": "RO4003C", "height": "1.524 mm", **dict(substrate)},
        circuit={"type": "netlist", "elements": [patch | keys]},
    )


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"corner": "3 mm"}, "give polarisation"),
        ({"polarisation": "left"}, "needs corner"),
        ({"inset": "5 mm"}, "lacks gap"),
        ({"inset": "33 mm", "gap": "1 mm"}, "less than its length"),
        ({"inset": "5 mm", "gap": "20 mm"}, "no room for the feed"),
        ({"substrate": {"cover": "10 mm"}}, "under a lid"),
        ({"substrate": {"line": "stripline"}}, "needs microstrip"),
    ],
)
def test_a_patch_that_cannot_be_is_refused(keys, cause):
    with pytest.raises(optsynth.SpecError, match=cause):
        own_patch(**keys)


def test_it_warns_beyond_its_range_and_not_within_it():
    assert not optsynth.analyze(own_patch()).warnings
    (warning,) = optsynth.analyze(own_patch(width="60 mm")).warnings
    assert "holds for a width of" in warning
