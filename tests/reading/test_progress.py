"""Rows that are finished, cancelled or under way."""

import pytest

from tests.reading.files import jobs, read, routes, said, steps

ACTUALS = "Job,Machine,Time (min),Wait (min),Actual start,Actual end\n"


def with_status(text, heading="Status"):
    return read(f"Job,Machine,Time,{heading}\nA,m,1,{text}\nA,n,2,\n")


@pytest.mark.parametrize("text", ["Done", "cancelled", "CNF REL", "Erledigt", "terminé", "TECO"])
def test_a_step_that_is_over_is_left_out(text):
    assert routes(with_status(text)) == {"A": [("n", 2)]}


@pytest.mark.parametrize(
    "text", ["Ready", "Not completed", "Confirmed", "PCNF REL", "Partially done", "On hold", "Hm"]
)
def test_any_other_step_is_planned(text):
    assert len(routes(with_status(text))["A"]) == 2


def test_an_unknown_status_is_named():
    assert '"Hm"' in said(with_status("Hm"))


def test_a_tick_finishes_a_step():
    assert routes(with_status("True", "OpComplete")) == {"A": [("n", 2)]}


def test_a_record_of_finished_work_is_planned_again_aloud():
    problem = read("Job,Machine,Time,Status\nA,m,1,Done\n")
    assert (routes(problem), "planned again" in said(problem)) == ({"A": [("m", 1)]}, True)


def test_work_under_way_keeps_its_start_and_the_last_actual_time_is_the_present():
    problem = read(
        f"{ACTUALS}A,m,60,,2027-03-01 08:00,\nA,n,5,,,\n"
        "B,n,10,120,2027-03-01 08:05,2027-03-01 08:20\nB,m,5,,,\n"
    )
    assert steps(problem, "started") == [[480, None], [None]]
    assert (problem.now, jobs(problem)["B"]["release"]) == (500, 620)


def test_two_steps_cannot_be_under_way_on_one_machine():
    problem = read(f"{ACTUALS}A,m,60,,2027-03-01 08:00,\nB,m,60,,2027-03-01 08:10,\n")
    assert steps(problem, "started") == [[480], [None]]
    assert "planned anew" in said(problem)


@pytest.mark.parametrize(
    "text", ["Setup complete", "50% complete", "Almost done", "Ready to close"]
)
def test_a_word_that_only_mentions_an_end_is_no_end(text):
    assert len(routes(with_status(text))["A"]) == 2


def test_only_a_hundred_per_cent_is_finished():
    problem = read("Job,Machine,Time,% Complete\nA,m,1,100\nA,n,2,1\nA,o,3,0\n")
    assert routes(problem) == {"A": [("n", 2), ("o", 3)]}
