"""The German sizing problem in PyPSA, as far as it can state it: see sizing.py.

It has scenarios, but no bids that they share, and no CVaR by day. So this is risk-neutral, leaves
out the pools, and adds two constraints by hand: one bid for all scenarios, and the battery's level
at midnight.
"""

import logging
import tomllib
import warnings
from pathlib import Path
from typing import Any

import pandas as pd
import pypsa
from german import STUDY
from probe import Solved

WHAT_IT_CAN_STATE = ["risk.beta=0", "assets.cars.units=0", "assets.heaters.units=0"]
SITES = ("onshore", "offshore", "solar")
EFFICIENCY = 0.95


def network_of(folder: Path, battery_eur: float, chp_eur: float) -> Any:
    """The costs are per MW, over the days in the folder."""
    study = tomllib.loads(STUDY.read_text())
    assets, spread = study["assets"], study["market"]["imbalance"]["spread_eur_per_mwh"]
    tables = {
        name: pd.read_csv(folder / f"{name}.csv").drop(columns="time") for name in ("price", *SITES)
    }
    price, battery, chp = tables["price"], assets["battery"], assets["chp"]
    network = pypsa.Network(snapshots=price.index)
    network.add("Bus", "bus")
    for name in SITES:
        cost = -assets[name]["premium_eur_per_mwh"]
        network.add("Generator", name, bus="bus", p_nom=assets[name]["size_mw"], marginal_cost=cost)
    for name, low, high in (("bid", -1, 1), ("shortfall", 0, 1), ("surplus", -1, 0)):
        network.add("Generator", name, bus="bus", p_nom=100, p_min_pu=low, p_max_pu=high)
    sized: dict[str, Any] = {"bus": "bus", "p_nom_extendable": True, "p_nom_max": 10}
    fuel = chp["fuel_eur_per_mwh"] / max(chp["efficiencies"])
    network.add("Generator", "chp", **sized, capital_cost=chp_eur, marginal_cost=fuel)
    network.add(
        "StorageUnit",
        "battery",
        **sized,
        capital_cost=battery_eur,
        max_hours=battery["hours"],
        efficiency_store=EFFICIENCY,
        efficiency_dispatch=EFFICIENCY,
        marginal_cost=battery["wear_eur_per_mwh"],
        cyclic_state_of_charge=True,
    )
    network.set_scenarios(dict.fromkeys(price.columns, 1 / len(price.columns)))

    def by_scenario(columns: dict[str, Any]) -> Any:
        return (
            pd.concat(columns, axis=1, names=["name", "scenario"])
            .swaplevel(axis=1)
            .set_axis(network.snapshots)
        )

    prices = {"bid": price, "shortfall": price + spread, "surplus": price - spread}
    network.generators_t.marginal_cost = by_scenario(prices)
    network.generators_t.p_max_pu = by_scenario({name: tables[name] for name in SITES})
    return network


def add_bids_and_levels(network: Any, _snapshots: Any) -> None:
    model = network.model
    bid = model["Generator-p"].sel(name="bid")
    model.add_constraints(bid - bid.isel(scenario=0, drop=True) == 0, name="one bid")
    level = model["StorageUnit-state_of_charge"].isel(snapshot=slice(23, None, 24))
    half_full = network.storage_units.max_hours.iloc[0] / 2 * model["StorageUnit-p_nom"]
    model.add_constraints(level - half_full == 0, name="daily level")


def solve(
    folder: Path, fixed_eur: float, battery_eur: float, chp_eur: float, limit: float
) -> Solved:
    """The faster of two methods, by the time within HiGHS alone. Money is per year."""
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    years = len(pd.read_csv(folder / "price.csv")) / (24 * 366)
    found = []
    for method in ("simplex", "ipm"):
        network = network_of(folder, years * battery_eur, years * chp_eur)
        options = {"threads": 1, "output_flag": False, "solver": method, "run_crossover": "off"}
        network.optimize(
            solver_name="highs",
            solver_options=options | {"time_limit": limit},
            extra_functionality=add_bids_and_levels,
            progress=False,
        )
        highs = network.model.solver_model
        if highs.modelStatusToString(highs.getModelStatus()) != "Optimal":
            continue
        found.append(Solved(highs.getRunTime(), -highs.getObjectiveValue() / years - fixed_eur))
        limit = found[-1].seconds
    return min(found, key=lambda one: one.seconds)
