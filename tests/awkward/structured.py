"""Integer models of familiar kinds, with big Ms and odd units. They are too large to enumerate, so
several searches are compared: no bound may pass another search's solution, which has been checked.
"""

import numpy as np
import scipy.sparse as sp

import pathfollow_cli as pf

INF = np.inf


class Builder:
    def __init__(self, rng):
        self.rng, self.columns, self.rows, self.digits = rng, [], [], rng.integers(3)
        self.big = rng.choice([1e3, 1e4, 1e6, 1e7, 1e9])

    def number(self, least, most):
        return round(self.rng.uniform(least, most), self.digits)

    def column(self, cost=0, lower=0, upper=INF, integer=False):
        self.columns.append((cost, lower, upper, integer))
        return len(self.columns) - 1

    def binary(self, cost=0):
        return self.column(cost, 0, 1, True)

    def row(self, terms, lower=-INF, upper=INF):
        self.rows.append((terms, lower, upper))

    def model(self):
        c, lower, upper, integer = map(np.array, zip(*self.columns, strict=True))
        terms, *sides = zip(*self.rows, strict=True)
        A = np.zeros((len(terms), len(c)))
        for i, row in enumerate(terms):
            A[i, list(row)] = list(row.values())
        rng = self.rng
        rows = 10.0 ** (rng.integers(-2, 5, len(A)) * (rng.random() < 0.4))
        units = 10.0 ** (rng.integers(-3, 4, len(c)) * ~integer * (rng.random() < 0.4))
        A, bounds = sp.csc_array(A * rows[:, None] * units), (lower / units, upper / units)
        return pf.Model(c * units, A, *(side * rows for side in sides), *bounds, integer=integer)


def lot_sizing(b):
    size, loads = b.rng.choice([1, 1, 1000]), [{} for _ in range(b.rng.integers(6, 11))]
    for _ in range(2):
        carried, is_whole = {}, b.rng.random() < 0.3
        for load in loads:
            made, stock = b.column(b.number(1, 3), integer=is_whole), b.column(b.number(0.5, 3))
            setup, demand = b.binary(size * b.number(50, 300)), size * b.number(0, 80)
            b.row({made: 1, stock: -1} | carried, demand, demand)
            b.row({made: 1, setup: -size * b.big}, upper=0)
            load |= {made: 1, setup: size * b.number(0, 10)}
            carried = {stock: 1}
    for load in loads if b.rng.random() < 0.6 else ():
        b.row(load, upper=size * b.number(140, 200))


def fixed_charge_network(b):
    demands, balances = [b.number(0, 20) for _ in range(7)], [{} for _ in range(8)]
    for i, j in np.ndindex(8, 8):
        if j == i + 1 or (i != j and b.rng.random() < 0.3):
            flow, is_open = b.column(b.number(0, 4)), b.binary(b.number(10, 90))
            is_wide = j == i + 1 or b.rng.random() < 0.5
            b.row({flow: 1, is_open: -(b.big if is_wide else b.number(10, 50))}, upper=0)
            balances[i][flow], balances[j][flow] = -1, 1
    for balance, demand in zip(balances, [-round(sum(demands), 6), *demands], strict=True):
        b.row(balance, demand, demand)


def scheduling(b):
    jobs = [(b.column(0, b.number(0, 15)), b.number(1, 20)) for _ in range(5)]
    for k, (start, length) in enumerate(jobs):
        b.row({b.column(b.number(1, 5)): 1, start: -1}, length - b.number(5, 35))
        for other, its_length in jobs[:k]:
            is_first = b.binary()
            b.row({start: 1, other: -1, is_first: b.big}, upper=b.big - length)
            b.row({other: 1, start: -1, is_first: -b.big}, upper=-its_length)


def facility_location(b):
    demands, is_whole = [b.number(5, 35) for _ in range(b.rng.integers(6, 14))], b.rng.integers(2)
    shares = [[b.column(b.number(5, 90), 0, 1, is_whole > 0) for _ in demands] for _ in range(5)]
    for customer in zip(*shares, strict=True):
        b.row(dict.fromkeys(customer, 1), 1, 1)
    for site in shares:
        room = {b.binary(b.number(100, 400)): -b.number(sum(demands) / 4, sum(demands) / 2)}
        b.row(dict(zip(site, demands, strict=True)) | room, upper=0)


def packing(b):
    items = [b.column(-b.number(1, 20), 0, b.rng.choice([1, 1, 2, 6]), True) for _ in range(30)]
    for _ in range(40):
        chosen = b.rng.choice(items, b.rng.integers(2, 4), replace=False)
        b.row({j: b.rng.choice([1, 1, 2, 3, 5, -1]) for j in chosen}, upper=b.rng.integers(2, 9))
    b.row({j: b.number(1, 50) for j in items}, upper=b.number(150, 300))


def commitment(b):
    hours = [{b.column(b.big): 1} for _ in range(5)]
    for _ in range(5):
        least, most, ramp = b.number(10, 40), b.number(60, 150), b.number(40, 90)
        price, rent, before = b.number(10, 40), b.number(100, 500), None
        for hour in hours:
            is_on, power = b.binary(rent), b.column(price)
            b.row({power: 1, is_on: -most}, upper=0)
            b.row({power: 1, is_on: -least}, 0)
            if before:
                b.row({b.column(2 * rent): 1, is_on: -1, before[0]: 1}, 0)
                b.row({power: 1, before[1]: -1}, -ramp, ramp)
            hour[power], before = 1, (is_on, power)
    for hour in hours:
        b.row(hour, *[b.number(100, 330)] * 2)


def twins(b):
    """Bin packing, with equal bins and some equal items."""
    sizes = [b.number(20, 60) for _ in range(4)] * 2
    places = [[b.binary() for _ in sizes] for _ in range(5)]
    for item in zip(*places, strict=True):
        b.row(dict.fromkeys(item, 1) | {b.column(7): 1}, 1, 1)
    for place in places:
        b.row(dict(zip(place, sizes, strict=True)) | {b.binary(10): -100}, upper=0)


KINDS = lot_sizing, fixed_charge_network, scheduling, facility_location, packing, commitment, twins


def case(seed):
    builder = Builder(np.random.default_rng(seed))
    (*KINDS, fixed_charge_network, lot_sizing, fixed_charge_network)[seed % 10](builder)
    return builder.model()


def fault(seed):
    """What is wrong with the answers to a seed's model, with presolve and without; or None."""
    model = case(seed)
    answers = [
        pf.solve(model, pf.Options(gap=1e-7, presolve=presolve, seed=seed, node_limit=2000))
        for presolve in (True, False)
    ]
    best = min(INF if each.objective is None else each.objective for each in answers)
    for each in answers:
        bound = INF if each.status == "infeasible" else each.bound
        if bound is not None and bound > best + 2e-6 + 1e-7 * abs(best):
            return f"seed {seed}: {each.status} with a bound of {bound}, but {best} is feasible"
        if each.status not in ("optimal", "infeasible", "node_limit"):
            return f"seed {seed}: {each.status}"
    return None
