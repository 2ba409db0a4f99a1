"""A run's `seconds` holds no loading or compiling of kernels."""

import sys

from support import call

# In a new process, where no other test has loaded anything.
SCRIPT = """
import importlib, pkgutil
from wdmgroom.engine import kernels, warmup

names = [it.name for it in pkgutil.iter_modules(kernels.__path__, kernels.__name__ + ".")]
values = [value for name in names for value in vars(importlib.import_module(name)).values()]
compiled = {it for it in values if hasattr(it, "py_func")}
called_from_python = [it for it in compiled if not it.targetoptions.get("no_cpython_wrapper")]
for step in (warmup.warm_up, warmup.warm_up_events):
    step()
    print(sorted(it.__name__ for it in called_from_python if not it.signatures))
"""


def test_warming_up_loads_every_kernel():
    static, dynamic = call(sys.executable, "-c", SCRIPT).splitlines()
    assert (static, dynamic) == ("['admit', 'advance', 'serve']", "[]")
