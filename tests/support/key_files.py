"""The input files that the cases of key_cases.py name."""

import json

import wdmgroom
from support import LINE, samples


def write_files(folder):
    def text(rows, delimiter=","):
        return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)

    def swapped(sample):
        """The nodes with the ids 1 and 2 have each other's id as their label."""
        for old, new in (("Ames", "0"), ("Boone", "2"), ("Clive", "1")):
            sample = sample.replace(old, new)
        return sample

    line = [["source", "target", "km"], ["A", "B", 2], ["B", "C", 2]]
    triangle = [line[0], ["A", "C", 2], *line[1:]]
    heading = ["time", "holding", "source", "target", "rate"]
    trace = [heading, *([time, time + 2, "A", "B", 4] for time in range(1, 5))]
    # The first request holds for 1.5 or for 1500.
    unclear_trace = [heading, [1, "1,500", "A", "B", 4], *trace[2:]]
    nodes = [{"id": number, "name": name} for number, name in enumerate("021")]
    files = {
        "line.csv": text(line),
        "triangle.csv": text(triangle),
        "lengths.csv": text([line[0], ["A", "C", "1,500"]], ";"),
        "links.xlsx": samples.workbook(line=line, triangle=triangle),
        "matrix.csv": text([[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
        "node-table.csv": text([["node", "grooming"], ["B", "none"]]),
        "link-table.csv": text([["source", "target", "fibers"], ["A", "B", 2]]),
        "volumes.csv": text([["source", "target", "amount"], ["A", "B", 2.5]]),
        "more-volumes.csv": text([["source", "target", "amount"], ["A", "B", 4]]),
        "trace.csv": text(trace),
        "short-trace.csv": text(trace[:-1]),
        "unclear-trace.csv": text(unclear_trace, ";"),
        "traces.xlsx": samples.workbook(long=trace, short=trace[:-1]),
        "swapped.gml": swapped(samples.GML),
        "swapped.graphml": swapped(samples.GRAPHML),
        "swapped.json": json.dumps(
            {"nodes": nodes, "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}
        ),
        "swapped.dot": "graph { 0 [label=0]; 1 [label=2]; 2 [label=1]; 0 -- 1; 1 -- 2 }",
        "swapped.gexf": swapped(samples.GEXF)
        .replace('"a"', '"0"')
        .replace('"b"', '"1"')
        .replace('"c"', '"2"'),
        "swapped.net": '*Vertices 3\n1 "1"\n2 "3"\n3 "2"\n*Edges\n1 2\n2 3\n',
        "distances.csv": text([["source", "target", "distance"], *line[1:]]),
        "one.m": "D = [0 1 2; 1 0 1; 2 1 0];",
        "two.m": "line = [0 1 0; 1 0 1; 0 1 0];\ntriangle = [0 1 1; 1 0 1; 1 1 0];",
        "loose.geojson": samples.geojson().replace("[-93.5, 42]", "[-93.5, 42.01]", 1),
        "services.json": samples.gnpy_services(),
        "layers.n2p": samples.net2plan(5),
        "sndlib.txt": samples.SNDLIB,
        "sndlib.xml": samples.SNDLIB_XML,
    }
    # A start plan with one lightpath, which carries nothing.
    idle = wdmgroom.Groomer(wdmgroom.make_problem(LINE, wavelengths=2, capacity=4))
    idle.set_up(wdmgroom.NewLightpath(["C", "B"], 1))
    wdmgroom.save_plan(idle.plan(), folder / "idle.json")
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
