"""Waveforms as a picture and as a table."""

import io
from typing import TYPE_CHECKING

import numpy as np

from optsynth.report.picture import FAINT, choose_unit, nth_colour
from optsynth.report.png import to_png

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from optsynth.transient.waveforms import Waveforms

_SMALL = 0.25  # volts: beside the generator's one volt, such a response could not be read


def render_files(waveforms: "Waveforms") -> dict[str, bytes]:
    from matplotlib.figure import Figure

    table = io.BytesIO()
    ports = [f"port{n + 1}_V" for n in range(waveforms.voltages.shape[1])]
    rows = np.column_stack([waveforms.t, waveforms.source, waveforms.voltages])
    np.savetxt(table, rows, "%.7g", ",", header=",".join(["time_s", "source_V", *ports]), comments="")
    return {"pulse.csv": table.getvalue(), "pulse.png": to_png(draw(waveforms, Figure()))}


def draw(waveforms: "Waveforms", figure: "Figure") -> "Figure":
    figure.set_size_inches(8, 4.2)
    figure.set_layout_engine("constrained")
    axes = figure.subplots()
    unit, size = choose_unit(float(waveforms.t[-1]), "s")
    t = waveforms.t / size
    axes.plot(t, waveforms.source, "--", color=FAINT, linewidth=1, label="generator")
    for number, voltage in enumerate(waveforms.voltages.T):
        axes.plot(t, voltage, color=nth_colour(number), linewidth=1.4, label=f"port {number + 1}")
    axes.set(xlabel=f"time, {unit}", ylabel="voltage, V", xlim=(t[0], t[-1]))
    if 0 < (peak := np.abs(waveforms.voltages).max()) < _SMALL:
        axes.set_ylim(-1.1 * peak, 1.1 * peak)
    axes.set_title(waveforms.title, fontsize="medium", parse_math=False)
    axes.grid(alpha=0.25)
    figure.legend(loc="outside right center", frameon=False)
    return figure
