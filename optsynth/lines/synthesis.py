"""From impedances to dimensions, by inverting the models that analyse them.

The impedance meant is the real part of the lossy, dispersive `z0` at the given frequency. Arguments
broadcast. On plain numbers a target out of reach raises `Unreachable`; on JAX arrays, where nothing can be
raised, it gives NaN. The slopes are those of the exact solution: see `traced.implicit_sizes`.
"""

# Floats give floats and arrays give arrays, though a float would also pass for a `RealLike`.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable
from functools import partial
from typing import Any, cast, overload

import numpy as np

from optsynth.arrays import Real, RealArray, RealLike
from optsynth.errors import SpecError
from optsynth.lines import size_search
from optsynth.lines.base import Modes, Substrate, Wave
from optsynth.lines.evaluation import as_numbers, find_sizes
from optsynth.lines.formulas.lange import lange
from optsynth.lines.formulas.stripline import broadside_stripline
from optsynth.lines.planar import MEDIA, Medium
from optsynth.lines.size_search import Unreachable as Unreachable


@overload
def width_for(
    medium_name: str,
    impedance: float,
    substrate: Substrate,
    f: float,
    gap: float | None = None,
    *,
    nearest: bool = False,
) -> float: ...
@overload
def width_for(
    medium_name: str,
    impedance: RealLike,
    substrate: Substrate,
    f: RealLike,
    gap: RealLike | None = None,
    *,
    nearest: bool = False,
) -> RealArray: ...
def width_for(
    medium_name: str,
    impedance: RealLike,
    substrate: Substrate,
    f: RealLike,
    gap: RealLike | None = None,
    *,
    nearest: bool = False,
) -> Real:
    """The width of a "microstrip", "stripline", "cpw" or "gcpw" line. The last two need their `gap`.

    With `nearest`, a target out of reach gets the closest width.
    """
    medium = _medium(medium_name)
    if medium.has_slots and gap is None:
        raise SpecError(f"a {medium_name} line needs the gap to its side grounds")
    search = partial(size_search.find_width, name=medium_name, nearest=nearest)
    # A medium without slots ignores its gap, for which any size will do.
    given = {"gap": gap if medium.has_slots else 1.0, "substrate": substrate, "f": f}
    (width,) = find_sizes(medium.single, ("width",), {"impedance": impedance}, given, search)
    return width


@overload
def pair_for(
    medium_name: str,
    z_even: float,
    z_odd: float,
    substrate: Substrate,
    f: float,
    *,
    nearest: bool = False,
) -> tuple[float, float]: ...
@overload
def pair_for(
    medium_name: str,
    z_even: RealLike,
    z_odd: RealLike,
    substrate: Substrate,
    f: RealLike,
    *,
    nearest: bool = False,
) -> tuple[RealArray, RealArray]: ...
def pair_for(
    medium_name: str,
    z_even: RealLike,
    z_odd: RealLike,
    substrate: Substrate,
    f: RealLike,
    *,
    nearest: bool = False,
) -> tuple[Real, Real]:
    """The width and gap of an edge-coupled pair in "microstrip" or "stripline"."""
    coupled = _medium(medium_name).coupled
    if coupled is None:
        raise SpecError(f"there is no model of coupled lines in {medium_name}")
    search = partial(size_search.find_pair, name=f"coupled {medium_name}", nearest=nearest)
    return _width_and_gap(coupled, z_even, z_odd, search, substrate=substrate, f=f)


@overload
def lange_for(
    z_even: float,
    z_odd: float,
    fingers: int,
    substrate: Substrate,
    f: float,
    *,
    nearest: bool = False,
) -> tuple[float, float]: ...
@overload
def lange_for(
    z_even: RealLike,
    z_odd: RealLike,
    fingers: int,
    substrate: Substrate,
    f: RealLike,
    *,
    nearest: bool = False,
) -> tuple[RealArray, RealArray]: ...
def lange_for(
    z_even: RealLike,
    z_odd: RealLike,
    fingers: int,
    substrate: Substrate,
    f: RealLike,
    *,
    nearest: bool = False,
) -> tuple[Real, Real]:
    """The finger width and gap of a Lange coupler whose equivalent pair has these impedances."""
    search = partial(size_search.find_pair, name=f"a Lange coupler of {fingers} fingers", nearest=nearest)
    return _width_and_gap(lange, z_even, z_odd, search, fingers=fingers, substrate=substrate, f=f)


@overload
def broadside_for(
    z_even: float, z_odd: float, substrate: Substrate, f: float, *, nearest: bool = False
) -> tuple[float, float]: ...
@overload
def broadside_for(
    z_even: RealLike, z_odd: RealLike, substrate: Substrate, f: RealLike, *, nearest: bool = False
) -> tuple[RealArray, RealArray]: ...
def broadside_for(
    z_even: RealLike, z_odd: RealLike, substrate: Substrate, f: RealLike, *, nearest: bool = False
) -> tuple[Real, Real]:
    """The width of two striplines one above the other, and the gap between them."""
    search = partial(size_search.find_stacked_pair, nearest=nearest)
    return _width_and_gap(broadside_stripline, z_even, z_odd, search, substrate=substrate, f=f)


def size_for(
    line: Callable[..., Wave],
    size: str,
    impedance: RealLike,
    between: tuple[float, float],
    **given: RealLike | Substrate,
) -> RealArray:
    """The value of one argument of any single line that gives the impedance, such as a coax's diameter.

    `size` names the argument, `between` holds the least and the most that it may be, and `given` are the
    line's other arguments. If several values serve, it is the least at which the wave travels.
    """
    if not 0 < between[0] < between[1] < np.inf:
        raise SpecError(f"between must be the least and the most {size}, both above 0, not {between}")
    search = partial(size_search.find_size, size=size, between=between)
    (found,) = find_sizes(line, (size,), {"impedance": impedance}, given, search)
    return found


def length_for(angle: RealLike, wave: Wave | Modes) -> RealArray:
    """The length in which a wave turns by `angle` degrees. For a pair that is the mean of the two modes."""
    beta = (wave.even.gamma.imag + wave.odd.gamma.imag) / 2 if isinstance(wave, Modes) else wave.gamma.imag
    return cast(RealArray, as_numbers("angle", angle) * (np.pi / 180) / beta)


def _medium(name: str) -> Medium:
    if not isinstance(name, str) or name not in MEDIA:
        raise SpecError(f"the medium must be one of {', '.join(map(repr, MEDIA))}, not {name!r}")
    return MEDIA[name]


def _width_and_gap(
    model: Callable[..., Modes], z_even: RealLike, z_odd: RealLike, search: size_search.Search, **given: Any
) -> tuple[RealArray, RealArray]:
    width, gap = find_sizes(model, ("width", "gap"), {"z_even": z_even, "z_odd": z_odd}, given, search)
    return width, gap
