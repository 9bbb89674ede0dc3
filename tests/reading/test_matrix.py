import pytest

from solver import InputError
from tests.reading.files import MATRIX, TIMES, read, routes, times

BARE = "5,3,2\n2,6,4\n7,1,9\n"


def test_a_labelled_matrix_is_a_flow_shop_with_no_guess():
    problem = read(MATRIX)
    assert (problem.type, problem.warnings) == ("flow_shop", ())
    assert routes(problem)["B"] == [("M1", 2), ("M2", 6), ("M3", 4)]


@pytest.mark.parametrize(
    "content",
    [
        MATRIX.replace("Job", ""),
        "M1,M2,M3\n" + BARE,
        "Job,M1,M2,M3\n14,5,3,2\n9,2,6,4\n31,7,1,9\n",
        "Job,1,2,3\n1,5,3,2\n2,2,6,4\n3,7,1,9\n",
        ",0,1,2\n0,5,3,2\n1,2,6,4\n2,7,1,9\n",
        "Week 12,,,\n\n" + MATRIX,
        MATRIX.replace("\n", "\n,").replace("Job", ",Job"),
        MATRIX.replace(",", "   "),
    ],
)
def test_headings_and_ids_are_not_durations(content):
    assert times(read(content)) == TIMES


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (BARE, "Rows were taken as jobs"),
        ("1,5,3,2\n2,2,6,4\n3,7,1,9\n", "first column was taken for ids"),
        ("Tag,M1,M2,M3\n14,5,3,2\n9,2,6,4\n31,7,1,9\n", "first column was taken for ids"),
        (",J1,J2,J3\nM1,5,2,7\nM2,3,6,1\nM3,2,4,9\n", "taken as machines"),
        ("Machine,A,B,C\ncut,5,2,7\nbend,3,6,1\npack,2,4,9\n", "taken as machines"),
        ("1001,5,3,2\n1007,2,6,4\n1003,7,1,9\n", "first column was taken for ids"),
        ("Machine/Job,A,B,C\ncut,5,2,7\nbend,3,6,1\npack,2,4,9\n", "taken as machines"),
        ("Job,a,b,c,Part no\nA,5,3,2,50\nB,2,6,4,60\nC,7,1,9,70\n", 'ignored: "Part no"'),
        ("Job,a,b,c,Sequence\nA,5,3,2,2\nB,2,6,4,1\nC,7,1,9,3\n", 'in this order: "a", "b", "c".'),
        (MATRIX + "Capacity,480,480,480\n", '"Capacity" was taken for a total or a limit'),
        (MATRIX.replace("\nB", "\nSubtotal,5,3,2\nB") + "Subtotal,9,7,13\n", '"Subtotal"'),
        (MATRIX + "Total,14,10,15\n", '"Total" was taken for a total'),
        (MATRIX.replace("B", ""), "Jobs with no id"),
        (BARE + "14,10,15\n", "last row was taken for a total"),
        ("5,3,2,10\n2,6,4,12\n7,1,9,17\n", "last column was taken for a total"),
        ("Job,a,b,c,Due\nA,5,3,2,50\nB,2,6,4,60\nC,7,1,9,70\n", 'ignored: "Due"'),
        ("Job,a (h),b,c,Due (days)\nA,5,3,2,50\nB,2,6,4,60\nC,7,1,9,70\n", 'ignored: "Due (days)"'),
        ("Job,a,b,c,Work\nA,5,3,2,10\nB,2,6,4,12\nC,7,1,9,17\n", "If it is a machine, head it M4"),
        ("Job,a,b,c,Who\nA,5,3,2,x\nB,2,6,4,y\nC,7,1,9,z\n", 'ignored: "Who"'),
    ],
)
def test_a_guess_is_right_and_is_said(content, warning):
    problem = read(content)
    assert times(problem) == TIMES
    assert warning in " ".join(problem.warnings)


def test_rows_can_be_declared_machines():
    assert times(read("5,2,7\n3,6,1\n2,4,9\n", rows="machines")) == TIMES


def test_a_column_can_be_ignored():
    content = "Job,Mass,M1,M2,M3\nA,8,5,3,2\nB,8,2,6,4\nC,8,7,1,9\n"
    assert times(read(content, columns="ignore:mass")) == TIMES


def test_a_release_column_is_no_machine():
    [job] = read("Job,Release,M1,M2\nA,9,5,3\n").to_dict()["jobs"]
    assert (job["release"], len(job["operations"])) == (9, 2)


@pytest.mark.parametrize(
    "header",
    [
        "Job,Machine 1,Time 1,Machine 2,Time 2",
        "Job,Machine,Time,Machine,Time",
        "Job,Op1 Machine,Op1 Time,Op2 Machine,Op2 Time",
    ],
)
def test_paired_columns_are_a_job_shop(header):
    assert routes(read(f"{header}\nA,1,5,2,3\nB,2,4,,\n")) == {"A": [(1, 5), (2, 3)], "B": [(2, 4)]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATRIX.replace("6", ""), "row 3, column 3: The duration is missing"),
        (BARE.replace("5", ""), "row 1, column 1: The duration is missing"),
        ("Job,Cut (min),Weld (h)\nA,30,1\n", "different units"),
        ("Job,Machine 1,Time 1 (min),Machine 2,Time 2 (h)\nA,m,5,n,2\n", "different units"),
        ("Job,Setup,Run,Setup,Run,Pack\nA,1,10,2,20,4\n", 'headed "Setup", "Run"'),
        (MATRIX.replace("6", "6x"), "row 3, column 3: .* not a number"),
        (MATRIX.replace("C", "A"), 'row 4: Job "A" has a second row'),
        ("1,1,5\n1,2,3\n2,2,4\n2,1,6\n", "a row for each operation"),
    ],
)
def test_what_cannot_be_read_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
