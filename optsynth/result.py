"""What `design`, `analyze`, `estimate_yield` and `verify` give back."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optsynth.results import records
from optsynth.results.ledger import DESIGN, MANIFEST
from optsynth.results.outcome import Outcome
from optsynth.results.saving import REPORT, Destination, response_name

if TYPE_CHECKING:
    import skrf
    from matplotlib.figure import Figure


class Result(Outcome):
    """A circuit with its verdict.

    Public are `passed`, `goals`, `warnings`, `notes`, `spec` (the design, as a spec again) and what is defined here.
    """

    @property
    def values(self) -> dict[str, float]:
        """The variables by name, in SI units."""
        return self.netlist.values

    @property
    def network(self) -> "skrf.Network":
        """The circuit alone over the sweep, all ports 50 ohm."""
        import skrf

        frequency = skrf.Frequency.from_f(self.f, unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s, z0=50, name=self.spec.name)

    def to_json(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return records.to_json(self)

    def save(self, folder: str | Path) -> None:
        """Writes the result files, in place of an earlier run's.

        A file in their way that may be yours is moved to `kept-N` in the folder, and a warning is logged.
        """
        destination = Destination(self.spec, lambda: Path(folder))
        try:
            destination.write(self.render_files())
        finally:
            destination.folder.kept.tell()

    def render_files(self) -> dict[str, bytes]:
        """The content of each result file, by its name. Not public."""
        from optsynth.layout.export import files as layout_files
        from optsynth.report.page import page

        name = self.spec.name
        files = {
            DESIGN: self.spec.to_yaml().encode(),
            response_name(self.netlist.ports): records.touchstone(self.f, self.s, name),
            **(layout_files(self.layout, name) if self.layout and self.layout.pieces else {}),
            REPORT: page(self).encode(),
            **self.spec.copies(),
            **self.extra_files,
        }
        files[MANIFEST] = json.dumps({**self.to_json(), "files": sorted(files)}, indent=1).encode() + b"\n"
        return files

    def plot(self) -> "Figure":
        """The report's pictures as one matplotlib figure, made through pyplot."""
        from optsynth.report.figure import figure

        return figure(self)

    def _repr_html_(self) -> str:
        """A notebook shows the report."""
        from optsynth.report.page import framed

        return framed(self)

    def __repr__(self) -> str:
        return f"<Result {self.spec.name!r}: {'passed' if self.passed else 'failed'}>"
