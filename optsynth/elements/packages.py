"""The copper under chip parts and round vias, shared by the circuit model and the layout."""

from typing import NamedTuple

from optsynth.elements.expression import Value, maximum


class Package(NamedTuple):
    """Two rectangular pads. A part's reference planes are their outer edges."""

    pad_width: float
    pad_length: float
    gap: float

    @property
    def length(self) -> float:
        return 2 * self.pad_length + self.gap


PACKAGES = {
    "0201": Package(0.35e-3, 0.3e-3, 0.25e-3),
    "0402": Package(0.6e-3, 0.55e-3, 0.45e-3),
    "0603": Package(0.9e-3, 0.85e-3, 0.7e-3),
    "0805": Package(1.4e-3, 1.0e-3, 0.9e-3),
    "1206": Package(1.75e-3, 1.15e-3, 1.8e-3),
}


def package_for(f: float, min_gap: float) -> str:
    """Smaller chips for higher frequencies, as long as their pads keep to the fab's gap."""
    wanted = "0402" if f > 300e6 else "0603" if f > 30e6 else "0805"
    return next(
        (name for name, pads in PACKAGES.items() if name >= wanted and pads.gap >= min_gap), max(PACKAGES)
    )


ANNULAR_RING = 0.15e-3


def via_land(width: Value, diameter: Value) -> Value:
    """Side of the square of copper centred on a via at the end of a strip of this width."""
    return maximum(width, diameter + 2 * ANNULAR_RING)


def via_lead(width: Value, diameter: Value) -> Value:
    """From the outer edge of a grounded part's pad to its via's centre: the land touches the pad."""
    return via_land(width, diameter) / 2
