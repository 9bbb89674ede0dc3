import json
import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.shops import HARD, TWO_JOBS

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no chromium on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def page(browser):
    """Fails the test on a script error, an alert, or a request to anywhere else."""
    faults = []
    page = browser.new_page()
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on(
        "request",
        lambda r: r.url.startswith(("http://127.0.0.1", "data:", "blob:")) or faults.append(r),
    )
    yield page
    page.close()
    assert faults == []


def test_upload_watch_stop_download_and_reopen(page, server, tmp_path):
    name = "<script>alert(1)</script>"
    jobs = [
        {"id": f"<script>{job}", "operations": list(zip(route, durations, strict=True))}
        for job, (route, durations) in enumerate(
            zip(HARD["routes"], HARD["durations"], strict=True)
        )
    ]
    (tmp_path / "shop.json").write_text(json.dumps({"name": name, "jobs": jobs}))
    page.goto(server.url)
    page.set_input_files("#file", tmp_path / "shop.json")
    page.get_by_label("Seconds").fill("600")
    page.get_by_role("button", name="Solve").click()
    expect(page.locator("#gantt svg")).to_contain_text("Job <script>0, operation 0")
    expect(page.locator("#convergence svg")).to_be_visible()
    expect(page.locator("#status")).to_have_text("running")
    expect(page.locator("#name")).to_have_text(name)

    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#status")).to_have_text("succeeded: stopped")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    assert download.value.path().read_text().count("\n") == 25 * 25 + 1

    page.goto(server.url)
    page.get_by_role("link", name=name).click()
    expect(page.locator("#gantt svg")).to_be_visible()
    assert page.locator("body script").count() == 0


def test_the_template_and_the_workbook_are_downloads(page, server):
    page.goto(f"{server.url}/#{server.post(TWO_JOBS, wait=60)['id']}")
    for control, name in (
        ("#template", "template.xlsx"),
        ("button:text('Excel')", "schedule.xlsx"),
    ):
        with page.expect_download() as download:
            page.click(control)
        assert download.value.suggested_filename == name
        assert download.value.path().read_bytes().startswith(b"PK")


def test_several_files_go_in_one_form(page, server):
    names = ["orders.csv", "routings.csv"]
    page.goto(server.url)
    page.set_input_files(
        "#file", [{"name": n, "mimeType": "text/csv", "buffer": b"x"} for n in names]
    )
    page.route("**/solve?*", lambda route: route.abort())
    with page.expect_request("**/solve?*") as sent:
        page.get_by_role("button", name="Solve").click()
    assert re.findall('filename="(.*)"', sent.value.post_data) == names


def test_bad_pasted_text_is_explained(page, server):
    page.goto(server.url)
    page.fill("#text", "job\tarea\ttime\nA\tsaw\t5")
    page.get_by_role("button", name="Solve").click()
    expect(page.get_by_role("alert")).to_contain_text("columns=machine:area")
    page.get_by_label("Columns").fill("columns=machine:area")
    page.get_by_role("button", name="Solve").click()
    expect(page.locator("#status")).to_have_text("succeeded: proven optimal")


def test_a_refused_file_hides_the_last_job_and_can_be_mended(page, server, tmp_path):
    file, solve = tmp_path / "week.csv", page.get_by_role("button", name="Solve")
    file.write_text("job,machine,time\nA,saw,soon\n")
    page.goto(f"{server.url}/#{server.post(TWO_JOBS, wait=60)['id']}")
    expect(page.locator("#gantt svg")).to_be_visible()
    page.set_input_files("#file", file)
    solve.click()
    expect(page.get_by_role("alert")).to_contain_text("row 2, column 3")
    expect(page.locator("#job")).to_be_hidden()

    file.write_text("job,machine,time\nA,saw,5\n")
    os.utime(file, (0, 1))  # a browser tells a change by the file's time
    solve.click()
    expect(page.get_by_role("alert")).to_contain_text("Choose it again")
    page.set_input_files("#file", file)
    solve.click()
    expect(page.locator("#status")).to_have_text("succeeded: proven optimal")


def test_the_page_asks_for_a_key_and_solves_an_example(page, serve):
    page.goto(serve(HPTS_API_KEYS="right").url)
    for key in ("wrong", "right"):
        expect(page.locator("#key-refused")).to_be_visible(visible=key == "right")
        page.get_by_label("API key").fill(key)
        page.get_by_role("button", name="Continue").click()
    page.select_option("#example", "workshop.json")
    expect(page.locator("#text")).not_to_be_empty()
    page.get_by_role("button", name="Solve").click()
    expect(page.locator("#gantt svg")).to_contain_text("WO-17")


def test_the_week_shows_its_objective_late_jobs_and_end(page, server):
    page.goto(server.url)
    page.select_option("#example", "week.json")
    expect(page.locator("#text")).not_to_be_empty()
    page.get_by_role("button", name="Solve").click()
    for figure in ("Weighted tardiness0", "Lower bound0", "Late jobs0 of 10", "EndsFri 2027-05-14"):
        expect(page.locator("#figures")).to_contain_text(figure)


@pytest.mark.parametrize(
    ("reason", "place", "status"),
    [
        ("worker", 1, "queued: place 1, no worker is up"),
        ("turn", 2, "queued: place 2, the workers are busy"),
        ("compiling", None, "queued: compiling the solver, only this once"),
    ],
)
def test_a_job_says_what_it_waits_for(page, server, reason, place, status):
    job = server.post(TWO_JOBS, wait=60)
    job |= dict.fromkeys(("objective", "makespan", "stop_reason"))
    job |= {"status": "queued", "queue_position": place, "waiting_for": reason}
    page.route("**/jobs/*wait=0", lambda route: route.fulfill(json=job))
    page.route("**/jobs/*wait=0.5", lambda route: route.abort())
    page.goto(f"{server.url}/#{job['id']}")
    expect(page.locator("#status")).to_have_text(status)


def test_the_api_reference_works_offline(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("/solve", exact=True)).to_be_visible()
