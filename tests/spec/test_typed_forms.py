"""What engineers type reads as its long form does, or is refused with the cause and no misleading hint."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from optsynth.calculator.line import calculate
from optsynth.errors import SpecError
from optsynth.goals.goal import parse_measure
from optsynth.spec.reading import Sources, load, read_document
from optsynth.spec.schema import json_schema
from optsynth.spec.text import suggestion
from optsynth.spec.units import parse_impedance, parse_quantity
from optsynth.studies.axes import values_of
from optsynth.studies.table import quantity_of


def cascade(element, variables=""):
    return f"circuit={{type: cascade, variables: {{{variables}}}, elements: [{{{element}}}]}}"


@pytest.mark.parametrize(
    ("unit", "value", "spellings"),
    [
        ("F", 4.7e-12, ["4p7", "4P7", "4.7p", "4,7p", "4.7 p", "4p7F", "4p70", "0n0047"]),
        ("H", 10e-9, ["10n", "10N", "10n0", "0µ01", "10n0H"]),
        ("ohm", 4.7, ["4R7", "4r7", "4.7R", "4.7 R", "4R7Ω"]),
        ("ohm", 2200.0, ["2k2", "2K2", "2.2k", "2k2 ohm", "0.0022meg"]),
        ("ohm", 1.05, ["1R05"]),
        ("ohm", 0.0, ["0R"]),
        ("Hz", 2.4e9, ["2.4G", "2.4g", "2G4", "2400M", "2400Meg", "2G4Hz"]),
        ("m", 35e-6, ["35u", "35µ"]),
        ("s", 1.5e-9, ["1n5", "1500p"]),
        ("", 10_000.0, ["10k", "0.01M"]),
        ("m", 1.0, ["1m", "1M"]),
        ("F", 1e-12, ["1e-12 f", "1e-12F"]),
        ("F", 10.0, ["10F"]),
        ("ohm", 4e7, ["4E7"]),
    ],
)
def test_shorthands(unit, value, spellings):
    assert [parse_quantity(text, unit) for text in spellings] == [value] * len(spellings)


@given(
    st.integers(0, 999), st.text("0123456789", min_size=1, max_size=3), st.sampled_from(["pF", "nH", "kohm"])
)
def test_a_letter_in_place_of_the_point_gives_the_very_same_float(whole, fraction, symbol):
    code, unit = f"{whole}{symbol[0]}{fraction}", symbol[1:]
    assert parse_quantity(code, unit) == parse_quantity(f"{whole}.{fraction} {symbol}", unit)


def test_an_impedance_in_r():
    assert {parse_impedance(text) for text in ("15R+j25", "15+25j R")} == {15 + 25j}


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1M", "ohm", "ambiguous: M may be milli, mega or metres; write 1 Mohm or 1 mohm"),
        ("2m2", "ohm", "write 2.2 mohm or 2.2 Mohm"),
        ("433m", "Hz", "ambiguous"),
        ("1m", "H", "ambiguous"),
        ("10f", "F", "ambiguous: f may be femto or farad; write 10 fF or 10 F"),
        ("4R7", "H", "is a resistance, but an inductance"),
        ("4p7H", "F", "is an inductance, but a capacitance"),
        ("10n", "ohm", "a resistance takes mohm, ohm"),
        ("1m5", "m", "a length takes"),
        ("-20 dBm", "dB", "unknown unit 'dBm'"),
    ],
)
def test_what_is_unclear_is_refused(text, unit, cause):
    with pytest.raises(SpecError, match=cause):
        parse_quantity(text, unit)


@pytest.mark.parametrize(
    "band",
    [
        "2400-2500 MHz",
        "2400 – 2500MHz",
        "2.4GHz-2.5GHz",
        "2400 MHz - 2.5 GHz",
        "2.4 GHz to 2.5 GHz",
        "2.4 to 2.5 GHz",
        "2.4..2.5 GHz",
        "2.4~2.5G",
        "2.4e9-2.5e9 Hz",
        "2400e-3-2500e-3 GHz",
        "[2.4, 2.5] GHz",
        "[2.4,2.5]GHz",
        "'[2.4, 2.5] GHz'",
        "[2.4, 2.5 GHz]",
        "[2.4-2.5 GHz]",
        "[2G4, 2.5G]",
        "[2400, 2500M]",
    ],
)
def test_a_band_wherever_one_stands(write, sample, band):
    write(f"parameters:\n  stop: {band}\ngoals: [{{measure: S21, max: -9, band: stop}}]", "own.yaml")
    goals = f"  - {{measure: S22, band: {band}, max: -9}}\n  - {{use: match, band: {band}}}\n  - use: own\n"
    spec = load(write(sample.replace("[2 GHz, 4 GHz]", band) + goals), [f"sweep.band={band}"])
    assert {spec.sweep.band, *(goal.band for goal in spec.problem().goals)} == {(2.4e9, 2.5e9)}


def test_a_band_from_dc_and_a_difference_in_a_goal(write):
    spec = load(write(), ["band=DC-6 GHz", "goals.1.band=2.5 GHz - 100 MHz"])
    assert (spec.band, spec.problem().goals[0].band) == ((0, 6e9), (2.4e9, 2.4e9))


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("band=900-2.4 GHz", "runs backwards"),
        ("band=2.4-2.5", "has no unit"),
        ("band=[2,4] GHz", "comma in '2,4 GHz' is ambiguous"),
        ("band=2,400-2,500 MHz", "ambiguous"),
        ("limits.impedance=1-2k", "give 1 its own unit"),
        ("ports.2={parallel: [1k, 2p2]}", "write 2.2 pH or 2.2 pF"),
        (cascade("kind: resistor, value: 2k", "k: 3"), r"write '2 * k'"),
        (cascade("kind: resistor, value: 1 + 4R7", "R7: 3"), r"write '4 * R7'"),
        (cascade("kind: resistor, value: r", "r: 1M"), "ambiguous"),
        (cascade("kind: resistor, value: 5", "unused: 4p7"), "nothing here tells its unit"),
        (cascade("kind: resistor, value: 5, package: 0603M"), "sizes in inches"),
        (cascade("kind: resistor, value: 5, package: 01005"), "sizes in inches"),
        ("goals.1.measure=mag(S21)", "may be linear or in dB"),
    ],
)
def test_refusals(refusal, override, cause):
    message = refusal(override)
    assert cause in message and "did you mean" not in message


@pytest.mark.parametrize(
    ("typed", "long"),
    [
        ("limits.impedance=20-120 ohm", "limits.impedance=[20 ohm, 120 ohm]"),
        ("limits.impedance=[20, 0.12 kohm]", "limits.impedance=[20 ohm, 120 ohm]"),
        ("limits.inductance=[1, 10] nH", "limits.inductance=[1 nH, 10 nH]"),
        ("limits.capacitance=0p5 to 10p", "limits.capacitance=[0.5 pF, 10 pF]"),
        ("ports=[50R, {parallel: [1k, 2 pF]}]", "ports=[50, {parallel: [1000, 2 pF]}]"),
        ("tolerances.etch=±20u", "tolerances.etch=20 um"),
        ("yield.samples=20k", "yield.samples=20000"),
        ("substrate.line=CPWG", "substrate.line=gcpw"),
        ("substrate.line=CB-CPW", "substrate.line=gcpw"),
        ("goals=[{use: low-pass, stopband: 5-6G}]", "goals=[{use: lowpass, stopband: [5 GHz, 6 GHz]}]"),
        ("goals=[{measure: dB(S(2,1)), min: -1}]", "goals=[{measure: S21, min: -1}]"),
        (cascade("kind: capacitor, value: 2 * 1p5"), cascade("kind: capacitor, value: 3 pF")),
        (cascade("kind: inductor, value: a", "a: 2n2"), cascade("kind: inductor, value: a", "a: 2.2 nH")),
        (
            cascade("kind: capacitor, value: 2 * c + 1p", "c: {start: 2p2, min: 1p, max: 10p}"),
            cascade("kind: capacitor, value: 2 * c + 1 pF", "c: {start: 2.2 pF, min: 1 pF, max: 10 pF}"),
        ),
        (
            cascade("kind: inductor, value: run * 250 nH/m", "run: 0.01m"),
            cascade("kind: inductor, value: run * 250 nH/m", "run: 10 mm"),
        ),
        *(
            (
                cascade(f"kind: resistor, value: 5, package: {a}"),
                cascade(f"kind: resistor, value: 5, package: {b}"),
            )
            for a, b in (("1005", "0402"), ("1608M", "0603"), ("0805_2012Metric", "0805"))
        ),
    ],
)
def test_a_short_form_is_written_as_its_long_form(write, typed, long):
    assert load(write(), [typed]).to_yaml() == load(write(), [long]).to_yaml()


@pytest.mark.parametrize(
    ("ours", "spellings"),
    [
        (
            "S21",
            ["S(2,1)", "s(2, 1)", "S[2,1]", "S2,1", "S_21", "dB(S21)", "DB(S(2,1))", "S21 (dB)", "S21_dB"],
        ),
        ("S21/S31", ["dB(S21/S31)", "dB(S(2,1)) - dB(S(3,1))"]),
        ("phase(S21@2/S21)", ["phase(S(2,1)@2/S(2,1))", "phase(S21@2) - phase(S21)"]),
        ("vswr(2)", ["VSWR(S22)", "VSWR2"]),
        ("insertion_loss(2,1)", ["Insertion Loss(S21)"]),
        ("noise_figure", ["NF", "noise figure"]),
    ],
)
def test_measures(ours, spellings):
    assert {parse_measure(text) for text in spellings} == {parse_measure(ours)}


@pytest.mark.parametrize("text", ["vswr(S21)", "dB(phase(S21))", "dB(S21)-phase(S31)", "S(12,1)", "S211"])
def test_what_is_no_measure(text):
    with pytest.raises(ValueError, match="not a measure"):
        parse_measure(text)


@pytest.mark.parametrize(
    ("typed", "known"),
    [
        ("RO4003", "RO4003C"),
        ("RO3006", "RO3003"),
        ("TLY-5A", "TLY-5"),
        ("aluminum", "alumina"),
        ("E48", "E24"),
        ("scpw", "cpw"),
        ("notch", "match"),
        ("min_length", "max_length"),
        ("len_b", "len_a"),
        ("widthB", "width"),
        ("1.5pF.s2p", "15pF.s2p"),
        ("amp_-40C.s2p", "amp_40C.s2p"),
        ("antenna_b.s1p", "antenna.s1p"),
    ],
)
def test_no_hint_names_another_thing(typed, known):
    assert suggestion(typed, [known]) == ""


@pytest.mark.parametrize("name", ["1.10", "1e3", "true", "+5", "rev #2", "a: b", "[draft] 2", "f [2, 3] GHz"])
def test_a_name_is_kept_as_typed(write, sample, name):
    spec = load(write(), [f"name={name}"])
    assert spec.name == load(write(spec.to_yaml(), "again.yaml")).name == name
    if name[0] != "[" and not {"#", ":"} & set(name):
        assert load(write(sample.replace("sample", name))).name == name


@pytest.mark.parametrize(("typed", "name"), [("a", "a.yaml"), ("a.yml", "a.yaml"), ("a.yaml", "a.yaml.txt")])
def test_a_file_with_a_hidden_suffix_is_suggested(write, sample, typed, name):
    with pytest.raises(SpecError, match=f"did you mean '{name}'"):
        load(write(sample, name).with_name(typed))


def test_a_long_file_name_is_the_name(write, sample):
    assert load(write(sample.replace("name: sample", ""), "x" * 80 + ".yaml")).name == "x" * 80


@pytest.mark.parametrize("path", [r"data\ant.s1p", r"Users\new\test.s1p", r"data\xband.s1p", r"my #2\u.s1p"])
def test_a_windows_path(write, sample, load_file, path):
    file = load_file(path.replace("\\", "/"))
    for typed in (path, path.replace("\\", "\\\\")):
        assert load(write(sample.replace("20 ohm", f'"{typed}"'))).ports[1].data.path == file
    for typed in (path, f'"{path}"'):
        assert load(write(), [f"ports.2={typed}"]).ports[1].data.path == file


def test_the_escapes_that_programs_write_are_still_read(write):
    text = r'{a: "caf\xE9\\\u00b5.s1p", b: "50\_ohm", name: "a\tb", c: "\\server\share\a.s1p"}'
    expected = ["café\\µ.s1p", "50\xa0ohm", "a\tb", r"\\server\share\a.s1p"]
    assert list(read_document(write(text)).data.values()) == expected


@pytest.mark.parametrize(
    ("ends", "values"),
    [
        (("1n", "2n"), ["1n", "1.5n", "2n"]),
        (("900M", "1.1G"), ["900M", "1000M", "1100M"]),
        ((100, "1k1"), ["0.1k", "0.6k", "1.1k"]),
        (("1p", "2 pF"), ["1 pF", "1.5 pF", "2 pF"]),
        (("50R", "1k"), ["50 ohm", "525 ohm", "1 kohm"]),
    ],
)
def test_a_studys_range(ends, values):
    assert values_of({"from": ends[0], "to": ends[1], "points": 3}, Sources()) == values


def test_a_studys_table_has_the_number():
    assert [quantity_of("band", text)[0] for text in ("900M", "2G4", "2m")] == [9e8, 2.4e9, 2]


def test_the_calculators_flags():
    board = {"er": "4", "height": "1mm", "gap": "0.2mm"}
    typed = calculate("cpwg", frequency="2.4G", impedance="50R", thickness="18u", **board)
    assert typed == calculate("gcpw", frequency="2.4GHz", impedance="50", thickness="18um", **board)


def test_the_schema_allows_them(write):
    text = """\
    band: 2400-2483.5 MHz
    substrate: {er: 4, height: 1 mm, line: cpwg}
    circuit: {type: cascade, elements: [{kind: inductor, value: 10n, package: 1005}]}
    limits: {impedance: 20-120 ohm}
    yield: {samples: 10k}
    """
    Draft202012Validator(json_schema()).validate(read_document(write(text)).data)
