"""Plans, networks and results in a notebook: their display, plots, tables and graphs."""

import ast
import json
import math
import sys

import attrs
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import wdmgroom
from support import LINE, ROOT, call
from support.plans import flexible_plan

NAMES = ["<b>A", "$\\frac{$", "C"]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def new_axes():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def plan():
    """Two lightpaths from A to C carry 8 of its 9 units, and one from B to A carries 2."""
    return wdmgroom.solve(LINE, [("A", "C", 12, 9), ("B", "A", 12, 2)], wavelengths=2, capacity=48)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    experiment = {
        "network": {"links": LINE, "capacity": 48},
        "traffic": [("A", "C", 12, 16)],
        "sweep": {
            "network.wavelengths": [1, 2, 3],
            "network.fibers": [1, 2],
            "solve.policy": ["MinTH", {"type": "load-aware", "slope": 2}],
        },
    }
    return wdmgroom.run(experiment, tmp_path_factory.mktemp("sweep"), jobs=1, report=False)


def test_the_example_notebook_is_stored_without_outputs_and_runs():
    """Cell by cell in this process, with each last value displayed: a kernel is slow to start."""
    notebook = json.loads((ROOT / "experiments" / "tour.ipynb").read_text(encoding="utf-8"))
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert [cell for cell in cells if cell["outputs"] or cell["execution_count"]] == []
    namespace, with_pictures = {}, []
    for cell in cells:
        *statements, last = ast.parse("".join(cell["source"])).body
        exec(ast.unparse(statements), namespace)
        value = (eval if isinstance(last, ast.Expr) else exec)(ast.unparse(last), namespace)
        if "<img" in html_of(value):
            with_pictures.append(type(value).__name__)
    assert with_pictures == ["Plan", "Network", "Results"]
    assert len(pyplot.get_fignums()) == 2


def html_of(value):
    """As a notebook asks for it."""
    return getattr(value, "_repr_html_", str)()


def test_a_plan_and_its_network_display_their_numbers(plan):
    assert "Plan: 3 lightpath(s), 2 demand(s)" in html_of(plan)
    assert ">5 of 8<" in html_of(plan)
    assert "Network: 3 nodes, 4 one-way links" in html_of(plan.network)


def test_an_infeasible_plan_displays_why_and_is_not_drawn_or_converted(plan):
    broken = attrs.evolve(plan, lightpaths=[])
    assert ("infeasible" in html_of(broken), "<img" in html_of(broken)) == (True, False)
    for convert in (wdmgroom.plot, wdmgroom.to_dataframe, wdmgroom.to_networkx):
        with pytest.raises(wdmgroom.InputError, match="infeasible"):
            convert(broken)


def test_the_model_does_not_import_the_report():
    program = (
        "import sys, wdmgroom; wdmgroom.Plan;"
        "print([name for name in ('wdmgroom.report', 'matplotlib') if name in sys.modules])"
    )
    assert call(sys.executable, "-c", program).strip() == "[]"


def test_names_stay_text():
    demands = [wdmgroom.Demand(NAMES[0], NAMES[2], 1, 2, class_=name) for name in NAMES]
    links = [NAMES[:2], NAMES[1:]]
    plan = wdmgroom.solve(links, demands, wavelengths=1, capacity=1)
    assert ("&lt;b&gt;A" in html_of(plan), "<b>" in html_of(plan)) == (True, False)
    for kind in ("physical", "virtual", "spectrum", "classes"):
        axes = Figure(layout="constrained").add_subplot(title="$x^2$")
        wdmgroom.plot(plan, kind, ax=axes).figure.draw_without_rendering()
        assert axes.title.get_parse_math()


def test_the_tables_of_a_plan(plan):
    def rows(table, *columns):
        return wdmgroom.to_dataframe(plan, table)[list(columns)].to_numpy().tolist()

    assert sorted(rows("lightpaths", "nodes", "load")) == [
        *[[("A", "B", "C"), 48]] * 2,
        [("B", "A"), 24],
    ]
    routes = wdmgroom.to_dataframe(plan, "routes")
    assert routes.groupby(routes.blocked.notna())["count"].sum().to_dict() == {False: 10, True: 1}
    assert sorted(rows("links", "source", "target", "lightpaths", "use", "traffic")) == [
        ["A", "B", 2, 1, 96],
        ["B", "A", 1, 0.5, 24],
        ["B", "C", 2, 1, 96],
        ["C", "B", 0, 0, 0],
    ]
    assert rows("nodes", "node", "transmitters", "transmitters_installed")[0] == ["A", 2, math.inf]


@pytest.mark.parametrize("table", ["lightpaths", "routes"])
def test_a_table_without_rows_has_its_columns(plan, table):
    empty = wdmgroom.to_dataframe(wdmgroom.Plan(plan.network, [], []), table)
    assert list(empty.columns) == list(wdmgroom.to_dataframe(plan, table).columns)


def test_the_graphs_of_a_plan():
    plan = flexible_plan()
    virtual, physical = wdmgroom.to_networkx(plan, "virtual"), wdmgroom.to_networkx(plan)
    assert sorted(virtual.edges(keys=True, data="load")) == [
        ("A", "B", 1, 25),
        ("A", "C", 0, 100),
        ("B", "C", 2, 30),
    ]
    assert list(physical.edges(data="wavelength_links")) == [("A", "B", 5), ("B", "C", 6)]
    assert physical.nodes["B"]["regenerators"] == 1


def test_a_network_s_graph_can_be_solved_on_again():
    network = wdmgroom.make_problem("nsfnet", wavelengths=3, capacity=48).network
    graph = wdmgroom.to_networkx(network)
    for _, _, data in graph.edges(data=True):
        data["wavelength_capacity"] = data.pop("capacity")
    again = wdmgroom.make_problem(graph).network
    assert (again.nodes, set(again.links)) == (network.nodes, set(network.links))


def test_results_are_plotted_where_asked(results):
    where = {"network.fibers": 1, "solve.policy": {"type": "load-aware", "slope": 2}}
    axes = wdmgroom.plot(results, ax=new_axes(), where=where)
    assert axes.lines[0].get_xydata().tolist() == [[1, 0.25], [2, 0.5], [3, 0.75]]
    assert len(wdmgroom.to_dataframe(results, "summary")) == 12


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, r"too many keys vary .* where=\{'network.fibers': 1\}"),
        ({"kind": "thruput"}, 'Did you mean "throughput"'),
        ({"where": {"policy": "MinTH"}}, "is not swept"),
        ({"where": {"network.fibers": 3}}, "no configuration has it.*Choices: 1, 2"),
        ({"ax": [1]}, "one pair of Matplotlib axes"),
    ],
)
def test_a_plot_that_cannot_be_drawn_is_refused_and_leaves_no_figure(results, options, message):
    with pytest.raises(wdmgroom.InputError, match=message):
        wdmgroom.plot(results, **options)
    assert pyplot.get_fignums() == []


def test_what_a_subject_lacks_is_refused(plan, monkeypatch):
    for attempt, message in [
        (lambda: wdmgroom.plot(plan, "classes"), "no classes"),
        (lambda: wdmgroom.plot(plan, where={}), "for Results only"),
        (lambda: wdmgroom.to_networkx(plan.network, "virtual"), "Choices: physical"),
        (lambda: wdmgroom.to_dataframe("plan.json"), "load_plan"),
    ]:
        with pytest.raises(wdmgroom.InputError, match=message):
            attempt()
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(wdmgroom.WdmgroomError, match="pip install pandas"):
        wdmgroom.to_dataframe(plan)
