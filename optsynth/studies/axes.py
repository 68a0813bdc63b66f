"""The values that one key of `vary` takes: a list, a range, or the files of a folder or a pattern."""

import glob
import os
from collections.abc import Mapping
from decimal import Decimal
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from optsynth.errors import SpecError
from optsynth.spec.faults import Faults, fault_at, sequence
from optsynth.spec.shorthand import find_prefixed
from optsynth.spec.sources import TOUCHSTONE_SUFFIX, Sources
from optsynth.spec.text import shown
from optsynth.spec.units import NOUNS, exact_quantity, split_quantity
from optsynth.spec.values import parse_count

MOST_ROWS = 100_000
_RANGE = ("from", "to", "points")


def values_of(axis: Any, sources: Sources) -> list[Any]:
    if not isinstance(axis, Mapping):
        values = sequence(axis, "values, {from, to, points} or {files}", MOST_ROWS)
        if not values:
            raise SpecError("needs at least one value")
        return values
    faults = Faults()
    given = faults.known_keys(axis, (*_RANGE, "files"))
    faults.raise_any()
    if "files" not in given:
        return _range(given)
    if len(given) > 1:
        raise SpecError("is either {files} or {from, to, points}, not both")
    with faults.at("files"):
        values = _files(given["files"], sources)
    faults.raise_any()
    return values


def _range(given: Mapping[str, Any]) -> list[Any]:
    faults, read = Faults(), dict[str, Any]()
    prefixed = {key: find_prefixed(given.get(key)) for key in ("from", "to")}
    for key in _RANGE:
        with faults.at(key):
            if key not in given:
                raise SpecError("is missing; a range reads {from: 1 mm, to: 2 mm, points: 5}")
            if key == "points":
                read[key] = parse_count(given[key], MOST_ROWS)
            elif not prefixed[key]:
                read[key] = split_quantity(given[key], True)
    faults.raise_any()
    # An end such as 10n has the other end's unit. If neither has one, the key that is varied tells it.
    units = [read[key][1] for key in prefixed if key in read and read[key][1]]
    shorthand = None if units else prefixed["from"] or prefixed["to"]
    for key, end in prefixed.items():
        with faults.at(key):
            if end:
                read[key] = split_quantity(given[key], units=units) if units else (float(end.value), None)
            elif shorthand and read[key][0] and shorthand.letter != "k":
                raise SpecError(f"{shown(given[key])} needs its own prefix or unit")
    faults.raise_any()
    (first, unit), (last, other), points = (read[key] for key in _RANGE)
    if first == 0 and unit is None:
        unit = other
    elif other != unit and not (last == 0 and other is None):
        wanted = "a number without a unit" if unit is None else NOUNS[unit] if unit else "a percentage"
        raise fault_at(f"must be {wanted}, as 'from' is, not {shown(given['to'])}", "to")
    if points == 1 and first != last:
        raise fault_at("must be at least 2, to hold both ends", "points")
    low, high = Decimal(repr(first)), Decimal(repr(last))
    values = [low + (high - low) * step / max(points - 1, 1) for step in range(points)]
    return [shorthand.written(value) if shorthand else _written(value, unit) for value in values]


def _written(exact: Decimal, unit: str | None) -> Any:
    """As the user would have typed it. A percentage stays one: as a tolerance, 5% is not 0.05."""
    number = float(f"{exact * (100 if unit == '' else 1):.12g}")
    if unit is None:
        return int(number) if number.is_integer() else number
    return exact_quantity(number, unit) if unit else f"{number!r}%"


def _matching(pattern: str, root: Path) -> list[str]:
    """A file's name matches in either case, on every system: instruments often write theirs in capitals."""
    folders, wanted = os.path.split(pattern)
    any_name = ".*" if wanted.startswith(".") else "*"
    paths = glob.glob(os.path.join(folders, any_name), root_dir=root)
    return [path for path in paths if fnmatchcase(os.path.basename(path).lower(), wanted.lower())]


def _files(pattern: Any, sources: Sources) -> list[str]:
    place = sources.locate(pattern)
    if place.is_dir():
        found = [str(place / name) for name in glob.glob("*", root_dir=place)]
    elif place.is_file():
        found = [str(place)]
    else:
        found = _matching(os.path.expanduser(str(pattern).replace("\\", "/")), sources.folder)
    names = sorted(name for name in found if TOUCHSTONE_SUFFIX.search(name))
    if not names:
        raise SpecError(f"no Touchstone file is found at {place}")
    paths = [sources.folder / name for name in names]
    return [
        (path.relative_to(sources.folder) if path.is_relative_to(sources.folder) else path).as_posix()
        for path in paths
    ]
