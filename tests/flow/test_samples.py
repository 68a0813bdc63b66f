"""The sample specs through the command line, with every file that a run writes."""

import json

import numpy as np
import pytest
import skrf

import optsynth
from optsynth.cli.main import run

MAIN = ("transformer-ideal", "transformer", "branchline", "lowpass", "whip-433", "gnss-l1", "impossible")
CIRCUITS = ("bandpass", "lna", "stripline-coupler", "wilkinson")


@pytest.mark.parametrize(
    "name", [*(f"main/{name}" for name in MAIN), *(f"circuits/{name}" for name in CIRCUITS)]
)
def test_a_sample_designs_and_its_design_analyses_alike(name, shared, tmp_path, capsys, monkeypatch):
    status = int("impossible" in name)
    spec = str(shared(f"specs/{name}.yaml"))
    assert run(["design", spec, "-o", str(tmp_path / "a"), "--json", "--no-fullwave"]) == status
    designed = json.loads(capsys.readouterr().out)
    written = json.loads((tmp_path / "a/result.json").read_text())
    assert designed["goals"] == written["goals"]
    assert designed["passed"] == (status == 0)

    monkeypatch.chdir(tmp_path)
    (tmp_path / "a").rename(tmp_path / "moved")
    assert run(["analyze", "moved/design.yaml", "-o", "b", "--json"]) == status
    margins = [goal["margin"] for goal in json.loads(capsys.readouterr().out)["goals"]]
    assert margins == pytest.approx([goal["margin"] for goal in designed["goals"]], abs=1e-9)

    f, s = skrf.io.Touchstone(next(tmp_path.glob("moved/response.s*p"))).get_sparameter_arrays()
    network = optsynth.analyze("moved/design.yaml").network
    assert np.allclose(f, network.f) and np.allclose(s, network.s, atol=1e-9)
    assert (tmp_path / "moved/layout.gbr").exists() == ("layout" in designed)
