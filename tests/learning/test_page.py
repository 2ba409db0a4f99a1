"""The manual's agent trains and is compared, at a fraction of the page's sizes."""

import re
import runpy
import sys

import wdmgroom
from support import ROOT

PAGE = (ROOT / "docs" / "learning.md").read_text(encoding="utf-8")
SMALLER = {
    "= 8, 24, 4000": "= 2, 4, 300",
    "replications = 10": "replications = 1",
    "requests = 20000": "requests = 1000\nwarmup = 500",
}


def test_the_agent_of_the_manual_trains_and_runs_as_a_plugin(cli, write, tmp_path, monkeypatch):
    page = PAGE
    for size, smaller in SMALLER.items():
        assert page.count(size) == 1
        page = page.replace(size, smaller)
    for name, text in re.findall(r"^```\w+\n# (\w+\.\w+)\n(.*?)^```", page, re.M | re.S):
        write(name, text)
    monkeypatch.syspath_prepend(tmp_path)
    try:
        runpy.run_path("train.py")
    finally:
        sys.modules.pop("linear", None)
    result = cli("run", "compare.toml", "--plugin", "linear.py", "--jobs", "1", "--no-report")
    assert result.code == 0, result.err
    runs = wdmgroom.load_results("results/compare").runs
    assert len(runs) == 4
    assert all(0 < run["blocking"] < 0.3 for run in runs)
