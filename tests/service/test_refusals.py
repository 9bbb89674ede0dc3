import json
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.service.harness import Redis, eventually
from tests.shops import TWO_JOBS


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()


@pytest.mark.parametrize(
    ("body", "place"),
    [
        (b'{"durations": [[1, 2], [3, NaN]]}', {"pointer": "/durations/1/1"}),
        (b'{"durations": [[1]], "durations": [[2]]}', {"pointer": "/durations"}),
        (b'{"durations": [[1]], "\\ud800": 1}', {"pointer": "/?"}),
        (b'{"durations": [[' + b"1," * 100_000 + b"1]]}", {"pointer": "/durations"}),
        (b"job,machine,time\nA,m,soon\n", {"row": 2, "column": 3}),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_body_is_placed(server, body, place):
    [error] = problem(server.http.post("/solve", content=body), 422)["errors"]
    assert error.items() >= place.items()


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("timelimit=5", 'Did you mean "time_limit"'),
        ("time_limit=3601", "3600 s at most"),
        ("time_limit=nan", "finite"),
        ("=5", 'Unknown field ""'),
        ("wait=301", "at most 300"),
        ("threads=0", "at least 1"),
        ("hpts={", "/options/hpts: This is not valid JSON"),
        ("type=open_shop", "job_shop"),
    ],
)
def test_a_bad_parameter_is_named(server, query, words):
    assert words in problem(server.http.post(f"/solve?{query}", json=TWO_JOBS), 422)["detail"]


def test_a_client_that_closes_its_connections_still_reads_the_refusal(server):
    with closing(HTTPConnection("127.0.0.1", server.http.base_url.port)) as connection:
        connection.request("POST", "/solve", b" " * (40 * 2**20), {"Connection": "close"})
        assert json.load(connection.getresponse())["status"] == 413


def test_check_refuses_the_time_limit_that_solve_would(server):
    document = {**TWO_JOBS, "options": {"time_limit": 3601}}
    assert "3600 s at most" in problem(server.http.post("/check", json=document), 422)["detail"]


def test_blank_filters_are_no_filters(server):
    assert server.http.get("/jobs?status=&limit=&cursor=").status_code == 200


def test_unknown_jobs_routes_and_methods(server):
    problem(server.http.get("/jobs/nothing"), 404)
    problem(server.http.delete("/jobs/nothing"), 404)
    problem(server.http.get("/nowhere"), 404)
    problem(server.http.get("/solve"), 405)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_other_sites_cannot_post(server, headers):
    problem(server.http.post("/solve", json=TWO_JOBS, headers=headers), 403)


def test_our_own_page_can_post(server):
    assert server.http.post("/check", json=TWO_JOBS, headers={"Origin": server.url}).is_success


def test_keys_guard_all_data_and_stay_out_of_the_log(serve):
    server = serve("--workers", "0", HPTS_API_KEYS="first-key, second-key")
    for method, path in [
        ("POST", "/solve"),
        ("POST", "/check"),
        ("GET", "/jobs"),
        ("GET", "/metrics"),
    ]:
        for headers in (
            {},
            {"Authorization": "Bearer first"},
            {"Authorization": "Basic first-key"},
        ):
            problem(server.http.request(method, path, headers=headers), 401)
    for path in ("/", "/docs", "/openapi.json", "/healthz", "/readyz", "/static/page.js"):
        assert server.http.get(path).status_code == 200
    server.http.headers["Authorization"] = "Bearer second-key"
    assert server.post(TWO_JOBS)["status"] == "queued"
    assert "-key" not in server.log


def test_limits_are_settings(serve):
    limits = {"HPTS_MAX_BODY_BYTES": "500", "HPTS_MAX_OPERATIONS": "6", "HPTS_MAX_QUEUED": "1"}
    server = serve("--workers", "0", **limits, HPTS_MAX_TIME_LIMIT="5")
    problem(server.http.post("/solve", content=b" " * 501), 413)
    problem(server.http.post("/solve", content=iter([b" " * 100] * 6)), 413)
    problem(server.http.post("/solve", json={"durations": [[1] * 7]}), 422)
    assert server.post(TWO_JOBS)["options"]["time_limit"] == 5
    full = server.http.post("/solve", json=TWO_JOBS)
    problem(full, 429)
    assert full.headers["Retry-After"]


def test_ended_jobs_expire(serve):
    server = serve("--workers", "0", HPTS_RETENTION_DAYS="0.00001")
    kept, ended = server.post(TWO_JOBS), server.post(TWO_JOBS)
    server.http.post(f"/jobs/{ended['id']}/stop")
    eventually(lambda: server.job(ended)["status"] == 404)
    assert [job["id"] for job in server.http.get("/jobs").json()["items"]] == [kept["id"]]


def test_a_redis_that_is_full_hung_or_gone_gives_503(serve, tmp_path):
    from redis import Redis as Client

    with Redis(tmp_path, "--requirepass", "hush-hush") as redis:
        url = redis.url.replace("//", "//:hush-hush@")
        server = serve("--workers", "0", REDIS_URL=url)
        job = server.post(TWO_JOBS)
        Client.from_url(url).config_set("maxmemory", 1)
        assert "full" in problem(server.http.post("/solve", json=TWO_JOBS), 503)["detail"]
        assert server.http.delete(f"/jobs/{job['id']}").status_code == 204
        redis.process.suspend()
        problem(server.http.get("/readyz"), 503)
        redis.process.resume()
    away = server.http.post("/solve", json=TWO_JOBS)
    problem(away, 503)
    assert away.headers["Retry-After"]
    assert server.http.get("/healthz").status_code == 200
    assert "hush" not in server.log + away.text
