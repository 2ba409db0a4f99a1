"""Installed away from the checkout, from a wheel and from a git URL, it runs the quickstart.

The new environment borrows the dependencies of this one, so that the tests need no network.
"""

import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from support import ROOT, call

PARTS = ["framework", "plugins", "pyproject.toml", "README.md", "LICENSE", ".gitignore"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture
def source(tmp_path):
    for name in PARTS:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name,
                tmp_path / "source" / name,
                ignore=shutil.ignore_patterns("__pycache__"),
            )
        else:
            shutil.copy(ROOT / name, tmp_path / "source")
    return tmp_path / "source"


def install(requirement, folder):
    venv.create(folder)
    site = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    # A path in a .pth file does not bring that folder's own .pth files, and so not the checkout.
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(
        folder / "bin" / "python",
        "-m",
        "pip",
        "install",
        *OFFLINE,
        "--ignore-installed",
        requirement,
    )
    return site


def run_quickstart(folder, **environment):
    shutil.copy(ROOT / "experiments" / "quickstart.toml", ".")
    return call(folder / "bin" / "wdmgroom", "run", "quickstart.toml", **environment)


def test_from_a_wheel_with_nowhere_to_cache(source, tmp_path, write):
    call(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", "dist", source)
    site = install(next(Path("dist").glob("*.whl")), tmp_path / "env")
    installed = {path.name.partition("-")[0] for path in site.iterdir()}
    assert installed == {"wdmgroom", "wdmgroom_plugins", "borrowed.pth"}
    shipped, written = (
        {path.relative_to(root) for path in root.rglob("*") if path.suffix in (".js", ".css")}
        for root in (site / "wdmgroom", ROOT / "framework" / "wdmgroom")
    )
    assert shipped == written != set()
    # A file where each cache folder would be stops even root from writing there.
    for package in list((site / "wdmgroom" / "engine" / "kernels").rglob("__init__.py")):
        cache = package.with_name("__pycache__")
        shutil.rmtree(cache, ignore_errors=True)
        cache.touch()
    blocked = write("not-a-folder", "")
    printed = run_quickstart(
        tmp_path / "env", XDG_CACHE_HOME=blocked, HOME=blocked, NUMBA_CACHE_DIR=""
    )
    assert "verified" in printed
    assert list(tmp_path.rglob("*.nbi")) == []


@pytest.mark.skipif(shutil.which("git") is None, reason="git is absent")
def test_from_a_git_url(source, tmp_path):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Test"]):
        call("git", *arguments, cwd=source)
    site = install(f"git+{source.as_uri()}", tmp_path / "env")
    assert "verified" in run_quickstart(tmp_path / "env", NUMBA_CACHE_DIR="")
    assert list(site.rglob("*.nbi"))
