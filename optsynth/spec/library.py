"""Which files of a library of parts have the data that the goals need. The rest are skipped, and said to be."""

from functools import lru_cache
from typing import NamedTuple

from optsynth.elements.measured import Measured
from optsynth.elements.sampling import gaps
from optsynth.families.matching.library import skipped_warnings
from optsynth.spec.sources import UnreadFile
from optsynth.spec.touchstone import MeasuredFile
from optsynth.spec.units import format_band
from optsynth.spec.unmeasured import never_measured
from optsynth.spec.values import Band


class Stock(NamedTuple):
    """`skipped` holds a warning for each cause."""

    parts: tuple[Measured, ...]
    skipped: tuple[str, ...]


@lru_cache(maxsize=4)  # a spec asks often, and a maker's folders hold thousands of files
def take_stock(library: tuple[Measured, ...], bands: tuple[Band, ...], sweep: Band | None) -> Stock:
    parts: list[Measured] = []
    skipped: dict[str, list[Measured]] = {}
    unread = [data for data in library if isinstance(data, UnreadFile)]
    if unread:
        skipped[f"unreadable ({'the first is ' * (len(unread) > 1)}{unread[0].cause})"] = list(unread)
    for data in library:
        if isinstance(data, UnreadFile):
            continue
        if cause := _lack(data, bands, sweep):
            skipped.setdefault(cause, []).append(data)
        else:
            parts.append(data)
    return Stock(tuple(parts), tuple(skipped_warnings(skipped, library)))


def _lack(data: Measured, bands: tuple[Band, ...], sweep: Band | None) -> str | None:
    """Worded without the file's own figures, so that one cause gives one message."""
    if isinstance(data, MeasuredFile) and data.unmeasured:
        return never_measured(data.unmeasured)
    for band in bands:
        if not data.covers(*band):
            return f"does not cover the band, {format_band(band)}, and is never extrapolated"
        if gaps(data.f, data.s, band):
            return f"has no data at {format_band(band)}, in a gap too wide to interpolate"
    if sweep and not data.covers(*sweep):
        return f"does not cover the sweep, {format_band(sweep)}, and is never extrapolated"
    return None
