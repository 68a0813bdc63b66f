"""The largest problem that the solver takes on. These keep a process under 4 GB."""

from optsynth.errors import SpecError

_MOST_CELLS = 4000
_MOST_BYTES = 3.0e9  # in the large arrays
_ADVICE = "lower the top frequency or the refinement, or solve it in parts"


def check_cells(cells: float) -> None:
    if cells > _MOST_CELLS:
        raise SpecError(
            f"the layout needs {cells:,.0f} cells or more, and the field solver's limit is {_MOST_CELLS:,}: {_ADVICE}"
        )


def check_memory(numbers: float) -> None:
    """A board that is many wavelengths across has more radial shapes and resonances, and so gets here sooner."""
    if 8 * numbers > _MOST_BYTES:
        raise SpecError(f"the layout would take the field solver past its limit of 4 GB of memory: {_ADVICE}")
