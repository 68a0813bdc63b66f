"""Branch-line couplers that are matched and isolated at their centre, by even and odd modes."""

import math

import numpy as np

# The inner branches' admittance is the first root on a grid, from 0 to this many times the main's square.
_INNER_RANGE, _INNER_POINTS = 3.0, 3001
_RAISE = (
    0.7  # of the weaker output's share of the power: 1.35 for two sections at 3 dB, near the usual root of 2
)


def branchline_admittances(sections: int, split: float, main: float = 1.0) -> tuple[list[float], list[float]]:
    """Normalised admittances of the through sections and of the branches, for through over coupled power in dB.

    All inner branches are alike. `main` chooses the through sections' admittance where there is a choice, which
    is from two sections on.
    """
    coupled = 1 / math.sqrt(1 + 10 ** (split / 10))
    through = math.sqrt(1 - coupled**2)
    if sections == 1:
        return [1 / through], [coupled / through] * 2
    # Between the outer branches the even mode's matrix is [[a, jb], [jc, a]], and the outer ones leave b alone.
    inner = np.linspace(0, _INNER_RANGE * main**2, _INNER_POINTS)
    a, b = np.zeros_like(inner), np.full_like(inner, 1 / main)
    for _ in range(sections - 1):
        a, b = -b * main, (a - b * inner) / main
    miss = np.abs(b) - (through if sections % 2 else coupled)
    first = int(np.argmax(miss[:-1] * miss[1:] <= 0))
    share = miss[first] / (miss[first] - miss[first + 1])
    branch, a0, b0 = (float(x[first] + share * (x[first + 1] - x[first])) for x in (inner, a, b))
    roots = [(a0 + sign * math.sqrt(max(1 - b0**2, 0.0))) / b0 for sign in (1, -1)]
    outer = min((root for root in roots if root > 0), default=branch / 2)
    return [main] * sections, [outer, *[branch] * (sections - 1), outer]


def main_admittances(sections: int, split: float) -> list[float]:
    """Choices of `main`. A higher one widens the band, but too high a one leaves no design with this split."""
    if sections == 1:
        return [1.0]
    weaker = 1 / (1 + 10 ** (abs(split) / 10))
    return [1.0, 1 + _RAISE * weaker / (sections - 1)]


def port_stub_admittance(split: float) -> float:
    """Of the open half-wave stubs, a quarter wave from each port, that flatten one section's match.

    Riblet's condition at 90 degrees, as restated in Fooks and Zakarevicius, (7.31).
    """
    ratio = math.sqrt(1 + 10 ** (split / 10))  # of the through and the branch admittance
    return math.sqrt((ratio + 1) / (ratio - 1)) / 2
