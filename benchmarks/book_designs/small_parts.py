"""The phase shifters of Fooks and Zakarevicius, section 12.4, on ideal lines with ideal switches."""

from functools import cache, partial

import optsynth

# The style, the shift, and for each half-width of the band the book design's phase error and return loss.
CASES = {
    "fooks-txt-12.4-loaded-45": ("loaded", 45, {0.05: (0.279, 26.276), 0.1: (1.113, 19.632)}),
    "fooks-txt-12.4-loaded-22p5": ("loaded", 22.5, {0.05: (0.516, 29.478), 0.1: (2.145, 21.523)}),
    "fooks-txt-12.4-switched-90": ("switched", 90, {0.1: (0.21919, 28.603), 0.2: (1.6721, 16.54)}),
    "fooks-txt-12.4-switched-180": ("switched", 180, {0.1: (0.84074, 20.12), 0.2: (5.3461, 8.5731)}),
}


@cache
def designed(case: str, half: float) -> tuple[float, float]:
    """The phase error and return loss of a design whose goals are the book's figures."""
    style, shift, bands = CASES[case]
    error, return_loss = bands[half]
    goals = [
        {"measure": "phase(S21@1/S21@2)", "min": f"{shift - error} deg", "max": f"{shift + error} deg"},
        *({"measure": f"S11@{state}", "max": f"{-return_loss} dB"} for state in (1, 2)),
    ]
    band = [f"{1 - half} GHz", f"{1 + half} GHz"]
    spec = {"band": band, "circuit": {"type": "phase_shifter", "style": style}, "goals": goals}
    phase, *matches = optsynth.design(optsynth.Spec.model_validate(spec), fullwave=False).goals
    return abs(phase.worst - shift), -max(goal.worst for goal in matches)


def figure(case: str, half: float, place: int) -> float:
    return designed(case, half)[place]


ROWS = [
    (case, f"{name}, f0 ± {half:.0%}", book[place], partial(figure, case, half, place), better)
    for case, (_, _, bands) in CASES.items()
    for half, book in bands.items()
    for place, (name, better) in enumerate((("phase error, deg", "lower"), ("return loss, dB", "higher")))
]
