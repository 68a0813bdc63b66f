"""The filters of Fooks and Zakarevicius, chapter 9.

Each of the book design's figures is made a goal, so ours is as good only if it holds all of them at once.
"""

from functools import cache, partial

import optsynth

# Rows of (figure, measure, band in GHz, the book's value in dB).
STEPPED = [
    ("return loss to 1.5 GHz", "S11", (0, 1.5), 13.344),
    ("rejection at 3 GHz", "S21", (3, 3), 10.173),
    ("rejection, 3.69 to 6.42 GHz", "S21", (3.69, 6.42), 15.0),
    ("rejection, 4 to 6 GHz", "S21", (4, 6), 16.577),
    ("rejection at 5 GHz", "S21", (5, 5), 19.115),
]
COUPLED = [
    ("return loss, 1.95 to 2.05 GHz", "S11", (1.95, 2.05), 20.563),
    ("rejection at 2.5 GHz", "S21", (2.5, 2.5), 20.632),
    ("rejection, 3.5 to 4.5 GHz", "S21", (3.5, 4.5), 45.932),
]
COUPLED_MICROSTRIP = [
    ("return loss, 1.95 to 2.05 GHz", "S11", (1.95, 2.05), 14.502),
    ("rejection at 2.5 GHz", "S21", (2.5, 2.5), 18.846),
]
# A lossless loss of 0.11598 dB is a return loss of 15.792 dB.
NOTCH = [
    ("rejection over 6.74 MHz", "S21", (1.99663, 2.00337), 20.0),
    ("return loss, 1 to 1.8 GHz", "S11", (1, 1.8), 15.792),
    ("return loss, 2.2 to 3 GHz", "S11", (2.2, 3), 15.792),
]
CASES = {
    "fooks-ex-9.3": (
        STEPPED,
        {
            "circuit": {"type": "lowpass", "style": "stepped", "order": 5},
            "limits": {"impedance": ["25 ohm", "130 ohm"]},
        },
    ),
    "fooks-ex-9.4, ideal lines": (COUPLED, {"circuit": {"type": "bandpass", "style": "coupled", "order": 2}}),
    "fooks-ex-9.4, microstrip": (
        COUPLED_MICROSTRIP,
        {
            "circuit": {"type": "bandpass", "style": "coupled", "order": 2},
            "substrate": {"er": 2.5, "tand": 0, "height": "1.5 mm", "metal": {"thickness": "0 um"}},
            "models": {"dispersion": False, "loss": False, "discontinuities": False},
        },
    ),
    "fooks-ex-9.5": (NOTCH, {"circuit": {"type": "bandstop", "style": "coupled", "order": 1}}),
}


@cache
def design(case: str) -> optsynth.Result:
    figures, blocks = CASES[case]
    goals = [
        {"measure": measure, "max": f"-{book} dB", "band": [f"{f} GHz" for f in band]}
        for _, measure, band, book in figures
    ]
    return optsynth.design(optsynth.Spec.model_validate({**blocks, "goals": goals}), fullwave=False)


def ours(case: str, index: int) -> float:
    return -design(case).goals[index].worst


ROWS = [
    (case, f"{figure}, dB", book, partial(ours, case, index), "higher")
    for case, (figures, _) in CASES.items()
    for index, (figure, _, _, book) in enumerate(figures)
]
