"""Parts of sentences that many warnings and errors share."""

from collections.abc import Iterable


def format_names(names: Iterable[str], most: int = 6) -> str:
    """Each name once, in order, as in `a, b, c and 4 more`."""
    unique = list(dict.fromkeys(names))
    rest = f" and {len(unique) - most:,} more" if len(unique) > most else ""
    return ", ".join(unique[:most]) + rest


def format_ghz(f: float, digits: int = 3) -> str:
    """A frequency in Hz as `2.45 GHz`, to this many significant digits."""
    return f"{f / 1e9:.{digits}g} GHz"


def format_hertz(f: float, digits: int = 4) -> str:
    """As `format_ghz`, but in MHz or kHz where that suits it better."""
    if f >= 1e9:
        return format_ghz(f, digits)
    return f"{f / 1e6:.{digits}g} MHz" if f >= 1e6 else f"{f / 1e3:.{digits}g} kHz"
