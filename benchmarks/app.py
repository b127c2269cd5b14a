"""From a changed query to the redrawn page in a real browser, beside the page's first load."""

from typing import Any

import numpy as np

from benchmarks._harness import Targets, dataset, seconds
from tests.browser import chromium, opened, served


def change(page: Any, key: str, shown: str) -> None:
    """Press a key on the slider, and wait for the new answer, the whole script and a new frame."""
    page.get_by_role("slider").press(key)
    page.wait_for_function(
        "text => document.querySelector('h2').innerText.includes(text)", arg=shown
    )
    _painted(page)


def swap(page: Any) -> None:
    """Ask for the trip the other way round, which redraws the map and both charts."""
    ends = "() => String(document.map.roadMap.ends)"
    page.locator(".frame canvas").evaluate("canvas => { document.map = canvas }")
    before = page.evaluate(ends)
    page.get_by_role("button", name="Swap").dispatch_event("click")
    page.wait_for_function(f"before => ({ends})() != before", arg=before)
    _painted(page)


def _painted(page: Any) -> None:
    page.wait_for_function("document.querySelector('[data-test-script-state=notRunning]')")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


with Targets() as targets, chromium() as browser:
    for name, file in ("Demo city", None), ("Porto Alegre", "osm/poa_osm.pbf"):
        with served(*([str(dataset(file))] if file else [])) as address:
            opened(browser, address).close()
            load_s = seconds(lambda address=address: opened(browser, address).close())
            page = opened(browser, address)
            slides = [seconds(change, page, "ArrowLeft", f"{95 - step}%") for step in range(1, 11)]
            swaps = [seconds(swap, page) for _ in range(10)]
            page.close()
        print(
            f"{name}: first load {load_s:.1f} s, "
            f"slider {np.median(slides):.2f} s, swap {np.median(swaps):.2f} s"
        )
        targets.at_most("seconds to redraw", max(np.median(slides), np.median(swaps)), 1)
