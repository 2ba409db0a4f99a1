"""Each file of `wdmgroom new experiment` runs as it is, and shows what its kind is for."""

import tomllib
from pathlib import Path

import pytest

import wdmgroom


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("dynamic", "blocking"),
        ("flexible-grid", "lightpaths_mode_400G"),
        ("protected", "protected"),
    ],
)
def test_a_starting_point_runs_without_a_note(cli, kind, column):
    assert cli("new", "experiment", "--kind", kind).code == 0
    experiment = tomllib.loads(Path("experiment.toml").read_text(encoding="utf-8"))
    results = wdmgroom.run(experiment | {"replications": 1}, "out", jobs=1, report=False)
    assert max(row.get(column, 0) for row in results.runs) > 0


def test_an_unknown_kind_gets_the_nearest_and_writes_nothing(cli):
    result = cli("new", "experiment", "--kind", "flexible")
    assert (result.code, "flexible-grid" in result.err, list(Path().iterdir())) == (2, True, [])
