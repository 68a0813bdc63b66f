"""From a file to a Spec.

For many variants of one spec, read it once and share the `Sources`:

    document, sources = read_document(path), Sources(path.parent)
    specs = [validate(document.with_value("ports.2", z), sources) for z in ("20 ohm", "30 ohm")]
"""

from collections.abc import Iterable
from pathlib import Path

from optsynth.errors import SpecError
from optsynth.spec.document import Document
from optsynth.spec.model import Spec
from optsynth.spec.sources import Sources
from optsynth.spec.text import shown
from optsynth.spec.yaml_text import parse_value, read_document

__all__ = ["Document", "Sources", "apply_overrides", "load", "read_document", "validate"]


def load(path: str | Path, overrides: Iterable[str] = ()) -> Spec:
    """The spec in this file, changed by overrides such as `substrate.height=0.8mm`. Raises SpecError."""
    return validate(apply_overrides(read_document(path), overrides))


def apply_overrides(document: Document, overrides: Iterable[str]) -> Document:
    for override in [overrides] if isinstance(overrides, str) else overrides:
        origin = f"--set {shown(override)[1:-1]}"
        path, equals, text = override.partition("=")
        if not equals or not text.strip():
            raise SpecError(f"{origin}: needs KEY=VALUE, as in substrate.height=0.8mm; null removes a key")
        document = document.with_value(path, parse_value(text, path, origin), origin)
    return document


def validate(document: Document, sources: Sources | None = None) -> Spec:
    """Paths are relative to the folder of `sources`, which is the document's own by default."""
    return Spec.from_document(document, sources or Sources(document.path.parent if document.path else "."))
