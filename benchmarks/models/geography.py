"""Scattered buses, the lines between them, and their demand and weather."""

import math
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

KM_BETWEEN_BUSES, WEATHER_KM = 150, 400
LINES_PER_BUS = 1.45
HOURS_IN_YEAR = 8760


class Network(NamedTuple):
    km: np.ndarray
    """The distance between each two buses."""
    lines: list[tuple[int, int]]
    cycles: list[dict[int, int]]
    """A basis: the lines of each cycle, with +1 or -1 for their direction in it."""


def meshed_network(rng, buses):
    """The shortest tree over scattered buses, and the shortest other lines that cross none."""
    places = rng.uniform(0, KM_BETWEEN_BUSES * math.sqrt(buses), (buses, 2))
    km = cdist(places, places)
    order, parent = breadth_first_order(minimum_spanning_tree(km), 0, directed=False)
    lines = [(parent[bus], bus) for bus in order[1:]]
    path_to = {0: set()}
    for line, (start, end) in enumerate(lines):
        path_to[end] = path_to[start] | {line}

    sides = {
        (min(t[k - 1], t[k]), max(t[k - 1], t[k]))
        for t in Delaunay(places).simplices
        for k in range(3)
    }
    spare = sorted((km[a, b], a, b) for a, b in sides if parent[a] != b and parent[b] != a)
    cycles = []
    for _, start, end in spare[: round(LINES_PER_BUS * buses) - len(lines)]:
        down, up = path_to[start] - path_to[end], path_to[end] - path_to[start]
        cycles.append(dict.fromkeys(down, 1) | {len(lines): 1} | dict.fromkeys(up, -1))
        lines.append((start, end))
    return Network(km, lines, cycles)


def weather(rng, km, hours, memory):
    """Standard normal noise for each bus and hour, alike for `memory` hours and at nearby buses."""
    noise = np.linalg.cholesky(np.exp(-km / WEATHER_KM)) @ rng.normal(size=(len(km), hours))
    carried = math.exp(-1 / memory)
    noise[:, 1:] *= math.sqrt(1 - carried**2)
    return lfilter([1], [1, -carried], noise)


def time_series(rng, km, hours):
    """Demand, and the share of wind and of solar capacity that is available, from 1 March on."""
    site, hour = (len(km), 1), np.arange(hours)
    daily = -np.cos(2 * np.pi * hour / 24)
    summer = np.sin(2 * np.pi * (hour / HOURS_IN_YEAR - 0.055))
    is_weekend = hour // 24 % 7 >= 5

    rhythm = 1 - 0.17 * np.cos(2 * np.pi * (hour - 3) / 24) - 0.1 * summer - 0.1 * is_weekend
    demand = rng.lognormal(7, 0.6, site) * rhythm * (1 + 0.03 * weather(rng, km, hours, 6))
    speed = (
        rng.uniform(6, 8.5, site) * (1 - 0.12 * summer) * np.exp(0.4 * weather(rng, km, hours, 20))
    )
    cut_in, rated, cut_out = 3, 12, 25
    wind = np.clip((speed**3 - cut_in**3) / (rated**3 - cut_in**3), 0, 1) * (speed < cut_out)
    clear = 0.25 + 0.75 / (1 + np.exp(-0.7 - 1.5 * weather(rng, km, hours, 12)))
    solar = rng.uniform(0.8, 1, site) * np.maximum(0.7 * daily + 0.3 * summer, 0) * clear
    # Rounded as published series are, which also keeps tiny entries out of the matrix.
    return demand.round(1), {"wind": wind.round(3), "solar": solar.round(3)}
