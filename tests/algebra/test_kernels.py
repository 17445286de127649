"""Whatever is wrong with numba, the loops of numpy take over before a matrix is touched."""

import errno
import sys
from functools import cache

import pytest

from eigenvariety import Ideal
from eigenvariety.algebra.groebner.modular import kernels, plain

caching = pytest.importorskip("numba.core.caching")
pytestmark = pytest.mark.usefixtures("without_buchberger")
CYCLIC = "a + b + c + d, a*b + b*c + c*d + d*a, a*b*c + b*c*d + c*d*a + d*a*b, a*b*c*d - 1"


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def damage_the_cache(monkeypatch):
    monkeypatch.setattr(caching.IndexDataCacheFile, "load", failing(EOFError()))


def fill_the_disk(monkeypatch):
    monkeypatch.setattr(caching.IndexDataCacheFile, "load", lambda *_: None)
    monkeypatch.setattr(caching.IndexDataCacheFile, "save", failing(OSError(errno.ENOSPC, "full")))


def break_llvm(monkeypatch):
    monkeypatch.setattr(kernels, "import_module", failing(OSError("cannot load libllvmlite.so")))


@pytest.mark.parametrize("obstacle", [damage_the_cache, fill_the_disk, break_llvm])
def test_numpy_takes_over(obstacle, monkeypatch, caplog):
    monkeypatch.setattr(kernels, "PATIENCE", 0)
    monkeypatch.setattr(kernels, "_load", cache(kernels._load.__wrapped__))
    monkeypatch.delitem(
        sys.modules, "eigenvariety.algebra.groebner.modular.compiled", raising=False
    )
    obstacle(monkeypatch)
    assert Ideal(CYCLIC).degree() == 4
    assert kernels.fastest(gain=1) is plain
    assert caplog.text.count("numba failed") == 1


def test_no_loop_is_left_to_be_compiled_later(monkeypatch):
    monkeypatch.setattr(kernels, "PATIENCE", 0)
    assert Ideal(CYCLIC).degree() == 4
    loops = ("inverses", "scatter", "sweep", "nonzero_columns", "eliminate")
    assert [len(getattr(kernels.fastest(gain=1), name).signatures) for name in loops] == [1] * 5
