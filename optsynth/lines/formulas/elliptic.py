"""The ratio K(k) / K(k') of conformal maps, without overflow or cancellation at any aspect ratio."""

from math import log, pi

from optsynth.arrays import Real, namespace


def k_ratio(logit: Real) -> Real:
    """K(k) / K(k'), given log(k^2 / k'^2). From the series of the nome; good to 1e-13."""
    xp = namespace(logit)
    above = logit > 0
    size = xp.where(above, logit, -logit)
    larger = 1 / xp.sqrt(1 + xp.exp(-size))
    log_seed = xp.log(larger * larger / (2 * (1 + larger) * (1 + xp.sqrt(larger)) ** 2)) - size
    fourth = xp.exp(4 * log_seed)
    ratio = -(log_seed + fourth * (2 + 13 * fourth)) / pi
    return xp.where(above, ratio, 1 / ratio)


def log_sinh(x: Real) -> Real:
    xp = namespace(x)
    return x + xp.log(-xp.expm1(-2 * x)) - log(2)


def log_cosh(x: Real) -> Real:
    """For x >= 0."""
    xp = namespace(x)
    return x + xp.log(1 + xp.exp(-2 * x)) - log(2)


def sinh_logit(a: Real, b: Real) -> Real:
    """The argument of `k_ratio` for k = sinh a / sinh b."""
    return 2 * log_sinh(a) - log_sinh(a + b) - log_sinh(b - a)


def tanh_logit(a: Real, b: Real) -> Real:
    """The argument of `k_ratio` for k = tanh a / tanh b."""
    return sinh_logit(a, b) + 2 * log_cosh(b)
