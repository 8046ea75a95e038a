"""Tables of published bounds."""

import pandas as pd
import pytest

from dfjsp import InputError
from dfjsp.problem.formats.published_bounds import read_bounds


@pytest.fixture
def read(tmp_path):
    def values(text, objective="makespan"):
        (tmp_path / "bounds.csv").write_text(text)
        return [row[1:4] for row in read_bounds(tmp_path / "bounds.csv", objective)]

    return values


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        ("instance,size,lower,upper,upper_2017,trial_bound\na,2x2,5,7,9,4\n", 5, 7),
        ("Best known values\n\nName;UB;LB\na;7,5;5\n", 5, 7.5),
        ("path,optimal_makespan,value_source\na,6,book\n", 6, 6),
        ("instance,Cmax\na,7\n", None, 7),
        ("instance\tlower bound\tBKS\na\t-\t7\n", None, 7),
        ("instance,lower,upper,optimum\na,5,7,6\n", 6, 6),
        ("instance,upper,optimal\na,7,1\n", None, 7),
        ("instance,lower,upper\na,,\n", None, None),
        ("instance,objective,upper\na,tardiness,9\na,makespan,7\n", None, 7),
        ("instance,optimal_tardiness,optimal_makespan\na,9,7\n", 7, 7),
    ],
)
def test_tables_as_people_keep_them(read, text, lower, upper):
    assert read(text) == [("a", lower, upper)]


def test_the_best_known_quality_is_a_lower_bound(read):
    assert read("instance,best known\na,7\n", "quality") == [("a", 7, None)]


def test_a_workbook_and_a_frame(tmp_path):
    frame = pd.DataFrame({"instance": ["a", 7], "lower": [5, None], "upper": [7, 8]})
    frame.to_excel(tmp_path / "bounds.xlsx")
    for source in frame, frame.set_index("instance"), tmp_path / "bounds.xlsx":
        assert [row[1:4] for row in read_bounds(source, "makespan")] == [
            ("a", 5, 7),
            ("7", None, 8),
        ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,5,7\n", "no header row with the columns instance, lower and upper"),
        ("instance,lower,upper\n", "no rows"),
        ("instance,lower,upper\na,5,7*\n", r"row 2, column 'upper': must be a number, not '7\*'"),
        ("instance,lower,upper\na,-5,7\n", "row 2, column 'lower': must not be negative"),
        ('instance,lower,upper\na,5,"1,234"\n', "ambiguous"),
        ("instance,lower,upper\na,5,1,234\n", "row 2 has 4 cells"),
        ("instance,lower,upper\n,5,7\n", "row 2, column 'instance': the cell is empty"),
        ("instance,lower,upper\na,8,7\n", "row 2: the values of 'a' contradict each other"),
        ("instance,lower,uper\na,5,7\n", "did you mean 'upper'"),
        ("instance,UB,BKS\na,5,7\n", "columns 2 and 3 are both 'upper'"),
        ("instance,optimal_tardiness\na,5\n", "none of .* gives a makespan"),
        ("instance,objective,upper\na,tardiness,5\n", "no row is for makespan"),
        ("instance,due_factor,upper\na,1.3,5\n", "has due factors, so it is not for makespan"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
