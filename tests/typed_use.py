"""A user's program, which mypy checks and nothing runs. An ignore that is not needed is an error here."""

# mypy: warn-unused-ignores

from typing import assert_type

import jax
import numpy as np

import optsynth
from optsynth.arrays import ComplexArray, RealArray


def use_lines(board: optsynth.Substrate, er: jax.Array) -> None:
    wave = optsynth.lines.microstrip(board._replace(er=er), width=[1e-3, 2e-3], f=np.linspace(1e9, 2e9, 2))
    assert_type(wave.z0, ComplexArray)
    assert_type(wave.z0.real, RealArray)
    assert_type(optsynth.lines.width_for("microstrip", 50, board, 1e9), float)
    assert_type(optsynth.lines.width_for("microstrip", [50, 70], board, 1e9), RealArray)

    optsynth.lines.microstrip(board, width="1.1 mm", f=1e9)  # type: ignore[arg-type]
    optsynth.lines.microstrip(board, width=wave.z0, f=1e9)  # type: ignore[arg-type]
    optsynth.lines.range_warnings(optsynth.lines.cpw, board, width=1e-3, f=1e9)  # type: ignore[call-arg]
    optsynth.Substrate(er=3.66, height="20 mil")  # type: ignore[arg-type]
