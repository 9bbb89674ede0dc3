"""What an ERP writes for "never" and "no date", and work that must wait for years."""

import pytest

from solver import InputError, Problem, solve
from tests.shops import EARLY_SHIFT, FRIDAY, one_job

FOR_GOOD = [{"from": "2027-03-26T14:00", "to": "9999-12-31"}]
every_calendar = pytest.mark.parametrize("calendar", [FRIDAY, EARLY_SHIFT])


def solved(*parts, **fields):
    document = {name: value for part in (*parts, fields) for name, value in part.items()}
    return solve(Problem.from_dict(document), time_limit=60)


@every_calendar
def test_work_goes_round_a_machine_that_is_down_for_good(calendar):
    machines = [{"id": "old", "downtime": FOR_GOOD}, "new"]
    result = solved(calendar, one_job([["old", 900], ["new", 950]]), machines=machines)
    assert (result.schedule[0].machine, result.optimal) == ("new", True)


@every_calendar
def test_no_work_is_planned_for_after_the_year_9999(calendar):
    with pytest.raises(InputError, match="No calendar can ever hold"):
        solved(calendar, one_job(["saw", 900]), downtime=FOR_GOOD)


@every_calendar
def test_it_is_proven_that_no_order_fits_before_the_shop_closes_for_good(calendar):
    with pytest.raises(InputError, match="No plan fits the calendars"):
        solved(calendar, one_job(["saw", 450], ["mill", 450]), downtime=FOR_GOOD)


def test_a_wait_may_last_until_after_the_shop_has_closed_for_good():
    drying = {"machine": "saw", "duration": 60, "wait": 100_000}
    assert solved(EARLY_SHIFT, one_job(drying), downtime=FOR_GOOD).makespan == 100_420


@pytest.mark.parametrize("duration", [6, 6.000001])
def test_started_work_cannot_outlast_downtime_with_no_end(duration):
    job = one_job({"machine": "saw", "duration": duration, "started": 0}, ["mill", 1])
    with pytest.raises(InputError, match="closes for good before it is done"):
        solved(job, downtime=[{"from": 1, "to": 2**53}])


def test_work_waits_for_downtime_of_many_years():
    result = solved(EARLY_SHIFT, one_job(["saw", 60]), downtime=[{"from": 0, "to": "2040-01-01"}])
    assert result.makespan_at == "2040-01-02T07:00:00+01:00"


def test_work_that_may_not_pause_waits_for_a_night_that_is_an_hour_longer():
    result = solved(
        FRIDAY,
        one_job({"machine": "kiln", "duration": 540, "pausable": False}),
        shifts=[{"days": ["sat"], "from": "22:00", "to": "06:00"}],
        downtime=[{"from": 0, "to": "2028-12-31"}],
    )
    assert result.makespan_at == "2029-10-28T06:00:00+01:00"


def test_an_alternative_that_would_take_for_ever_is_passed_over():
    assert solved(EARLY_SHIFT, one_job([["old", 999_999_999], ["new", 60]])).makespan == 420


def test_a_machine_that_is_never_available_is_passed_over():
    machines = [{"id": "old", "available_from": "9999-12-31"}, "new"]
    result = solved(EARLY_SHIFT, one_job([["old", 1], ["new", 60]]), machines=machines)
    assert result.makespan == 420


def test_an_initial_schedule_past_the_reach_of_the_shifts_is_repaired():
    rows = [{"job": "A", "operation": 0, "start": "8027-03-29T06:00"}]
    result = solved(EARLY_SHIFT, one_job(["saw", 60]), initial_schedule=rows)
    assert result.makespan == 420
    assert "repaired" in result.warnings[0]


@pytest.mark.parametrize(
    ("due", "days_late"), [("9999-12-31", 0), ("2027-03-25", 1), ("0001-01-01T00:00Z", 740_066)]
)
def test_a_due_date_may_lie_far_from_the_origin(due, days_late):
    result = solved(one_job(["saw", 1], due=due), origin="2027-03-26", unit="day")
    assert result.objective == ("tardiness", days_late, days_late)


def test_a_due_date_too_long_ago_to_count_is_named():
    job = one_job(["saw", 1], due="0001-01-01", weight=100_000)
    with pytest.raises(InputError, match="too long ago") as refusal:
        solved(EARLY_SHIFT, job, unit="hour")
    assert refusal.value.faults[0].pointer == "/jobs/0/due"


@pytest.mark.parametrize(("weight", "objective"), [(0, "tardiness"), (1, "flow_time")])
def test_a_due_date_that_does_not_count_may_be_of_any_age(weight, objective):
    job = one_job(["saw", 0.000001], due=-(2**53), weight=weight)
    assert solved(job, options={"objective": objective}).optimal


def test_weights_too_large_to_count_are_refused():
    with pytest.raises(InputError, match="Use smaller weights"):
        solved(one_job(["saw", 1000], due=0, weight=2**53))
