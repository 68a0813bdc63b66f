"""The errors of the patch's transmission-line model against the planar field solver."""

from typing import NamedTuple

import numpy as np

from optsynth.elements.antennas.patch import patch_waves
from optsynth.elements.kinds.patch import drawn_sizes
from optsynth.families.antennas.synthesis import tuned_patch
from optsynth.fullwave.geometry import read_board
from optsynth.fullwave.planar.rational import sweep_adaptively
from optsynth.fullwave.planar.solver import Solution
from optsynth.fullwave.planar.stackup import Stackup
from optsynth.layout.drawing import draw
from optsynth.lines import Substrate
from optsynth.lines.base import C0
from optsynth.lines.formulas.microstrip import microstrip
from optsynth.lines.synthesis import width_for
from optsynth.network.board import Board
from optsynth.network.netlist import Element, Netlist

COUNT = 48
LAMINATES = ((2.2, 0.001), (3.0, 0.0013), (3.55, 0.0027), (4.4, 0.02), (6.15, 0.003), (10.2, 0.0023))
LEAD = 2.0  # heights of strip before the patch
SHIFT, MISFIT = 0.003, 0.06  # an error in frequency, and one in the waves, that count alike


class SolvedPatch(NamedTuple):
    """`waves` are the reflection at the patch's edge and the far field along x and y, at `f`."""

    patch: Element
    substrate: Substrate
    f: np.ndarray
    waves: np.ndarray


def random_patch(rng, number):
    """Every third is circular. Half have an inset, and the others the narrow feed of a transformer."""
    er, tand = LAMINATES[rng.integers(len(LAMINATES))]
    f = np.exp(rng.uniform(np.log(1e9), np.log(12e9)))
    height = np.exp(rng.uniform(np.log(0.005), np.log(0.028 if er < 5 else 0.018))) * C0 / f
    substrate = Substrate(er, height, tand, 35e-6)
    is_circular, has_inset = number % 3 == 2, number % 2 == 0
    length = C0 / (2 * f * np.sqrt(er)) - 0.6 * height
    keys = {"length": length, "width": length * (1.0 if is_circular else rng.uniform(0.8, 1.65))}
    keys["feed_width"] = width_for("microstrip", 50 if has_inset else rng.uniform(60, 110), substrate, f)
    if has_inset:
        keys |= {"inset": length * rng.uniform(0.1, 0.4), "gap": height * rng.uniform(0.5, 1.0)}
    if is_circular:
        keys |= {
            "polarisation": "right",
            "corner": length * np.sqrt((tand + 2 * height * f / C0 / er**0.5) / 2),
        }
        # The second mode is tuned to the first, as in a design.
        depth, notch = keys.get("inset", 0) / length, (keys["feed_width"] + 2 * keys.get("gap", 0)) / length
        keys["width"] *= 1 - 1.4 * depth * (depth + 0.7 * notch)
    return Element("patch", "patch", ("a",), keys), substrate, f


def designed_patch(rng):
    """A circular one with an inset, as the family starts it: few of random sizes have both modes in tune."""
    patch, substrate, f = random_patch(rng, 2)
    sizes = tuned_patch("right", substrate, f, patch["feed_width"], patch["gap"], rng.uniform(45, 75) + 0j)
    return (
        patch.with_keys(**{key: getattr(sizes, key) for key in ("width", "length", "inset", "corner")}),
        substrate,
        f,
    )


def solve_patch(patch, substrate, f, refine=1.0):
    lead = Element(
        "lead", "line", ("p1", "a"), {"width": patch["feed_width"], "length": LEAD * substrate.height}
    )
    copper = read_board(draw(Netlist((lead, patch)), Board(substrate)))
    solution = Solution(copper, Stackup(substrate), f, refine, is_antenna=True)
    reflection, *far = sweep_adaptively(solution.s, f)[:, :, 0].T
    z0, gamma = microstrip(lead["width"], substrate, f)
    cosh, sinh = np.cosh(gamma * lead["length"]), np.sinh(gamma * lead["length"])
    voltage, current = 1 + reflection, (1 - reflection) / 50
    voltage, current = cosh * voltage - z0 * sinh * current, cosh * current - sinh / z0 * voltage
    waves = np.array([(voltage - 50 * current) / 2, *far]) / ((voltage + 50 * current) / 2)
    return SolvedPatch(patch, substrate, f, waves)


def solve_patches(seed=0, count=COUNT):
    rng = np.random.default_rng(seed)
    drawn = [random_patch(rng, number) for number in range(count)]
    drawn += [designed_patch(rng) for _ in range(count // 4)]
    return [solve_patch(patch, board, f * np.linspace(0.88, 1.12, 601)) for patch, board, f in drawn]


def compare(solved):
    """How far the model's resonance lies above the solver's, and both sets of waves round it with that taken out.

    The waves are those of a source with the patch's own resistance, so that an edge feed counts like an inset.
    """
    patch, substrate, f, waves = solved
    impedance = 50 * (1 + waves[0]) / (1 - waves[0])
    source = max(50, impedance.real.max()) if not patch["inset"] else 50
    mismatch = (source - 50) / (source + 50)

    def from_source(waves):
        through = np.sqrt(1 - mismatch**2)
        return np.array([waves[0] - mismatch, *(through * waves[1:])]) / (1 - mismatch * waves[0])

    def modelled(at):
        return from_source(np.array(patch_waves(drawn_sizes(patch), patch["polarisation"], substrate, at)))

    def power(waves):
        return (abs(waves[1:]) ** 2).sum(axis=0)

    def centre(waves):
        return np.average(f, weights=power(waves) ** 4)

    found = from_source(waves)
    shift = centre(modelled(f)) / centre(found) - 1
    near = np.flatnonzero(power(found) > power(found).max() / 3)
    near = near[np.linspace(0, len(near) - 1, 9).astype(int)]
    return shift, modelled(f[near] * (1 + shift)), found[:, near]


def patch_errors(patches):
    errors = []
    for shift, modelled, found in map(compare, patches):
        scale = np.array([1, *[abs(found[1:]).max()] * 2])[:, None] * MISFIT * np.sqrt(found.shape[1])
        misfit = ((modelled - found) / scale).ravel()
        misfit /= (1 + abs(misfit) ** 2) ** 0.25  # a second mode of high Q may be off by more than its width
        gain = np.log((abs(modelled[1:]) ** 2).sum() / (abs(found[1:]) ** 2).sum()) / MISFIT
        errors += [shift / SHIFT, gain, *misfit.real, *misfit.imag]
    return np.array(errors)
