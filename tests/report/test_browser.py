"""The page in Chromium. Each test also fails on a console message or a request for anything but the page."""

import re
import shutil
from dataclasses import replace

import pytest

import optsynth
from optsynth.layout.layers import Violation
from optsynth.report.page import render_page
from optsynth.result import RunnerUp
from tests.report.outcomes import EXAMPLES, ODD, TRANSFORMER, classical, with_fullwave, with_study

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = "gpu quic background-networking component-update sync"
HOSTILE = "</title></pre></script></svg>\"'><img src=x onerror=alert(1)><b id=planted>{{ 7*7 }} &amp; Ω"

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on the PATH")


@pytest.fixture(scope="module")
def tab():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{flag}" for flag in FLAGS.split())]
        tab = playwright.chromium.launch(executable_path=CHROMIUM, args=flags).new_page()
        tab.set_default_timeout(120_000)
        yield tab


@pytest.fixture
def show(tab, tmp_path):
    path, events = tmp_path / "report.html", []
    listeners = {
        "console": lambda message: events.append(message.text),
        "pageerror": lambda error: events.append(str(error)),
        "request": lambda request: events.append(request.url),
    }

    def show(text):
        path.write_text(text, "utf-8")
        tab.set_viewport_size({"width": 1100, "height": 800})
        tab.goto(path.as_uri())
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield show
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert events == [path.as_uri()]


def read_at(tab, picture, across, up=0.5):
    """The read-out with the pointer at these shares of the picture."""
    picture.scroll_into_view_if_needed()
    box = picture.bounding_box()
    tab.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])
    return " ".join(tab.locator("#readout").inner_text().split())


def overflow(tab, width):
    tab.set_viewport_size({"width": width, "height": 800})
    return tab.evaluate("document.documentElement.scrollWidth - innerWidth")


@pytest.mark.parametrize("name", [*EXAMPLES, *ODD])
def test_every_picture_answers_the_pointer_and_the_page_fits(show, name):
    result = (
        classical(optsynth.load(EXAMPLES[name]), 1.02) if name in EXAMPLES else optsynth.analyze(ODD[name])
    )
    tab = show(render_page(with_study(with_fullwave(result)) if name == "every-measure" else result))
    readings = tab.evaluate("""() => [...document.querySelectorAll("figure > svg")].map(svg => {
        const box = svg.getBoundingClientRect(), at = {clientX: box.left + box.width / 2, clientY: box.top + 99};
        readout.replaceChildren();
        svg.dispatchEvent(new PointerEvent("pointermove", at));
        const text = readout.innerText;
        svg.dispatchEvent(new PointerEvent("pointerleave"));
        return text;
    })""")
    assert len(readings) >= 2
    for reading in readings:
        assert re.match(r"(?s)-?[\d.]+ ([kMG]?Hz|deg).*\d\.\d", reading) and not re.search(
            "NaN|undefined", reading
        )
    assert tab.locator("#layout svg").count() == bool(result.layout)
    assert overflow(tab, 1100) <= 0 and overflow(tab, 360) <= 0


def test_the_pointer_reads_the_value_that_is_drawn_under_it(show):
    sweep = {"band": ["0.5 GHz", "1.5 GHz"], "points": 11}
    tab = show(render_page(optsynth.analyze({**TRANSFORMER, "sweep": sweep})))
    chart = tab.locator(".chart").first
    # At 54 degrees |S11| is 50 / sqrt(150² + 4 · 50 · 100 · tan² 54°), and S21 takes the rest of the power.
    assert read_at(tab, chart, 0.1) == "0.6 GHz design S11 -13.83 dB S21 -0.18 dB"
    # The cursor's dot, the mask and the worst point, each by the axis labels as they lie on the screen.
    levels = chart.evaluate("""svg => {
        const middle = shape => { const box = shape.getBoundingClientRect(); return box.top + box.height / 2; };
        const label = text => middle([...svg.querySelectorAll("text")].find(t => t.textContent === text));
        const level = query => -40 * (middle(svg.querySelector(query)) - label("0")) / (label("−40") - label("0"));
        return [".cursor circle", ".mask", ".worst"].map(level);
    }""")
    assert levels == pytest.approx([-13.83, -20, -25.16], abs=0.35)  # two pixels
    assert chart.evaluate("""svg => {
        const box = svg.querySelector(".cursor circle").getBoundingClientRect();
        const curves = [...svg.querySelectorAll(".curve")];
        curves.forEach(curve => (curve.style.pointerEvents = "stroke"));
        return curves.includes(document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2));
    }""")
    assert "load alone 100.0 + j0.0 Ω -9.5 dB" in read_at(tab, tab.locator(".smith"), 0.64)
    tab.mouse.move(1, 1)
    assert tab.locator("#readout").is_hidden()


def hostile_result(folder):
    load = folder / "a&b'.s1p"
    load.write_text("# GHz S RI R 50\n0.1 0.3 0\n9 0.3 0\n")
    strip = {"kind": "line", "width": "1 mm", "length": "9 mm"}
    spec = {
        **TRANSFORMER,
        "name": HOSTILE,
        "substrate": {"er": 3, "tand": 0.001, "height": "0.5 mm"},
        "ports": [50, str(load)],
        "circuit": {"type": "cascade", "elements": [strip]},
    }
    result = optsynth.analyze(spec)
    return replace(
        result,
        label=HOSTILE,
        goals=(replace(result.goals[0], measure=HOSTILE),),
        notes=(HOSTILE,),
        warnings=(HOSTILE, "W" * 300),
        violations=(Violation("gap", HOSTILE),),
        runners_up=(RunnerUp(HOSTILE, 1.0, result.netlist),),
    )


def test_text_from_a_spec_stays_text(show, tmp_path):
    tab = show(render_page(hostile_result(tmp_path)))
    assert tab.title() == f"{HOSTILE}: FAIL"
    for part in ("h1", ".subtitle", "#verdict", "#goals", "#notes", "#warnings", "#rules", "#runners-up"):
        assert HOSTILE in tab.locator(part).inner_text()
    assert "a&b'.s1p" in tab.locator("dl").inner_text()
    assert tab.locator("img, #planted").count() == 0 and tab.locator("script").count() == 1
    assert overflow(tab, 360) <= 0


def test_a_notebook_shows_the_page_at_its_full_height(show, tmp_path):
    tab = show('<!doctype html><meta charset="utf-8">' + hostile_result(tmp_path)._repr_html_())
    frame = tab.frame_locator("iframe")
    assert frame.locator("h1").inner_text() == HOSTILE and tab.locator("img, #planted").count() == 0
    tab.wait_for_function("frames[0].innerHeight >= frames[0].document.body.offsetHeight")


def test_in_print_nothing_is_cut_off(show):
    tab = show(render_page(with_study(classical(optsynth.load(EXAMPLES["wilkinson"])))))
    tab.emulate_media(media="print")
    spilt = overflow(tab, 688)  # A4 within its margins
    tab.emulate_media(media="screen")
    assert spilt <= 0
