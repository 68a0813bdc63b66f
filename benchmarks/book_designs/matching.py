"""Transformers, tapers, stubs and the amplifier of Fooks and Zakarevicius, chapters 6 and 11."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import optsynth
from optsynth.lines.base import Substrate
from optsynth.lines.planar import MEDIA
from optsynth.lines.synthesis import width_for

BANDS = ((0.8, 1.2), (0.6667, 1.3333), (0.5, 1.5))
TRANSFORMERS = {
    "fooks-ex-6.6": (200, 3, (33.102, 20.601, 11.825)),
    "fooks-exr-6.14-n1": (20, 1, (16.771, 12.737, 9.9515)),
    "fooks-exr-6.14-n2": (20, 2, (26.888, 18.582, 12.736)),
    "fooks-exr-6.14-n4": (20, 4, (46.769, 30.403, 18.525)),
}
OUT_OF_REACH = {"measure": "S11", "max": "-90 dB"}
"""So that the design uses all the size that it is allowed."""


def worst(band: tuple[float, float], goal: dict, **keys: object) -> float:
    spec = {"band": [f"{edge} GHz" for edge in band], "goals": [goal], **keys}
    return optsynth.design(optsynth.Spec.model_validate(spec), fullwave=False).goals[0].worst


def transformer(load: float, sections: int, band: tuple[float, float]) -> float:
    circuit = {"type": "transformer", "sections": sections}
    return -worst(band, OUT_OF_REACH, ports=["50 ohm", f"{load} ohm"], circuit=circuit)


def taper(wavelengths: float) -> float:
    """The book's is this many wavelengths of 50 ohm line long at the band's lower edge, and 4 at its upper."""
    board = Substrate(2.32, 0.5e-3, dispersion=0.0)
    width = width_for("microstrip", 50.0, board, 1e9, 0.0)
    wavelength = 2 * np.pi / MEDIA["microstrip"].single(width, 0.0, board, 1e9).gamma.imag
    return -worst(
        (1, 4 / wavelengths),
        OUT_OF_REACH,
        substrate={"er": 2.32, "tand": 0, "height": "0.5 mm", "metal": {"thickness": "0 um"}},
        models={"dispersion": False, "loss": False, "discontinuities": False},
        limits={"max_length": f"{wavelengths * wavelength * 1e3} mm"},
        ports=["50 ohm", "15 ohm"],
        circuit={"type": "taper"},
    )


def single_stub() -> float:
    circuit = {"type": "match", "parts": ["stubs"], "max_elements": 2}
    goal = {"measure": "vswr(1)", "max": 1.001}
    return worst((0.942, 1.0487), goal, ports=["50 ohm", "30+20j ohm"], circuit=circuit)


def amplifier() -> float:
    """The book's device, with its 200 ohm across the output."""
    row = "0.608883 -98.2363 4.12326 112.363 0.0329861 35.3631 0.490699 -33.6661"
    with tempfile.TemporaryDirectory() as folder:
        device = Path(folder) / "device.s2p"
        device.write_text(f"# GHz S MA R 50\n0.9 {row}\n1 {row}\n1.1 {row}\n")
        circuit = {"type": "amplifier", "device": str(device), "max_elements": 2}
        return worst((1, 1), {"measure": "S21", "min": "15.86 dB"}, circuit=circuit)


ROWS = [
    *(
        (
            case,
            f"return loss, dB, {band[0]:.2f} to {band[1]:.2f} f0",
            book,
            partial(transformer, load, n, band),
            "higher",
        )
        for case, (load, n, figures) in TRANSFORMERS.items()
        for band, book in zip(BANDS, figures, strict=True)
    ),
    *(
        (
            "fooks-txt-6.7-linear-taper",
            f"return loss, dB, {n} to 4 wavelengths",
            book,
            partial(taper, n),
            "higher",
        )
        for n, book in ((0.5, 15.679), (1, 19.998), (2, 25.056))
    ),
    ("fooks-exr-6.9", "VSWR, 0.942 to 1.049 f0", 1.2, single_stub, "lower"),
    ("fooks-ex-11.3-stabilised", "gain, dB, at f0", 15.606, amplifier, "higher"),
]
