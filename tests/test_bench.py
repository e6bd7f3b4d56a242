"""`make bench`."""

import importlib
import sys
from types import ModuleType

from bench.__main__ import benchmarks, main
from tests.support.common import TESTS

PROGRAM = 'if __name__ == "__main__":\n    print("ran", __spec__.name)\n    {}\n'


def test_it_goes_on_after_a_miss_and_lists_the_misses(tmp_path, capfd):
    (folder := tmp_path / "timings").joinpath("d_package").mkdir(parents=True)
    (folder / "a_misses.py").write_text(PROGRAM.format("raise SystemExit(True)"))
    (folder / "b_meets.py").write_text(PROGRAM.format("raise SystemExit(False)"))
    (folder / "c_helper.py").write_text("raise SystemExit(True)")
    (folder / "d_package/__main__.py").write_text(PROGRAM.format("1 / 0"))
    assert main(folder)
    out = capfd.readouterr().out
    assert "ran timings.b_meets" in out
    assert out.endswith("2 of 3 benchmarks missed a target or failed.\n  timings.a_misses\n  timings.d_package\n")
    for name in ("a_misses.py", "d_package/__main__.py"):
        (folder / name).unlink()
    assert not main(folder)


def test_each_benchmark_imports(monkeypatch):
    """They are too long for the suite, so nothing else would notice a renamed module."""
    monkeypatch.setitem(sys.modules, "navaltoolbox", ModuleType("navaltoolbox"))  # only `make bench` installs it
    names = benchmarks(TESTS.parent / "bench")
    assert "bench.latency" in names
    for name in names:
        assert importlib.import_module(name).__doc__, f"{name} does not say what it measures"
