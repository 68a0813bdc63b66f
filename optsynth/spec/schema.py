"""The JSON Schema of a spec, for editors. It describes the clean form; `load` also reads other spellings."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from optsynth.spec.model import Spec
from optsynth.spec.plugins import import_plugins


class _Generator(GenerateJsonSchema):
    def default_schema(self, schema: Any) -> JsonSchemaValue:
        """Leaves defaults out: they are held in SI, without the units that a spec needs."""
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    import_plugins()
    schema = Spec.model_json_schema(schema_generator=_Generator)
    return {"$schema": _Generator.schema_dialect, **schema, "title": "optsynth spec"}
