"""Linear programs of the kinds in the PDS, Kennington, QAP, rail and Mészáros collections.

The data are random, and the sizes are those of the collections. Each has an optimum.
"""

from itertools import combinations

import numpy as np
from scipy.spatial.distance import cdist

from .builder import Builder
from .networks import add_flows, near_arcs


def airlift(rng, bases=110, days=24, wards=11):
    """Patients of several kinds share flights through space and time, or wait at a cost."""
    lp, (tail, head, length) = Builder(), near_arcs(rng, bases, 3)
    day, flight = np.nonzero(rng.random((days - 1, len(tail))) < 0.6)
    arrive = rng.integers(1, 30, (wards, days, bases)) * (rng.random(bases) < 0.2)
    beds = rng.integers(5, 60, (wards, 1, bases)) * (rng.random((wards, 1, bases)) < 0.15)
    fly = lp.add_columns("fly", (wards, len(day)), length[flight])
    wait = lp.add_columns("wait", arrive.shape, rng.integers(40, 200, (wards, 1, 1)))
    admit = lp.add_columns("admit", arrive.shape, upper=beds)
    rows = lp.add_rows("base", arrive.shape, (1, wait), (1, admit), lower=arrive, upper=arrive)
    lp.add_entries(rows[:, 1:], -1, wait[:, :-1])
    lp.add_entries(rows[:, day, tail[flight]], 1, fly)
    lp.add_entries(rows[:, day + 1, head[flight]], -1, fly)
    lp.add_rows("seats", day.shape, (1, fly), upper=rng.integers(30, 200, len(day)))
    return lp


def freight(rng, nodes=250, goods=90):
    """Many goods on one sparse network, where half of the arcs have a capacity."""
    lp, (tail, head, length) = Builder(), near_arcs(rng, nodes, 2)
    tonnes = rng.integers(5, 26, (goods, 1))
    ends = np.array([rng.choice(nodes, 2, replace=False) for _ in range(goods)])
    flow = add_flows(lp, tail, head, ends, tonnes * length * rng.uniform(1, 2, (goods, len(tail))))
    narrow = flow[:, rng.random(len(tail)) < 0.5]
    hired = lp.add_columns("hired", narrow.shape[1:], 500)
    lp.add_rows("capacity", hired.shape, (tonnes, narrow), (-1, hired), upper=60)
    return lp


def assignment(rng, n=14):
    """Adams and Johnson's linearisation of a quadratic assignment."""
    lp, places = Builder(), rng.integers(0, 8, (n, 2))
    distance = cdist(places, places, "cityblock")
    traffic = rng.integers(0, 10, (n, n)) * (rng.random((n, n)) < 0.6)
    x = lp.add_columns("x", (n, n))
    lp.add_rows("plant", (n,), (1, x.T), lower=1, upper=1)
    lp.add_rows("site", (n,), (1, x), lower=1, upper=1)
    i, k = np.array([*combinations(range(n), 2)]).T[:, :, None]
    j, m = np.nonzero(1 - np.eye(n))
    both = lp.add_columns("both", (len(i), len(j)), traffic[i, k] * distance[j, m])
    own, shape = np.arange(n)[:, None], (n, n, n - 1)
    for name, (a, b) in (("other_plant", (i, k)), ("other_site", (j, m))):
        rows = lp.add_rows(name, shape, (-1, x[own, own.T, None]), lower=0, upper=0)
        lp.add_entries(rows[i, j, b - (b > a)], 1, both)
        lp.add_entries(rows[k, m, a - (a > b)], 1, both)
    return lp


def duties(rng, trips=1500, columns=90_000, longest=12):
    """Set covering at costs of 1 or 2, where a duty is a chain of trips that connect."""
    lp = Builder()
    follows = (np.arange(trips)[:, None] + rng.integers(1, 60, (trips, 5))) % trips
    chain = [np.arange(columns) % trips]
    for _ in range(longest - 1):
        chain.append(follows[chain[-1], rng.integers(0, 5, columns)])
    is_worked = np.arange(longest)[:, None] < rng.integers(3, longest + 1, columns)
    chosen = lp.add_columns("duty", (columns,), 1 + (is_worked.sum(axis=0) > 5), upper=1)
    lp.add_entries(lp.add_rows("trip", (trips,), lower=1)[chain], 1.0 * is_worked, chosen)
    return lp


def tankers(rng, ships=3000, voyages=25, cargoes=40):
    """Each ship makes at most one of its voyages, and a few long rows ask for cargo."""
    lp, shape = Builder(), (ships, voyages)
    load = rng.integers(10, 200, (4, *shape))
    sailed = lp.add_columns("sailed", shape, (load.sum(axis=0) * rng.uniform(1, 3, shape)).round())
    lp.add_rows("ship", (ships,), (1, sailed.T), upper=1)
    wanted = rng.integers(150, 400, cargoes) * ships // cargoes
    chartered = lp.add_columns("chartered", (cargoes,), 20)
    rows = lp.add_rows("cargo", (cargoes,), (1, chartered), lower=wanted)
    lp.add_entries(rows[rng.integers(0, cargoes, load.shape)], load, sailed)
    return lp


def recourse(rng, nodes=45, scenarios=300):
    """Two stages: arcs and plants are sized, and then each scenario's demand is shipped."""
    lp, (tail, head, length) = Builder(), near_arcs(rng, nodes, 3)
    demand = (rng.uniform(5, 30, nodes) * rng.lognormal(0, 0.4, (scenarios, nodes))).round(1)
    plants = rng.choice(nodes, nodes // 5, replace=False)
    width = lp.add_columns("width", tail.shape, scenarios * length / 10)
    size = lp.add_columns("size", plants.shape, scenarios * rng.integers(20, 60, len(plants)))
    flow = lp.add_columns("flow", (scenarios, len(tail)), length / 20)
    made = lp.add_columns("made", (scenarios, len(plants)), rng.integers(5, 20, len(plants)))
    short = lp.add_columns("short", demand.shape, 400)
    rows = lp.add_rows("node", demand.shape, (1, short), lower=demand, upper=demand)
    for at, sign, columns in ((head, 1, flow), (tail, -1, flow), (plants, 1, made)):
        lp.add_entries(rows[:, at], sign, columns)
    lp.add_rows("arc", flow.shape, (1, flow), (-1, width), upper=0)
    lp.add_rows("plant", made.shape, (1, made), (-1, size), upper=0)
    return lp


def pension(rng, assets=12, branches=5, stages=6):
    """A fund trades at each node of a tree of returns, and pays for falling short of its debts."""
    lp, depth = Builder(), np.repeat(np.arange(stages), branches ** np.arange(stages))
    shape, chance = (len(depth), assets), 1.0 / branches**depth
    risk = np.linspace(0.01, 0.25, assets)
    growth = 1.02 + risk * (0.2 + 0.6 * rng.normal(size=(len(depth), 1)) + rng.normal(size=shape))
    held = lp.add_columns("held", shape, -(chance * (depth == stages - 1))[:, None])
    bought, sold = lp.add_columns("bought", shape), lp.add_columns("sold", shape)
    rows = lp.add_rows("stock", shape, (1, held), (-1, bought), (1, sold), lower=0, upper=0)
    parent = np.arange(len(depth) - 1) // branches
    lp.add_entries(rows[1:], -growth[1:].clip(0.2).round(4), held[parent])
    cash = np.where(depth, 20, 1000)
    lp.add_rows("cash", depth.shape, (1.005, bought.T), (-0.995, sold.T), lower=cash, upper=cash)
    lp.add_rows("spread", shape, (1, held), (-0.3, held.T[:, :, None]), upper=0)
    short = lp.add_columns("short", depth.shape, 4 * chance)
    lp.add_rows("debts", depth.shape, (1, held.T), (1, short), lower=1000 * 1.05**depth)
    return lp


def economy(rng, goods=400, ways=3, periods=30):
    """A staircase: processes use nearby goods, within capacities that investment builds up."""
    lp, shape = Builder(), (periods, ways, goods)
    discount = 0.95 ** np.arange(periods)[:, None, None]
    run = lp.add_columns("run", shape, (discount * rng.uniform(1, 9, shape[1:])).round(3))
    built = lp.add_columns("built", shape, (discount * rng.uniform(9, 50, shape[1:])).round(3))
    plant = lp.add_columns("plant", shape)
    imported = lp.add_columns("imported", (periods, goods), 90 * discount[:, 0])
    demand = (rng.lognormal(3, 1.5, goods) * 1.03 ** np.arange(periods)[:, None]).round(2)
    rows = lp.add_rows("good", demand.shape, (1, imported), (1, run.swapaxes(0, 1)), lower=demand)
    for _ in range(4):
        used = (np.arange(goods) + rng.integers(1, 20, shape[1:])) % goods
        lp.add_entries(rows[:, used], -rng.uniform(0.01, 0.3, used.shape).round(3), run)
    lp.add_rows("capacity", shape, (1, run), (-1, plant), upper=0)
    stock = lp.add_rows("stock", shape, (1, plant), (-1, built), lower=0, upper=0)
    lp.add_entries(stock[1:], -0.93, plant[:-1])
    return lp


def forest(rng, stands=4000, regimes=14, periods=20):
    """Each stand is shared among regimes of felling, and the harvest must be even."""
    lp, shape = Builder(), (stands, regimes)
    felled = rng.integers(0, periods // 3, (3, *shape)) + periods // 3 * np.arange(3)[:, None, None]
    timber = (rng.uniform(50, 400, (stands, 1)) * rng.uniform(0.2, 1, felled.shape)).round(1)
    area = lp.add_columns("area", shape, -(timber * 0.85**felled).sum(axis=0).round(2))
    hectares = rng.integers(2, 80, stands)
    lp.add_rows("stand", (stands,), (1, area.T), lower=hectares, upper=hectares)
    harvest = lp.add_columns("harvest", (felled.max() + 1,))
    rows = lp.add_rows("sum", harvest.shape, (-1, harvest), lower=0, upper=0)
    lp.add_entries(rows[felled], timber, area)
    lp.add_rows("rise", harvest[1:].shape, (1, harvest[1:]), (-1.05, harvest[:-1]), upper=0)
    lp.add_rows("fall", harvest[1:].shape, (1, harvest[1:]), (-0.95, harvest[:-1]), lower=0)
    return lp


def truss(rng, width=70, height=30, reach=3):
    """The lightest of all frames on a grid that carries some loads to a wall."""
    lp, joints = Builder(), np.indices((width, height)).reshape(2, -1).T
    tail, head = np.nonzero(np.triu(cdist(joints, joints, "chebyshev") <= reach, 1))
    is_direct = np.gcd(*(joints[head] - joints[tail]).T) == 1
    tail, head = tail[is_direct], head[is_direct]
    span = joints[head] - joints[tail]
    length, load = np.hypot(*span.T), np.zeros(joints.shape)
    load[rng.integers(height, len(joints), 8), 1] = rng.integers(1, 10, 8)
    slack = np.where(joints[:, :1], 0, np.inf)
    rows = lp.add_rows("joint", joints.shape, lower=load - slack, upper=load + slack)
    for name, sign in (("pull", 1), ("push", -1)):
        force = lp.add_columns(name, tail.shape, length.round(5))[:, None]
        cosines = sign * (span / length[:, None]).round(6)
        lp.add_entries(rows[head], cosines, force)
        lp.add_entries(rows[tail], -cosines, force)
    return lp


def queues(rng, places=90, speeds=4):
    """The discounted control of two queues in series, by the frequency of each action."""
    lp, (first, second) = Builder(), np.indices((places, places))
    rates = rng.uniform(0.05, 0.3, (2, speeds, 1, 1)).round(3)
    cost = first + 2 * second + (300 * (rates**2).sum(axis=0)).round()
    taken = lp.add_columns("taken", cost.shape, cost)
    rows = lp.add_rows("state", first.shape, (1, taken), lower=1, upper=1)
    more = np.minimum(np.arange(places) + 1, places - 1)
    moves = (
        (0.2, rows[more[first], second]),
        (rates[0], np.where(first > 0, rows[first - 1, more[second]], rows)),
        (rates[1], rows[first, np.maximum(second - 1, 0)]),
        (0.8 - rates.sum(axis=0), rows),
    )
    for chance, state in moves:
        lp.add_entries(state, -0.99 * chance, taken)
    return lp


def medians(rng, points=25_000, effects=600, terms=8):
    """A regression by least absolute deviations, on sparse features and free coefficients."""
    lp, shape = Builder(), (terms, points)
    feature = (effects * rng.random(shape) ** 2).astype(int)
    value = rng.normal(size=shape).round(3)
    seen = (value * rng.normal(size=effects)[feature]).sum(axis=0) + rng.standard_t(2, points)
    seen, weight = seen.round(3), lp.add_columns("weight", (effects,), lower=-np.inf)
    over, under = (lp.add_columns(name, (points,), 1) for name in ("over", "under"))
    parts = (value, weight[feature]), (1, under), (-1, over)
    lp.add_rows("point", (points,), *parts, lower=seen, upper=seen)
    return lp


FAMILIES = (
    *(airlift, freight, assignment, duties, tankers, recourse),
    *(pension, economy, forest, truss, queues, medians),
)
