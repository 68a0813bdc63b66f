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
    for entry in filter(None, map(str.strip, os.environ.get(PLUGINS, "").split(","))):
        try:
            _import_file(Path(entry)) if entry.endswith(".py") else importlib.import_module(entry)
        except Exception as error:
            if os.environ.get("OPTSYNTH_DEBUG"):
                raise
            raise SpecError(
                f"{PLUGINS}: {entry} cannot be imported: {type(error).__name__}: {error}"
            ) from error


def _import_file(path: Path) -> None:
    name = f"_optsynth_plugin_{path.stem}"
    spec = spec_from_file_location(name, path)
    if name in sys.modules or spec is None or spec.loader is None:
        return
    sys.modules[name] = module_from_spec(spec)  # first, so that its classes can find their module
    try:
        spec.loader.exec_module(sys.modules[name])
    except BaseException:
        del sys.modules[name]
        raise
