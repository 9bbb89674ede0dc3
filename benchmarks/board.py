"""The time between frames while the planning board zooms and pans, in Chromium with no GPU."""

import tempfile
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter

from benchmarks.protocol import heading, parser, problems, row
from tests.service.browsing import chromium
from tests.service.harness import Server

# One turn of the wheel for each frame: in, along, and out again.
FRAMES = """async () => {
    const canvas = document.querySelector("#gantt canvas");
    const { x, width } = canvas.getBoundingClientRect();
    const turns = [{ ctrlKey: true, deltaY: -6 }, { deltaX: 25 }, { ctrlKey: true, deltaY: 6 }];
    const times = [];
    for (const turn of turns.flatMap((each) => Array(80).fill(each))) {
        canvas.dispatchEvent(new WheelEvent("wheel", { ...turn, clientX: x + width / 4 }));
        await new Promise(requestAnimationFrame);
        times.push(performance.now());
    }
    return times.slice(1).map((time, index) => time - times[index]);
}"""


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("weeks", nargs="*", default=["week3000"])
    arguments = flags.parse_args()
    heading("Week", "Rows", "To open, s", "Median frame, ms", "95th percentile, ms", "Longest, ms")
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        chromium() as browser,
    ):
        for entry, problem in problems(arguments.weeks, arguments.data):
            job = server.post(
                problem.to_dict(), wait=300, time_limit=arguments.seconds, view="summary"
            )
            page, began = browser.new_page(viewport={"width": 1440, "height": 900}), perf_counter()
            page.goto(f"{server.url}/#{job['id']}")
            page.locator("#gantt").scroll_into_view_if_needed()
            opening = f"{perf_counter() - began:.1f}"
            for rows in ("By machine", "By order"):
                page.get_by_role("button", name=rows).click()
                frames = page.evaluate(FRAMES)
                figures = median(frames), quantiles(frames, n=20)[-1], max(frames)
                row(entry.name, rows, opening, *(f"{each:.1f}" for each in figures))


if __name__ == "__main__":
    main()
