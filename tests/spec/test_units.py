import pytest
from hypothesis import given
from hypothesis import strategies as st

from optsynth.errors import SpecError
from optsynth.spec.materials import find_material
from optsynth.spec.units import SYMBOLS, exact_quantity, format_quantity, parse_impedance, parse_quantity


@pytest.mark.parametrize(
    ("unit", "value", "spellings"),
    [
        ("Hz", 2.4e9, ["2.4 GHz", "2.4GHz", "2400 mhz", "2.4e9 Hz", "2,4 GHz", "2.4\u00a0GHZ"]),
        ("m", 0.508e-3, ["20mil", "20 mils", "0.02 in", "508 µm", "508 μm", "0,508 mm", ".508MM", "1/50 in"]),
        ("ohm", 50.0, [50, "50", "50 Ω", "50\u2126", "50 Ohms", "0.05 kohm", "50000 mohm", "5e-5 MΩ"]),
        ("dB", -20.0, [-20, "-20 dB", "−20 dB", "–20db", "- 20 dB"]),
        ("deg", 90.0, [90, "90°", "90 degrees"]),
        ("F", 2.2e-12, ["2.2 pF", "2200 fF", "2.2PF"]),
        ("S/m", 5.8e7, [5.8e7, "58 MS/m", "5.8e7 S/m"]),
        ("S/m", 2e-3, ["2 mS/m", "2000 µS/m"]),
        ("H/m", 250e-9, ["250 nH/m", "0.25uH/m"]),
        ("", 0.05, ["5%", "5 %", 0.05]),
        ("m", 0.0, [0, "0 um"]),
    ],
)
def test_spellings_give_the_very_same_float(unit, value, spellings):
    assert [parse_quantity(text, unit) for text in spellings] == [value] * len(spellings)


@pytest.mark.parametrize(
    ("value", "unit", "cause"),
    [
        (0.762, "m", "has no unit"),
        ("2.4e9", "Hz", "has no unit"),
        ("2 GHz", "m", "is a frequency, but a length"),
        ("2,400 MHz", "Hz", "write 2.400 or 2400"),
        ("2 GHs", "Hz", "a frequency takes Hz, kHz, MHz, GHz"),
        ("1 oz", "m", "only the thickness of copper"),
        ("50 Ù", "ohm", "save the file as UTF-8"),
        ("10² Hz", "Hz", "not a number"),
        (True, "", "needs a number"),
        (float("nan"), "", "not a finite"),
        ("1e999 Hz", "Hz", "not a finite"),
        pytest.param(-(10**400), "", "not a finite", id="huge"),
    ],
)
def test_refusals_name_the_cause(value, unit, cause):
    with pytest.raises(SpecError, match=cause):
        parse_quantity(value, unit)


def test_copper_weights():
    weights = [parse_quantity(text, "m", copper=True) for text in ("1 oz", "1/2 oz", "½ oz", "2OZ")]
    assert weights == [35e-6, 17.5e-6, 17.5e-6, 70e-6]


@pytest.mark.parametrize(
    "text", ["15-25j", "15 - j25 ohm", "(15 − j25) Ω", "15 ohm - j25 ohm", "15-25i", 15 - 25j]
)
def test_impedances(text):
    assert parse_impedance(text) == 15 - 25j


@pytest.mark.parametrize("text", ["15 25j", "15+j", "j25+", "15+25j mm"])
def test_a_garbled_impedance_is_not_guessed(text):
    with pytest.raises(SpecError):
        parse_impedance(text)


@given(st.floats(1e-20, 1e20), st.sampled_from([1, -1]), st.sampled_from(sorted(SYMBOLS)))
def test_the_exact_form_reads_back(size, sign, unit):
    assert parse_quantity(exact_quantity(sign * size, unit), unit) == sign * size


def test_the_form_for_people():
    cases = [(1.64321e-3, "m"), (35e-6, "m"), (999.99e6, "Hz"), (0.5e-12, "F"), (4700, "ohm"), (0, "m")]
    texts = ["1.643 mm", "35 um", "1 GHz", "0.5 pF", "4.7 kohm", "0 mm"]
    assert [format_quantity(*case) for case in cases] == texts


def test_materials_by_any_spelling():
    assert {find_material(name).er for name in ("RO4350B", "ro4350b", "Rogers RO 4350B")} == {3.66}
    assert find_material("fr4").name == "FR-4"
    with pytest.raises(SpecError, match="choose from RO4350B, RO4003C"):
        find_material("RO4003")
