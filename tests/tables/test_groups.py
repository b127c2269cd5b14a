import numpy as np
import pytest

from riskroute.tables import Column, read_table
from riskroute.tables.groups import Groups

DAY, PROBABILITY, BUDGET = Column("day"), Column("probability"), Column("budget")


@pytest.fixture
def days(write):
    def days(text):
        table = read_table(write(text), [DAY])
        return Groups(table, table.labels(DAY), "day")

    return days


def test_a_figure_may_stand_in_any_of_a_groups_rows(days):
    groups = days("day,budget\nb,\na,\nb,4\nc,1\nc,1\n")
    assert groups.names == ["b", "a", "c"]
    np.testing.assert_equal(groups.figures(BUDGET), [4, np.nan, 1])


@pytest.mark.parametrize(("count", "cell"), [(200, "0.5"), (200, "0.005"), (2, "50"), (2, "0.5")])
def test_under_a_percent_header_the_sum_tells_shares_from_percentages(days, count, cell):
    rows = "".join(f"{day},{cell}\n" * 3 for day in range(count))
    found = days("day,Probability (%)\n" + rows).probabilities(PROBABILITY)
    assert found.tolist() == [1 / count] * count
