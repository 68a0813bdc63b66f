"""Whether a public line is inside the range of its model."""

import inspect
from collections.abc import Callable
from typing import Any, ParamSpec

import numpy as np

from optsynth.arrays import namespace
from optsynth.errors import SpecError
from optsynth.lines import planar_limits
from optsynth.lines.base import Modes, Substrate, Wave
from optsynth.lines.evaluation import check_arguments, each_point
from optsynth.lines.guides import GUIDES
from optsynth.lines.planar import MEDIA

_Arguments = ParamSpec("_Arguments")

_PLANAR_WARNINGS = {name: medium.warnings for name, medium in MEDIA.items()} | {
    "coupled_microstrip": planar_limits.coupled_microstrip_warnings,
    "coupled_stripline": planar_limits.coupled_stripline_warnings,
    "broadside_stripline": planar_limits.broadside_warnings,
    "lange": planar_limits.coupled_microstrip_warnings,
}


def range_warnings(
    line: Callable[_Arguments, Wave | Modes], /, *args: _Arguments.args, **kwargs: _Arguments.kwargs
) -> list[str]:
    """A sentence for each way in which `line(*args, **kwargs)` is outside its model's range; none if inside.

    `f` counts as a band, from its least value to its greatest. The values must be known, so this cannot be
    called under `jit`, `grad` or `vmap`.
    """
    kind = getattr(line, "__name__", "")
    if kind not in _PLANAR_WARNINGS and kind not in GUIDES:
        raise SpecError(f"the first argument must be a line such as optsynth.lines.microstrip, not {line!r}")
    arguments = inspect.signature(line).bind(*args, **kwargs).arguments
    numbers = check_arguments({name: _on_host(value) for name, value in arguments.items()})
    f = numbers.pop("f")
    f_min, f_max = float(np.min(f)), float(np.max(f))

    found: list[str] = []
    for point in each_point(numbers)[1]:
        if kind in GUIDES:
            found += GUIDES[kind].warnings(f_min, f_max, **point)
        else:
            found += _PLANAR_WARNINGS[kind](point["width"], point.get("gap", 0.0), point["substrate"], f_max)
    return list(dict.fromkeys(found))


def _on_host(value: Any) -> Any:
    if isinstance(value, Substrate):
        return Substrate._make(map(_on_host, value))
    return value if namespace(value) is np else np.asarray(value)
