"""The kinds of value that keys take: how each is read, and how the JSON Schema describes it."""

import unicodedata
from collections.abc import Callable
from typing import Any

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from optsynth.errors import SpecError
from optsynth.spec.choices import choice_schema, parse_choice
from optsynth.spec.faults import Faults, faults_of, mapping
from optsynth.spec.sources import Sources
from optsynth.spec.spans import ends_of
from optsynth.spec.text import shown
from optsynth.spec.units import format_quantity, parse_quantity

Band = tuple[float, float]
Schema = dict[str, Any]

QUANTITY: Schema = {"type": ["string", "number"]}
PAIR: Schema = {"type": "array", "items": QUANTITY, "minItems": 2, "maxItems": 2}
BAND: Schema = {"anyOf": [{"type": "string"}, {**PAIR, "minItems": 1}]}
FLAG: Schema = {"type": "boolean"}
TEXT: Schema = {"type": "string"}

LONGEST_NAME = 200
_HIGHEST_FREQUENCY = 1e13
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def object_schema(properties: dict[str, Schema], *required: str) -> Schema:
    closed: Schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return closed | ({"required": list(required)} if required else {})


class Read:
    """Annotates a field with the function that reads it, and with its schema."""

    def __init__(self, parse: Callable[..., Any], schema: Schema | Callable[[], Schema], unit: str = ""):
        self.parse, self.schema, self.unit = parse, schema, unit

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return PlainValidator(self.parse).__get_pydantic_core_schema__(Any, handler)

    def __get_pydantic_json_schema__(self, core: Any, handler: Any) -> Schema:
        return self.schema() if callable(self.schema) else dict(self.schema)


class Block(BaseModel):
    """A mapping with fixed keys. A key without a value counts as left out."""

    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True)

    @model_validator(mode="wrap")
    @classmethod
    def _gather_faults(cls, data: Any, handler: ModelWrapValidatorHandler[Any]) -> Any:
        if isinstance(data, cls):
            return data
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        faults = Faults()
        known = faults.known_keys(mapping(data, f"{{{keys[0]}: ...}}"), keys)
        try:
            block = handler(known)
        except ValidationError as error:
            faults.extend(faults_of(error, known))
        faults.raise_any()
        block._check(faults)
        faults.raise_any()
        return block

    def _check(self, faults: Faults) -> None:
        """Adds the faults that lie between keys, each of which is sound."""


def sources_of(info: ValidationInfo) -> Sources:
    return info.context if isinstance(info.context, Sources) else Sources()


def quantity(unit: str, least: float | None = None, most: float | None = None, copper: bool = False) -> Read:
    """A quantity above zero, or from `least` on."""

    def parse(value: Any) -> float:
        number = parse_quantity(value, unit, copper)
        if number <= 0 if least is None else number < least:
            bound = "above 0" if least is None else f"at least {format_quantity(least, unit)}"
            raise SpecError(f"must be {bound}, not {shown(value)}")
        if most is not None and number > most:
            raise SpecError(f"must be at most {format_quantity(most, unit)}, not {shown(value)}")
        return number

    return Read(parse, QUANTITY, unit)


def quantity_range(unit: str) -> Read:
    def parse(value: Any) -> Band:
        ends = ends_of(value, unit)
        if len(ends) != 2:
            raise SpecError("needs two values, as [lowest, highest]")
        low, high = map(quantity(unit).parse, ends)
        if low >= high:
            raise SpecError(f"the first value must lie below the second, {shown(ends[1])}")
        return low, high

    return Read(parse, {"anyOf": [TEXT, PAIR]}, unit)


def parse_band(value: Any, read: Callable[[Any], float] = lambda edge: parse_quantity(edge, "Hz")) -> Band:
    edges = ends_of(value, "Hz")
    if any(isinstance(edge, list | tuple) for edge in edges):
        raise SpecError("is one band; for several, write a goal for each, with its own band")
    if not 1 <= len(edges) <= 2:
        raise SpecError("needs one frequency or two, as in [2.2 GHz, 2.7 GHz]")
    try:
        low, high = read(edges[0]), read(edges[-1])
    except SpecError as error:
        raise SpecError(f"{error} (a band reads [2.2 GHz, 2.7 GHz])") from None
    if low > high:
        raise SpecError(f"runs backwards: {shown(edges[0])} lies above {shown(edges[-1])}")
    if low < 0 or not 0 < high <= _HIGHEST_FREQUENCY:
        raise SpecError(f"must lie within 0 to {format_quantity(_HIGHEST_FREQUENCY, 'Hz')}, and end above 0")
    return low, high


def parse_flag(value: Any) -> bool:
    flag = _FLAGS.get(str(value).lower())
    if flag is None:
        raise SpecError(f"must be true or false, not {shown(value)}")
    return flag


def parse_count(value: Any, most: int, least: int = 1) -> int:
    number = parse_quantity(value, "")
    if number % 1 or not least <= number <= most:
        raise SpecError(f"must be a whole number from {least} to {most}, not {shown(value)}")
    return int(number)


def count(most: int, least: int = 1) -> Read:
    schema = {"type": ["integer", "string"], "minimum": least, "maximum": most}
    return Read(lambda value: parse_count(value, most, least), schema)


def choice(*choices: str, what: str = "value") -> Read:
    return Read(lambda value: parse_choice(value, choices, what), choice_schema(choices))


def parse_text(value: Any, most: int = LONGEST_NAME) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise SpecError(f"needs text, not {shown(value)}; put it in quotes")
    text = unicodedata.normalize("NFC", " ".join(str(value).split()))
    if not 0 < len(text) <= most or any(
        c < " " or "\x7f" <= c < "\xa0" or "\ud800" <= c <= "\udfff" for c in text
    ):
        raise SpecError(f"needs from 1 to {most} characters, none of them a control character")
    return text


Flag = Read(parse_flag, FLAG)
FrequencyBand = Read(lambda value: parse_band(value), BAND, "Hz")
