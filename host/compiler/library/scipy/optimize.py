"""Roots and assignments. Each takes the steps of SciPy's method, so ties fall alike."""

import numpy as np
from _core import _as_python, _fixed, _greater, _kind, _lesser, _refuse, _require, _within
from _types import Array, Function, Value


def _as_tuple(args: Value) -> Value:
    return args if _kind(args) == "tuple" else (args,)


def bisect(
    f: Function,
    a: Array,
    b: Array,
    args: Value = (),
    xtol: float = 2e-12,
    rtol: float = 8.881784197001252e-16,
    maxiter: int = 100,
) -> Array:
    args = _as_tuple(args)
    low, step = float(a), float(b - a)
    at_low, at_high = float(f(low, *args)), float(f(float(b), *args))
    if at_low == 0 or at_high == 0:
        return low if at_low == 0 else float(b)
    _require(at_low < 0 < at_high or at_high < 0 < at_low, "domain")
    for _ in range(maxiter):
        step *= 0.5
        middle = low + step
        value = float(f(middle, *args))
        low = middle if (value < 0) == (at_low < 0) else low
        if value == 0 or abs(step) < xtol + rtol * abs(middle):
            return middle
    _require(False, "raised")


def brentq(
    f: Function,
    a: Array,
    b: Array,
    args: Value = (),
    xtol: float = 2e-12,
    rtol: float = 8.881784197001252e-16,
    maxiter: int = 100,
) -> Array:
    """Brent's method. The root lies between `best` and `across`, and `last` was the best before."""
    args = _as_tuple(args)
    last, best = np.float64(a), np.float64(b)
    at_last, at_best = np.float64(f(float(a), *args)), np.float64(f(float(b), *args))
    if at_last == 0 or at_best == 0:
        return float(last if at_last == 0 else best)
    _require(at_last < 0 < at_best or at_best < 0 < at_last, "domain")
    across, at_across = last, at_last
    step = older_step = best - last
    for _ in range(maxiter):
        if at_best != 0 and (at_last < 0) != (at_best < 0):
            across, at_across = last, at_last
            step = older_step = best - last
        if abs(at_across) < abs(at_best):
            last, best, across = best, across, best
            at_last, at_best, at_across = at_best, at_across, at_best
        tolerance, half = (xtol + rtol * abs(best)) / 2, (across - best) / 2
        if at_best == 0 or abs(half) < tolerance:
            return float(best)
        near, far = (at_last - at_best) / (last - best), (at_across - at_best) / (across - best)
        secant = -at_best * (best - last) / (at_best - at_last)
        parabola = (
            -at_best * (at_across * far - at_last * near) / (far * near * (at_across - at_last))
        )
        tried = secant if last == across else parabola
        is_closing = abs(older_step) > tolerance and abs(at_best) < abs(at_last)
        if is_closing and 2 * abs(tried) < min(abs(older_step), 3 * abs(half) - tolerance):
            older_step, step = step, tried
        else:
            older_step = step = half
        last, at_last = best, at_best
        best += step if abs(step) > tolerance else (tolerance if half > 0 else -tolerance)
        at_best = np.float64(f(float(best), *args))
        _require(at_best == at_best, "domain")
    _require(False, "raised")


def _nearest(distance: Array, place: Array, row_of: Array, lowest: Value) -> Value:
    """The place of the next column. Of those that tie, the last that is free, else the first."""
    rank = -np.inf
    for own in range(len(place)):
        ties = (place[own] >= 0) & (distance[own] == lowest)
        own_rank = place[own] if row_of[own] < 0 else -1 - place[own]
        rank = _greater(own_rank if ties else -np.inf, rank)
    return _within(_as_python(_greater(rank, -1 - rank), 0), len(place))


def _assigned(cost: Array) -> Value:
    """The column of each row, by shortest augmenting paths (Crouse, 2016). It is not tall.

    Each step passes over all the columns in order, so that a vector can take several at once.
    """
    rows, columns = cost.shape
    row_price, column_price = np.zeros(rows), np.zeros(columns)
    column_of, row_of = np.full(rows, -1), np.full(columns, -1)
    for start in range(rows):
        distance, parent = np.full(columns, np.inf), np.full(columns, -1)
        # The first `count` of `order` wait to be reached. `place` finds them there, or is -1.
        order, count = columns - 1 - np.arange(columns), columns
        place = np.float64(order)
        row, column, shortest = start, 0, 0.0
        while row >= 0:
            costs, price, lowest = cost[_within(row, rows)], row_price[_within(row, rows)], np.inf
            for own in range(columns):
                length = shortest + costs[own] - price - column_price[own]
                if (place[own] >= 0) & (length < distance[own]):
                    distance[own], parent[own] = length, row
                lowest = _lesser(distance[own] if place[own] >= 0 else np.inf, lowest)
            _require(lowest < np.inf, "domain")
            nearest = _nearest(distance, place, row_of, lowest)
            count = _within(count - 1, columns)
            column, last = _within(order[nearest], columns), _within(order[count], columns)
            order[nearest], order[count] = last, column
            place[last] = nearest
            place[column] = -1
            row, shortest = row_of[column], distance[column]
        row_price[start] += shortest
        while (count := count + 1) < columns:
            own = _within(order[_within(count, columns)], columns)
            column_price[own] -= shortest - distance[own]
            row_price[_within(row_of[own], rows)] += shortest - distance[own]
        while column >= 0:
            row = parent[column]
            row_of[column] = row
            column_of[row], column = column, column_of[row]
    return _within(column_of, columns)


def linear_sum_assignment(cost_matrix: Array, maximize: bool = False) -> Array:
    cost = np.float64(cost_matrix) * (-1.0 if _fixed(maximize, "maximize") else 1.0)
    if np.ndim(cost) != 2:
        _refuse("{call} takes a matrix, not {}", cost)
    _require(cost > -np.inf, "domain")
    if _fixed(cost.shape[0] <= cost.shape[1], "which side is longer"):
        return np.arange(len(cost)), _assigned(cost)
    rows = _assigned(cost.T)
    order = np.argsort(rows)
    return rows[order], order
