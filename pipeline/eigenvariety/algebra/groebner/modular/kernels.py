"""Chooses between the compiled loops and the plain ones. Both give the same results."""

import atexit
import gc
import logging
from functools import cache
from importlib import import_module
from types import ModuleType

from eigenvariety.algebra.groebner.modular import plain
from eigenvariety.errors import shorten

_log = logging.getLogger(__name__)

# Loading numba takes about 0.4 s, so a process first forgoes this many seconds of gain.
PATIENCE = 0.3

_forgone = 0.0


@cache
def _load() -> ModuleType | None:
    # The last collection at exit would take 0.2 s to walk through the objects of numba.
    atexit.register(gc.freeze)
    try:
        return import_module("eigenvariety.algebra.groebner.modular.compiled")
    except ImportError:
        return None
    except Exception as error:  # LLVM and numba's cache fail in many ways, and neither is needed.
        _log.warning(
            "numba failed (%s: %s), so the slower loops of numpy are used. If its cache is at "
            "fault, set NUMBA_CACHE_DIR to a new folder",
            type(error).__name__,
            shorten(str(error), 100),
        )
        return None


def compiled(gain: float) -> ModuleType | None:
    """The compiled loops, once the estimated seconds that they would have saved add up."""
    global _forgone
    _forgone += gain
    return _load() if _forgone >= PATIENCE else None


def fastest(gain: float) -> ModuleType:
    """The compiled loops if they are worth loading, or else the plain ones."""
    return compiled(gain) or plain
