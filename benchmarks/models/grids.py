"""Energy systems as PyPSA states them, on random networks. Each gives a linopy model."""

import numpy as np
import pandas as pd
import pypsa

from .geography import HOURS_IN_YEAR, meshed_network, time_series

LOST_LOAD = 5000


class Grid:
    """Buses with demand that can be shed, and lines. Costs are in € and power in MW."""

    def __init__(self, rng, buses, hours, step=1, years=()):
        self.rng, self.map, self.net = rng, meshed_network(rng, buses), pypsa.Network()
        demand, weather = time_series(rng, self.map.km, hours * step * max(len(years), 1))
        self.demand = demand[:, ::step]
        self.weather = {name: series[:, ::step] for name, series in weather.items()}
        self.net.set_snapshots(range(hours))
        if years:
            self.net.investment_periods = years
        self.net.snapshot_weightings[["objective", "generators"]] = HOURS_IN_YEAR / hours
        self.net.snapshot_weightings["stores"] = step
        self.buses = self.add_buses("power")
        self.add("Load", "demand", bus=self.buses, p_set=self.demand)
        self.add("Generator", "shed", bus=self.buses, p_nom=1e5, marginal_cost=LOST_LOAD)

    def add_buses(self, name):
        names = [f"{name} {k}" for k in range(len(self.map.km))]
        self.net.add("Bus", names, v_nom=380)
        return names

    def add(self, kind, name, **values):
        """One for each bus, or for each entry of `bus0`. A table has a row for each."""
        names = [f"{name} {k}" for k in range(len(values.get("bus0", self.buses)))]
        for key, value in values.items():
            if np.ndim(value) == 2:
                values[key] = pd.DataFrame(value.T, self.net.snapshots, names)
        self.net.add(kind, names, **values)

    def about(self, value):
        return (value * self.rng.uniform(0.8, 1.2, len(self.buses))).round(2)

    def build(self, kind, name, capital, **values):
        size = "e_nom" if kind == "Store" else "p_nom"
        values[f"{size}_extendable"] = True
        self.add(kind, name, capital_cost=self.about(capital), **values)

    def connect(self, kind, name, buses, capital=0, **values):
        start, end = np.array(self.map.lines).T
        km = self.map.km[start, end].round()
        values |= {"x": 0.25 * km} if kind == "Line" else {"p_min_pu": -1}
        ends = {"bus0": np.take(buses, start), "bus1": np.take(buses, end)}
        self.add(kind, name, capital_cost=capital * km, **ends, **values)

    def build_plants(self, label="", **values):
        for name, capital in (("wind", 115_000), ("solar", 45_000)):
            supply = {"p_max_pu": self.weather[name], "marginal_cost": self.about(0.1)}
            self.build("Generator", name + label, capital, bus=self.buses, **supply, **values)
        gas = {"carrier": "gas", "efficiency": 0.4, "marginal_cost": self.about(80)}
        self.build("Generator", "gas" + label, 48_000, bus=self.buses, **gas, **values)
        battery = {"max_hours": 4, "efficiency_store": 0.9, "cyclic_state_of_charge": True}
        self.build("StorageUnit", "battery" + label, 70_000, bus=self.buses, **battery, **values)

    def cap_emissions(self, tonnes_per_mwh):
        self.net.add("Carrier", "gas", co2_emissions=0.2)
        cap = round(tonnes_per_mwh * HOURS_IN_YEAR * self.demand.mean(axis=1).sum())
        self.net.add("GlobalConstraint", "co2", sense="<=", constant=cap)

    def add_fleet(self, **values):
        mean = self.demand.mean(axis=1)
        self.add(
            "Generator",
            "wind",
            bus=self.buses,
            p_nom=self.about(mean),
            p_max_pu=self.weather["wind"],
        )
        for name, cost in (("coal", 35), ("ccgt", 60), ("ocgt", 95)):
            size, price = self.about(0.45 * self.rng.permutation(mean)), self.about(cost)
            self.add("Generator", name, bus=self.buses, p_nom=size, marginal_cost=price, **values)

    def model(self, **options):
        return self.net.optimize.create_model(include_objective_constant=False, **options)


def expansion(rng):
    """Plants, batteries and the lines of a meshed grid, under a cap on emissions."""
    grid = Grid(rng, buses=20, hours=240, step=3)
    grid.build_plants()
    grid.connect("Line", "line", grid.buses, 45, s_nom_extendable=True, s_nom_min=300)
    grid.cap_emissions(0.05)
    return grid.model()


def sectors(rng):
    """Power, heat and hydrogen over a year, with stores for the seasons."""
    grid = Grid(rng, buses=3, hours=1095, step=8)
    power, heat, hydrogen = grid.buses, grid.add_buses("heat"), grid.add_buses("hydrogen")
    winter = 1 - np.sin(2 * np.pi * np.linspace(0, 1, grid.demand.shape[1], endpoint=False))
    grid.build_plants()
    grid.add("Load", "heating", bus=heat, p_set=(0.6 * winter * grid.demand).round(1))
    performance = np.tile((4 - 0.8 * winter).round(2), (3, 1))
    grid.build("Link", "heat pump", 250_000, bus0=power, bus1=heat, efficiency=performance)
    grid.build("Link", "electrolysis", 60_000, bus0=power, bus1=hydrogen, efficiency=0.68)
    outputs = {"bus1": power, "efficiency": 0.45, "bus2": heat, "efficiency2": 0.35}
    grid.build("Link", "cogeneration", 70_000, bus0=hydrogen, **outputs)
    grid.build("Store", "cavern", 150, bus=hydrogen, e_cyclic=True)
    grid.build("Store", "tank", 300, bus=heat, e_cyclic=True, standing_loss=0.001)
    grid.connect("Link", "cable", power, 60, p_nom_extendable=True)
    grid.connect("Link", "pipe", hydrogen, 20, p_nom_extendable=True)
    grid.cap_emissions(0.02)
    return grid.model()


def pathway(rng):
    """Four rounds of building, of plants that last for two."""
    years = [2030, 2040, 2050, 2060]
    grid = Grid(rng, buses=8, hours=120, step=3, years=years)
    for year in years:
        grid.build_plants(f" {year}", build_year=year, lifetime=20)
    grid.connect("Line", "line", grid.buses, s_nom=600)
    return grid.model(multi_investment_periods=True)


def commitment(rng):
    """Relaxed unit commitment, with ramps and least times up and down."""
    grid = Grid(rng, buses=60, hours=72)
    ramps = {"ramp_limit_up": 0.3, "ramp_limit_down": 0.3, "p_min_pu": 0.35}
    ramps |= {"ramp_limit_start_up": 0.5, "ramp_limit_shut_down": 0.5}
    times = {"min_up_time": 6, "min_down_time": 4, "up_time_before": 0}
    costs = {"start_up_cost": 2e6, "shut_down_cost": 2e6, "stand_by_cost": 2000}
    grid.add_fleet(committable=True, **ramps, **times, **costs)
    grid.connect("Line", "line", grid.buses, s_nom=900)
    return grid.model(linearized_unit_commitment=True)


def dispatch(rng):
    """A large grid with losses in its lines, and reservoirs that rivers fill."""
    grid = Grid(rng, buses=200, hours=36)
    grid.add_fleet(ramp_limit_up=0.2, ramp_limit_down=0.2)
    water = {"inflow": (0.1 * grid.demand[::-1]).round(), "cyclic_state_of_charge": True}
    grid.add("StorageUnit", "dam", bus=grid.buses, p_nom=grid.about(250), max_hours=8, **water)
    grid.connect("Line", "line", grid.buses, s_nom=800, r=4.0)
    return grid.model(transmission_losses={"mode": "tangents", "segments": 2})


def scenarios(rng):
    """One choice of plants for several prices of gas."""
    grid = Grid(rng, buses=4, hours=365, step=5)
    grid.build_plants()
    grid.connect("Link", "cable", grid.buses, 60, p_nom_extendable=True)
    prices = {"low": 0.6, "middle": 1.0, "high": 1.7, "crisis": 4.0}
    grid.net.set_scenarios(dict.fromkeys(prices, 1 / len(prices)))
    plants = grid.net.generators
    factor = plants.index.get_level_values(0).map(prices)
    plants["marginal_cost"] *= np.where(plants.carrier == "gas", factor, 1)
    return grid.model()


FAMILIES = expansion, sectors, pathway, commitment, dispatch, scenarios
