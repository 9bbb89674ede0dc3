import copy
import json
import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest

from solver import InputError, Problem, Result, solve
from solver.model.result import result_from_dict
from solver.writing.gantt import gantt_svg
from tests.shops import TWO_JOBS

PROBLEM = Problem.from_dict(TWO_JOBS)


def test_numpy_numbers_are_options():
    hpts = {"swarm_size": np.uint8(4), "c1": np.float32(1.5), "stop_on_empty_stack": np.True_}
    result = solve(PROBLEM, seed=np.int64(7), time_limit=np.float32(2), hpts=hpts)
    options = json.loads(json.dumps(result.to_dict()))["options"]
    assert (options["seed"], options["time_limit"], options["hpts"]["swarm_size"]) == (7, 2, 4)


@pytest.mark.parametrize(
    "options",
    [
        {"seed": np.True_},
        {"time_limit": np.True_},
        {"hpts": {"c1": np.True_}},
        {"seed": np.float64(1.5)},
        {"seed": np.array([1, 2])},
        {"time_limit": np.float32("nan")},
        {"time_limit": np.timedelta64(5, "ns")},
    ],
)
def test_what_is_no_such_number_in_numpy_is_refused(options):
    with pytest.raises(InputError):
        solve(PROBLEM, **options)


def test_a_result_shows_its_chart_in_a_notebook():
    result = solve(PROBLEM)
    assert result._repr_svg_() == gantt_svg(PROBLEM, result)


def test_the_chart_is_no_part_of_a_results_value():
    result = solve(PROBLEM)
    copies = pickle.loads(pickle.dumps(result)), copy.deepcopy(result), replace(result)
    for other in (*copies, Result(**vars(result)), result_from_dict(result.to_dict())):
        assert (other, hash(other), other._repr_svg_()) == (result, hash(result), None)
    assert asdict(result).keys() == vars(result).keys()
