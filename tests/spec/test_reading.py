import subprocess
import sys

import pytest

from optsynth.errors import SpecError
from optsynth.network.terminations import Fixed
from optsynth.spec.reading import Sources, load, read_document, validate


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(write, sample, encoding, line_end):
    text = sample.replace("0.508 mm", "508 µm").replace("-20", "–20").replace("\n", line_end)
    spec = load(write(text.encode(encoding), "other.yaml"))
    assert (spec.problem(), spec.warnings) == (load(write()).problem(), [])


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("[2 GHz, 4 GHz]", "[2000 mhz,4e9Hz]"),
        ("[2 GHz, 4 GHz]", "\n  - 2,0 GHz\n  - 4GHz"),
        ("RO4350B", "“ro4350b”"),
        ("0.508 mm", "20mil, metal: {thickness: 1 oz}"),
        ("[50 ohm, 20 ohm]", "[50,20]"),
        ("20 ohm", "20 + j0 Ω"),
        ("S11, max: -20 dB", "s11, max: −20dB"),
        ("  - {", "\u00a0\u00a0– {"),
        ("band: ", "band:\t"),
        ("name: sample", "```yaml\n---\nname: sample"),
        ("{measure: S11, ", "{<<: {measure: S11, max: 0}, "),
    ],
)
def test_spellings(write, sample, clean, typed):
    assert (
        load(write(sample.replace(clean, typed).encode(), "other.yaml")).problem() == load(write()).problem()
    )


def test_a_stray_byte_does_not_spoil_the_rest(write, sample):
    assert load(write(b"# 25 \xb0C\n" + sample.replace("20 ohm", "20 Ω").encode())).ports[1] == Fixed(20)


def test_a_guessed_code_page_is_said(write, sample):
    spec = load(write(sample.replace("sample", "фильтр").encode("cp1251")))
    assert "was read as Windows-1252" in spec.warnings[0]


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("[2 GHz, 4 GHz]", "[2,4 GHz]", ":2: band: the comma in '2,4 GHz' is ambiguous"),
        ("20 ohm]", "20,5]", ":4: ports: the comma in '20,5' is ambiguous"),
        ("0.508 mm", "0,508 mm", ":3: substrate.height: the comma in '0,508 mm' is ambiguous"),
        ("0.508 mm", "0.508", ":3: substrate.height: '0.508' has no unit"),
        ("height: ", "height:", "needs a space after the colon"),
        ("  - {", "\t- {", ":7: the line is indented with a tab"),
        ("ports:", "band: 1 GHz\nports:", ":4: band: the key is repeated; it is also on line 2"),
        ("substrate", "substrat", ":3: substrat: unknown key 'substrat'; did you mean 'substrate'?"),
        ("sections", "section", ":5: circuit.section: unknown key 'section'; did you mean 'sections'?"),
        (
            "transformer",
            "transfomer",
            "circuit.type: unknown circuit type 'transfomer'; did you mean 'transformer'?",
        ),
        ("RO4350B", "RO4530B", "unknown material 'RO4530B'; choose from RO4350B"),
        ("max: -20 dB", "max: ", ":7: goals.1.max: has no value"),
        ("4 GHz]", "4 GHz", ":2: a bracket opened here is not closed"),
        ("S11, max:", "vswr(1, max):", ":7: goals.1: a parenthesis is out of place"),
        ("name: sample", "format: 2\nnew_key: 1", ":1: format: 2 is newer"),
        ("name: sample", "name: !!python/object:os.system x", "tag"),
        ("name: sample", "name: &a [*a]", "names nothing above it"),
        ("name: sample", "name: a\n---", "a second document"),
        ("name: sample", "name: a\x07", ":1: holds the control character"),
        ("name: sample", "name: " + "[" * 5000, "nested deeper than the limit"),
        ("name: sample", "sweep: {points: 1e9}", "sweep.points: must be a whole number from 1 to 100001"),
        ("name: sample", "yield: {samples: 1e12}", "yield.samples: must be a whole number"),
        ("name: sample", "#" * 1_000_001, "larger than the limit"),
    ],
    ids=lambda value: value[:24],
)
def test_faults_name_line_key_and_cause(refusal, sample, clean, typed, message):
    assert message in refusal(text=sample.replace(clean, typed))


def test_aliases_cannot_multiply_without_bound(refusal):
    levels = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 10)]
    assert "aliases included" in refusal(text="\n".join(["a0: &a0 x", *levels]))


def test_several_faults_are_listed_together(refusal, sample):
    text = sample.replace("4 GHz", "4").replace("height", "hight").replace("-20 dB", "-20 mm")
    assert [line.split(":")[1] for line in refusal(text=text).splitlines()] == ["2", "3", "3", "7"]


@pytest.mark.parametrize("value", ["0", "many", "2.5", "true", "[1]"])
def test_a_count_gives_one_fault(refusal, value):
    [line] = refusal(f"circuit.sections={value}").splitlines()
    assert "circuit.sections: must be" in line and "or 'auto'" in line


def test_a_missing_file_and_a_folder(write):
    with pytest.raises(SpecError, match=r"no such file; did you mean 'spec\.yaml'"):
        load(write().with_name("spce.yaml"))
    with pytest.raises(SpecError, match="is a folder"):
        load(write().parent)


def test_overrides(write):
    changes = ["substrate.height=0.8mm", "ports=null", "ports.2=30ohm", "goals.2={measure: S21, min: -1 dB}"]
    problem = load(write(), [*changes, "limits.impedance=[20, 90]"]).problem()
    assert (problem.board.substrate.height, problem.limits.impedance) == (0.8e-3, (20, 90))
    assert (problem.ports, len(problem.goals)) == ((Fixed(50), Fixed(30)), 2)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("substrate.height=3", "(--set substrate.height=3): substrate.height: '3' has no unit"),
        ("limit.grid=1mm", "(--set limit.grid=1mm): limit: unknown key"),
        ("ports.0=30ohm", "counted from 1"),
        ("name.x=1", "has no part 'x'"),
        ("substrate.height", "needs KEY=VALUE"),
    ],
)
def test_a_faulty_override_is_named(refusal, override, message):
    assert message in refusal(override)


def test_variants_share_their_files_and_leave_the_document_alone(write, load_file):
    document = read_document(write()).with_value("ports.2", load_file().name)
    sources = Sources(document.path.parent)
    specs = [validate(document.with_value("substrate.er", er), sources) for er in (2.2, 3)]
    assert [spec.substrate.er for spec in specs] == [2.2, 3]
    assert specs[0].ports[1].data is specs[1].ports[1].data
    assert "er" not in document.data["substrate"]


def test_reading_imports_nothing_heavy(write, load_file):
    code = (
        "import sys; from optsynth.spec.reading import load; load(sys.argv[1], sys.argv[2:]).to_yaml();"
        "print(*{'jax', 'scipy', 'skrf', 'matplotlib'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, write(), f"ports.2={load_file().name}"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == []
