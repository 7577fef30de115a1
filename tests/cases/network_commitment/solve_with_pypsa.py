"""Writes expected.json from PyPSA's model of study.toml. It needs bench/requirements.txt."""

import json
import tomllib
from importlib.metadata import version
from pathlib import Path

import pypsa

FOLDER = Path(__file__).parent


def add_plant(network, name, plant):
    size, least = plant["size_mw"], plant["min_mw"]
    up, down = plant["ramp_up_mw_per_hour"], plant["ramp_down_mw_per_hour"]
    network.add(
        "Generator",
        name,
        bus=plant["bus"],
        committable=True,
        p_nom=size,
        p_min_pu=least / size,
        marginal_cost=plant["variable_cost_eur_per_mwh"],
        start_up_cost=plant["start_eur"],
        shut_down_cost=plant["stop_eur"],
        ramp_limit_up=up / size,
        ramp_limit_down=down / size,
        ramp_limit_start_up=max(up, least) / size,
        ramp_limit_shut_down=max(down, least) / size,
        min_up_time=plant["min_up_hours"],
        min_down_time=plant["min_down_hours"],
        up_time_before=0,
        down_time_before=24,
    )


def network_of(study):
    network = pypsa.Network(snapshots=range(24))
    network.add("Bus", study["network"]["buses"])
    for name, line in study["network"]["lines"].items():
        ends = {"bus0": line["from"], "bus1": line["to"]}
        network.add("Line", name, x=line["reactance"], s_nom=line["limit_mw"], **ends)
    main = study["network"]["connections"]["main"]
    network.add(
        "Generator",
        "market",
        bus=main["bus"],
        p_nom=1,
        p_min_pu=-main["limit_mw"]["export"],
        p_max_pu=main["limit_mw"]["import"],
        marginal_cost=study["market"]["day_ahead"]["forecast"],
    )
    assets = dict(study["assets"])
    wind, town = assets.pop("wind"), assets.pop("town")
    network.add(
        "Generator", "wind", bus=wind["bus"], p_nom=wind["size_mw"], p_max_pu=wind["forecast"]
    )
    network.add("Load", "town", bus=town["bus"], p_set=town["profiles"]["usual"]["load_mw"])
    for name, plant in assets.items():
        add_plant(network, name, plant)
    return network


def main():
    network = network_of(tomllib.loads((FOLDER / "study.toml").read_text()))
    network.optimize(solver_name="highs", solver_options={"mip_rel_gap": 0})
    expected = {
        "source": f"PyPSA {version('pypsa')} on HiGHS {version('highspy')}",
        "exact": {"capex_annual_eur": 0, "operating_result_eur": -366 * network.objective},
        "line_mw": {name: flow.round(6).tolist() for name, flow in network.lines_t.p0.items()},
    }
    (FOLDER / "expected.json").write_text(json.dumps(expected, indent=2) + "\n")


if __name__ == "__main__":
    main()
