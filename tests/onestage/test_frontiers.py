import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

import riskroute as rr
from tests import brute_force as brute


def test_every_extreme_point_in_at_most_two_calls_each():
    rng = np.random.default_rng(6)
    for _ in range(1000):
        solutions = [rng.choice(10, 4, replace=False) for _ in range(rng.integers(1, 60))]
        mean, variance = brute.figures(rng, 10)
        spots = np.array(brute.spots(solutions, mean, variance))
        far = [(spots[:, 0].min(), 1e6), (1e6, spots[:, 1].min()), (1e6, 1e6)]
        hull = ConvexHull(np.r_[spots, far])
        corners = sorted(tuple(p) for p in hull.points[hull.vertices] if p.max() < 1e6)
        frontier = rr.frontier(brute.listed_oracle(solutions, 10), mean, variance)
        assert [(point.mean, point.variance) for point in frontier] == corners
        assert frontier.oracle_calls <= 2 * len(frontier)


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4], [2, 0, 1, 3, 4]])
def test_collinear_points_are_not_extreme(order):
    oracle = brute.listed_oracle([[i] for i in order], 5)
    frontier = rr.frontier(oracle, [0, 1, 2, 3, 6], [6, 3, 2, 1, 0])
    assert [point.chosen[0] for point in frontier] == [0, 1, 3, 4]
    assert frontier.oracle_calls <= 8


def test_the_plot_draws_the_level_curve_through_the_best_point():
    frontier = rr.frontier(brute.listed_oracle([[0], [1], [2]], 3), [1, 2, 6], [25, 4, 0])
    points, best, level = frontier.plot(rr.MeanRisk(1), ax=Figure().subplots()).lines
    assert points.get_xydata().tolist() == [[1, 25], [2, 4], [6, 0]]
    assert best.get_xydata().tolist() == [[2, 4]]
    assert level.get_xdata() + np.sqrt(level.get_ydata()) == pytest.approx(4)


def test_an_approximate_oracle_has_no_provable_frontier():
    with pytest.raises(rr.RiskrouteError, match="exact oracle"):
        rr.frontier(brute.listed_oracle([[0]], 1, ratio=2), [1], [1])
