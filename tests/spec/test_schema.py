import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from optsynth.elements.kinds import KINDS
from optsynth.families.family import families
from optsynth.spec import bounds
from optsynth.spec.examples import examples, goal_sets
from optsynth.spec.materials import MATERIALS
from optsynth.spec.reading import load, read_document
from optsynth.spec.schema import json_schema
from optsynth.spec.units import SYMBOLS

MANUAL = (Path(__file__).parents[2] / "docs/spec.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def validator():
    Draft202012Validator.check_schema(json_schema())
    return Draft202012Validator(json_schema())


def check(path, validator, write):
    """The spec loads and suits the schema, and so does what we write of it."""
    spec = load(path)
    written = write(spec.to_yaml(), "written.yaml")
    for file in (path, written):
        validator.validate(read_document(file).data)
    assert load(written).to_yaml() == spec.to_yaml()


def test_the_examples(validator, write):
    for path in [write(), *examples().values()]:
        if "circuit" in read_document(path).data:
            check(path, validator, write)


def test_the_sample_specs(shared, validator, write):
    documents = map(read_document, sorted(shared("specs").rglob("*.yaml")))
    paths = [d.path for d in documents if d.data.get("circuit", {}).get("type") in families()]
    assert paths
    for path in paths:
        check(path, validator, write)


def test_the_manuals_specs(validator, write):
    specs = [text for text in re.findall(r"```yaml\n(.*?)```", MANUAL, re.DOTALL) if "circuit:" in text]
    assert len(specs) == 4
    for name in ("lowpass", "highpass"):  # the subcircuits that one of them names
        (write().parent / name).mkdir()
        write(specs[1], f"{name}/design.yaml")
    for text in specs:
        check(write(text), validator, write)


@pytest.mark.parametrize(
    "change",
    [{"bands": "1 GHz"}, {"circuit": {"type": "transformer", "order": 3}}, {"goals": [{"max": 1}]}],
)
def test_the_schema_refuses(validator, write, change):
    assert not validator.is_valid(read_document(write()).data | change)


def section(title):
    return re.search(rf"^#+ {title}\n(.*?)(?=^##|\Z)", MANUAL, re.DOTALL | re.MULTILINE)[1]


def rows(title):
    """The tables' rows by each code word in their first cell."""
    cells = [line.split("|")[1:] for line in section(title).splitlines() if line.startswith("| `")]
    return {name: "|".join(row[1:]) for row in cells for name in re.findall(r"`([^`]+)`", row[0])}


def test_the_manual_has_exactly_the_schemas_keys():
    schema = json_schema()
    top, blocks = schema["properties"], schema["$defs"]
    substrate = {
        *blocks["Laminate"]["properties"],
        *(f"metal.{key}" for key in blocks["Metal"]["properties"]),
    }
    assert set(rows("Top-level keys")) == set(top)
    assert set(rows("Substrate")) == substrate - {"metal"}
    assert set(rows("Limits")) == set(blocks["GivenLimits"]["properties"])
    assert set(rows("Tolerances")) == set(top["tolerances"]["properties"])
    assert set(rows("Goals")) == set(top["goals"]["items"]["anyOf"][0]["properties"])
    settings = {"models": "Models", "sweep": "Sweep", "yield": "YieldSettings"}
    expected = {f"{name}.{key}" for name, block in settings.items() for key in blocks[block]["properties"]}
    assert set(rows("Models, sweep and yield")) == expected


def test_the_manual_has_every_element_and_goal_set_with_its_keys():
    elements, sets = rows("Elements"), rows("Goal sets")
    assert (set(elements), set(sets)) == (set(KINDS), set(goal_sets()))
    for name, kind in KINDS.items():
        assert set(re.findall(r"`(\w+)`", elements[name])) == set(kind.keys), name
    for name, path in goal_sets().items():
        for key, default in read_document(path).data["parameters"].items():
            stated = f" {default}" if isinstance(default, str) and default != "band" else ""
            assert f"`{key}`{stated}" in sets[name]


def test_the_manual_has_every_material_unit_and_size_limit():
    materials = rows("Materials")
    assert set(materials) == set(MATERIALS)
    for name, material in MATERIALS.items():
        assert materials[name].startswith(f" {material.er:g} | {material.tand:g} ")
    assert all(f"`{symbol}`" in section("Units") for sizes in SYMBOLS.values() for symbol in sizes)
    for name, value in vars(bounds).items():
        if name.isupper():
            assert (f"{value // 10**6} MB" if "BYTES" in name else f" {value:,} ") in section(
                "Size limits"
            ), name
