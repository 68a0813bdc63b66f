"""From a YAML spec to an optimised RF circuit, its layout and its yield.

The names in `__all__` are the public API. Other submodules are not, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from optsynth import conversions, lines
    from optsynth.api import analyze, batch, design, estimate_yield, model, pulse, retune, verify
    from optsynth.circuit.builder import Circuit
    from optsynth.elements.custom import ElementKind
    from optsynth.errors import SpecError, ToolError
    from optsynth.extensions import register
    from optsynth.families.family import Family
    from optsynth.families.targets import Targets
    from optsynth.fullwave.own_layouts import solve_layout
    from optsynth.goals.goal import CustomGoal, Goal
    from optsynth.lines import Substrate
    from optsynth.result import Result
    from optsynth.spec.model import Spec
    from optsynth.spec.reading import load

__all__ = [
    "Circuit",
    "CustomGoal",
    "ElementKind",
    "Family",
    "Goal",
    "Result",
    "Spec",
    "SpecError",
    "Substrate",
    "Targets",
    "ToolError",
    "analyze",
    "batch",
    "conversions",
    "design",
    "estimate_yield",
    "lines",
    "load",
    "model",
    "pulse",
    "register",
    "retune",
    "solve_layout",
    "verify",
]

# Loaded on first use, so that the command line starts quickly.
_HOMES = {
    "Circuit": "circuit.builder",
    "CustomGoal": "goals.goal",
    "ElementKind": "elements.custom",
    "Family": "families.family",
    "Goal": "goals.goal",
    "Result": "result",
    "Spec": "spec.model",
    "SpecError": "errors",
    "Substrate": "lines",
    "Targets": "families.targets",
    "ToolError": "errors",
    "load": "spec.reading",
    "register": "extensions",
    "solve_layout": "fullwave.own_layouts",
}
_MODULES = ("conversions", "lines")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'optsynth' has no attribute {name!r}")
    if name in _MODULES:
        return import_module(f"optsynth.{name}")
    return getattr(import_module(f"optsynth.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
