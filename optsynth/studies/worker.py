"""A worker process of a batch on one machine: `python -m optsynth.studies.worker SEED [DEVICE]`."""

import gc
import os
import sys
import traceback
from collections.abc import Iterator
from queue import SimpleQueue
from typing import Any

from optsynth.errors import SpecError, ToolError
from optsynth.spec.plugins import import_plugins
from optsynth.studies.channel import Channel, Signal
from optsynth.studies.devices import share_gpu
from optsynth.studies.local import Local
from optsynth.studies.rows import Order, build


def serve(seed: int, device: str | None) -> None:
    """Its first message names its build. It ends at once when the batch has gone, however that went."""
    outgoing, inbox = os.fdopen(os.dup(1), "wb"), SimpleQueue[Any]()
    os.dup2(2, 1)  # whatever a library or a plugin prints stays out of the pipe
    gc.set_threshold(100_000)  # as for the command
    share_gpu()
    if device == "cpu":
        os.environ["JAX_PLATFORMS"] = "cpu"  # or it would open every GPU too
    try:
        import_plugins()
        local = Local(device, seed)
    except (SpecError, ToolError):
        return  # the batch then tries for itself, and reports the cause

    def receive(message: Any) -> None:
        if message is Signal.CLOSED:
            os._exit(0)
        inbox.put(message)

    def orders() -> Iterator[Order]:
        while True:
            channel.send(Signal.MORE)
            if (order := inbox.get()) is None:
                return
            yield order

    channel = Channel(os.fdopen(os.dup(0), "rb"), outgoing, receive)
    channel.send(build())
    while True:
        if inbox.get() is Signal.PREPARE:
            local.prepare(inbox.get())
            gc.freeze()
            continue
        try:
            for answer in local.answers(orders()):
                channel.send(answer)
        except Exception as error:  # one that concerns the whole run, or is to be debugged
            error.add_note(traceback.format_exc())
            channel.send(error)
        channel.send(Signal.DONE)


if __name__ == "__main__":
    serve(int(sys.argv[1]), sys.argv[2] if sys.argv[2:] else None)
