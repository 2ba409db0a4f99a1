"""A run's `seconds` holds no loading or compiling of kernels."""

import sys

import numba

from support import call
from wdmgroom.cli.progress import CompileNotice
from wdmgroom.engine.warmup import on_compile

# In a new process, where no other test has loaded anything.
SCRIPT = """
import importlib, pkgutil
import wdmgroom
from wdmgroom.engine import kernels, warmup
from wdmgroom.engine.kernels import placing
from wdmgroom_plugins.methods import Greedy

found = pkgutil.walk_packages(kernels.__path__, kernels.__name__ + ".")
modules = [importlib.import_module(module.name) for module in found]
values = [value for module in modules for value in vars(module).values()]
compiled = {value for value in values if hasattr(value, "py_func")}
count = lambda: sum(len(kernel.signatures) for kernel in compiled)
options = {"wavelengths": 2, "capacity": "OC-192", "transceivers": 3}
poisson = {"type": "poisson", "load": 50, "requests": 500, "warmup": 500}
search = {"type": "search", "iterations": 3}
stream = wdmgroom.Stream([], 1, rates=[1])

problem = wdmgroom.make_problem("nsfnet", "random", **options)
warmup.warm_up(warmup.kernels_for(problem, method=Greedy()))
before = count()
Greedy().solve(problem)
print(count() - before + len(placing.carry_all.signatures))

for more in ({}, {"policy": "load-aware"}, {"routing": "k-shortest"}):
    problem = wdmgroom.make_problem("nsfnet", "random", **options, **more)
    warmup.warm_up(warmup.kernels_for(problem))
    before = count()
    wdmgroom.solve("nsfnet", "random", method=search, **options, **more)
    print(count() - before)
    warmup.warm_up(warmup.kernels_for(problem, stream))
    before = count()
    wdmgroom.simulate(problem, poisson)
    print(count() - before)
"""


def test_a_run_loads_no_kernel_after_its_warm_up():
    assert call(sys.executable, "-c", SCRIPT).split() == ["0"] * 7


def test_compiling_says_that_it_goes_on(capsys):
    notice = CompileNotice(iter([100, 101, 106, 107, 112]).__next__)
    with on_compile(notice.tell):
        for _ in range(5):
            numba.njit("int64()")(lambda: 1)
    first, *later = capsys.readouterr().err.splitlines()
    assert first.startswith("Compiling")
    assert later == ["Still compiling, after 6 s.", "Still compiling, after 12 s."]
