"""What is said of a designed amplifier: why it misses, what it is biased to, and what is left to the user."""

from collections.abc import Sequence

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.families.amplifiers.bias import Bias, operating_point
from optsynth.families.amplifiers.drawing import DEVICE, StageName
from optsynth.families.amplifiers.powering import resistors_in
from optsynth.families.amplifiers.stability import stability_goals
from optsynth.families.amplifiers.synthesis import most_gain
from optsynth.families.targets import Targets
from optsynth.goals.stage_loss import without_device
from optsynth.network.dc import dc_paths
from optsynth.network.netlist import GROUND, Netlist, port_node
from optsynth.phrases import format_hertz

_POINTS = 41  # in a goal's band, at which the device's own limits are read
_LIVELY = 2.0  # |S21|: with 6 dB, a device has an octave of gain to go
_BETA_SPREAD = 1.5  # a factor either way, as data sheets give it
_MOST_ERROR = 0.05  # of the operating point, beyond which the device is not the one of its file
_RATED_POWER = {
    "0201": 0.05,
    "0402": 0.0625,
    "0603": 0.1,
    "0805": 0.125,
    "1206": 0.25,
}  # watts, of thick film


def explain_failure(device: Measured, stages: int, is_mounted: bool, targets: Targets) -> list[str]:
    found, noise = [], device.noise
    for goal in targets.goals:
        wanted = goal.max if goal.measure.kind == "noise_figure" else goal.decibels[0]
        if wanted is None or goal.measure.over or goal.measure.term[:2] != (1, 0):
            continue
        f = np.linspace(*goal.band, _POINTS)
        if goal.measure.kind == "noise_figure" and noise:
            least = 10 * np.log10(np.interp(f, noise.f, noise.least_factor).max())
            found.append(f"The device's own least noise figure over the goal's band is {least:.2f} dB.")
        elif goal.measure.kind == "magnitude":
            most = 10 * np.log10(most_gain(device.at(f)).min())
            found.append(
                f"The most gain that the device gives when stable, without feedback, is {most:.1f} dB"
                + (" a stage." if stages > 1 else ".")
                + " The inductance of its pads and vias takes some of that, more so on a thick board."
                * is_mounted
            )
    found.append(
        "A resistor after the device is tried only as far as stability needs it, since it burns output power. "
        "To match with one, edit design.yaml."
    )
    if not targets.limits.vias:
        found.append("With vias: false only series resistors can stabilise it; shunt ones often cost less.")
    return found


def describe_data(device: Measured, is_mounted: bool) -> str:
    known = stability_goals([device])
    low, high = format_hertz(known[0].band[0]), format_hertz(known[-1].band[1])
    how = ", whose ground is taken to be at the leads" if is_mounted else ""
    return (
        f"The device is known from {low} to {high} only, at the bias and with the grounding of its file{how}. "
        "Nothing is known of stability outside that, nor of compression."
    )


def data_warnings(device: Measured) -> list[str]:
    """For a device on a footprint, whose ground inductance does most harm at high frequencies."""
    if (gain := abs(device.s[-1, 1, 0])) < _LIVELY:
        return []
    return [
        f"The device still has {20 * np.log10(gain):.0f} dB of gain at {format_hertz(device.span[1])}, where its file "
        "ends. Ground inductance can make it oscillate above that, unchecked: use a file that reaches higher."
    ]


def describe_missing_bias(netlist: Netlist, names: Sequence[StageName]) -> list[str]:
    grounded = [
        f"At DC {'the device' if name.device == DEVICE else name.device}'s {side} is grounded"
        f"{' through resistors' * (path.through == 'resistors')}: "
        "break that path with a capacitor, or feed the bias through it from a bypassed supply."
        for name in names
        for node, side in ((port_node(3), "input"), (port_node(4), "output"))
        for path in dc_paths(without_device(netlist, name.device))
        if (path.first, path.second) == (node, GROUND) and path.through != "unknown"
    ]
    return [
        *grounded,
        "Bias is left to you: the circuit has no supply feeds and no DC blocks, and its resistors, coils and "
        "stubs conduct DC. They change stability, so give circuit.bias to have them designed with the rest.",
    ]


def describe_bias(bias: Bias, netlist: Netlist, names: Sequence[StageName]) -> list[str]:
    resistors = [resistors_in(netlist, name) for name in names]
    points = [operating_point(bias, each) for each in resistors]
    stages = " and ".join(
        f"{name.device} at {point.voltage:.2f} V and {1e3 * point.current:.3g} mA"
        + f", with {point.input_voltage:.3g} V on its gate" * bias.is_fet
        for name, point in zip(names, points, strict=True)
    )
    found = [
        f"The supply of {bias.supply:g} V gives {1e3 * sum(point.supply_current for point in points):.3g} mA, and "
        f"sets {stages}. This is worked out from the given figures, with no model of the device."
    ]
    if bias.beta:
        betas = bias.beta / _BETA_SPREAD, bias.beta * _BETA_SPREAD
        currents = [1e3 * operating_point(bias, each, beta).current for each in resistors for beta in betas]
        found.append(
            f"The base is taken to be at {bias.input_voltage:g} V. A beta from {betas[0]:.3g} to {betas[1]:.3g} gives "
            f"{min(currents):.3g} to {max(currents):.3g} mA. The device's file must be that of this bias."
        )
    else:
        found.append(
            "A FET's threshold varies widely: measure its current, and trim the gate's voltage to suit."
        )
    if bias.input_voltage < 0:
        found.append(
            f"Each gate has a pad for {bias.input_voltage:g} V. Switch that on before the supply, and off after it."
        )
    return found


def bias_warnings(bias: Bias, netlist: Netlist, names: Sequence[StageName]) -> list[str]:
    found, elements = [], {e.name: e for e in netlist.elements}
    for name in names:
        resistors = resistors_in(netlist, name)
        point, package = operating_point(bias, resistors), elements[f"R{name.stem}dropper"]["package"]
        pairs = zip(point[:3], (bias.voltage, bias.current, bias.input_voltage), strict=True)
        if (error := max(abs(got / wanted - 1) for got, wanted in pairs if wanted)) > _MOST_ERROR:
            found.append(
                f"With resistors that can be bought, {name.device} is {100 * error:.0f} % off its operating point. "
                "A finer series brings it nearer."
            )
        power = point.supply_current**2 * max(resistors.dropper, resistors.feed)
        if package and power > _RATED_POWER[package]:
            found.append(
                f"A resistor that feeds {name.device} dissipates {1e3 * power:.0f} mW, and a usual {package} is "
                f"rated for {1e3 * _RATED_POWER[package]:.0f}. Use a larger package or a lower supply."
            )
    return found
