"""The keys of a circuit family, read by the annotations of its model: `Annotated[float, "ohm"]` has that unit."""

import types
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.spec.choices import parse_choice
from optsynth.spec.faults import Faults, Place, PlacedError, faults_of, mapping
from optsynth.spec.sources import Sources
from optsynth.spec.units import SYMBOLS, parse_quantity
from optsynth.spec.values import parse_flag


class Shape(NamedTuple):
    """What an annotation allows: its types and words, the unit of its numbers, the shape of its items."""

    types: tuple[Any, ...]
    words: tuple[str, ...]
    unit: str | None
    item: "Shape | None"

    @property
    def model(self) -> type[BaseModel] | None:
        return next((t for t in self.types if isinstance(t, type) and issubclass(t, BaseModel)), None)


def shapes_of(model: type[BaseModel]) -> dict[str, Shape]:
    return {name: _shape(field.annotation, field.metadata) for name, field in model.model_fields.items()}


def _shape(annotation: Any, metadata: Any = ()) -> Shape:
    unit = next((note for note in metadata if isinstance(note, str) and note in SYMBOLS), None)
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _shape(arguments[0], (*arguments[1:], *metadata))
    if origin is Literal:
        words = tuple(word for word in arguments if isinstance(word, str))
        return Shape(tuple(type(other) for other in arguments if other not in words), words, unit, None)
    if origin in (Union, types.UnionType):
        parts = [_shape(argument, metadata) for argument in arguments if argument is not type(None)]
        return Shape(
            sum((part.types for part in parts), ()),
            sum((part.words for part in parts), ()),
            next((part.unit for part in parts if part.unit is not None), None),
            next((part.item for part in parts if part.item), None),
        )
    if origin in (tuple, list, set, frozenset):
        return Shape((), (), None, _shape(arguments[0], metadata))
    return Shape((annotation,), (), unit, None)


def parse_keys(model: type[BaseModel], data: Any, sources: Sources) -> Any:
    """The model, from keys as they are typed."""
    shapes, faults, ready = shapes_of(model), Faults(), {}
    given = faults.known_keys(mapping(data, f"{{{next(iter(shapes))}: ...}}"), shapes)
    for key, value in given.items():
        with faults.at(key):
            ready[key] = _prepared(value, shapes[key], sources)
    try:
        result = model.model_validate(ready)
    except ValidationError as error:
        failed = given.keys() - ready.keys()
        faults += [f for f in faults_of(error, ready) if not failed or (f.place and f.place[0] not in failed)]
    if faults:
        raise PlacedError(faults)
    return result


def _prepared(value: Any, shape: Shape, sources: Sources) -> Any:
    if shape.words and not isinstance(value, list | tuple | Mapping):
        try:
            return parse_choice(value, shape.words)
        except SpecError:
            if not shape.types and not shape.item:
                raise
    if shape.item and Measured in shape.item.types:
        return sources.several(value)
    if Measured in shape.types:
        return sources.measured(value)
    if shape.item and (isinstance(value, list | tuple) or not shape.types):
        faults, items = Faults(), []
        for index, item in enumerate(value if isinstance(value, list | tuple) else [value]):
            with faults.at(index):
                items.append(_prepared(item, shape.item, sources))
        faults.raise_any()
        return items
    if shape.model and (isinstance(value, Mapping) or len(shape.types) == 1):
        return parse_keys(shape.model, value, sources)
    if float in shape.types and not (isinstance(value, bool) and bool in shape.types):
        return parse_quantity(value, shape.unit or "")
    if shape.types == (bool,) and not shape.words:
        return parse_flag(value)
    if int in shape.types and isinstance(value, str) and value.strip().isdecimal() and len(value) < 10:
        return int(value)
    if int in shape.types and isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def measured_in(value: Any, place: Place) -> Iterator[tuple[Measured, Place]]:
    """All measured data among a family's keys."""
    if isinstance(value, Measured):
        yield value, place
    elif isinstance(value, BaseModel):
        for key, inner in value:
            yield from measured_in(inner, (*place, key))
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from measured_in(inner, place)
