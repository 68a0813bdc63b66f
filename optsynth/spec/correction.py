"""The `correction` block of a written design: what a field solver found for its layout.

It holds the solver's own S, and no difference from the circuit model, so it stays true when a later release
changes that model.
"""

import base64
import binascii
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np

from optsynth.elements.antennas.pattern import CUTS_SHAPE, Pattern
from optsynth.errors import SpecError
from optsynth.goals.correction import DielectricOffset
from optsynth.spec.faults import Faults, mapping, sequence
from optsynth.spec.values import QUANTITY, TEXT, Schema, object_schema, parse_count, parse_text, quantity

_ARRAYS = {"sizes": "<f8", "offsets": "<f8", "f": "<f8", "s": "<c8"}
_PATTERN = "<f8"  # its frequency, and then its cuts
_SENTENCES = ("warnings", "left_out")
_REQUIRED = ("solver", "circuit", "permittivity", "loss", "states", "whole", *_ARRAYS)
_LINE_LENGTH = 100
_MOST_SENTENCES = 100
_LONGEST_SENTENCE = 2000
_DAMAGED = "is damaged; remove the whole correction block, and 'optsynth verify' makes it again"

CORRECTION_SCHEMA: Schema = object_schema(
    {
        **dict.fromkeys(("solver", "circuit", *_ARRAYS, "pattern"), TEXT),
        "permittivity": QUANTITY,
        "loss": QUANTITY,
        "states": {"type": "integer"},
        "whole": {"type": "boolean"},
        **dict.fromkeys(_SENTENCES, {"type": "array", "items": TEXT}),  # noqa: RUF024
    },
    *_REQUIRED,
)


@dataclass(frozen=True, eq=False)
class StoredCorrection:
    """`circuit` is a digest of the elements and their nodes. `sizes` are all their numbers and the board's, as they
    were solved, and `offsets` has an entry for each. `s` is (port, port, state, frequency) in 50 ohm.
    `is_whole` says that the copper was solved in one piece, and not on each side of a block.
    An antenna has a `pattern`, and its `s` ends with the ports of its far field.
    """

    solver: str
    circuit: str
    sizes: np.ndarray
    offsets: np.ndarray
    dielectric: DielectricOffset
    f: np.ndarray
    s: np.ndarray
    is_whole: bool
    warnings: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    pattern: Pattern | None = None

    def fields(self) -> dict[str, Any]:
        """All but the arrays, as plain data."""
        plain: dict[str, Any] = {"solver": self.solver, "circuit": self.circuit}
        plain |= {**self.dielectric._asdict(), "states": self.s.shape[2], "whole": self.is_whole}
        return plain | {key: list(getattr(self, key)) for key in _SENTENCES if getattr(self, key)}

    def encoded_arrays(self) -> dict[str, list[str]]:
        """Each array's little-endian bytes in base64, in lines."""
        arrays = {key: getattr(self, key).astype(kind) for key, kind in _ARRAYS.items()}
        if self.pattern:
            arrays["pattern"] = np.append(*self.pattern).astype(_PATTERN)
        texts = {key: base64.b64encode(array.tobytes()) for key, array in arrays.items()}
        return {key: textwrap.wrap(text.decode(), _LINE_LENGTH) for key, text in texts.items()}


def parse_correction(data: Any) -> StoredCorrection:
    faults = Faults()
    given = faults.known_keys(mapping(data, "{solver: builtin, ...}"), (*_REQUIRED, *_SENTENCES, "pattern"))
    faults.raise_any()
    try:
        sizes, offsets, f, s = (_decode(given[key], kind) for key, kind in _ARRAYS.items())
        states = parse_count(given["states"], len(s))
        ports = round((len(s) / (states * len(f))) ** 0.5)
        warnings, left_out = (_sentences(given.get(key, [])) for key in _SENTENCES)
        stored = StoredCorrection(
            parse_text(given["solver"]),
            parse_text(given["circuit"]),
            sizes,
            offsets.reshape(sizes.shape),
            DielectricOffset(*(quantity("", 0.0, 2.0).parse(given[key]) for key in DielectricOffset._fields)),
            f,
            s.reshape(ports, ports, states, len(f)),
            given["whole"] is True,
            warnings,
            left_out,
            _pattern(given["pattern"]) if "pattern" in given else None,
        )
    except (KeyError, ValueError, ZeroDivisionError, binascii.Error):
        raise SpecError(_DAMAGED) from None
    if np.any(np.diff(f) <= 0) or not all(np.isfinite(array).all() for array in (sizes, offsets, f, s)):
        raise SpecError(_DAMAGED)
    return stored


def _decode(text: Any, kind: str) -> np.ndarray:
    return np.frombuffer(base64.b64decode("".join(str(text).split()), validate=True), kind)


def _pattern(text: Any) -> Pattern:
    numbers = _decode(text, _PATTERN)
    cuts = numbers[1:].reshape(CUTS_SHAPE)
    if not np.all(np.isfinite(numbers) & (numbers >= 0)):
        raise ValueError
    return Pattern(float(numbers[0]), cuts)


def _sentences(value: Any) -> tuple[str, ...]:
    return tuple(
        parse_text(text, _LONGEST_SENTENCE) for text in sequence(value, "sentences", _MOST_SENTENCES)
    )
