"""Tells the terms that an analyser never measured, and only filled in, from the true zeros of a model."""

from collections.abc import Sequence

import numpy as np

from optsynth.spec.touchstone_text import Contents

Term = tuple[int, int]
"""Row and column of S, from 0."""

_NOTHING = 1e-9  # -180 dB: below any analyser's noise
_HIGHEST_FLOOR = 1.001e-4  # -80 dB: noise is never steady, so a steady value down here was written for zero
_STEADY = 1e-4  # relative: a constant magnitude, after its real and imaginary parts were rounded


def unmeasured_terms(s: np.ndarray, contents: Contents) -> tuple[Term, ...]:
    """`s` is in the file's own references. A blank term is zero or a floor at every frequency. Unmeasured are:

    - all blank terms, if a whole column is blank: a port was never driven, so this is no model;
    - both directions between two ports, unless one of them is a model's perfectly matched port;
    - one reflection of a two-port whose other reflection is measured, and whose S12 is a copy of S21.

    So S12 = 0 alone is a unilateral model. No reflections and steady gains make an ideal part, such as an isolator.
    """
    n = contents.ports
    if contents.parameter != "s" or contents.exact_zeros or n == 1:
        return ()
    blank, steady = _blank_and_steady(s, contents.form)
    no_reflection = blank.diagonal()
    if no_reflection.all() and (blank | steady).all():
        return ()
    unjoined = blank & blank.T & ~no_reflection[:, None] & ~no_reflection[None, :]
    missing = blank if blank.all(axis=0).any() else unjoined
    if n == 2 and not (blank | steady).diagonal().all() and np.array_equal(s[:, 0, 1], s[:, 1, 0]):
        missing = missing | np.diag(no_reflection)
    return tuple((int(row), int(column)) for row, column in np.argwhere(missing))


def never_measured(terms: Sequence[Term]) -> str:
    """As in "S12 and S22 were never measured"."""
    names = [f"S{row + 1}{',' * (max(row, column) > 8)}{column + 1}" for row, column in terms]
    if len(names) > 6:
        names[5:] = [f"{len(names) - 5} more terms"]
    subject = f"{', '.join(names[:-1])} and {names[-1]} were" if names[1:] else f"{names[0]} was"
    return f"{subject} never measured"


def _blank_and_steady(s: np.ndarray, form: str) -> tuple[np.ndarray, np.ndarray]:
    """For each term: whether it is filled in, and whether its magnitude is the same throughout."""
    sizes = np.abs(s)
    largest = sizes.max(axis=0)
    steady = largest - sizes.min(axis=0) <= _STEADY * largest
    blank = (largest < _NOTHING) | (steady & (largest < _HIGHEST_FLOOR) & (len(s) > 1))
    # "0 0" in a file of decibels reads as 1. No network returns all of a wave at each of its ports.
    ones = (s == 1).all(axis=0)
    if form == "db" and ones.all(axis=0).any():
        blank |= ones
    return blank, steady
