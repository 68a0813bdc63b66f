import json
import subprocess
import sys

import pytest

from optsynth.cli.main import run
from optsynth.spec.examples import examples

PAD = """\
name: "[bold]pad"
band: 1 GHz
circuit:
  type: cascade
  elements:
    - {kind: resistor, value: 10 ohm}
goals:
  - {measure: S11, max: -20 dB}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pad.yaml").write_text(PAD)
    return tmp_path


def test_the_status_tells_met_from_missed(capsys, folder):
    assert run(["analyze", "pad.yaml"]) == 0
    shown = capsys.readouterr().out
    assert "[bold]pad" in shown and "-20.83 dB" in shown and "PASS" in shown
    assert run(["analyze", "pad.yaml", "--set", "goals.1.max=-21dB"]) == 1
    assert json.loads((folder / "out/pad/result.json").read_text())["passed"] is False


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["design", "absent.yaml"], "absent.yaml"),
        (["design", "pad.yaml", "--set", "bnad=1GHz"], "band"),
        (["design", "pad.yaml", "--set", "goals=null"], "goals"),
        (["analyze", "pad.yaml", "--set", "circuit={type: match}"], "optsynth design"),
        (["analyze", "pad.yaml", "-o", "pad.yaml"], "is a file"),
        (["yield", "pad.yaml"], "tolerances"),
        (["yield", "pad.yaml", "--samples", "0"], "samples"),
        (["init", "branchlin"], "branchline"),
        (["design"], "SPEC"),
    ],
)
def test_bad_input_gets_status_2_and_writes_nothing(arguments, message, capsys, folder):
    assert run(arguments) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out
    assert [path.name for path in folder.iterdir()] == ["pad.yaml"]


def test_a_design_is_not_overwritten_by_its_own_analysis(capsys, folder):
    run(["analyze", "pad.yaml", "-o", "."])
    before = (folder / "design.yaml").read_text() + "# mine\n"
    (folder / "design.yaml").write_text(before)
    assert run(["analyze", "design.yaml", "-o", "."]) == 2
    assert (folder / "design.yaml").read_text() == before


@pytest.mark.parametrize("failure", [KeyboardInterrupt, ZeroDivisionError])
def test_anything_else_gets_status_3_without_a_traceback(failure, monkeypatch, capsys):
    def fail(*_):
        raise failure

    monkeypatch.delenv("OPTSYNTH_DEBUG", raising=False)
    monkeypatch.setattr("optsynth.api.review_spec", fail)
    assert run(["analyze", "pad.yaml"]) == 3
    assert "Traceback" not in capsys.readouterr().err


@pytest.mark.parametrize("name", examples())
def test_every_example_copies_with_what_it_needs(name, folder):
    from optsynth.spec.reading import load, read_document

    assert run(["init", name]) == 0
    base = read_document(f"{name}.yaml").data.get("spec", f"{name}.yaml")
    assert load(base).goals


def test_init_keeps_a_file_that_the_user_has_changed(folder):
    (folder / "branchline.yaml").write_text("mine")
    assert run(["init", "branchline"]) == 2
    assert (folder / "branchline.yaml").read_text() == "mine"


def test_init_neither_follows_nor_replaces_a_broken_link(folder):
    (folder / "branchline.yaml").symlink_to("elsewhere.yaml")
    assert run(["init", "branchline"]) == 2
    assert (folder / "branchline.yaml").is_symlink() and not (folder / "elsewhere.yaml").exists()


def test_a_run_never_takes_an_example_for_its_own_file(folder):
    assert run(["init", "branchline"]) == run(["init", "branchline"]) == 0
    assert run(["analyze", "pad.yaml", "-o", "."]) == 0
    assert (folder / "branchline.yaml").exists()


def test_schema_prints_json(capsys):
    assert run(["schema"]) == 0
    assert "circuit" in json.loads(capsys.readouterr().out)["properties"]


def test_help_a_faulty_spec_and_analysis_do_not_import_jax():
    script = (
        "import sys; from optsynth.cli.main import run\n"
        "assert [run(a.split()) for a in ('--help', 'design pad.yaml --set x=1', 'analyze pad.yaml')] == [0, 2, 0]\n"
        "assert 'jax' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
