import socket

import pytest

from tests.service.harness import eventually, kill
from tests.service.peers import SECRET, Receiver
from tests.shops import TWO_JOBS


@pytest.fixture
def receiver():
    receiver = Receiver()
    yield receiver
    receiver.stop()
    assert receiver.forgeries == 0


def cancelled(server, callback):
    job = server.post(TWO_JOBS, callback=callback)
    assert job["callback"]["status"] == "pending"
    return server.http.post(f"/jobs/{job['id']}/stop").json()


def settled(server, job):
    return server.job_when(job, lambda job: job["callback"]["status"] != "pending")["callback"]


def test_the_summary_is_signed_and_tried_again_and_no_redirect_is_followed(serve, receiver):
    receiver.statuses += [307, 500]
    receiver.start()
    server, url = serve(**receiver.settings), receiver.url.replace("//", "//mes:hush@")
    job = server.post(TWO_JOBS, callback=url, name="week 12")
    callback = settled(server, job)
    assert callback.items() >= {"status": "delivered", "attempts": 3, "url": receiver.url}.items()
    assert {call[:2] for call in receiver.calls} == {("/done", f"msg_{job['id']}")}
    summary = receiver.calls[-1][2]
    assert summary["callback"]["error"] == "It answered 500."
    assert summary | {"callback": callback} == server.job(job, view="summary")
    assert "hush" not in server.log


def test_a_callback_outlives_a_dead_receiver_a_killed_server_and_its_retention(serve, receiver):
    server = serve("--workers", "0", HPTS_RETENTION_DAYS="0.000001", **receiver.settings)
    job = cancelled(server, receiver.url)
    failing = server.job_when(job, lambda job: job["callback"]["attempts"] == 2)["callback"]
    assert "could not be reached" in failing["error"]
    kill(*server.family())
    receiver.start()
    server.start()
    assert eventually(lambda: receiver.calls)[0][2]["status"] == "cancelled"


def test_a_silent_receiver_holds_up_no_other_and_410_ends_the_tries(serve, receiver):
    receiver.statuses.append(410)
    receiver.start()
    server = serve("--workers", "0", HPTS_CALLBACK_HOSTS="127.0.0.1", HPTS_CALLBACK_SECRET=SECRET)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        stuck = cancelled(server, f"http://127.0.0.1:{silent.getsockname()[1]}/")
        with silent.accept()[0]:
            assert settled(server, cancelled(server, receiver.url))["status"] == "failed"
            assert server.job(stuck)["callback"]["attempts"] == 0
    assert 'hpts_callbacks_total{status="failed"} 1.0' in server.http.get("/metrics").text


def test_only_listed_hosts_are_called(serve, server, receiver):
    def refusal(server, callback):
        response = server.http.post("/solve", json=TWO_JOBS, params={"callback": callback})
        assert (response.status_code, response.json()["errors"][0]["parameter"]) == (
            422,
            "callback",
        )
        return response.json()["detail"]

    assert "HPTS_CALLBACK_HOSTS" in refusal(server, receiver.url)
    listed, own = serve("--workers", "0", **receiver.settings), f"127.0.0.1:{receiver.port}"
    for url in (server.url, f"http://{own}@localhost:{receiver.port}/"):
        assert "HPTS_CALLBACK_HOSTS" in refusal(listed, url)
    for url in (f"ftp://{own}/", own, "http://mes:port", ""):
        assert "URL" in refusal(listed, url)
