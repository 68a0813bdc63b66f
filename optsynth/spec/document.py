"""Plain data that remembers where each value was written, and changes to it by dotted path."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from optsynth.errors import SpecError
from optsynth.spec import bounds
from optsynth.spec.faults import Fault, Place, dotted
from optsynth.spec.text import shown, suggestion


@dataclass(frozen=True)
class Document:
    """`lines` gives the line of each key and list item; `origins` says what has replaced a value since."""

    data: Any
    path: Path | None = None
    lines: Mapping[Place, int] = field(default_factory=dict)
    origins: Mapping[Place, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def with_value(self, path: str, value: Any, origin: str = "") -> Document:
        """A copy with the value at a path such as `ports.2` replaced, or removed if `value` is None.

        List items count from 1, or go by their `name`. `origin` names the change in any later message.
        """
        origin = origin or f"{path}={value}"
        parts = [part.strip() for part in path.split(".")]
        try:
            if not all(parts) or len(parts) > bounds.NESTING:
                raise SpecError("needs a path such as substrate.height or ports.2")
            data, place = _replaced(self.data, parts, value, ())
        except SpecError as error:
            raise SpecError(f"{self.path or 'spec'} ({origin}): {error}") from None
        kept = {other: text for other, text in self.origins.items() if other[: len(place)] != place}
        return replace(self, data=data, origins={**kept, place: origin})

    def where(self, place: Place) -> str:
        """The file and line of this place, or of the nearest one around it."""
        name = str(self.path or "spec")
        around = [place[:length] for length in range(len(place), -1, -1)]
        origin = next((self.origins[p] for p in around if p in self.origins), None)
        if origin is None and place not in self.lines:
            origin = next((text for p, text in self.origins.items() if p[: len(place)] == place), None)
        if origin:
            return f"{name} ({origin})"
        line = next((self.lines[p] for p in around if p in self.lines), None)
        return f"{name}:{line}" if line else name

    def error(self, faults: Iterable[Fault]) -> SpecError:
        """One error for all these faults, a line each."""
        lines = [f"{self.where(fault.place)}: {fault}" for fault in faults]
        if len(lines) > bounds.FAULTS_LISTED:
            lines[bounds.FAULTS_LISTED :] = [f"and {len(lines) - bounds.FAULTS_LISTED} more faults"]
        return SpecError("\n".join(lines))


def _replaced(data: Any, parts: list[str], value: Any, place: Place) -> tuple[Any, Place]:
    """Copies only the containers along the path, so that a study's variants share the rest."""
    if not parts:
        return value, place
    parts = _with_dotted_name(data, parts)
    part, removing = parts[0], value is None and len(parts) == 1
    if data is None:
        data = [] if part.isdecimal() else {}
    if isinstance(data, Mapping):
        inner, end = _replaced(data.get(part), parts[1:], value, (*place, part))
        changed = {**data, part: inner}
        if removing:
            del changed[part]
        return changed, end
    if not isinstance(data, list | tuple):
        raise SpecError(f"{dotted(place)} is {shown(data)}, which has no part {shown(part)}")
    items = list(data)
    if place == ("ports",) and part.isdecimal() and float(part) <= bounds.PORTS:
        items += ["50 ohm"] * (int(part) - len(items))
    index = _index(items, part, place)
    inner, end = _replaced(items[index] if index < len(items) else None, parts[1:], value, (*place, index))
    items[index : index + 1] = [] if removing else [inner]
    return items, end


def _with_dotted_name(data: Any, parts: list[str]) -> list[str]:
    """With the first parts joined again if they spell a name that is there, such as a subcircuit's `low.w_1`."""
    names = (
        list(data) if isinstance(data, Mapping) else _names(data) if isinstance(data, list | tuple) else []
    )
    for count in range(len(parts), 1, -1):
        if (name := ".".join(parts[:count])) in names and parts[0] not in names:
            return [name, *parts[count:]]
    return parts


def _names(items: Iterable[Any]) -> list[str]:
    return [str(item.get("name", "")) if isinstance(item, Mapping) else "" for item in items]


def _index(items: list[Any], part: str, place: Place) -> int:
    if part.isdecimal() and 1 <= float(part) <= len(items) + 1:
        return int(part) - 1
    names = _names(items)
    if part in names:
        return names.index(part)
    raise SpecError(
        f"{dotted(place)} has {len(items)} items, counted from 1, and none is {shown(part)}"
        + suggestion(part, filter(None, names))
    )
