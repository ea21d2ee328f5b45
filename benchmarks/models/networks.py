"""Random networks, and flows on them."""

import numpy as np
from scipy.spatial import KDTree


def near_arcs(rng, nodes, neighbours):
    """Tails, heads and lengths: both ways between near points, and along a path through all."""
    places = rng.uniform(0, 1000, (nodes, 2))
    places = places[np.argsort(places[:, 0])]
    near = KDTree(places).query(places, neighbours + 1)[1][:, 1:]
    pairs = np.c_[np.arange(nodes).repeat(neighbours), near.ravel()]
    pairs = np.r_[pairs, np.c_[np.arange(nodes - 1), np.arange(1, nodes)]]
    tail, head = np.unique(np.r_[pairs, pairs[:, ::-1]], axis=0).T
    return tail, head, np.ceil(np.hypot(*(places[tail] - places[head]).T))


def add_flows(lp, tail, head, ends, cost):
    """A unit of flow for each pair of ends."""
    supply = np.zeros((len(ends), tail.max() + 1))
    np.put_along_axis(supply, ends, [1, -1], axis=1)
    flow = lp.add_columns("flow", (len(ends), len(tail)), cost)
    balance = lp.add_rows("balance", supply.shape, lower=supply, upper=supply)
    lp.add_entries(balance[:, tail], 1, flow)
    lp.add_entries(balance[:, head], -1, flow)
    return flow
