import errno
import importlib.util
import sys

import pytest
from numba.core.caching import IndexDataCacheFile

from prpp.solver import jit

CALLEE = "from prpp.solver.jit import inline\n@inline\ndef times(x, y):\n    return x * y + {}\n"
CALLER = """from prpp.solver.jit import compiled
from prpp.solver.callee import times
@compiled
def double(x):
    return times(x, y=2)
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives the same function anew, as the next start of the program would."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "caller.py").write_text(CALLER)

    def load(extra=0):
        (tmp_path / "callee.py").write_text(CALLEE.format(extra))
        jit._source.cache_clear()
        for name in "callee", "caller":
            file = tmp_path / f"{name}.py"
            spec = importlib.util.spec_from_file_location(f"prpp.solver.{name}", file)
            module = importlib.util.module_from_spec(spec)
            monkeypatch.setitem(sys.modules, spec.name, module)
            spec.loader.exec_module(module)
        assert module.double(21) == 42 + extra
        return module.double.dispatcher.stats

    return load


def test_a_function_is_compiled_again_only_when_its_callees_change(fresh):
    assert [bool(fresh(extra).cache_hits) for extra in (0, 0, 1)] == [False, True, False]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("content", [b"", b"not a pickle"])
def test_a_damaged_cache_is_replaced(fresh, tmp_path, ending, content):
    (file,) = (tmp_path / fresh().cache_path).glob(f"caller*.{ending}")
    file.write_bytes(content)
    assert [bool(fresh().cache_hits) for _ in range(2)] == [False, True]


def test_a_full_disk_only_costs_the_compilation(fresh, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert [bool(fresh().cache_hits) for _ in range(2)] == [False, False]


def test_a_watcher_hears_of_a_function_that_is_not_on_disk(fresh):
    missed = []
    with jit.watching_misses(missed.append):
        fresh()
        fresh()
    assert missed == ["prpp.solver.caller"]


def test_functions_outside_the_one_compiled_package_run_as_plain_python(fresh):
    with jit.compiling_only("prpp.solver.another"):
        assert not fresh().cache_misses
    assert fresh().cache_misses
