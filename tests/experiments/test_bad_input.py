"""Bad input exits 2, says where, what and how to mend it, and writes nothing."""

from pathlib import Path

import pytest

import wdmgroom

GOOD = """
[network]
links = [["Ames", "Boone"], ["Boone", "Clive"]]
wavelengths = 2
capacity = "OC-48"

[traffic]
type = "list"
demands = [["Ames", "Clive", "OC-12", 2]]
"""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("wavelengths", "wavelenghts", ["network.wavelenghts = 2", 'Did you mean "wavelengths"']),
        ("[traffic]", "[trafic]", ["trafic", 'Did you mean "traffic"']),
        ("", "[node.Boon]\ngrooming = 'none'", ['"Boon"', 'Did you mean "Boone"']),
        ('"Clive", "OC', '"Clyve", "OC', ["demands[0]", '"Clyve"', 'Did you mean "Clive"']),
        ("", "[solve]\npolicy = 'MinHT'", ['solve.policy = "MinHT"', 'Did you mean "MinTH"']),
        (
            "",
            "[solve]\npolicy = {type = 'MinTH', strikt = true}",
            ["solve.policy.strikt", "strict"],
        ),
        ("", "[solve]\npolicy = {strict = true}", ["solve.policy", "with `type`"]),
        (
            "",
            "[solve]\npolicy = {type = 'weights', mux = -1}",
            ["solve.policy.mux = -1", "0 or more"],
        ),
        ("", "[solve]\nobjective = 'lightpaths'", ["solve.objective", "greedy"]),
        ('"OC-12", 2', '"OC-12", -2', ["traffic.demands[0].count = -2", "whole number from 0"]),
        ('"OC-12", 2', '"OC-12", 2.5', ["count = 2.5", "whole number"]),
        ('"Clive", "OC', '"Ames", "OC', ["traffic.demands[0]", '"Ames"', "to itself"]),
        ('"OC-12"', '"10G"', ['"10G"', '"OC-48"', "one family"]),
        ("wavelengths = 2", "wavelengths = = 2", ["line 4", "wavelengths = = 2", "not valid TOML"]),
        ("wavelengths = 2", "wavelengths = true", ["network.wavelengths = true", "whole number"]),
        ("wavelengths = 2", "", ["network.wavelengths", "missing"]),
        ("wavelengths = 2", "wavelengths = 2\ntopology = 'nsfnet'", ["either `topology`"]),
        ("", "[nodes]\ntransceivers = -1", ["nodes.transceivers", "-1"]),
        (
            "",
            "[nodes]\ntransceivers = {type = 'fixed', wavelengths = [3]}",
            ["wavelength 3", "1 to 2"],
        ),
        ("", "[nodes]\nconversion = {type = 'limited'}", ["nodes.conversion.range", "missing"]),
        ("", "[nodes]\nconversion = {type = 'full', converters = -1}", ["converters = -1"]),
        ("", "[prices]\nkm = 1", ["prices.km", "Ames -> Boone"]),
        ("", "[sweep]\n'network.wavelengths' = [1, 0]", ["network.wavelengths = 0"]),
        ("", "[sweep]\n'solve.polcy' = ['MinTH']", ["solve.polcy", 'Did you mean "policy"']),
        ("", "[sweep]\n'solve.policy' = 'MinTH'", ["sweep.solve.policy", "a list"]),
        ("", "[sweep]\n'solve.policy' = ['MinTH', 'minth']", ["same configuration"]),
        ("", "[sweep]\nseed = [1]\n[[case]]\nseed = 2", ["seed", "both"]),
        ("\n[network]", "version = 2\n[network]", ["version = 2", "Upgrade"]),
        (
            'type = "list"\ndemands',
            'type = "file"\npath = "no.csv"\n#',
            ["traffic.path", "no such file"],
        ),
    ],
)
def test_a_mistake(cli, write, old, new, words):
    write("study.toml", GOOD.replace(old, new, 1) if old else GOOD + new)
    result = cli("run", "study.toml")
    assert result.code == 2
    assert [word for word in ["study.toml", *words] if word not in result.err] == []
    assert [path.name for path in Path().iterdir()] == ["study.toml"]


def test_the_unchanged_file_runs(cli, write):
    assert cli("run", write("study.toml", GOOD), "--no-report").code == 0


@pytest.mark.parametrize("option", [["--jobs", "0"], ["--jobs", "2", "--scheduler", "127.0.0.1:1"]])
def test_options_that_cannot_be_honoured(cli, write, option):
    result = cli("run", write("study.toml", GOOD), *option)
    assert (result.code, "--jobs" in result.err) == (2, True)


def test_a_disconnected_pair_is_a_result(cli, write):
    result = cli(
        "run", write("study.toml", GOOD.replace('["Boone", "Clive"]', '["Dows", "Clive"]'))
    )
    assert result.code == 0
    assert "blocked: disconnected 24 100.0%" in " ".join(result.out.split())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_an_experiment_is_read_however_it_was_saved(cli, write, encoding):
    text = GOOD.replace("Boone", "Zürich").replace("\n", "\r\n")
    result = cli("run", write("study.toml", text.encode(encoding)), "--no-report")
    assert (result.code, "Zürich" in result.out) == (0, True)
    assert ("cp1252" in result.err) == (encoding == "cp1252")


@pytest.mark.parametrize("key", ["traffic", "transceivers", "conversion", "grooming", "policy"])
def test_none_from_python_is_not_a_choice(key):
    with pytest.raises(wdmgroom.InputError, match=f"{key}.*cannot be None"):
        wdmgroom.solve("six-node", wavelengths=3, capacity="OC-48", **{key: None})
