"""openEMS as a child process: several at once, and none left behind."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from optsynth.errors import SpecError, ToolError
from optsynth.fullwave.openems.watch import Run
from optsynth.solver.cores import core_count

POLL_SECONDS = 0.2
_LOG_BYTES = 600  # of the solver's last words, for a message
_LAST_WORDS_SECONDS = 5.0
# Ends the process that it is given if its input closes without a word, which means that we were killed.
_GUARD = "import os, signal, sys; sys.stdin.read(1) or os.kill(int(sys.argv[1]), signal.SIGTERM)"


def find_solver() -> str:
    path = shutil.which("openEMS")
    if path is None:
        raise ToolError(
            "Full-wave simulation needs the program openEMS, which is not on PATH. "
            "Install it with `sudo apt-get install openems` (Debian, Ubuntu) or from https://www.openems.de."
        )
    return os.path.abspath(path)


def job_count() -> int:
    setting = os.environ.get("OPTSYNTH_JOBS")
    if not setting:
        return core_count()
    if not setting.isdecimal() or int(setting) < 1:
        raise SpecError(f"OPTSYNTH_JOBS is {setting!r}, not a whole number of 1 or more")
    return int(setting)


def run_all(runs: list[Run], progress: Callable[[float], None] | None = None) -> None:
    """Run each until it has finished, the largest first."""
    solver, jobs = find_solver(), job_count()
    waiting = sorted(runs, key=lambda run: run.scene.mesh.cells)
    cells = [run.scene.mesh.cells for run in runs]
    active: list[_Job] = []
    with _unwinding_on_sigterm(), ExitStack() as cleanup:
        while waiting or active:
            while waiting and len(active) < jobs:
                active.append(_Job(solver, waiting.pop(), cleanup))
            time.sleep(POLL_SECONDS)
            active = [job for job in active if not job.finished()]
            if progress is not None:
                progress(sum(run.fraction * size for run, size in zip(runs, cells, strict=True)) / sum(cells))


class _Job:
    """Should we be killed outright, the solver's next message meets a closed pipe, and SIGPIPE ends it too.

    Where there is no such signal, as on Windows, a small guard process ends it.
    """

    def __init__(self, solver: str, run: Run, cleanup: ExitStack) -> None:
        self.run = run
        self.log = b""
        self.stopped = False
        self.guard: subprocess.Popen[bytes] | None = None
        try:
            # On Windows a virus scanner may still hold a file when the folder is removed.
            folder = tempfile.TemporaryDirectory(prefix="optsynth-", ignore_cleanup_errors=True)
            self.folder = Path(cleanup.enter_context(folder))
            (self.folder / "model.xml").write_bytes(run.input_file())
            self.process = subprocess.Popen(
                [solver, "model.xml", "--engine=sse-compressed"],
                bufsize=0,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            cleanup.callback(self.stop)
            if not hasattr(signal, "SIGPIPE"):
                command = [sys.executable, "-I", "-S", "-c", _GUARD, str(self.process.pid)]
                self.guard = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
        except OSError as error:
            raise ToolError(f"openEMS could not be started: {error}") from None
        # A thread, since Windows has no pipes that can be read without waiting before Python 3.12.
        self.reader = threading.Thread(target=self._read_output, daemon=True)
        self.reader.start()

    def _read_output(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as output:
            while not self.stopped and (words := output.read(_LOG_BYTES)):
                self.log = (self.log + words)[-_LOG_BYTES:]

    def finished(self) -> bool:
        status = self.process.poll()
        if self.run.finished(self.folder):
            self.stop()
            return True
        if status is not None:
            self.reader.join(_LAST_WORDS_SECONDS)
            raise ToolError(f"openEMS ended early with status {status}:\n{self.log.decode(errors='replace')}")
        return False

    def stop(self) -> None:
        self.stopped = True
        self.process.kill()  # probe files are flushed line by line, so nothing is lost
        if self.guard and self.guard.returncode is None:
            self.guard.communicate(b"done")
        self.process.wait()


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """By default SIGTERM ends Python with no clean-up. Make it an exception, as Ctrl-C is."""
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    )

    def leave(number: int, _frame: object) -> None:
        raise SystemExit(128 + number)

    if ours:
        signal.signal(signal.SIGTERM, leave)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
