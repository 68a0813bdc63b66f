import jax
import numpy as np
import pytest

import optsynth
from optsynth.elements.expression import Name, apply, evaluate, maximum, minimum
from optsynth.solver.tape import Recorder, run
from tests.building import spec_of

F = np.array([0.0, 0.7e9, 1e9, 2e9, 6e9])
BOARD = {"material": "RO4350B", "height": "0.5 mm"}
PRINTED = {
    "type": "cascade",
    "variables": {
        "w": {"start": "1 mm", "min": "0.15 mm", "max": "6 mm"},
        "l": {"start": "9 mm", "min": "0 mm", "max": "40 mm"},
        "c": {"start": "2 pF", "min": "0 pF", "max": "9 pF"},
    },
    "elements": [
        {"kind": "line", "width": "w", "length": "l"},
        {"kind": "stub", "end": "open", "width": "0.7 mm", "length": "l + w / 2"},
        {"kind": "line", "width": "1.3 mm", "length": "4 mm"},
        {"kind": "capacitor", "value": "c", "q": 100},
    ],
}
LOOP = {
    "type": "netlist",
    "variables": {
        "a": {"start": "70 deg", "min": "0 deg", "max": "180 deg"},
        "z": {"start": "35 ohm", "min": "10 ohm", "max": "150 ohm"},
    },
    "elements": [
        {"kind": "line", "nodes": ["p1", "p2"], "impedance": "z", "angle": "a", "at": "1 GHz"},
        {"kind": "line", "nodes": ["p2", "p3"], "impedance": "50 ohm", "angle": "a", "at": "1 GHz"},
        {"kind": "line", "nodes": ["p3", "p1"], "impedance": "60 ohm", "angle": "90 deg", "at": "1 GHz"},
        {"kind": "stub", "nodes": ["p2"], "end": "open", "impedance": "z", "angle": "a / 2", "at": "1 GHz"},
    ],
}
CASES = {
    "printed": {"circuit": PRINTED, "substrate": BOARD},
    "lossless": {
        "circuit": PRINTED,
        "substrate": {**BOARD, "metal": {"thickness": "0 um"}},
        "models": {"loss": False},
    },
    "loop": {"circuit": LOOP},
}


@pytest.fixture(scope="module", params=CASES)
def probe(request):
    """The spec, and a number that depends on every entry of S with its gradient."""
    spec = spec_of(band=["1 GHz", "6 GHz"], **CASES[request.param])
    model = optsynth.model(spec)

    def number(values):
        s = model.s(values, F)
        return (s * np.exp(1j * np.arange(s.size)).reshape(s.shape)).real.sum()

    return spec, jax.jit(jax.value_and_grad(number))


def test_gradients_agree_with_finite_differences(probe):
    spec, function = probe
    values = spec.netlist().values
    for name, slope in function(values)[1].items():
        step = 1e-5 * values[name]
        above, below = (function({**values, name: values[name] + d})[0] for d in (step, -step))
        assert float(slope) == pytest.approx(float(above - below) / (2 * step), rel=1e-4)


def test_gradients_are_finite_at_every_corner_of_the_bounds(probe):
    """The ideal loop's corners are lines of no length and of half a wave, and a quarter-wave stub."""
    spec, function = probe
    variables = spec.netlist().variables
    for corner in np.ndindex(*[2] * len(variables)):
        value, slopes = function(
            {v.name: (v.min, v.max)[side] for v, side in zip(variables, corner, strict=True)}
        )
        assert np.isfinite([value, *slopes.values()]).all()


def test_the_gradient_is_right_at_a_half_wave():
    elements = [
        {**LOOP["elements"][0], "nodes": ["p1", "n"]},
        {"kind": "resistor", "nodes": ["n", "p2"], "value": "9 ohm"},
    ]
    elements += [{"kind": "resistor", "nodes": ["n", "p3"], "value": "20 ohm"}]
    model = optsynth.model(spec_of(band="1 GHz", circuit={**LOOP, "elements": elements}))

    def part(angle):
        return model.s({"a": angle}, [1e9])[0, 1, 0].imag

    difference = float(part(180.01) - part(179.99)) / 0.02
    assert float(jax.jit(jax.grad(part))(180.0)) == pytest.approx(difference, rel=1e-5)


def test_an_unknown_variable_is_refused():
    with pytest.raises(optsynth.SpecError, match=r"'q'.*a, z"):
        optsynth.model(spec_of(band="1 GHz", circuit=LOOP)).s({"q": 1.0}, F)


def test_the_tape_computes_what_the_expressions_say():
    x, y = Name("x"), Name("y")
    values = [
        3.0,
        2 * x - y / 4 + 1,
        x * y / (x + 1),
        maximum(x, y) - minimum(x, 2 * y),
        apply("sqrt", x * x + y),
    ]
    recorder = Recorder(["x", "y"])
    rows = recorder.rows(values, 3, 9)
    registers = run(recorder.tape(3, 9), np.array([1.5, 0.4, 7.0]))
    assert rows @ registers == pytest.approx([evaluate(value, {"x": 1.5, "y": 0.4}) for value in values])
