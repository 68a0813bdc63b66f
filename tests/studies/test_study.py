import re

import pytest

from optsynth.errors import SpecError
from optsynth.spec.examples import find_example
from optsynth.studies.study import read_study
from tests.studies.folders import write_load, write_study


def values(study):
    return [[change.value for change in row] for row in study.rows]


def test_each_case_meets_every_combination(tmp_path):
    text = "cases: [{name: a}, {name: b}]\nvary: {circuit.sections: [1, 2], ports.2: [60, 70]}"
    rows = values(read_study(write_study(tmp_path, text)))
    assert rows == [[name, count, z] for name in "ab" for count in (1, 2) for z in (60, 70)]


@pytest.mark.parametrize(
    ("axis", "expected"),
    [
        ("{from: 1, to: 3, points: 3}", [1, 2, 3]),
        ("{from: -0.3, to: 0.3, points: 3}", [-0.3, 0, 0.3]),
        ("{from: 900 MHz, to: 1.1 GHz, points: 3}", ["900 MHz", "1 GHz", "1.1 GHz"]),
        ("{from: 0, to: 20 um, points: 2}", ["0 mm", "20 um"]),
        ("{from: 1 oz, to: 2 oz, points: 2}", ["35 um", "70 um"]),
        ("{from: 7%, to: 1%, points: 3}", ["7.0%", "4.0%", "1.0%"]),
    ],
)
def test_a_range_keeps_its_kind_of_unit(tmp_path, axis, expected):
    assert values(read_study(write_study(tmp_path, f"vary:\n  x: {axis}"))) == [[x] for x in expected]


@pytest.mark.parametrize("axis", ["{files: loads}", "{files: loads/*.s1p}", "[loads/a.s1p, loads/b.s1p]"])
def test_loads_lie_beside_the_study_not_the_spec(tmp_path, axis):
    here = tmp_path / "run [1]"
    write_study(tmp_path, "")
    for folder, name, resistance in ((here, "b", 90), (here, "a", 80), (tmp_path, "a", 10)):
        write_load(folder / "loads" / f"{name}.s1p", resistance)
    (here / "loads" / "notes.txt").write_text("not a load")
    (here / "study.yaml").write_text(f"spec: ../base.yaml\nvary:\n  ports.2: {axis}")
    study = read_study(here / "study.yaml")
    assert values(study) == [["loads/a.s1p"], ["loads/b.s1p"]]
    assert [study.spec(row).ports[1].impedance(3e9) for row in study.rows] == pytest.approx([80, 90])


def test_the_command_line_overrides_set(tmp_path):
    path = write_study(tmp_path, "set: {circuit.sections: 3, ports.1: 40}\nvary: {ports.2: [60]}")
    study = read_study(path, ["circuit.sections=4"])
    spec = study.spec(study.rows[0])
    assert (spec.circuit.sections, [port.z for port in spec.ports]) == (4, [40, 60])
    with pytest.raises(SpecError, match=r"study.yaml:3: vary.ports.2: is set by the rows"):
        read_study(path, ["ports.2=70"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs 'vary' or 'cases'"),
        ("varry: {}", ":2: varry: unknown key 'varry'; did you mean 'vary'?"),
        ("vary: [1]", ":2: vary: needs keys and values"),
        ("vary:\n  a: []", ":3: vary.a: needs at least one value"),
        ("vary:\n  a: 3", ":3: vary.a: needs a list"),
        ("vary:\n  a: {from: 1, to: 2}", ":3: vary.a.points: is missing"),
        ("vary:\n  a: {from: 1, to: 2, points: 1}", ":3: vary.a.points: must be at least 2"),
        ("vary:\n  a: {from: 1 mm, to: 2 GHz, points: 2}", ":3: vary.a.to: must be a length"),
        ("vary:\n  a: {files: none/*.s1p}", ":3: vary.a.files: no Touchstone file"),
        (
            "vary:\n  a: &r {from: 1, to: 2, points: 1000}\n  b: *r",
            "makes 1,000,000 rows; the limit is 100,000",
        ),
        ("cases:\n  - {name: a}\n  - b", ":4: cases.2: needs keys and values"),
        ("cases: [{ports.2: 3}]\nvary: {ports: [[1, 2]]}", ":2: cases.1.ports.2: has no effect"),
        ("set: {band.x.y: 1}\nvary: {a: [1]}", "study.yaml:2: set.band.x.y"),
    ],
)
def test_faults_name_their_place(tmp_path, text, message):
    with pytest.raises(SpecError, match=re.escape(message)):
        read_study(write_study(tmp_path, text))


def test_a_spec_or_a_missing_spec_is_named(tmp_path):
    path = write_study(tmp_path, "vary: {a: [1]}")
    with pytest.raises(SpecError, match="is a spec, not a study"):
        read_study(tmp_path / "base.yaml")
    (tmp_path / "base.yaml").unlink()
    with pytest.raises(SpecError, match=r"study.yaml:1: spec: .*base.yaml: no such file"):
        read_study(path)


def test_the_example():
    study = read_study(find_example("transformer-study"))
    assert len({study.spec(row).to_yaml() for row in study.rows}) == 30


def test_the_sample_study(shared):
    study = read_study(shared("specs/studies/transformers.yaml"))
    last = study.spec(study.rows[-1])
    assert len(study.rows) == 1000
    assert (last.substrate.height, last.substrate.er, last.ports[1].z) == (0.762e-3, 6, 40)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("loads/*.s1p", ["UP.S1P", "a.s1p"]),
        ("*/*.S1P", ["UP.S1P", "a.s1p"]),
        ("loads/[t-v]?.s1p", ["UP.S1P"]),
    ],
)
def test_a_pattern_matches_names_in_either_case(tmp_path, pattern, names):
    for name in ("a.s1p", "UP.S1P", "._a.s1p", "b.s2p"):
        write_load(tmp_path / "loads" / name, 80)
    study = read_study(write_study(tmp_path, f"vary: {{ports.2: {{files: '{pattern}'}}}}"))
    assert [row[0].value for row in study.rows] == [f"loads/{name}" for name in names]
