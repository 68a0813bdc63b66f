"""The voltage at each port for one volt of a generator, from 0 Hz upwards."""

from dataclasses import replace

import numpy as np

from optsynth.elements.measured import REFERENCE, Measured
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.network.netlist import Netlist
from optsynth.network.terminations import Fixed, Rlc, Termination, resistance_of
from optsynth.phrases import format_hertz, format_names

_POINTS_AT_ONCE = 4096  # bounds the memory of a circuit with many nodes


class PortVoltages:
    """A circuit between its terminations. `top` is where its files end, and `doubts` say what had to be assumed."""

    def __init__(self, netlist: Netlist, problem: DesignProblem) -> None:
        files = {value for e in netlist.elements for value in e.keys.values() if isinstance(value, Measured)}
        self.top = min((data.span[1] for data in files), default=np.inf)
        self.terminations = [port if _is_causal(port) else Fixed(REFERENCE) for port in problem.ports]
        self.doubts = _describe_ports(problem) + _describe_files(files)
        correction = problem.correction
        if correction:
            # The residual ends with the band that was solved, and such an edge in frequency rings for ever.
            correction = replace(correction, residual=np.zeros_like(correction.residual), slopes={})
        bare = replace(problem, ports=(Fixed(REFERENCE),) * netlist.ports, goals=(), correction=correction)
        self._analysis = Analysis(_reaching_dc(netlist), bare)

    def at(self, f: np.ndarray, port: int, state: int) -> np.ndarray:
        """As (frequency, port), with the generator behind the termination of `port`, from 0."""
        parts = np.array_split(f, -(-len(f) // _POINTS_AT_ONCE))
        s = np.concatenate([self._analysis.s(part, state) for part in parts])
        z = np.stack([termination.impedance(f) for termination in self.terminations], axis=1)
        reflection, unit = (z - REFERENCE) / (z + REFERENCE), np.eye(z.shape[1])
        launched = unit[port] * REFERENCE / (z + REFERENCE)
        incident = np.linalg.solve(unit - reflection[..., None] * s, launched[..., None])
        return ((unit + s) @ incident)[..., 0]


def _is_causal(port: Termination) -> bool:
    """Whether it is known at every frequency as a thing that can be built."""
    return isinstance(port, Rlc) or resistance_of(port) is not None


def _describe_ports(problem: DesignProblem) -> list[str]:
    if not (replaced := [str(n) for n, port in enumerate(problem.ports, 1) if not _is_causal(port)]):
        return []
    return [
        f"50 ohm stands at port {format_names(replaced)}: a fixed reactance or a measured load holds only in its "
        "band. Give the port as `series` or `parallel` parts to see its effect."
    ]


def _describe_files(files: set[Measured]) -> list[str]:
    if not (late := [data for data in files if data.span[0] > 0]):
        return []
    names, start = format_names(sorted(data.path.name for data in late)), max(data.span[0] for data in late)
    return [
        f"Below {format_hertz(start)} there are no data for {names}, so the slow part of the response is a guess."
    ]


def _reaching_dc(netlist: Netlist) -> Netlist:
    elements = (
        e.with_keys(**{key: _from_dc(value) for key, value in e.keys.items() if isinstance(value, Measured)})
        for e in netlist.elements
    )
    return replace(netlist, elements=tuple(elements))


def _from_dc(data: Measured) -> Measured:
    """S is real at 0 Hz. The real part of the first point is right where that lies low, and stays passive."""
    if data.span[0] == 0:
        return data
    return replace(data, f=np.append(0.0, data.f), s=np.concatenate([data.s[:1].real, data.s]))
