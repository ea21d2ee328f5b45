"""Writes seeded capacity-expansion LPs of a power system, as MPS files for `compare`.

    python -m benchmarks power_system FOLDER --scales 1 10 100

The model chooses what to build, and how to run it in every hour, at the least cost in k€:

    balance    at each bus and hour, generation + discharge - charge + imports + shedding = demand
    capacity   output <= availability × capacity;  charge, discharge <= power;  level <= energy
    storage    level = kept × previous level + η charge - discharge / η,  cyclic in time
    ramps      coal changes its output by a bounded share of its capacity in an hour
    network    |flow| <= existing + added capacity;  Σ reactance × flow = 0 around each cycle
    emissions  one cap on the whole horizon

Each capacity is a dense column, with an entry for every hour, and the cap is a dense row. Power is
in MW. Costs are round figures of a plausible size, annualised and shared out over the horizon.
Shedding keeps every model feasible, and no cost is negative, so there is always an optimum.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.models.builder import Builder
from benchmarks.models.geography import HOURS_IN_YEAR, meshed_network, time_series
from pathfollow_cli.formats import write


class Plant(NamedTuple):
    capital: float
    """k€ for a MW and a year."""
    running: float
    """k€ for a MWh."""
    emissions: float = 0.0
    """Tonnes of CO₂ for a MWh."""


PLANTS = {
    "wind": Plant(115, 0.0015),
    "solar": Plant(45, 0.0001),
    "coal": Plant(40, 0.032, 0.85),  # Already built: the capital is the cost of keeping it open.
    "ccgt": Plant(95, 0.058, 0.35),
    "ocgt": Plant(48, 0.088, 0.52),
}
COAL_RAMP = 0.25
BATTERY_POWER, BATTERY_ENERGY, BATTERY_WEAR = 16.0, 13.0, 0.001
EFFICIENCY, KEPT = 0.95, 0.9999
LINE_CAPITAL_PER_KM = 0.045
LOST_LOAD = 5.0
# Tonnes for a MWh of demand: a third of what gas alone would emit, so the cap binds.
EMISSIONS_CAP = 0.12
# The buses and hours at scale 1, which give about 10,000 columns.
BUSES, HOURS = 6, 168


def add_plants(lp, rng, balance, demand, availability, years):
    site, mean_demand = (len(demand), 1), demand.mean(axis=1, keepdims=True)
    potential = {
        "wind": rng.uniform(0.5, 4, site) * demand.mean(),
        "solar": rng.uniform(1, 6, site) * demand.mean(),
        "coal": rng.uniform(0.1, 0.7, site) * mean_demand,
    }
    cap = lp.add_rows("emissions", (), upper=round(EMISSIONS_CAP * demand.sum()))
    for name, plant in PLANTS.items():
        capital = (years * plant.capital * rng.uniform(0.9, 1.1, site)).round(4)
        running = (plant.running * rng.uniform(0.9, 1.1, site)).round(6)
        most = np.round(potential.get(name, np.inf))
        capacity = lp.add_columns(f"build_{name}", site, capital, upper=most)
        output = lp.add_columns(name, demand.shape, running)
        share = availability.get(name, 1)
        lp.add_rows(f"limit_{name}", demand.shape, (1, output), (-share, capacity), upper=0)
        lp.add_entries(balance, 1, output)
        lp.add_entries(cap, plant.emissions, output)
        if name == "coal":
            for label, sign in (("ramp_up", 1), ("ramp_down", -1)):
                terms = (sign, output[:, 1:]), (-sign, output[:, :-1]), (-COAL_RAMP, capacity)
                lp.add_rows(label, output[:, 1:].shape, *terms, upper=0)


def add_storage(lp, balance, years):
    shape, site = balance.shape, (len(balance), 1)
    power = lp.add_columns("build_power", site, round(years * BATTERY_POWER, 4))
    energy = lp.add_columns("build_energy", site, round(years * BATTERY_ENERGY, 4))

    def add_limited(name, capacity, cost=0.0):
        columns = lp.add_columns(name, shape, cost)
        lp.add_rows(f"limit_{name}", shape, (1, columns), (-1, capacity), upper=0)
        return columns

    charge, level = add_limited("charge", power), add_limited("level", energy)
    discharge = add_limited("discharge", power, BATTERY_WEAR)
    previous = np.roll(level, 1, axis=1)
    terms = (-1, level), (KEPT, previous), (EFFICIENCY, charge), (-1 / EFFICIENCY, discharge)
    lp.add_rows("storage", shape, *terms, lower=0, upper=0)
    lp.add_entries(balance, 1, discharge)
    lp.add_entries(balance, -1, charge)


def add_network(lp, rng, balance, network, typical_demand, years):
    """The linearised power flow. As is usual, added capacity leaves a line's reactance as it is."""
    start, end = np.array(network.lines).T
    km, hours = np.ceil(network.km[start, end])[:, None], balance.shape[1]
    existing = (rng.uniform(0.1, 0.5, km.shape) * typical_demand).round()
    added = lp.add_columns("build_line", km.shape, (years * LINE_CAPITAL_PER_KM * km).round(6))
    flow = lp.add_columns("flow", (len(km), hours), lower=-np.inf)
    lp.add_rows("forward", flow.shape, (1, flow), (-1, added), upper=existing)
    lp.add_rows("backward", flow.shape, (-1, flow), (-1, added), upper=existing)
    lp.add_entries(balance[start], -1, flow)
    lp.add_entries(balance[end], 1, flow)
    reactance = km / 100
    voltage_law = lp.add_rows("cycle", (len(network.cycles), hours), lower=0, upper=0)
    for rows, cycle in zip(voltage_law, network.cycles, strict=True):
        for line, direction in cycle.items():
            lp.add_entries(rows, direction * reactance[line], flow[line])


def power_system(buses, hours, seed):
    rng, lp, years = np.random.default_rng(seed), Builder(), hours / HOURS_IN_YEAR
    network = meshed_network(rng, buses)
    demand, availability = time_series(rng, network.km, hours)
    shedding = lp.add_columns("shed", demand.shape, LOST_LOAD, upper=demand)
    balance = lp.add_rows("balance", demand.shape, (1, shedding), lower=demand, upper=demand)
    add_plants(lp, rng, balance, demand, availability, years)
    add_storage(lp, balance, years)
    add_network(lp, rng, balance, network, demand.mean(), years)
    return lp.model(f"POWER_{buses}_BUSES_{hours}_HOURS")


def dimensions(scale):
    """Buses and hours. Both grow, the hours faster, and the columns grow with their product."""
    buses = round(BUSES * scale ** (1 / 3))
    return buses, round(scale * BUSES * HOURS / buses)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="receives power-001x.mps and so on")
    parser.add_argument(
        "--scales", type=int, nargs="+", default=[1, 10, 100], metavar="N", help="default: 1 10 100"
    )
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    arguments = parser.parse_args()
    if min(arguments.scales) < 1 or arguments.seed < 0:
        parser.error("--scales must be at least 1, and --seed at least 0")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for scale in arguments.scales:
        model = power_system(*dimensions(scale), arguments.seed)
        suffix = f"-seed{arguments.seed}" if arguments.seed else ""
        write(model, path := arguments.folder / f"power-{scale:03}x{suffix}.mps")
        print(f"{path}: {model}")
