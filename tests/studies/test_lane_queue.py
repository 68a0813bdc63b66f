import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from optsynth.studies.lane_queue import LaneQueue


def test_rows_of_one_shape_share_calls_and_a_failed_call_stops_no_other():
    calls, begun = [], threading.Barrier(7)

    def call(descent, jobs):
        calls.append([job.size for job in jobs])
        return [10 // (3 - job.size) * job.sum() for job in jobs]

    def row(job):
        with queue.member():
            begun.wait()
            return queue.run("descent", [job, 2 * job])

    queue = LaneQueue(call, 4)
    jobs = [np.array([n]) for n in range(5)] + [np.ones(2), np.ones(3)]
    with ThreadPoolExecutor(7) as pool:
        ends = [pool.submit(row, job) for job in jobs]
    assert [end.result() for end in ends[:6]] == [[5 * n, 10 * n] for n in range(5)] + [[20, 40]]
    assert isinstance(ends[6].exception(), ZeroDivisionError)
    assert sorted(calls) == [[1] * 2, [1] * 4, [1] * 4, [2] * 2, [3] * 2]
