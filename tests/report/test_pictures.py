"""The pictures as data, against closed forms and against the verdict."""

import numpy as np
import pytest

import optsynth
from optsynth.report.charts import response_charts, yield_charts
from optsynth.report.picture import BOLD, Curve, make_axis, strokes
from optsynth.report.smith import smith_chart, smith_charts
from optsynth.report.traces import traces_of
from tests.report.outcomes import (
    EXAMPLES,
    ODD,
    QUARTER_WAVE,
    TRANSFORMER,
    classical,
    with_fullwave,
    with_study,
)


def charts_of(result):
    return response_charts(result, traces_of(result))


def curve_of(chart, label, source="design"):
    (curve,) = (c for c in chart.curves if (c.label, c.source) == (label, source))
    return curve


def line_input(load, gigahertz, impedance=70.7106781):
    tangent = np.tan(np.pi / 2 * gigahertz)
    return impedance * (load + 1j * impedance * tangent) / (impedance + 1j * load * tangent)


def test_the_response_is_against_the_terminations():
    (chart,) = charts_of(optsynth.analyze(TRANSFORMER))
    curve = curve_of(chart, "S11")
    z = line_input(100, curve.x)
    assert chart.x.unit == "GHz"
    np.testing.assert_allclose(10 ** (curve.y / 20), abs((z - 50) / (z + 50)), atol=1e-9)
    ((_, left, right, level, beyond),) = chart.limits
    assert (left, right, level) == (0.9, 1.1, -20) and beyond > level


@pytest.mark.parametrize("source", [50, 30 + 20j])
def test_the_smith_chart_shows_the_load_before_and_after(source):
    result = optsynth.analyze({**TRANSFORMER, "ports": [source, "80-30j ohm"]})
    smith = smith_chart(result, traces_of(result))
    before, after = smith.loci
    np.testing.assert_allclose(before.z, 80 - 30j)
    z = line_input(80 - 30j, after.f)
    np.testing.assert_allclose(after.z, z, rtol=1e-8)
    np.testing.assert_allclose(after.curve.x + 1j * after.curve.y, (z - np.conj(source)) / (z + source), 1e-8)
    assert (after.f[after.in_band].min(), after.f[after.in_band].max()) == (0.9, 1.1)
    assert smith.circles == ((0, pytest.approx(0.1)),)


def test_a_devices_chart_shows_what_it_sees_and_the_goal_round_what_it_wants():
    wanted = 8 - 6j
    result = optsynth.analyze({**TRANSFORMER, "ports": [{"present": wanted}, "80-30j ohm"]})
    _, smith = smith_charts(result, traces_of(result))
    dot, seen = smith.loci
    z = line_input(80 - 30j, seen.f)
    np.testing.assert_allclose(seen.curve.x + 1j * seen.curve.y, (z - 10) / (z + 10), 1e-8)
    assert dot.z == [wanted]
    ((centre, radius),) = smith.circles
    rim = centre + radius * np.exp(1j * np.arange(6))
    on_rim = 10 * (1 + rim) / (1 - rim)
    np.testing.assert_allclose(abs((on_rim - wanted) / (on_rim + np.conj(wanted))), 0.1)


def test_a_load_on_port_1_is_seen_from_port_2():
    result = optsynth.analyze({**TRANSFORMER, "ports": ["80-30j ohm", 50]})
    before, after = smith_chart(result, traces_of(result)).loci
    np.testing.assert_allclose(before.z, 80 - 30j)
    np.testing.assert_allclose(after.z, line_input(80 - 30j, after.f), rtol=1e-8)


def test_each_kind_of_measure_has_a_chart():
    charts = {chart.title: chart for chart in charts_of(optsynth.analyze(ODD["every-measure"]))}
    assert {"Detail", "Ratio", "Phase", "Group delay", "VSWR", "Noise figure", "Stability"} < set(charts)
    # A VSWR of 1.2 is a reflection of 1/11; losses turn their sign.
    levels = sorted(mask.level for mask in charts["S-parameters"].limits)
    assert levels == pytest.approx([20 * np.log10(1 / 11), -10, -1])
    assert charts["Group delay"].y.unit == "ps"
    assert charts["Group delay"].limits[0].level == pytest.approx(400)


@pytest.mark.parametrize("name", [*EXAMPLES, *ODD])
def test_every_limit_and_every_miss_is_in_view_and_on_its_curve(name):
    result = classical(optsynth.load(EXAMPLES[name])) if name in EXAMPLES else optsynth.analyze(ODD[name])
    charts = charts_of(result)
    for chart in charts:
        for mask in chart.limits:
            assert chart.y.low < mask.level < chart.y.high
            assert chart.x.low <= mask.left < mask.right <= chart.x.high
        for mark in chart.marks:
            curves = [c for c in chart.curves if c.colour == mark.colour and c.source == "design"]
            # Group delay is a difference over 1e-7 of the frequency, so it keeps about nine digits.
            assert any(np.interp(mark.x, c.x, c.y) == pytest.approx(mark.y, abs=1e-5) for c in curves)
    misses = sum(not mark.passed for chart in charts for mark in chart.marks)
    missed = sum(not goal.passed for goal in result.goals)
    assert misses >= missed and bool(misses) == bool(missed)
    assert bool(charts[0].limits) == bool(result.goals)


def test_a_band_narrower_than_the_sweeps_step_is_resolved():
    sweep = {"band": ["0.1 GHz", "9 GHz"], "points": 11}
    _, close = charts_of(optsynth.analyze({**TRANSFORMER, "band": ["1.05 GHz", "1.051 GHz"], "sweep": sweep}))
    x = curve_of(close, "S11").x
    assert close.x.unit == "MHz" and np.sum((x >= 1050) & (x <= 1051)) > 40


def test_a_filters_pass_band_is_shown_apart_from_its_stop_bands():
    result = with_study(classical(optsynth.load(EXAMPLES["bandpass"])))
    whole, *closer = charts_of(result)
    assert [chart.title for chart in closer] == ["Detail", "In the band"]
    assert all(c.x.high - c.x.low < (whole.x.high - whole.x.low) / 5 for c in closer)
    assert [len(c.limits) for c in yield_charts(result, traces_of(result)) if "S21" in c.title] == [1, 2]


def test_the_start_stands_beside_the_design_unless_it_is_the_same():
    line = {**QUARTER_WAVE, "impedance": {"start": "70 ohm", "min": "20 ohm", "max": "120 ohm"}}
    spec = optsynth.Spec.model_validate({**TRANSFORMER, "circuit": {"type": "cascade", "elements": [line]}})
    assert [trace.source for trace in traces_of(classical(spec))] == ["design"]
    start = curve_of(charts_of(classical(spec, 0.8))[0], "S11", "start")
    z = line_input(100, start.x, 56)
    np.testing.assert_allclose(10 ** (start.y / 20), abs((z - 50) / (z + 50)), atol=1e-9)


def test_both_states_of_a_switched_circuit_are_shown():
    chart = charts_of(classical(optsynth.load(EXAMPLES["phase-shifter"])))[0]
    assert not np.allclose(curve_of(chart, "S11@1").y, curve_of(chart, "S11@2").y, atol=1)


def test_a_fullwave_response_is_terminated_and_carries_the_marks():
    (chart,) = charts_of(with_fullwave(optsynth.analyze(TRANSFORMER), -0.03))
    solved, model = curve_of(chart, "S11", "full-wave"), curve_of(chart, "S11", "circuit model")
    assert model.x[model.y.argmin()] == pytest.approx(1.0)
    assert solved.x[solved.y.argmin()] == pytest.approx(0.97, abs=1e-3)  # half a step of its sweep
    assert chart.marks[0].y == pytest.approx(np.interp(1.1, solved.x, solved.y), abs=1e-3)


def test_a_fullwave_response_gives_delay_and_the_fitted_models_noise():
    charts = {c.title: c for c in charts_of(with_fullwave(optsynth.analyze(ODD["every-measure"]), 0.0))}
    solved, model = (
        curve_of(charts["Group delay"], "group_delay(S21)", s) for s in ("full-wave", "circuit model")
    )
    np.testing.assert_allclose(solved.y, np.interp(solved.x, model.x, model.y), rtol=0.03)
    assert {curve.source for curve in charts["Noise figure"].curves} == {"full-wave", "circuit model"}


def test_envelopes_keep_their_percentiles():
    result = with_study(optsynth.analyze(TRANSFORMER))
    (chart,) = yield_charts(result, traces_of(result))
    median = curve_of(chart, "S11", "median").y
    found = [(s.label, np.mean(s.lower.y - median), np.mean(s.upper.y - median)) for s in chart.spreads]
    assert found == [
        ("1 to 99 %", pytest.approx(-2), pytest.approx(2)),
        ("10 to 90 %", pytest.approx(-1), pytest.approx(1)),
    ]


def test_a_line_breaks_at_a_gap_and_at_a_wrap():
    curve = Curve("", "", "", BOLD, np.arange(6.0), np.array([-170, -179, 178, np.nan, 160, 150]))
    assert [x.tolist() for x, _ in strokes(curve, 180)] == [[0, 1], [2], [4, 5]]


@pytest.mark.parametrize(
    ("low", "high"),
    [(0, 0), (2.4, 2.4), (-63, 3), (1.57541, 1.57543), (-1e-15, 1e-15), (1, 2e12), (-0.61, -0.18)],
)
def test_ticks_are_distinct_and_say_where_they_are(low, high):
    found = make_axis("", low, high)
    assert found.low <= low <= high <= found.high and 2 <= len(found.ticks) <= 8
    for place, text in found.ticks:
        assert float(text.replace("−", "-")) == pytest.approx(place, abs=1e-6 * (found.high - found.low))
