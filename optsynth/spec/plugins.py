"""Imports the modules in which a user registers elements and families, for commands that run no Python of theirs.

They are named in the environment and never in a spec: opening a spec must not run code.
"""

import importlib
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from optsynth.errors import SpecError

PLUGINS = "OPTSYNTH_PLUGINS"


def import_plugins() -> None:
    """Those of a list, parted by commas, of modules' names or paths of .py files. Each is imported once."""
    for entry in _entries():
        try:
            _import_file(Path(entry)) if entry.endswith(".py") else importlib.import_module(entry)
        except Exception as error:
            if os.environ.get("OPTSYNTH_DEBUG"):
                raise
            raise SpecError(
                f"{PLUGINS}: {entry} cannot be imported: {type(error).__name__}: {error}"
            ) from error


def is_plugin(module: str) -> bool:
    """Whether another process, with this environment, imports the module of this name as well."""
    names = (_module_name(Path(entry)) if entry.endswith(".py") else entry for entry in _entries())
    return any(f"{module}.".startswith(f"{name}.") for name in names)


def _entries() -> list[str]:
    return list(filter(None, map(str.strip, os.environ.get(PLUGINS, "").split(","))))


def _module_name(path: Path) -> str:
    return f"_optsynth_plugin_{path.stem}"


def _import_file(path: Path) -> None:
    name = _module_name(path)
    spec = spec_from_file_location(name, path)
    if name in sys.modules or spec is None or spec.loader is None:
        return
    sys.modules[name] = module_from_spec(spec)  # first, so that its classes can find their module
    try:
        spec.loader.exec_module(sys.modules[name])
    except BaseException:
        del sys.modules[name]
        raise
