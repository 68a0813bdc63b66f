import jax
import numpy as np
import pytest

from optsynth.optimise.cost import Cost
from optsynth.optimise.gauss_newton import cost_derivatives
from optsynth.optimise.settings import DescentSettings


@pytest.mark.parametrize("power", [4.0, 64.0])
def test_the_closed_form_gradient_and_hessian_are_those_of_autodiff(power):
    random = np.random.default_rng(0)
    values = np.concatenate([random.normal(size=10), [-0.2, 0.5]])  # five errors, one breach
    slopes = random.normal(size=(3, 12))
    cost = Cost(5, power, DescentSettings())

    def total(step):
        return sum(cost.of(values + step @ slopes))

    @jax.jit
    def both(step):
        ours = cost_derivatives(values, slopes, cost.of(values)[0], cost)
        return ours, (jax.grad(total)(step), jax.hessian(total)(step))

    for ours, theirs in zip(*both(np.zeros(3)), strict=True):
        assert np.asarray(ours) == pytest.approx(np.asarray(theirs), rel=1e-9)
