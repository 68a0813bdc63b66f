"""What the networks on each side of an amplifier's device cost, which its gain and match do not show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.measured import REFERENCE
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import Band, DesignProblem
from optsynth.goals.stability import rollett
from optsynth.network.netlist import Element, Netlist, port_node
from optsynth.network.terminations import Fixed

_POINTS = 41
_LEAST_GAIN = 1.1  # |S21| beyond a calibration's error
_APART = 0.02  # in S: more between the two networks is feedback round the device, and not the leak through its bias


class StageLoss(NamedTuple):
    """The worst over `band`, with losses in dB.

    `loss_before` is the input network's loss of available power, which adds to the noise figure. `loss_after` is
    the power out of the device over that into the load. `k` is Rollett's factor of the whole amplifier.
    """

    device: str
    band: Band
    loss_before: float
    loss_after: float
    k: float


def stage_loss(netlist: Netlist, problem: DesignProblem, band: Band) -> StageLoss | None:
    """Of a two-port whose one measured device with gain is all that lies between its input and output networks."""
    devices = devices_in(netlist)
    if netlist.ports != 2 or len(devices) != 1:
        return None
    f = np.unique(np.linspace(*band, _POINTS))
    with np.errstate(all="ignore"):
        around = around_device(netlist, devices[0].name, problem).response(f).s[:, :, 0]
        s, k = np.abs(around) ** 2, rollett(Analysis(netlist, problem).response(f).bare[:, :, 0])
        before, after = (1 - s[2, 2]) / s[2, 0], (1 - s[3, 3]) / s[1, 3]
    if is_bridged(around):
        return None
    losses = (max(float(10 * np.log10(ratio.max())), 0.0) for ratio in (before, after))
    return StageLoss(devices[0].name, band, next(losses), next(losses), float(k.min()))


def devices_in(netlist: Netlist) -> list[Element]:
    """The measured two-ports that have gain."""
    return [element for element in netlist.elements if _has_gain(element)]


def is_bridged(around: np.ndarray) -> bool:
    """Whether a wave can go round a device, by the S of `around_device` as (port, port, frequency).

    A further stage passes some of its output backwards, so only the way from input to output counts.
    """
    return bool(np.abs(around[3, 2]).max() > _APART)


def around_device(netlist: Netlist, device: str, problem: DesignProblem) -> Analysis:
    """In the circuit model, with 50 ohm in place of the device."""
    ports = (*problem.ports, Fixed(REFERENCE), Fixed(REFERENCE))
    return Analysis(without_device(netlist, device), replace(problem, ports=ports, goals=(), correction=None))


def without_device(netlist: Netlist, device: str) -> Netlist:
    """Port 3 is where its input was, and port 4 where its output was."""
    nodes = next(element.nodes for element in netlist.elements if element.name == device)
    leads = (
        Element(f"{device}:{n}", "resistor", (node, port_node(3 + n)), {"value": 0.0})
        for n, node in enumerate(nodes)
    )
    return replace(netlist, elements=(*(e for e in netlist.elements if e.name != device), *leads))


def _has_gain(element: Element) -> bool:
    is_two_port = element.kind == "touchstone" and len(element.nodes) == 2
    return is_two_port and bool(np.abs(element["file"].s[:, 1, 0]).max() > _LEAST_GAIN)
