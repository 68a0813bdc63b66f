"""Compiles a kernel once for each shape, and keeps the executable between runs.

JAX's own persistent cache still traces and lowers on every run, which here takes longer than the search.
"""

import os
import pickle
import platform
import threading
import zlib
from collections.abc import Callable, Hashable
from functools import cache, partial
from pathlib import Path
from typing import Any

from optsynth.cache import Cache
from optsynth.digests import PACKAGE, digest_sources
from optsynth.elements.antennas.patch import PatchFormula
from optsynth.progress import tell
from optsynth.solver.cores import current_device
from optsynth.solver.program import Program

_MOST_BYTES = 256 * 2**20
_MOST_IN_MEMORY = 32
_KERNEL_SOURCES = ("arrays.py", "lines", "elements", "network", "solver", "goals", "optimise", "tolerance")
# For small arrays, with one call on each core: half the time to compile, and no work handed between threads.
_SKIPPED_PASSES = "tree_reduction_rewriter,cpu-parallel-task-assigner"
# Do not ask for 512-bit vectors: they are faster, but under JAX 0.11 they give S that is wrong by percents.
_CPU_OPTIONS = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_experimental_ynn_fusion_type": "",
    # The barriers of `arrays.whole` are kept, and halve a search's time. A hoisted loop could hold none.
    "xla_disable_hlo_passes": f"{_SKIPPED_PASSES},cse_barrier_expander,small-while-loop-hoisting",
    "xla_cpu_multi_thread_eigen": False,
}
_QUICK_COMPILE = {"xla_backend_optimization_level": 1}
_in_memory: dict[Hashable, Any] = {}
_lock = threading.Lock()


def compiled(
    kernel: Callable[..., Any],
    static: Hashable,
    *arguments: Any,
    store: bool = True,
    quick_compile: bool = False,
) -> Any:
    """The executable of `kernel(static, *arguments)`, to be called in double precision with such arguments.

    `static` must be named in full by its repr; if it is not (it holds a user's function), pass `store=False`.
    `quick_compile` is for a kernel that takes longer to compile than to run, and leaves out XLA's costlier passes.
    """
    import jax

    leaves, structure = jax.tree.flatten(arguments)
    device = current_device()
    signature = (static, quick_compile, structure, tuple((x.shape, x.dtype) for x in leaves), device)
    if (executable := _in_memory.get((kernel, signature))) is not None:
        return executable  # without the lock, which another shape's compile may hold for seconds

    def build() -> Any:
        tell("compiling", is_long=True)
        return _compile(jax.jit(partial(kernel, static)).lower(*arguments), device, quick_compile)

    with _lock, jax.enable_x64(True):
        if (kernel, signature) not in _in_memory:
            if store and not holds_formulas(arguments):
                key = repr((kernel.__module__, kernel.__name__, signature, device.device_kind, _toolchain()))
                executable = _stored(key, device, build)
            else:
                executable = build()
            if len(_in_memory) >= _MOST_IN_MEMORY:
                del _in_memory[next(iter(_in_memory))]
            _in_memory[kernel, signature] = executable
        return _in_memory[kernel, signature]


def _stored(key: str, device: Any, build: Callable[[], Any]) -> Any:
    """From the disk, or else built and put there. Of several processes that want it, one builds it."""
    disk = Cache("compiled", _MOST_BYTES)
    with disk.making(key):
        if (executable := _restore(disk.read(key), device)) is None:
            executable = build()
            if stored := _serialise(executable):
                disk.write(key, stored)
    return executable


def holds_formulas(arguments: Any) -> bool:
    """A user's own elements are code that the key on disk does not cover."""
    import jax

    parts = jax.tree.leaves(arguments, is_leaf=lambda part: isinstance(part, Program))
    entries = (entry for part in parts if isinstance(part, Program) for entry in part.formulas)
    return any(not isinstance(formula, PatchFormula) for entry in entries for formula in entry)


def _compile(lowered: Any, device: Any, quick_compile: bool) -> Any:
    import jax

    if device.platform != "cpu":
        return lowered.compile()
    wanted = _CPU_OPTIONS | (_QUICK_COMPILE if quick_compile else {})
    try:
        return lowered.compile(compiler_options=wanted)
    except jax.errors.JaxRuntimeError:
        options = {name: value for name, value in wanted.items() if _is_accepted(name, value)}
        return lowered.compile(compiler_options=options)


@cache
def _is_accepted(option: str, value: Any) -> bool:
    """Releases of XLA drop options, and refuse a compilation that names even one of them."""
    import jax

    probe = jax.jit(lambda x: jax.lax.optimization_barrier(x + 1) + 1)
    try:
        probe.lower(0.0).compile(compiler_options={option: value})
    except jax.errors.JaxRuntimeError:
        return False
    return True


def _serialise(executable: Any) -> bytes | None:
    from jax.experimental.serialize_executable import serialize

    try:
        return zlib.compress(pickle.dumps(serialize(executable)), 1)
    except (ValueError, RuntimeError):  # a backend that cannot
        return None


def _restore(stored: bytes | None, device: Any) -> Any:
    from jax.experimental.serialize_executable import deserialize_and_load

    if stored is None:
        return None
    try:
        code, arguments, results = pickle.loads(zlib.decompress(stored))
        # JAX would else take the backend that it prefers, which is not the CPU's if there is a GPU.
        return deserialize_and_load(code, arguments, results, device.client, [device])
    except Exception:  # whatever the cause, compiling again is the cure
        return None


@cache
def _toolchain() -> str:
    """Everything but the arguments that decides the machine code."""
    from importlib.metadata import version

    sources = digest_sources(PACKAGE / name for name in _KERNEL_SOURCES)
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    features = next((line for line in lines if line.startswith(("flags", "Features"))), platform.node())
    versions = [version(name) for name in ("jax", "jaxlib", "optax")]
    return repr((sources, versions, platform.machine(), features, os.environ.get("XLA_FLAGS")))
