"""The frontier search: the best solution in few oracle calls, with a proof.

Between two neighbouring oracle calls, unseen solutions lie in the triangle of the two solutions
and the crossing of their lines. The search keeps opening the triangle whose corner promises most.
It asks for the slope of the chord that the incumbent's level curve cuts across that triangle: the
answer is either a new frontier point or a proof that the triangle holds nothing better.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from riskroute.errors import RiskrouteError
from riskroute.onestage.plane import Candidate, Plane, Spot, chord_slope

Probe = Callable[[float], Candidate]
"""Calls the oracle on ``mean + slope * variance``, cut off at 0 where the slope is negative."""

ROUNDING = 1e-12
"""Relative differences this small are put down to floating-point sums."""


class Outcome(NamedTuple):
    """What a search found. `bound` is a score that no solution beats."""

    best: Candidate
    least_mean: Candidate
    bound: float
    calls: int
    seeks_risk: bool


@dataclass(slots=True)
class _Support:
    """An oracle call, and what is known of the triangle between it and the next steeper one."""

    slope: float
    point: Candidate
    bound: float = math.inf
    is_open: bool = False
    corner: Spot = (0.0, 0.0)


_NO_VARIANCE = Candidate(math.inf, 0.0, None)
"""Stands at the steep end until a call is made there: no solution has a negative variance."""


def search(
    probe: Probe,
    plane: Plane,
    *,
    total_variance: float,
    epsilon: float = 0.0,
    ratio: float | None = None,
) -> Outcome:
    """Find the best solution to within a factor of ``1 + epsilon``, for an exact oracle.

    With a `ratio`-approximate oracle, mean–risk and value at risk come within
    ``ratio * (1 + epsilon)``. The bound is valid in every case. It may fall short of those factors
    where the objective seeks risk or is not quasi-concave. `total_variance` is at least that of
    any solution. A `ratio` that is given is also checked; None is for our own exact kernels.
    """
    first = probe(0.0)
    best, score = first, plane.score(first.mean, first.variance)
    if plane.objective._level(score)[0] < 0:
        return _seek_risk(probe, plane, first, total_variance, ratio or 1.0)

    lines = [(0.0, first.mean)]
    supports = [_Support(0.0, first), _Support(math.inf, _NO_VARIANCE)]
    _assess(plane, *supports)
    while True:
        target = plane.objective._improved(score, 1 + epsilon)
        index = _most_promising(supports, target)
        if index is None:
            break
        left, right = supports[index], supports[index + 1]
        slope, closes_at = _next_slope(plane, left, right, target)
        if slope is None:
            left.bound, left.is_open = closes_at, False
            continue

        found = probe(slope)
        if ratio is not None:
            _check_ratio(found, slope, lines, supports, ratio)
        lines.append((slope, found.weight(slope)))
        if (found_score := plane.score(found.mean, found.variance)) < score:
            best, score = found, found_score
        _insert(plane, supports, index, _Support(slope, found), closes_at)

    if ratio and ratio > 1:
        bound = plane.least_above((slope, weight / ratio) for slope, weight in lines)
    else:
        bound = min([support.bound for support in supports])
    return Outcome(best, first, min(bound, score), len(lines), False)


def is_proven(target: float, bound: float) -> bool:
    """Whether a bound rules out any score better than the target, but for rounding."""
    return bound >= target - ROUNDING * abs(target)


def _most_promising(supports: list[_Support], target: float) -> int | None:
    """The open triangle with the best bound, if that beats the target."""
    least, chosen = target - ROUNDING * abs(target), None
    for index, support in enumerate(supports):
        if support.is_open and support.bound < least:
            least, chosen = support.bound, index
    return chosen


def _corner(left: _Support, right: _Support) -> Spot:
    """Where the lines of two calls cross."""
    mean, variance, _ = left.point
    drop = max(variance - right.point.variance, 0.0)
    if right.slope < math.inf:
        above = (right.point.mean - mean - left.slope * drop) / (right.slope - left.slope)
        above = min(max(above, 0.0), drop)
    else:
        above = 0.0
    return mean + left.slope * (drop - above), right.point.variance + above


def _assess(plane: Plane, left: _Support, right: _Support) -> None:
    """Open the triangle between two calls and bound it."""
    corner = left.corner = _corner(left, right)
    left.bound, left.is_open = plane.score(*corner), True
    if not plane.is_quasi_concave(left.bound):
        far = corner if right.point is _NO_VARIANCE else right.point[:2]
        left.bound = plane.least_along(left.point[:2], corner, far)


def _next_slope(
    plane: Plane, left: _Support, right: _Support, target: float
) -> tuple[float | None, float]:
    """The slope to try in a triangle, and the bound that holds if it shows nothing new."""
    if plane.is_quasi_concave(target):
        corner = left.corner
        if right.slope == math.inf and right.point.variance == 0:
            far = min(plane.level_at_no_variance(target), right.point.mean), 0.0
        else:
            far = plane.level_between(corner, right.point[:2], target)
        slope = chord_slope(plane.level_between(corner, left.point[:2], target), far)
        if left.slope < slope < right.slope:
            return slope, target
    # The level curve gives no usable chord, so trace the frontier itself.
    if right.point is _NO_VARIANCE:
        return math.inf, left.bound
    slope = chord_slope(left.point, right.point)
    on_chord = plane.least_along(left.point[:2], right.point[:2])
    return slope if left.slope < slope < right.slope else None, on_chord


def _insert(
    plane: Plane, supports: list[_Support], index: int, new: _Support, closes_at: float
) -> None:
    """Split triangle `index` at a new call."""
    left, right = supports[index], supports[index + 1]
    found, slope = new.point, new.slope
    if slope == math.inf:
        supports[-1] = new
    else:
        supports.insert(index + 1, new)
        known = left.point if left.point.weight(slope) < right.point.weight(slope) else right.point
        if found.weight(slope) >= known.weight(slope) * (1 - ROUNDING):
            new.point = known
            for side, other in (left, new), (new, right):
                _assess(plane, side, other)
                side.bound, side.is_open = max(side.bound, closes_at), False
            return
    # An approximate oracle can beat its own earlier answers. Moving those lines down to the new
    # point keeps every line a tangent to the hull of what is known.
    first = last = index + 1
    while first > 0 and _is_beaten(supports[first - 1], found):
        first -= 1
    while last + 1 < len(supports) and _is_beaten(supports[last + 1], found):
        last += 1
    for support in supports[first : last + 1]:
        support.point = found
    for position in range(max(first - 1, 0), min(last + 1, len(supports) - 1)):
        _assess(plane, supports[position], supports[position + 1])


def _is_beaten(support: _Support, found: Candidate) -> bool:
    return found.weight(support.slope) < support.point.weight(support.slope) * (1 - ROUNDING)


def _check_ratio(
    found: Candidate,
    slope: float,
    lines: list[tuple[float, float]],
    supports: list[_Support],
    ratio: float,
) -> None:
    """Refuse an oracle whose own answers disprove its ratio: any bound would be false."""
    allowed = ratio * (1 + 1e-6)
    pairs = [(weight, found.weight(earlier)) for earlier, weight in lines]
    pairs += [
        (found.weight(slope), support.point.weight(slope))
        for support in supports
        if support.point is not _NO_VARIANCE
    ]
    for answered, possible in pairs:
        if answered > allowed * possible:
            raise RiskrouteError(
                f"The oracle is not within its ratio of {ratio:g}: it chose a solution of weight "
                f"{answered:g} where another of its answers weighs {possible:g}. "
                "Check that it minimises, or declare its true ratio."
            )


def _seek_risk(
    probe: Probe, plane: Plane, first: Candidate, total_variance: float, ratio: float
) -> Outcome:
    """Do what can be done where more variance is better, which is as hard as a longest path."""
    best, score, calls = first, plane.score(first.mean, first.variance), 1
    if total_variance > 0:
        deviation = math.sqrt(plane.whole_variance(first.mean, first.variance) or total_variance)
        deviations, limit = plane.objective._level(score)
        if not math.isfinite(deviations):
            deviations = (limit - first.mean) / deviation
        for boldness in 1, 4, 16:
            found = probe(boldness * deviations / (2 * deviation))
            calls += 1
            if (found_score := plane.score(found.mean, found.variance)) < score:
                best, score = found, found_score
    least_mean = first.mean / ratio
    bound = min(plane.score(least_mean, total_variance), plane.score(least_mean, 0.0), score)
    return Outcome(best, first, bound, calls, True)
