"""Relaxations of the integer programs of textbooks, on random data. Each has an optimum."""

import numpy as np
from scipy.spatial.distance import cdist

from .builder import Builder
from .networks import add_flows, near_arcs


def facilities(rng, sites=120, clients=600):
    """Capacitated location, with a bound for each site and client."""
    lp, demand = Builder(), rng.integers(5, 36, clients)
    capacity = rng.integers(10, 160, sites) * (5 * demand.sum() // (85 * sites))
    distance = cdist(rng.random((sites, 2)), rng.random((clients, 2)))
    is_open = lp.add_columns("open", (sites,), (105 * np.sqrt(capacity)).round(), upper=1)
    share = lp.add_columns("share", distance.shape, (10 * distance * demand).round(2))
    lp.add_rows("served", (clients,), (1, share), lower=1, upper=1)
    lp.add_rows("capacity", (sites,), (demand[:, None], share.T), (-capacity, is_open), upper=0)
    lp.add_rows("link", share.shape, (1, share), (-1, is_open[:, None]), upper=0)
    return lp


def network_design(rng, nodes=70, goods=130):
    """Arcs with fixed charges and capacities, shared by many goods."""
    lp, (tail, head, length) = Builder(), near_arcs(rng, nodes, 5)
    demand = rng.integers(5, 26, (goods, 1))
    ends = np.array([rng.choice(nodes, 2, replace=False) for _ in range(goods)])
    built = lp.add_columns("built", tail.shape, 60 * length)
    flow = add_flows(lp, tail, head, ends, demand * length)
    lp.add_rows("capacity", tail.shape, (demand, flow), (-150, built), upper=0)
    lp.add_rows("link", flow.shape, (1, flow), (-1, built), upper=0)
    return lp


def steiner_tree(rng, nodes=500, terminals=25):
    """A flow from the root to each terminal, on the arcs that are paid for."""
    lp, (tail, head, length) = Builder(), near_arcs(rng, nodes, 4)
    root, *others = rng.choice(nodes, terminals, replace=False)
    used = lp.add_columns("used", tail.shape, length, upper=1)
    flow = add_flows(lp, tail, head, np.array([(root, end) for end in others]), 0.0)
    lp.add_rows("link", flow.shape, (1, flow), (-1, used), upper=0)
    return lp


def lot_sizes(rng, items=900, periods=36, machines=12):
    """Items that are parts of other items, with set-up times and overtime."""
    lp, shape = Builder(), (items, periods)
    finished = items // 6
    parent = rng.integers(0, np.arange(finished, items))
    demand = np.zeros(shape)
    demand[:finished] = rng.integers(0, 200, (finished, periods))
    need = demand.copy()
    for part, whole in enumerate(parent, finished):
        need[part] = need[whole]
    make = lp.add_columns("make", shape)
    stock = lp.add_columns("stock", shape, rng.integers(1, 6, (items, 1)))
    setup = lp.add_columns("setup", shape, rng.integers(200, 3000, (items, 1)), upper=1)
    balance = lp.add_rows("balance", shape, (1, make), (-1, stock), lower=demand, upper=demand)
    lp.add_entries(balance[:, 1:], 1, stock[:, :-1])
    lp.add_entries(balance[finished:], -1, make[parent])
    still_needed = need[:, ::-1].cumsum(axis=1)[:, ::-1]
    lp.add_rows("link", shape, (1, make), (-still_needed, setup), upper=0)
    machine = rng.integers(0, machines, items)
    hours = (1.05 * np.bincount(machine, need.mean(axis=1), machines)).round()[:, None]
    overtime = lp.add_columns("overtime", (machines, periods), 1000)
    load = lp.add_rows("load", overtime.shape, (-1, overtime), upper=hours)
    lp.add_entries(load[machine], 1, make)
    lp.add_entries(load[machine], rng.integers(10, 60, (items, 1)), setup)
    return lp


def pools(rng, flights=1200, pairings=120_000, legs=8):
    """Set partitioning: far more columns than rows."""
    lp = Builder()
    starts = rng.integers(0, flights, (pairings, 1))
    flown = (starts + rng.integers(1, 25, (pairings, legs)).cumsum(axis=1)) % flights
    is_flown = np.arange(legs) < rng.integers(3, legs + 1, (pairings, 1))
    cost = 300 + is_flown.sum(axis=1) * rng.integers(100, 200, pairings)
    chosen = lp.add_columns("pairing", (pairings,), cost, upper=1)
    missed = lp.add_columns("missed", (flights,), 10_000)
    covered = lp.add_rows("flight", (flights,), (1, missed), lower=1, upper=1)
    lp.add_entries(covered[flown], 1.0 * is_flown, chosen[:, None])
    return lp


def timetable(rng, courses=350, slots=30, groups=500, size=6):
    """No group has two lectures at once, the rooms are few, and some slots are disliked."""
    lp, shape = Builder(), (courses, slots)
    held = lp.add_columns("held", shape, rng.integers(0, 10, shape), upper=rng.random(shape) > 0.15)
    lectures = rng.integers(2, 6, courses)
    lp.add_rows("lectures", (courses,), (1, held.T), lower=lectures, upper=lectures)
    lp.add_rows("rooms", (slots,), (1, held), upper=np.ceil(1.1 * lectures.sum() / slots))
    attended = np.array([rng.choice(40, size, replace=False) for _ in range(groups)])
    attended = (attended + rng.integers(0, courses, (groups, 1))) % courses
    lp.add_rows("clash", (groups, slots), (1, held[attended.T]), upper=1)
    return lp


def project(rng, jobs=150, periods=220, resources=4):
    """Jobs with precedences share resources. A column says that a job has begun by a period."""
    lp, shape = Builder(), (jobs, periods)
    duration = rng.integers(1, 11, jobs)
    begun = lp.add_columns("begun", shape, -rng.integers(1, 10, (jobs, 1)), upper=1)
    lp.add_rows("stays", (jobs, periods - 1), (1, begun[:, :-1]), (-1, begun[:, 1:]), upper=0)
    use = rng.integers(0, 11, (jobs, resources, 1)) * (rng.random((jobs, resources, 1)) < 0.5)
    load = lp.add_rows("load", (resources, periods), upper=18)
    for job in range(jobs):
        lp.add_entries(load, use[job], begun[job])
        lp.add_entries(load[:, duration[job] :], -use[job], begun[job, : -duration[job]])
        for before in np.unique(rng.integers(max(0, job - 30), job, 2)) if job > 5 else ():
            rows = lp.add_rows(f"after_{job}_{before}", (periods,), (1, begun[job]), upper=0)
            lp.add_entries(rows[duration[before] :], -1, begun[before, : -duration[before]])
    return lp


def open_pit(rng, side=22, depth=9, years=6):
    """A block is dug only after the five above it, and only so many in a year."""
    lp, grid = Builder(), (depth, side, side)
    lodes = rng.uniform(0, 1, (4, 3)) * grid
    distance = cdist(np.indices(grid).reshape(3, -1).T, lodes).min(axis=1).reshape(grid)
    value = 12 * np.exp(-distance / 3) * rng.lognormal(0, 0.5, grid) - 1.5
    discount = -np.diff(0.9 ** np.arange(years), append=0)[:, None, None, None]
    dug = lp.add_columns("dug", (years, *grid), -(discount * value).round(3), upper=1)
    lp.add_rows("stays", dug[1:].shape, (1, dug[:-1]), (-1, dug[1:]), upper=0)
    for k, (east, north) in enumerate([(1, 1), (0, 1), (2, 1), (1, 0), (1, 2)]):
        below = dug[:, 1:, 1:-1, 1:-1]
        above = dug[:, :-1, east : east + side - 2, north : north + side - 2]
        lp.add_rows(f"slope_{k}", below.shape, (1, below), (-1, above), upper=0)
    tonnes = rng.integers(20, 31, (value.size, 1))
    blocks = dug.reshape(years, -1).T
    yearly = lp.add_rows("fleet", (years,), (tonnes, blocks), upper=tonnes.sum() // (3 * years))
    lp.add_entries(yearly[1:], -tonnes, blocks[:, :-1])
    return lp


def servers(rng, sites=15, clients=45, scenarios=250):
    """Two stages: servers are placed, and then the clients that turn up are assigned."""
    lp = Builder()
    demand = rng.integers(1, 26, (clients, 1, sites))
    placed = lp.add_columns("placed", (sites,), scenarios * rng.integers(40, 81, sites), upper=1)
    assigned = lp.add_columns("assigned", (clients, scenarios, sites), -demand, upper=1)
    overflow = lp.add_columns("overflow", (scenarios, sites), 1000)
    terms = (demand, assigned), (-1, overflow), (-110, placed)
    lp.add_rows("capacity", overflow.shape, *terms, upper=0)
    comes = rng.integers(0, 2, (clients, scenarios))
    lp.add_rows("client", comes.shape, (1, assigned.transpose(2, 0, 1)), lower=comes, upper=comes)
    return lp


def deliveries(rng, stops=260, capacity=200):
    """Vehicle routes, where a flow of load rules out tours that miss the depot."""
    lp, shape = Builder(), (stops, stops)
    places, demand = rng.uniform(0, 100, (stops, 2)), rng.integers(1, 31, stops)
    driven = lp.add_columns("driven", shape, cdist(places, places).round(), upper=1 - np.eye(stops))
    load = lp.add_columns("load", shape)
    for name, ends in (("arrives", driven[:, 1:]), ("leaves", driven[1:].T)):
        lp.add_rows(name, (stops - 1,), (1, ends), lower=1, upper=1)
    terms = (1, load[:, 1:]), (-1, load[1:].T)
    lp.add_rows("drops", (stops - 1,), *terms, lower=demand[1:], upper=demand[1:])
    lp.add_rows("link", shape, (1, load), (-capacity, driven), upper=0)
    return lp


FAMILIES = (
    *(facilities, network_design, steiner_tree, lot_sizes, pools),
    *(timetable, project, open_pit, servers, deliveries),
)
