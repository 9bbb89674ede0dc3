from xml.etree import ElementTree

import pytest

from solver import Problem, solve
from solver.writing.convergence import convergence_svg
from solver.writing.critical_path import critical_path
from solver.writing.gantt import gantt_svg
from solver.writing.schedule_csv import schedule_csv
from tests.shops import CROSSING, EXAMPLES, random_shop

SVG = "{http://www.w3.org/2000/svg}"


def drawn(document):
    problem = Problem.from_dict(document)
    return gantt_svg(problem, solve(problem, time_limit=0.1))


def hovers(svg):
    return [title.text for title in ElementTree.fromstring(svg).iter(f"{SVG}title")]


def test_each_operation_has_a_bar_with_details_and_each_job_a_colour():
    bars = [r for r in ElementTree.fromstring(drawn(CROSSING)).iter(f"{SVG}rect") if len(r)]
    assert len(bars) == 4
    assert len({(bar[0].text[:5], bar.get("fill")) for bar in bars}) == 2
    assert "Job B, operation 1\nMachine saw\n4 to 7\nOn the critical path" in hovers(
        drawn(CROSSING)
    )


def test_long_ids_are_told_apart_on_bars_in_a_key_and_on_rows():
    machines = [f"CNC machining centre Hermle C42, hall {hall}" for hall in (1, 2)]
    jobs = [{"id": f"WO-2026-41{k}", "operations": [[machines[k % 2], 1]]} for k in range(10, 40)]
    texts = [text.text for text in ElementTree.fromstring(drawn({"jobs": jobs})).iter(f"{SVG}text")]
    assert {"4117", "WO-2026-4117"} <= set(texts)
    assert [text[-6:] for text in texts if text.startswith("CNC")] == ["hall 1", "hall 2"]


def test_setups_are_hatched():
    svg = drawn(Problem.read(EXAMPLES / "morning.json").to_dict())
    assert any(hover.startswith("Setup for job") for hover in hovers(svg))


def test_the_critical_path_spans_the_makespan():
    result = solve(Problem.from_dict(random_shop("job_shop", 8, 5)), time_limit=0.1)
    assert sum(row.end - row.start for row in critical_path(result.schedule)) == result.makespan


def test_labels_stay_text():
    label = "<script>&\x00]]>"
    root = ElementTree.fromstring(
        drawn({"name": label, "jobs": [{"id": label, "operations": [[label, 1]]}]})
    )
    assert not list(root.iter(f"{SVG}script"))
    assert "<script>&\ufffd]]>" in [text.text for text in root.iter(f"{SVG}text")]


@pytest.mark.parametrize("shape", [(300, 60), (1, 6000), (6000, 1)])
def test_a_chart_of_many_operations_is_bounded_by_its_pixels(shape):
    svg = drawn(random_shop("job_shop", *shape))
    assert len(svg) < 800_000
    assert len(ElementTree.fromstring(svg)) < 500


def test_charts_of_a_makespan_of_zero():
    result = solve(problem := Problem.from_dict({"durations": [[0]]}))
    assert len(hovers(gantt_svg(problem, result))) == len(hovers(convergence_svg(result))) == 1


def test_convergence_shows_each_gain_and_the_bound():
    result = solve(Problem.from_dict(random_shop("job_shop", 15, 15)), time_limit=0.1)
    svg = convergence_svg(result)
    assert len(hovers(svg)) == len(result.history)
    assert f"lower bound {result.lower_bound:,}" in svg


def test_csv_is_marked_as_utf8_and_runs_no_formula():
    result = solve(
        Problem.from_dict({"jobs": [{"id": "=1+1", "operations": [["Säge, alt", 1.5]]}]})
    )
    expected = '\ufeffjob,operation,machine,start,end\r\n\'=1+1,0,"Säge, alt",0,1.5\r\n'
    assert schedule_csv(result) == expected.encode()
