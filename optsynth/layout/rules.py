"""The rule check. A dimension exactly at its limit passes."""

from collections.abc import Iterator

from optsynth.layout.geometry import TOLERANCE, Layout, Violation, at, decimal, listed
from optsynth.layout.proximity import Approach, approaches, slivers
from optsynth.network.limits import Limits


def check(layout: Layout, limits: Limits) -> list[Violation]:
    """Every rule that the layout breaks."""
    found = [*layout.faults, *_widths(layout, limits)]
    if not layout.faults:  # copper that could not be drawn as asked collides in ways that mean nothing
        found += _gaps(layout, limits)
    if limits.max_length is not None and max(layout.size) > limits.max_length + TOLERANCE:
        size = " by ".join(map(_mm, layout.size))
        found.append(Violation("size", f"the layout is {size}, over max_length {_mm(limits.max_length)}"))
    if layout.vias and not limits.vias:
        names = listed(via.element for via in layout.vias)
        found.append(Violation("vias", f"the limits allow no vias, but there are some at {names}"))
    return found


def _mm(length: float) -> str:
    return f"{decimal(length, 5)} mm"


def _widths(layout: Layout, limits: Limits) -> Iterator[Violation]:
    least, most = f"under min_width {_mm(limits.min_width)}", f"over max_width {_mm(limits.max_width)}"
    narrow = set()
    for place in layout.places:
        if place.kind == "gap":
            continue
        where, low, high = f"{place.name} {at(place.x, place.y)}", min(place.widths), max(place.widths)
        if place.kind == "step":
            if low < limits.min_width - TOLERANCE:
                yield Violation("width", f"the strips at {where} meet over {_mm(max(low, 0))}, {least}")
            continue
        if low < limits.min_width - TOLERANCE:
            narrow.add(place.name)
            yield Violation("width", f"{where} is {_mm(low)} wide, {least}")
        if high > limits.max_width + TOLERANCE:
            yield Violation("width", f"{where} is {_mm(high)} wide, {most}")
    for index, spot, length in slivers(layout.pieces, limits.min_width):
        piece = layout.pieces[index]
        # The corners and tees of a strip that is too narrow are too narrow with it.
        if piece.element not in narrow and not (narrow and piece.role == "junction"):
            thickness = _mm(min(piece.extent(), piece.extent(across=True)))
            sliver = f"a sliver {_mm(length)} long and {thickness} wide"
            yield Violation("width", f"{piece.element} {at(*spot)} leaves {sliver}, {least}")


def _gaps(layout: Layout, limits: Limits) -> Iterator[Violation]:
    least = f"under min_gap {_mm(limits.min_gap)}"
    closest: dict[tuple[str, str], Approach] = {}
    for found in approaches(layout.pieces, max(limits.min_gap - TOLERANCE, TOLERANCE), limits.min_gap):
        names = (layout.pieces[found.first].element, layout.pieces[found.second].element)
        if names not in closest or found.distance < closest[names].distance:
            closest[names] = found
    for (a, b), found in closest.items():
        pair, where = f"the two sides of {a}" if a == b else f"{a} and {b}", at(*found.place)
        if found.distance <= TOLERANCE:
            yield Violation(
                "overlap", f"{pair} touch or overlap {where}, where the netlist does not join them"
            )
        else:
            kind = "notch" if found.notch else "gap"
            yield Violation("gap", f"{pair} leave a {kind} of {_mm(found.distance)} {where}, {least}")
    slots = [(p.slot, p.element) for p in layout.pieces if p.slot and p.slot < limits.min_gap - TOLERANCE]
    if slots:
        names_listed = listed(name for _, name in slots)
        yield Violation("gap", f"the slot beside {names_listed} is down to {_mm(min(slots)[0])}, {least}")
