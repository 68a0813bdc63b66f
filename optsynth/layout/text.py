"""Lengths and names as they stand in files and messages. Only here do metres become millimetres."""

MM = 1e-3


def to_mm(length: float) -> float:
    """Millimetres, to the nanometre and with no negative zero."""
    return round(float(length) * 1e3, 6) + 0.0


def format_mm(length: float, digits: int = 6) -> str:
    """Millimetres as text, with no unit, no exponent and no trailing zeros."""
    rounded = round(float(length) * 1e3, digits) + 0.0
    return f"{rounded:.{digits}f}".rstrip("0").rstrip(".")


def format_position(x: float, y: float) -> str:
    return f"at ({format_mm(x, 2)}, {format_mm(y, 2)}) mm"


def format_size(size: tuple[float, float]) -> str:
    """A board's sides, as in `12.50 × 8.00 mm`."""
    return " × ".join(f"{1e3 * side:.2f}" for side in size) + " mm"


def format_downwards(point: tuple[float, float]) -> str:
    """x and y in mm for SVG and KiCad, whose y runs down."""
    return f"{format_mm(point[0])} {format_mm(-point[1])}"


def printable(text: str, most: int = 80) -> str:
    """A user's text on one line, without control characters."""
    return "".join(c if c.isprintable() else " " for c in text[:most])
