"""Formulas in experiments, and what becomes of bad ones."""

import ast
import builtins
import contextlib
import random
import re
import tomllib

import pytest

import wdmgroom
from support import LINE, SMALL
from wdmgroom import Formula, InputError


def solve(demands=(("A", "C", 12, 3),), options=(), **weights):
    links = [("A", "B", 10), ("B", "C", 20)]
    options = {"wavelengths": 2, "capacity": 12, **dict(options)}
    return wdmgroom.solve(links, list(demands), policy={"type": "weights", **weights}, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("10 + utilisation", 'is no column or parameter. Did you mean "utilization"'),
        ("edges.utilization", 'Did you mean "utilization"'),
        ("demand.rate", 'Did you mean "rate"?'),
        ("state.demand.count", 'Did you mean "demand.count"?'),
        ("slope * km", "A parameter needs a number"),
        ("target == B", "a name needs quotes"),
        ("rate == 'OC-48'", "such as 48 for OC-48"),
        ("'10G' <= capacity", "`capacity` is a number"),
        ("rate in ['OC-3', 'OC-12']", "such as 48 for OC-48"),
        ("rate >= OC-12", "such as 48 for OC-48"),
        ("sqr(km)", 'is no function. Did you mean "sqrt"'),
        ("km ^ 2", "Use a ** b"),
        ("10 +", "not a complete expression"),
        ("", "not a complete expression"),
        ("km = 2", "not a complete expression at character 4"),
        ("demand.class == 'gold'", "demand.class_"),
        ("min(km)", "two numbers or more"),
        ("log(km, 2)", "takes one number"),
        ("source + 1", "`source` is text"),
        ("source == 1", "Put names in quotes"),
        ("source < 'B'", "is text"),
        ("source == demand.class_", "cannot be compared"),
        ("km is 2", "compare with"),
        ("1 # + km", "cannot hold a comment"),
        ("links", '"links" is a column of other edges: lightpath'),
        ("target == 'Z'", 'the network has no node "Z"'),
        ("[km][0]", "is not allowed"),
        ("__import__('os').getcwd()", "is not allowed"),
        ("1" + "0" * 400, "too large"),
        ("1 + " * 70 + "1", "nested more than 60 deep"),
        ("(" * 900 + "1" + ")" * 900, "expression"),
        ("-" * 1900 + "1", "nested more than 60 deep"),
        ("1+" * 1000 + "1", "at most 2,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_slip_names_the_key_the_formula_and_the_remedy(text, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        solve(wavelength_link=text)
    assert f'wavelength_link = "{text[:20]}' in str(caught.value)


WORDS = """
km rate source 1 2.5 1e999 0x1f 3j inf True None ... 'A' b'A' f'{km}' '\\d' é \0 \ud800
+ - * / ** // % @ ^ ~ << < == != ( ( ) ) [ ] { } , : . ; := = \\ #
if else and or not in is lambda for await yield import min exp demand __class__
open('made','w') exit() __import__('os')
"""
PIECES = [*WORDS.split(), " ", "\n", "\t"]


def test_garbage_gives_our_own_error_and_runs_nothing(monkeypatch, tmp_path, recwarn):
    real_compile, rng, accepted = builtins.compile, random.Random(1), 0

    def only_parse(source, name, mode, flags=0, **options):
        assert flags & ast.PyCF_ONLY_AST
        return real_compile(source, name, mode, flags, **options)

    monkeypatch.chdir(tmp_path)
    with monkeypatch.context() as patched:
        patched.setattr(builtins, "compile", only_parse)
        for name in ("eval", "exec"):
            patched.setattr(builtins, name, None)
        for _ in range(10_000):
            text = rng.choice(["", " "]).join(rng.choices(PIECES, k=rng.randint(1, 5)))
            with contextlib.suppress(InputError):
                accepted += bool(Formula(text))
    assert 50 < accepted < 1000
    assert not list(tmp_path.iterdir())
    assert not recwarn.list


@pytest.mark.parametrize("options", [{}, {"selection": "MAF"}])
@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("15 - km", "the negative weight -5 for the wavelength_link edge B -> C"),
        ("1 - 4 * utilization", "the negative weight -1 for the wavelength_link edge A -> B"),
        ("sqrt(0.2 - utilization)", "NaN for the wavelength_link edge A -> B"),
        ("1e300 * rate", "1.2e+301 for the wavelength_link edge A -> B"),
        ("rate - 7 * wavelength", "-2 for the wavelength_link edge A -> B on wavelength 2"),
    ],
)
def test_a_bad_result_names_the_formula_and_the_edge(text, fault, options):
    message = f'{fault} from the formula "{text}"'
    with pytest.raises(wdmgroom.PluginError, match=re.escape(message)):
        solve(wavelength_link=text, options=options)


def test_an_edge_that_is_used_up_may_have_any_weight():
    assert len(solve(wavelength_link="log(free_wavelengths)").lightpaths) == 2
    # The first wavelength is taken from A to B, which the kernel alone cannot tell.
    text = "-1 if wavelength == 1 and source == 'A' and utilization else wavelength"
    assert len(solve(wavelength_link=text, options={"selection": "MAF"}).lightpaths) == 2


def test_parameters_are_numbers_that_the_formula_uses():
    formula = Formula("a + b * km", b=2, a=1)
    assert (formula.parameters, repr(formula)) == (
        {"a": 1, "b": 2},
        "Formula('a + b * km', a=1.0, b=2.0)",
    )
    assert Formula.parameters_of("min(a, inf) + km * demand.count") == {"a"}
    for parameters, message in [
        ({"a": 1, "b": 2}, "b = 2.0: .* does not use it"),
        ({"a": "1"}, "is a number"),
        ({"a": float("nan")}, "is a number"),
        ({"a": 1, "km": 2}, "km = 2: formulas have this name already"),
    ]:
        with pytest.raises(InputError, match=message):
            Formula("a * km", **parameters)
    with pytest.raises(InputError, match=r"policy\.parameters\.b = 2\.0: no formula has"):
        solve(wavelength_link="a * km", parameters={"a": 1, "b": 2})


def test_km_adds_to_a_formula_and_a_formula_may_have_several_lines():
    policy = {"type": "weights", "wavelength_link": "\n  1 if rate < 2\n  else 2\n", "km": 0.5}
    problem = wdmgroom.make_problem([("A", "B", 10)], wavelengths=1, capacity=4, policy=policy)
    assert wdmgroom.OnlineGroomer(problem).find("A", "B", 3).weight == 7


def test_a_regenerator_needs_its_own_weight_beside_formulas():
    options = {"node": {"B": {"regenerators": 1}}}
    with pytest.raises(InputError, match="Give `regenerator` too"):
        solve(receiver="wavelength", options=options)
    assert solve(receiver="wavelength", regenerator=5, options=options).lightpaths


def test_a_formula_that_needs_an_unknown_length_says_so():
    for kind in ("wavelength_link", "lightpath"):
        policy = {"type": "weights", kind: "km * utilization"}
        with pytest.raises(InputError, match="length of the link A -> B is unknown"):
            wdmgroom.solve(LINE, [("A", "B", 1)], wavelengths=1, capacity=1, policy=policy)


def test_a_class_that_no_demand_has_is_pointed_out():
    demands = [{"source": "A", "target": "B", "rate": 1, "class": "gold"}]
    with pytest.warns(wdmgroom.WdmgroomWarning, match='no demand has the class "glod".*"gold"'):
        solve(demands, lightpath="demand.class_ == 'glod'")
    assert solve(demands, lightpath="demand.class_ == 'gold'").lightpaths


@pytest.mark.parametrize("weight", [5, "5 * slots"])
def test_a_weight_of_modes_without_modes_is_pointed_out(weight):
    with pytest.warns(wdmgroom.WdmgroomWarning, match="`mode` weight is not used"):
        solve(mode=weight)


def test_find_weighs_a_request_by_its_revenue():
    policy = {"type": "weights", "transmitter": "1 + demand.revenue"}
    problem = wdmgroom.make_problem(LINE, wavelengths=1, capacity=4, policy=policy)
    assert wdmgroom.OnlineGroomer(problem).find("A", "B", 1, revenue=6).weight == 7


def test_a_sweep_varies_a_parameter_as_it_does_an_option(write):
    formula = """
    [solve.policy]
    type = "weights"
    grooming = 1000
    transmitter = 20
    receiver = 20
    lightpath = 1
    wavelength_link = "10 + slope * utilization"
    [sweep]
    "solve.policy.parameters.slope" = [0, 5000]
    """
    built_in = "[solve]\npolicy = 'load-aware'\n[sweep]\n'solve.policy.slope' = [0, 5000]"
    ours, theirs = (
        wdmgroom.run(write(f"{name}.toml", SMALL + text), name, jobs=1, report=False).runs
        for name, text in (("formula", formula), ("built-in", built_in))
    )
    used = [[(run["carried"], run["wavelength_links"]) for run in runs] for runs in (ours, theirs)]
    assert used[0] == used[1]
    assert used[0][0] != used[0][-1]
    again = wdmgroom.list_runs("formula/experiment.toml")
    assert [run["run"] for run in again] == [run["run"] for run in ours]


def test_the_command_gives_a_warning_once_for_all_runs(cli, write):
    text = """
    [solve.policy]
    type = "weights"
    grooming = "size * (demand.class_ == 'gold')"
    [sweep]
    "solve.policy.parameters.size" = [1, 2, 3]
    """
    result = cli("run", write("classes.toml", SMALL + text), "--jobs", 1, "--no-report")
    assert (result.code, result.err.count("no demand has the class")) == (0, 1)


def test_a_number_in_quotes_is_that_number():
    def run_of(**weights):
        experiment = tomllib.loads(SMALL) | {"solve": {"policy": {"type": "weights", **weights}}}
        return wdmgroom.list_runs(experiment)[0]["run"]

    assert run_of(mux="100", grooming="inf") == run_of(mux=100, grooming=float("inf"))
    with pytest.raises(InputError, match=r"mux = -1\.0: use a number of 0 or more"):
        run_of(mux="-1")
