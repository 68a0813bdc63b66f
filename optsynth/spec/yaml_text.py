"""YAML text to plain data with line numbers. It is built from the parser's events, so nothing is ever
constructed from a tag, and size, nesting and aliases are bounded as the text is read.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from optsynth.errors import SpecError
from optsynth.spec import bounds
from optsynth.spec.document import Document
from optsynth.spec.faults import Place, dotted
from optsynth.spec.shorthand import NUMBER
from optsynth.spec.text import decode, is_legacy, plain, read_bytes, shown
from optsynth.spec.yaml_repairs import repair

_CONSTANTS = {"": None, "~": None, "null": None, "true": True, "false": False}
_TEXT_KEYS = ("name", "file", "files", "copy", "library", "spec", "use")
_FILE_SUFFIX = re.compile(r"\.[a-z]\d+p$|\.ts$", re.IGNORECASE)


def read_document(path: str | Path) -> Document:
    path = Path(path)
    content = read_bytes(path, bounds.YAML_BYTES)
    text = decode(content, path)
    builder = _Builder(repair(text, str(path)), str(path))
    data = builder.document()
    guessed = builder.foreign[:1] if is_legacy(content) else []
    warnings = [f"{path} is not UTF-8; {shown(word)} was read as Windows-1252" for word in guessed]
    return Document(data, path, builder.lines, warnings=tuple(warnings))


def parse_value(text: str, key: str, origin: str) -> Any:
    """One value as it would be written in a file: `0.8mm`, `[2 GHz, 3 GHz]`.

    A name or a path is taken as typed, `#` and `:` included: the shell has removed its quotes.
    """
    text = text.strip()
    is_quoted = text[0] in "\"'" and text[-1] == text[0]
    is_text = _holds_text((key,)) or _FILE_SUFFIX.search(text)
    is_collection = re.match(r"[\[{]|- |\w+: ", text) and key.strip() != "name"
    if is_text and not is_quoted and not is_collection:
        return _as_text(text)
    return _Builder(repair(text, origin), origin, numbered=False).document()


def scalar(text: str) -> Any:
    """What unquoted text means. As in YAML 1.2, but `0402` stays text, and so do dates and `.inf`."""
    if text.lower() in _CONSTANTS:
        return _CONSTANTS[text.lower()]
    if re.fullmatch(r"[-+]?(0|[1-9]\d{0,17})", text):
        return int(text)
    if re.fullmatch(rf"[-+]?(?!0\d){NUMBER}", text[:100]) and len(text) < 100:
        return float(text)
    return text[1:-1] if len(text) > 1 and text[0] in "“„‘" and text[-1] in "”“’" else text


def _as_text(text: str) -> str | None:
    """A name or a path, in which 1.10 is not 1.1."""
    value = scalar(text)
    return value if value is None or isinstance(value, str) else text


def _holds_text(place: Place) -> bool:
    """A study's keys are dotted paths, and their values may stand in a list."""
    keys = [part for part in place if isinstance(part, str)]
    return bool(keys) and keys[-1].rpartition(".")[2].strip() in _TEXT_KEYS


class _Builder:
    def __init__(self, text: str, name: str, numbered: bool = True) -> None:
        self.text, self.name, self.numbered = text, name, numbered
        self.lines: dict[Place, int] = {}
        self.foreign: list[str] = []
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # value, size, depth
        self.size = self.deepest = 0
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)

    def fault(self, line: int, cause: str, place: Place = ()) -> SpecError:
        where = f"{self.name}:{line + 1}" if self.numbered else self.name
        return SpecError(f"{where}: {dotted(place) + ': ' if place else ''}{cause}")

    def document(self) -> Any:
        data = None
        try:
            for event in self.events:
                if isinstance(event, events.NodeEvent):
                    if data is not None and getattr(event, "value", None) != "":
                        raise self.fault(event.start_mark.line, "a second document begins here, after '---'")
                    data = self.node(event, ()) if data is None else data
        except MarkedYAMLError as error:
            raise self.syntax_fault(error) from None
        except ReaderError as error:
            line = self.text.count("\n", 0, error.position)
            raise self.fault(line, f"holds the control character {error.character:#04x}") from None
        except SpecError:
            raise
        except (YAMLError, AssertionError, ValueError, OverflowError) as error:  # of versions and escapes
            raise SpecError(f"{self.name}: is not valid YAML: {error}") from None
        return data

    def syntax_fault(self, error: MarkedYAMLError) -> SpecError:
        problem, line = str(error.problem), error.problem_mark.line
        context, begun = error.context or "", error.context_mark.line if error.context_mark else line
        if "flow" in context and "expected ','" in problem:
            return self.fault(begun, f"a bracket opened here is not closed, or lacks a comma ({problem})")
        if "double-quoted" in context and ("escape" in problem):
            return self.fault(line, "a backslash in double quotes; write / or use single quotes")
        if "quoted" in context:
            return self.fault(begun, "a quotation mark opened here is not closed")
        if "simple key" in context:
            return self.fault(begun, "a key needs a colon and a space after it")
        hint = "; check the indentation, and that each colon has a space after it"
        return self.fault(line, f"is not valid YAML: {problem}{hint}")

    def count(self, size: int, depth: int, line: int) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > bounds.NESTING:
            raise self.fault(line, f"is nested deeper than the limit of {bounds.NESTING} levels")
        if self.size > bounds.VALUES:
            raise self.fault(line, f"has more than the limit of {bounds.VALUES} values, aliases included")

    def node(self, event: Any, place: Place, flow: bool = False) -> Any:
        line = event.start_mark.line
        if isinstance(event, events.CollectionEndEvent):  # `whole` has taken a key for a piece
            raise self.fault(line, "a parenthesis is out of place", place[:-1])
        self.lines.setdefault(place, line + 1)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.fault(line, f"the alias {shown(event.anchor)} names nothing above it", place)
            value, size, depth = self.anchors[event.anchor]
            self.count(size, len(place) + depth, line)
            return value
        tag = event.tag and str(event.tag).removeprefix("tag:yaml.org,2002:")
        if tag not in (None, "!", "str", "int", "float", "bool", "null", "map", "seq"):
            raise self.fault(line, f"the YAML tag {shown(tag)} is not supported", place)
        before, deepest, self.deepest = self.size, self.deepest, 0
        self.count(1, len(place), line)
        if isinstance(event, events.ScalarEvent):
            literal = tag == "str" or (event.style and not tag)
            read = _as_text if _holds_text(place) else scalar
            value = event.value if literal else read(self.whole(event) if flow else event.value)
            if not plain(event.value).isascii():
                self.foreign.append(event.value)
        elif isinstance(event, events.SequenceStartEvent):
            value = self.sequence(place, bool(event.flow_style))
        else:
            value = self.mapping(place, bool(event.flow_style))
        if event.anchor:
            self.anchors[event.anchor] = value, self.size - before, self.deepest - len(place)
        self.deepest = max(deepest, self.deepest)
        return value

    def whole(self, event: Any) -> str:
        """Inside brackets YAML cuts `insertion_loss(2,1)` and `max(a, b)` at the comma: put them together."""
        pieces = [event.value]
        depth = event.value.count("(") - event.value.count(")")
        while depth > 0:
            piece = next(self.events)
            if not isinstance(piece, events.ScalarEvent):
                raise self.fault(event.start_mark.line, f"{shown(event.value)} lacks a closing parenthesis")
            pieces += [piece.value] if piece.value else []
            depth += piece.value.count("(") - piece.value.count(")")
        return ", ".join(pieces)

    def sequence(self, place: Place, flow: bool) -> list[Any]:
        items: list[Any] = []
        starts = []
        while not isinstance(event := next(self.events), events.SequenceEndEvent):
            starts.append(event)
            items.append(self.node(event, (*place, len(items)), flow))
        # [1,2,3] is a list of three. [2,4 GHz] and [2,2, 3,5] hold decimal commas, or may.
        spaced = any(self.text[start.start_mark.index - 1].isspace() for start in starts[1:])
        for start, item, earlier in zip(starts[1:], items[1:], items, strict=False):
            if flow and isinstance(earlier, int) and (spaced or isinstance(item, str)):
                self.refuse_decimal_comma(start, place)
        return items

    def mapping(self, place: Place, flow: bool) -> dict[str, Any]:
        data: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.events), events.MappingEndEvent):
            line = event.start_mark.line
            if not isinstance(event, events.ScalarEvent):
                raise self.fault(line, "a key must be a word; is there a pair of braces too many?", place)
            key = event.value
            if not key and data:  # what `whole` leaves of the last piece, which YAML took for a key
                continue
            if flow:
                self.refuse_decimal_comma(event, (*place, *list(data)[-1:]))
            if key in data:
                first = self.lines[(*place, key)]
                raise self.fault(line, f"the key is repeated; it is also on line {first}", (*place, key))
            self.lines[(*place, key)] = line + 1
            value = self.node(next(self.events), (*place, key), flow)
            if key != "<<":
                data[key] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise self.fault(line, "'<<' merges only keys and values", place)
                merged = source | merged
        return merged | data

    def refuse_decimal_comma(self, event: Any, place: Place) -> None:
        index = event.start_mark.index
        before = re.search(r"[-+]?\d+,$", self.text[max(0, index - 20) : index])
        if before and isinstance(event, events.ScalarEvent) and re.match(r"\d+(?![\d.])", event.value):
            raise self.fault(
                event.start_mark.line,
                f"the comma in {shown(before[0] + event.value)} is ambiguous inside brackets; write a "
                "decimal point, or a space after a comma that separates two values",
                place,
            )
