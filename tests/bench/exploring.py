"""How quick the plan explorer is in Chromium, on 275 nodes."""

import shutil

from measuring import best_time, report, scratch_folder
from speed import problem

import wdmgroom
from wdmgroom_plugins.methods import Greedy

# Each step's time includes the frame that shows it, so it is at least a sixtieth of a second.
MILLISECONDS_FOR_EACH = """async (element, steps) => {
    const start = performance.now();
    for (const step of steps) {
        if (element.id === "search") element.value = step;
        const key = new KeyboardEvent("keydown", {key: step});
        element.dispatchEvent(element.id === "map" ? key : new Event("input"));
        await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    }
    return (performance.now() - start) / steps.length;
}"""


def explorer():
    from playwright.sync_api import sync_playwright

    traffic = {"type": "random", "count": 3496}
    large = problem("topohub:gabriel/275/0", 20, traffic, transceivers=20, selection="MAF")
    with scratch_folder(), sync_playwright() as playwright:
        path = wdmgroom.view_plan(Greedy().solve(large)).resolve()
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()

        def load():
            page.goto(path.as_uri())
            page.locator("#panel[aria-busy=false]").wait_for()

        seconds, _ = best_time(load, 3)
        keys = [*"++++", "ArrowLeft", "ArrowRight", *"----"] * 3
        redraw = page.locator("#map").evaluate(MILLISECONDS_FOR_EACH, keys)
        queries = ["R", "R1", "R12", "R12 R", "R12 R3", "blocked", "cut"]
        search = page.locator("#search").evaluate(MILLISECONDS_FOR_EACH, queries)
        measured = f"{path.stat().st_size / 1e6:.1f} MB; opens in {seconds:.2f} s; "
        report("Explorer, 275 nodes", f"{measured}redraw {redraw:.0f} ms; search {search:.0f} ms")
