"""From a slider's release to redrawn charts, in Chromium: `python -m benchmarks.slider`.

The mouse drags the species' first slider to a value not used before, with two example
scenarios on screen. The clock runs in the page, from the release to the frame after the last
change to any chart. In turn with each drag, a bare Streamlit page is given the very same charts,
ready made, and is timed in the same way.
"""

import argparse
import json
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from benchmarks.room import spread
from benchmarks.visitor import Screen, Visitor, serving
from fishmodels.study import link
from fishmodels.study.document import Study

# The browser tests' own driver, imported by name because it has no types to check.
support = import_module("tests.support")

CLOCK = """() => {
    addEventListener('pointerup', event => { window.released = event.timeStamp }, true);
    const inChart = ({target}) => target.closest?.('.js-plotly-plot .main-svg');
    new MutationObserver(changes => {
        if (changes.some(inChart))
            requestAnimationFrame(() => setTimeout(() => { window.drawn = performance.now() }));
    }).observe(document.body, {subtree: true, childList: true, attributeFilter: ['d']});
}"""
# Untimed, while the browser compiles its own scripts.
WARM_UP = 2


def drag(user: Any, label: str, share: float) -> tuple[float, float] | None:
    """The value reached and the seconds taken, unless the slider did not move."""
    slider = user.sidebar.get_by_test_id("stSlider").filter(has_text=label).first
    handle, thumb = slider.get_by_role("slider"), slider.get_by_test_id("stSliderThumbValue")
    slider.scroll_into_view_if_needed()
    before, track, start = (
        handle.input_value(),
        slider.bounding_box(),
        thumb.locator("..").bounding_box(),
    )
    mouse, y = user.page.mouse, start["y"] + start["height"] / 2
    mouse.move(start["x"] + start["width"] / 2, y)
    mouse.down()
    mouse.move(track["x"] + share * track["width"], y, steps=3)
    # Nothing that the drag itself set off is left to count towards the release.
    user.page.wait_for_timeout(100)
    mouse.up()
    if handle.input_value() == before:
        return None
    user.page.wait_for_function("window.drawn > window.released", polling=100)
    user.settle()
    return float(handle.input_value()), user.page.evaluate("window.drawn - window.released") / 1000


def write_bare_page(path: Path, screen: Screen, slider: Any) -> None:
    control = {"min_value": slider.min, "max_value": slider.max, "step": slider.step}
    charts = [(json.loads(c.spec), json.loads(c.config)) for c in screen.all("plotly_chart")]
    path.write_text(json.dumps({"slider": {"label": slider.label, **control}, "charts": charts}))


def measure(species: str, drags: int) -> dict[str, Any]:
    with ExitStack() as stack:
        page = Path(stack.enter_context(tempfile.TemporaryDirectory()), "page.json")
        log = stack.enter_context(tempfile.TemporaryFile("a+"))
        dashboard = [sys.executable, "-m", "fishmodels", "--no-browser", "--port"]
        streamlit = [sys.executable, "-m", "streamlit", "run", "benchmarks/slider_bare.py"]
        streamlit += ["--server.address", "127.0.0.1", "--server.port"]
        url, _ = stack.enter_context(serving(dashboard, log))
        bare_url, _ = stack.enter_context(serving(streamlit, log, {"BARE_PAGE": str(page)}))

        def screen_at(query: str) -> Screen:
            with Visitor(url) as visitor:
                return visitor.visit(query=query)

        study = Study(species=species)
        start = urlencode(link.to_query(study.replace(scenarios=study.scenarios[:2])) or {})
        first = screen_at(start)
        slider = first.all("slider")[0]
        write_bare_page(page, first, slider)
        browser = stack.enter_context(support.chromium())
        ours, bare = (support.User(browser, each, 1920, 1080) for each in (url, bare_url))
        for user in (ours, bare):
            user.visit(f"?{start}").page.evaluate(CLOCK)

        times: list[tuple[float, float]] = []
        used = {float(ours.sidebar.get_by_role("slider").first.input_value())}
        for turn in range(1, 2 * (drags + WARM_UP)):
            # The golden ratio spreads the values evenly, each far from the last.
            share = 0.04 + 0.92 * (turn * 0.618034 % 1)
            ours.page.bring_to_front()
            moved = drag(ours, slider.label, share)
            if not moved or moved[0] in used:
                continue
            used.add(moved[0])
            write_bare_page(page, screen_at(urlsplit(ours.page.url).query), slider)
            bare.page.bring_to_front()
            if baseline := drag(bare, slider.label, share):
                times.append((moved[1], baseline[1]))
            if len(times) == drags + WARM_UP:
                break
    timed, baselines = (spread(list(each)) for each in zip(*times[WARM_UP:], strict=True))
    return {
        "species": species,
        "slider": slider.label,
        "charts": len(first.all("plotly_chart")),
        "dashboard": timed,
        "bare_page": baselines,
        "p95_ratio": round(timed["p95_s"] / baselines["p95_s"], 2),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--species", default="murray-cod")
    parser.add_argument("--drags", type=int, default=40, choices=range(1, 101), metavar="1..100")
    asked = parser.parse_args()
    print(json.dumps(measure(asked.species, asked.drags), indent=2))


if __name__ == "__main__":
    main()
