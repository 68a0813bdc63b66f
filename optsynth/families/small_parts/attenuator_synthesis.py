"""Resistive pads that match both of their ports."""

import math


def t_pad(source: float, load: float, decibels: float) -> tuple[float, float, float]:
    """Series, shunt and series resistance. Below `least_loss`, one is negative."""
    nepers = decibels * math.log(10) / 20
    shunt = math.sqrt(source * load) / math.sinh(nepers)
    return source / math.tanh(nepers) - shunt, shunt, load / math.tanh(nepers) - shunt


def pi_pad(source: float, load: float, decibels: float) -> tuple[float, float, float]:
    """Shunt, series and shunt conductance: the dual of the T."""
    return t_pad(1 / source, 1 / load, decibels)


def least_loss(source: float, load: float) -> float:
    """In dB, of any resistive pad that matches these two resistances."""
    return 20 / math.log(10) * math.acosh(math.sqrt(max(source / load, load / source)))
