"""Several files in, and workbooks out."""

import asyncio
import csv
import io
import json

import httpx
import openpyxl
import pytest
from fastapi import Request

from app.api.uploads import Uploads
from app.settings import Settings
from solver.model.errors import InputError, TooLargeError
from solver.reading.hints import File
from tests.service.test_commands import hpts
from tests.shops import EXAMPLES, TWO_JOBS


def uploaded(limit=10_000, **form):
    sent = httpx.Request("POST", "/solve", **form)
    message = {"type": "http.request", "body": sent.read()}
    scope = {"type": "http", "headers": [(b"content-type", sent.headers["content-type"].encode())]}
    request = Request(scope, lambda: asyncio.sleep(0, message))

    async def read():
        async with Uploads(Settings(max_body_bytes=limit)).files(request) as files:
            return files

    return asyncio.run(read())


def sheets(content):
    return openpyxl.load_workbook(io.BytesIO(content)).sheetnames


def test_a_forms_files_are_named_without_folder_and_ending():
    names = [("file", "erp/orders.csv"), ("file", r"C:\erp\routings.v2.csv"), ("other", "days")]
    files = uploaded(files=[(field, (name, b"x")) for field, name in names])
    assert files == [File("orders", b"x"), File("routings.v2", b"x"), File("days", b"x")]


def test_a_lone_field_of_text_is_the_file():
    assert uploaded(files={"file": (None, "text")}) == [File("", b"text")]


def test_a_field_beside_files_is_refused():
    with pytest.raises(InputError, match="options go in the URL"):
        uploaded(files={"file": ("orders.csv", b"x")}, data={"time_limit": "5"})


def test_the_limit_is_on_all_files_together():
    file = "file", ("orders.csv", bytes(6000))
    assert uploaded(files=[file])
    with pytest.raises(TooLargeError):
        uploaded(files=[file, file])


def test_a_jobs_workbook_is_a_download(server):
    job = server.post(TWO_JOBS, wait=60)
    response = server.http.get(f"/jobs/{job['id']}/schedule.xlsx")
    assert response.headers["content-disposition"].endswith('.xlsx"')
    assert sheets(response.content) == ["Plan", "Orders", "Machines", "Summary", "0", "1", "2"]


def test_the_template_is_served(server):
    assert sheets(server.http.get("/template.xlsx").content)[:2] == ["Orders", "Routings"]


def test_solve_writes_a_workbook(tmp_path):
    hpts("solve", EXAMPLES / "routings.csv", "--output", tmp_path / "plan.XLSX")
    assert "Laser" in sheets((tmp_path / "plan.XLSX").read_bytes())


def test_solve_names_the_file_that_is_missing():
    run = hpts("solve", EXAMPLES / "routings.csv", "orders.csv")
    assert run.stderr == "hpts: Cannot read orders.csv: No such file or directory.\n"


def test_solve_does_not_write_over_its_input(tmp_path):
    (path := tmp_path / "shop.xlsx").write_text(json.dumps(TWO_JOBS))
    assert "it is the input" in hpts("solve", path, "--output", path).stderr


def test_each_fault_has_a_line():
    run = hpts("solve", "-", stdin=json.dumps({**TWO_JOBS, "now": "x", "unit": "week"}))
    assert sorted(line.split(": ")[1] for line in run.stderr.splitlines()) == ["/now", "/unit"]
    assert run.returncode == 2


def test_each_bad_flag_has_a_line():
    run = hpts("solve", "-", "--seed", "x", "--threads", "0")
    assert [line.split(": ")[1] for line in run.stderr.splitlines()] == ["--seed", "--threads"]


def test_the_template_is_written_but_never_over_a_file(tmp_path):
    path = tmp_path / "shop.xlsx"
    assert hpts("template", path).returncode == 0
    assert sheets(path.read_bytes())[0] == "Orders"
    path.write_bytes(b"filled in")
    assert "File exists" in hpts("template", path).stderr
    assert path.read_bytes() == b"filled in"


ORDERS = "Order,Part,Qty,Release date,Due date\nW1,Pin,10,2027-03-01,2027-03-01 07:00\n"
ROUTINGS = "Part,Op,Description,Work centre,Min/pc\nPin,10,Turn,Lathe,3\nPin,20,Coat,Paint,6\n"
LINKED = [("file", ("orders.csv", ORDERS)), ("file", ("routings.csv", ROUTINGS))]


def test_linked_files_are_planned_and_join_to_their_erp_again(server):
    query = {"wait": 60, "objective": "tardiness", "shifts": "mon-fri 06:00-22:00"}
    job = server.http.post("/solve", params=query, files=LINKED).json()
    assert (job["objective"]["value"], job["makespan_at"]) == (30, "2027-03-01T07:30:00+00:00")
    assert not any("objective=" in warning for warning in job["warnings"])
    table = server.http.get(f"/jobs/{job['id']}/schedule.csv").content.decode("utf-8-sig")
    last = list(csv.DictReader(io.StringIO(table)))[-1]
    assert (last["operation_id"], last["job.Part"], last["operation.Description"]) == (
        "20",
        "Pin",
        "Coat",
    )


def test_a_check_shows_the_account(server):
    account = server.http.post("/check", files=LINKED).json()["account"]
    assert [(sheet["sheet"], sheet["kind"]) for sheet in account] == [
        ("routings", "operations"),
        ("orders", "orders"),
    ]


def test_bad_cells_come_with_their_sheet_and_name(server):
    more = "".join(f"Pin,{step},Pack,Bench,1\n" for step in (30, 40, 50))
    routings = ROUTINGS.replace(",3", ",x").replace(",6", ",y") + more
    files = [LINKED[0], ("file", ("routings.csv", routings))]
    errors = server.http.post("/solve", files=files).json()["errors"]
    assert [(error["sheet"], error["cell"]) for error in errors] == [
        ("routings", "E2"),
        ("routings", "E3"),
    ]


def test_the_template_solves_as_it_is(tmp_path):
    hpts("template", tmp_path / "plant.xlsx")
    run = hpts("solve", tmp_path / "plant.xlsx", "--time-limit", "1")
    assert json.loads(run.stdout)["objective"]["name"] == "tardiness"
    assert "not used" not in run.stderr
