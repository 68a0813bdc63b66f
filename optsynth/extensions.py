"""Users' own kinds of element and families of circuits."""

from typing import TypeVar

from optsynth.circuit.builder import Circuit
from optsynth.elements.custom import CustomKind, ElementKind
from optsynth.elements.kinds import KINDS
from optsynth.errors import SpecError
from optsynth.families.family import Family, register_family
from optsynth.spec.subcircuit import SUBCIRCUIT

_Extension = TypeVar("_Extension", bound=type)


def register(extension: _Extension) -> _Extension:
    """Makes a subclass of `ElementKind` or of `Family` known to specs and circuits. Use it as a decorator.

    Registering a name of your own again replaces it, as when a notebook's cell is run twice.
    """
    if isinstance(extension, type) and issubclass(extension, ElementKind):
        _register_kind(CustomKind(extension))
    elif isinstance(extension, type) and issubclass(extension, Family):
        register_family(extension)
    else:
        raise SpecError(f"register takes a subclass of optsynth.ElementKind or Family, not {extension!r}")
    return extension


def _register_kind(kind: CustomKind) -> None:
    is_built_in = kind.name in KINDS and not isinstance(KINDS[kind.name], CustomKind)
    is_method = kind.name not in KINDS and kind.name in dir(Circuit())
    if is_built_in or is_method or kind.name == SUBCIRCUIT:
        raise SpecError(f"the name {kind.name!r} is taken by optsynth itself; give your element another")
    KINDS[kind.name] = kind
