"""From probe records to S."""

import numpy as np
import pytest
from scipy.linalg import expm

from optsynth.errors import ToolError
from optsynth.fullwave.deembed import deembed, feed_chain
from optsynth.fullwave.openems.spectra import Record, spectrum
from optsynth.fullwave.openems.watch import SETTLED, Run, read_record
from tests.fullwave.layouts import line, planned


@pytest.mark.parametrize("n", [1, 2, 3])
def test_coupled_lossy_unequal_feeds_are_removed(n):
    rng = np.random.default_rng(n)

    def random(size):
        return rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))

    def section():
        z, y, zero = random(n), random(n), np.zeros((n, n))
        return expm(0.3 * np.block([[zero, 50 * (z + z.T)], [(y + y.T) / 50, zero]]))

    feed, one = section() @ section(), np.eye(n)
    # The bare line in an arbitrary set of states: voltages and onward currents at the plane.
    plane = np.vstack([random(n), random(n) / 50])
    near, far = feed @ plane, feed @ np.vstack([plane[:n], -plane[n:]])
    chain = feed_chain(
        np.vstack([near[:n], far[:n]])[None], np.vstack([near[n:], far[n:]])[None], plane[None, n:]
    )
    np.testing.assert_allclose(np.block([list(row) for row in chain[:, :, 0]]), feed, atol=1e-8)

    s = 0.3 * random(n)
    outside = feed @ np.vstack([one + s, (one - s) / 50]) @ random(n)
    np.testing.assert_allclose(deembed(outside[None, :n], outside[None, n:], chain, 50)[0], s, atol=1e-9)


def test_ringing_is_continued_past_the_end_of_the_record():
    step, f = 4e-11, np.linspace(2e9, 3e9, 201)
    rates = 2j * np.pi * np.array([2.35e9, 2.45e9, 4.9e9]) - [5e7, 8e7, 1e7]
    rates, mix = np.r_[rates, rates.conj()], np.tile([[1, 0.5], [-1, 0.7], [0.3, 0.1]], (2, 1))
    samples = (np.exp(np.outer(np.arange(300) * step, rates)) @ mix).real.astype(np.float32).astype(float)
    start = np.array([0, 1e-12])
    exact = step / (1 - np.exp((rates - 2j * np.pi * f[:, None]) * step)) @ mix
    exact *= np.exp(-2j * np.pi * f[:, None] * start)
    # The record ends with half of the amplitude still ringing; its precision is that of the solver.
    assert abs(spectrum(Record(samples, start, step), f, 0) - exact).max() < 1e-4 * abs(exact).max()


def write_probes(folder, run, values):
    for (name,), column in zip(run.scene.probes, values.T, strict=True):
        np.savetxt(folder / name, np.c_[np.arange(len(column)) * 2e-11, column], header="t/s", comments="% ")


def test_a_half_written_line_is_not_read(tmp_path):
    (tmp_path / "v0").write_text("% t/s\n0\t1\n1\t2\n2\t3e")
    assert read_record(tmp_path, [["v0"]]).samples.tolist() == [[1], [2]]
    assert read_record(tmp_path, [["v0"], ["i0"]]) is None


def test_a_run_that_never_settles_is_ended_and_says_so(tmp_path):
    run = Run(planned(line()).scene, 0, (8e9, 16e9))
    noise = np.random.default_rng(0).normal(size=(1400, 4))
    write_probes(tmp_path, run, noise[:50])
    assert not run.finished(tmp_path)
    write_probes(tmp_path, run, noise)
    assert run.finished(tmp_path)
    assert run.change > SETTLED


def test_a_change_above_the_frequencies_that_matter_counts_less(tmp_path):
    def change(exact_to):
        run = Run(planned(line()).scene, 0, (8e9, 16e9), exact_to)
        write_probes(tmp_path, run, np.random.default_rng(0).normal(size=(1400, 4)))
        run.finished(tmp_path)
        return run.change

    assert change(1e9) == pytest.approx(change(np.inf) / 50)


@pytest.mark.parametrize("value", [0, np.nan])
def test_dead_or_unstable_signals_are_an_error(tmp_path, value):
    run = Run(planned(line()).scene, 0, (8e9, 16e9))
    write_probes(tmp_path, run, np.full((200, 4), value))
    with pytest.raises(ToolError, match="no usable signals"):
        run.finished(tmp_path)
