"""The couplers and dividers of Fooks and Zakarevicius, on ideal lines unless a row has a substrate.

All that the book's design reaches is asked for at once. A row shows the first figure, and NaN for ours if any
other is worse than the book's.
"""

import math

import optsynth

BANDS = {10: (0.9, 1.1), 20: (0.8, 1.2), 33: (0.6667, 1.3333), 50: (0.5, 1.5)}
ROUNDING = (
    0.005  # dB or degrees: where the book's design is the optimum, its rounded figures can only be tied
)


def row(case, band, circuit, goals, figure, book, better, read, **more):
    def design():
        edges = [f"{edge} GHz" for edge in BANDS[band]]
        spec = {"name": "book", "band": edges, "circuit": circuit, "goals": goals, **more}
        result = optsynth.design(optsynth.Spec.model_validate(spec), fullwave=False)
        holds = not result.violations and min(goal.margin for goal in result.goals) >= -ROUNDING
        return read(result.goals[0]) if holds else math.nan

    return f"fooks-{case}, ±{band} %", figure, book, design, better


def matched(case, band, circuit, return_loss, others, **more):
    goals = [ceiling("S11", return_loss), *others]
    return row(
        case, band, circuit, goals, "return loss, dB", return_loss, "higher", lambda g: -g.worst, **more
    )


def ceiling(measure, loss):
    return {"measure": measure, "max": f"{-loss} dB"}


def floor(measure, loss):
    return {"measure": measure, "min": f"{-loss} dB"}


def window(measure, low, high, unit="dB"):
    return {"measure": measure, "min": f"{low} {unit}", "max": f"{high} {unit}"}


def hybrid(case, band, circuit, return_loss, isolation, through, coupled, split, phase=None):
    goals = [ceiling("S41", isolation), floor("S21", through), floor("S31", coupled)]
    goals.append(window("S21/S31", *(split if isinstance(split, tuple) else (-split, split))))
    goals += [window("phase(S21/S31)", -phase, phase, "deg")] if phase else []
    return matched(case, band, circuit, return_loss, goals)


def coupler(case, band, circuit, tightest, weakest):
    def spread(goal):
        """The span that is left of the book's when the margin is taken from both sides."""
        return goal.max - goal.min - 2 * goal.margin

    # Half the last digit of both limits is allowed for, since one section's spread cannot be bettered.
    goals, book = [window("S31", -weakest, -tightest)], weakest - tightest + 0.001
    return row(case, band, circuit, goals, "spread of the coupling, dB", book, "lower", spread)


def divider(case, band, sections, common, output, isolation, **more):
    """On lossless lines the path loss follows from the input's return loss, so it needs no goal."""
    goals = [ceiling("S22", output), ceiling("S32", isolation)]
    return matched(case, band, {"type": "wilkinson", "sections": sections}, common, goals, **more)


SQUARE, THREE_BRANCHES = ({"type": "branchline", "sections": sections} for sections in (1, 2))
STUBS = {**SQUARE, "port_stubs": True}
CLASSIC, MODIFIED = ({"type": "ring", "style": style} for style in ("classic", "modified"))
ONE, THREE = ({"type": "coupled_line", "sections": sections} for sections in (1, 3))
LANGE = {"type": "lange", "fingers": 4}
LOW_ARMS = {"limits": {"impedance": ["10 ohm", "65 ohm"]}}  # which brings in the split tee's input line

ROWS = [
    hybrid("txt-7.4-basic", 10, SQUARE, 14.338, 14.891, 3.6201, 3.043, 0.57713),
    hybrid("txt-7.4-basic", 20, SQUARE, 8.5255, 10.168, 5.1965, 3.3619, 1.8346),
    hybrid("txt-7.4-stubs-50", 10, STUBS, 18.281, 18.285, 3.1264, 3.1561, 0.029795),
    hybrid("txt-7.4-stubs-50", 20, STUBS, 6.7318, 8.7945, 6.2118, 3.8034, 2.4084),
    hybrid("txt-7.4-riblet", 10, STUBS, 19.128, 19.193, 3.0589, 3.1759, 0.11694),
    hybrid("txt-7.4-riblet", 20, STUBS, 6.4748, 8.4529, 6.3536, 3.9741, 2.3795),
    hybrid("exr-7.6", 10, THREE_BRANCHES, 27.246, 27.624, 3.2288, 2.9973, 0.39656),
    hybrid("exr-7.6", 20, THREE_BRANCHES, 14.679, 16.126, 4.2208, 2.9973, 1.7272),
    hybrid("txt-7.6-ring", 10, CLASSIC, 23.869, 24.643, 3.2404, 3.0103, 0.38584, 6.1404),
    hybrid("txt-7.6-ring", 20, CLASSIC, 15.004, 17.039, 4.1668, 3.0103, 1.6913, 10.515),
    hybrid("txt-7.7-modified-ring", 10, MODIFIED, 29.132, 19.018, 0.49401, 10.475, (9.757, 10.001), 6.7774),
    hybrid("txt-7.7-modified-ring", 20, MODIFIED, 26.993, 19.018, 0.57241, 10.475, (9.012, 10.001), 12.248),
    matched(
        "ex-8.2i",
        20,
        ONE,
        44.545,
        [window("S31", -19.411, -18.975), ceiling("S41", 25.403), ceiling("S41/S31", 5.9928)],
        substrate={"er": 2.5, "tand": 0, "height": "1.58 mm", "metal": {"thickness": "0 um"}},
        models={"dispersion": False, "loss": False, "discontinuities": False},
    ),
    coupler("ex-8.2ii", 20, ONE, 20.0, 20.432),
    coupler("ex-8.2ii", 33, ONE, 20.0, 21.238),
    coupler("ex-8.2ii", 50, ONE, 20.0, 22.989),
    coupler("ex-8.3", 20, THREE, 3.0103, 4.2389),
    coupler("ex-8.3", 33, THREE, 3.0103, 7.6959),
    coupler("ex-8.3", 50, THREE, 3.0103, 29.968),
    coupler("ex-8.4", 20, THREE, 19.997, 20.012),
    coupler("ex-8.4", 33, THREE, 19.997, 20.18),
    coupler("ex-8.4", 50, THREE, 19.997, 20.983),
    coupler("ex-8.5", 20, LANGE, 6.0206, 6.3515),
    coupler("ex-8.5", 33, LANGE, 6.0206, 6.9895),
    coupler("ex-8.5", 50, LANGE, 6.0206, 8.451),
    divider("txt-10.4-wilkinson", 20, 1, 19.283, 38.135, 19.116),
    divider("txt-10.4-wilkinson", 33, 1, 15.186, 29.166, 14.694),
    divider("txt-10.4-split-tee", 20, 1, 29.437, 24.244, 22.243, **LOW_ARMS),
    divider("txt-10.4-split-tee", 33, 1, 21.107, 20.865, 16.29, **LOW_ARMS),
    divider("txt-10.4-cohn", 20, 2, 25.91, 42.416, 27.316),
    divider("txt-10.4-cohn", 33, 2, 25.91, 39.556, 27.316),
]
