"""A scikit-rf `Network` as measured data.

It goes by way of Touchstone text, so that it meets every check that a file does, and so that a design can be
stored with it.
"""

import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from optsynth.elements.measured import REFERENCE
from optsynth.errors import SpecError
from optsynth.spec.touchstone import MeasuredFile, parse_touchstone

if TYPE_CHECKING:
    from skrf import Network


def is_network(value: object) -> bool:
    skrf = sys.modules.get("skrf")  # whoever has a Network has imported it
    return skrf is not None and isinstance(value, skrf.Network)


def measured_network(network: "Network") -> MeasuredFile:
    """Its path is relative, and is where a stored design keeps it."""
    stem = re.sub(r"[^A-Za-z0-9_.-]+", "_", network.name or "").strip("._")[:60] or "network"
    if not len(network.f) or not np.isfinite(network.s).all():
        raise SpecError(f"the Network {stem} has no frequencies, or values that are not finite")
    content = "\n".join(_lines(network)).encode()
    digest = hashlib.sha256(content).hexdigest()[:6]  # tells apart networks of one name
    return parse_touchstone(content, Path("inputs", f"{stem}-{digest}.s{network.nports}p"))


def _lines(network: "Network") -> Iterator[str]:
    """Version 1. One real reference is kept, since terms that were never measured are 0 only against it."""
    reference = complex(network.z0[0, 0])
    if reference.imag or np.any(network.z0 != reference):
        network, reference = network.copy(), REFERENCE
        network.renormalize(REFERENCE)
    yield f"# Hz S RI R {reference.real!r}"
    for f, matrix in zip(network.f.tolist(), network.s, strict=True):
        rows = [matrix.T.ravel()] if len(matrix) <= 2 else matrix
        yield f"{f!r} " + "\n".join(" ".join(f"{x.real!r} {x.imag!r}" for x in row.tolist()) for row in rows)
    if network.noisy:
        yield from _noise_lines(network, reference.real)
    yield ""


def _noise_lines(network: "Network", reference: float) -> Iterator[str]:
    import skrf

    # scikit-rf gives noise parameters at a network's own frequencies, and extrapolates to reach them.
    frequency = network.noise_freq
    alone = skrf.Network(frequency=frequency, s=np.zeros((frequency.npoints, 2, 2)))
    alone.noise, alone.noise_freq = network.noise, frequency
    best = (alone.z_opt - reference) / (alone.z_opt + reference)
    columns = (frequency.f, alone.nfmin_db, np.abs(best), np.angle(best, deg=True), alone.rn / reference)
    for row in np.column_stack(columns).tolist():
        yield " ".join(map(repr, row))
