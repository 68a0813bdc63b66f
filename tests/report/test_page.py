"""What the page says, and the other ways to the same pictures."""

import html
import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import optsynth
from optsynth.layout.layers import Violation
from optsynth.report.page import render_page
from optsynth.result import RunnerUp
from tests.report.outcomes import EXAMPLES, ODD, TRANSFORMER, classical, with_fullwave, with_study

pyplot.switch_backend("agg")


def text_of(result, part):
    """The words in the element with this id, or None."""
    found = re.search(rf'<(section|p) id="{part}"[^>]*>(.*?)</\1>', render_page(result), re.DOTALL)
    return found and " ".join(html.unescape(re.sub(r"<[^>]*>", " ", found[2])).split())


def test_the_verdict_names_its_basis_and_the_tightest_goal():
    # |S11| of the quarter-wave line at 81 degrees: 50 / sqrt(150² + 4 · 50 · 100 · tan² 81°) is -25.16 dB.
    assert text_of(optsynth.analyze(TRANSFORMER), "verdict").startswith(
        "PASS The goal is met within the circuit model. Tightest: S11, with a margin of 5.16 dB"
    )
    assert text_of(optsynth.analyze(ODD["every-measure"]), "verdict").startswith("FAIL Goals missed: 3 of 8,")


def test_nothing_judged_is_no_pass():
    assert text_of(optsynth.analyze(ODD["no-goals"]), "verdict") == "NO GOALS The spec has no goals to judge."


@pytest.mark.parametrize("spec", [TRANSFORMER, ODD["no-goals"]])
def test_a_broken_rule_fails_whatever_the_goals_say(spec):
    result = replace(optsynth.analyze(spec), violations=(Violation("gap", "t1 is too close to t2"),))
    assert text_of(result, "verdict").startswith("FAIL The layout breaks 1 rule.")
    assert "t1 is too close to t2" in text_of(result, "rules")


def test_a_fullwave_miss_stands_beside_the_models_pass():
    result = with_fullwave(optsynth.analyze(TRANSFORMER), -0.1)
    assert text_of(result, "verdict").startswith("FAIL The goal is missed in full-wave simulation.")
    assert text_of(result, "goals").endswith(f"{result.goals[0].margin:.2f} dB 5.16 dB FAIL")
    assert "10.00 % lower in frequency" in text_of(result, "fullwave")


def test_like_parts_share_a_row():
    spec = optsynth.load(EXAMPLES["attenuator"], ["circuit.style=pi"])
    # A 10 dB pi pad has arms of 96.25 and 71.15 ohm.
    assert re.search(r"2 resistor 96.25 ohm.* R1, R3 1 resistor 71.15 ohm", text_of(classical(spec), "parts"))
    assert text_of(optsynth.analyze(TRANSFORMER), "parts") is None


def test_the_yield_is_never_rounded_up():
    words = text_of(with_study(optsynth.analyze(TRANSFORMER)), "yield")
    assert "99.9 % (99.0 to 100.0 %) of 5,000 boards" in words and "this is the centred one" in words
    assert "etch ±20 um, normal 75 % about 99 % −20 um parts: C1 ±5 %, uniform 25 % about 90 % +5 %" in words


def test_runners_up_notes_warnings_spec_and_seed_are_given():
    result = optsynth.analyze(TRANSFORMER)
    other = RunnerUp("one line", -1.234, result.netlist)
    result = replace(result, runners_up=(other,), notes=("a note",), warnings=("a warning",), seed=0)
    assert re.search(
        "this design: 5.16 dB .* one line -1.23 dB .*impedance 70.71 ohm", text_of(result, "runners-up")
    )
    assert "a note" in text_of(result, "notes") and "a warning" in text_of(result, "warnings")
    assert "Read the warnings (1)" in text_of(result, "verdict")
    assert "Lines are ideal" in text_of(result, "left-out")
    assert "{measure: S11, max: -20 dB}" in text_of(result, "spec")
    assert f"optsynth {optsynth.__version__}, seed 0" in render_page(result)


def test_a_goal_given_as_a_function_has_a_row():
    goal = optsynth.CustomGoal(lambda s, f: 0.01 - abs(s[:, 0, 0]), name="my <own>")
    result = optsynth.analyze(TRANSFORMER, goals=[goal])
    assert "Tightest: my <own>" in text_of(result, "verdict") and "my <own>" in text_of(result, "goals")


def test_saving_writes_the_page_with_no_heavy_import(tmp_path):
    script = (
        f"import sys, optsynth; optsynth.analyze({TRANSFORMER!r}).save(sys.argv[1]);"
        "print(*{'jax', 'matplotlib', 'scipy', 'skrf'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == ""
    assert (tmp_path / "report.html").read_text("utf-8") == render_page(optsynth.analyze(TRANSFORMER))
    assert "report.html" in json.loads((tmp_path / "result.json").read_text())["files"]


@pytest.mark.parametrize("name", ["phase-shifter", "one-frequency"])
def test_plot_draws_the_pages_pictures(name):
    result = (
        classical(optsynth.load(EXAMPLES[name]), 1.02) if name in EXAMPLES else optsynth.analyze(ODD[name])
    )
    result = with_study(replace(result, spec=result.spec.model_copy(update={"name": r"$\nonsense{$"})))
    figure, text = result.plot(), render_page(result)
    figure.canvas.draw()
    pyplot.close(figure)
    titles = [axes.get_title() for axes in figure.axes if not axes.get_title().startswith("Layout")]
    assert titles == re.findall("<figcaption>(.*?)</figcaption>", text)
    assert len(figure.axes) - len(titles) == bool(result.layout)
    lines = {line.get_label(): line for line in figure.axes[0].lines}
    for curve in json.loads(html.unescape(re.search('data-numbers="(.*?)"', text)[1]))["curves"]:
        drawn = lines[f"{curve['label']}, {curve['source']}"].get_ydata()
        np.testing.assert_allclose(drawn, curve["y"], atol=1e-4)  # the page keeps four decimals


def test_the_manual_names_every_file_and_key(tmp_path):
    def keys(value):
        if isinstance(value, dict):
            named = (
                item for key, item in value.items() if key not in ("variables", "deviations", "measures")
            )
            return {*value, *keys(list(named))}
        return {key for item in value for key in keys(item)} if isinstance(value, list) else set()

    result = with_study(with_fullwave(classical(optsynth.load(EXAMPLES["attenuator"]))))
    other = RunnerUp("the same", 1.0, result.netlist)
    replace(result, runners_up=(other,), violations=(Violation("gap", ""),)).save(tmp_path)
    record = json.loads((tmp_path / "result.json").read_text())
    # An element's own keys are the spec's, and the layout has a page of its own.
    record["elements"] = record["runners_up"][0]["elements"] = record["layout"] = None
    manual = (Path(__file__).parents[2] / "docs/results.md").read_text("utf-8")
    names = keys(record) | {name.replace(".s2p", ".sNp") for name in record["files"]}
    assert [name for name in names if f"`{name}`" not in manual] == []
