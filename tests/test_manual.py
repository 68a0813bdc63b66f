"""The manual's Python runs as it is written."""

import re
from pathlib import Path

import numpy as np
import pytest

from optsynth.elements.kinds import KINDS

DOCS = Path(__file__).parents[1] / "docs"


def run_blocks(page, count=None):
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)[:count]:
        exec(compile(block, page.name, "exec"), names)
    return names


def test_circuits_in_python():
    names = run_blocks(DOCS / "python.md")
    assert names["s"].shape == (51, 2, 2)
    assert names["ideal"].bounds == {"z": (20, 120)}
    assert names["match"].problem().goals == names["spec"].problem().goals


def test_the_agreed_example_runs_as_it_stands(shared):
    names = run_blocks(shared("interface.md"))
    assert names["slope"] < 0  # a higher permittivity lowers the impedance
    assert np.isfinite(names["s"]).all()
    assert names["result"].values.keys() == {"first.w", "second.w"}
    assert not names["result"].violations


def test_an_element_of_ones_own():
    try:
        names = run_blocks(DOCS / "extending.md", count=1)
    finally:
        KINDS.pop("varactor", None)
    resonating = 1 / ((2e9 * np.pi) ** 2 * 50e-9)
    assert names["tuned"].values["v"] == pytest.approx(0.7 * ((2e-12 / resonating) ** 2 - 1), rel=0.02)
