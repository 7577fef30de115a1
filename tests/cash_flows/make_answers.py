"""Writes cases.json, with answers from NREL's System Advisor Model and numpy-financial.

    pip install nrel-pysam numpy-financial && python tests/cash_flows/make_answers.py

Each case is a site of 1 MW that runs at a quarter of its size, and sells at 100 EUR/MWh. SAM
refunds the tax on a loss, where derfolio carries it forward, so no case may have a loss.
"""

import json
from pathlib import Path

import numpy_financial
from PySAM import Singleowner

CAPEX, OPEX, PRICE, OUTPUT, YEARS, INTEREST = 1_000_000, 20_000, 100, 0.25, 20, 0.06
TAXED = {"tax_rate": 0.3, "inflation": 0.02}
INDEBTED = TAXED | {"debt_share": 0.6, "debt_rate": 0.045, "debt_years": 12}
CASES = {
    "plain": ({}, 0),
    "tax": (TAXED, 0),
    "debt": (INDEBTED, 0),
    "fast_depreciation_and_credit": (INDEBTED | {"depreciation_years": 8, "tax_credit": 0.1}, 0),
    "fade_and_trend": (INDEBTED | {"trends": {"price_level": -0.01}}, 0.005),
}
NOTHING = """construction_financing_cost cost_debt_closing cost_debt_fee cost_other_financing
    dscr_reserve_months months_working_reserve months_receivables_reserve equip1_reserve_cost
    equip2_reserve_cost equip3_reserve_cost reserves_interest property_tax_rate insurance_rate
    salvage_percentage ppa_escalation depr_bonus_fed depr_bonus_sta depr_alloc_macrs_5_percent
    depr_alloc_macrs_15_percent depr_alloc_sl_5_percent depr_alloc_sl_15_percent
    depr_alloc_sl_20_percent depr_alloc_sl_39_percent itc_fed_percent_deprbas_fed
    itc_fed_percent_deprbas_sta om_fixed_escal debt_option payment_option
    system_use_lifetime_output"""


def sam_flows(finance, fade, debt_share):
    model = Singleowner.default("PVWattsSingleOwner")
    inflation = finance.get("inflation", 0)
    growth = (1 + inflation) * (1 + finance.get("trends", {}).get("price_level", 0))
    written_off = finance.get("depreciation_years", YEARS)
    inputs = dict.fromkeys(NOTHING.split(), 0) | {
        "gen": [1000 * OUTPUT] * 8760,
        "system_capacity": 1000,
        "degradation": [100 * fade * year for year in range(YEARS)],
        "analysis_period": YEARS,
        "total_installed_cost": CAPEX,
        "om_fixed": [OPEX],
        "om_capacity": [0],
        "om_production": [0],
        "ppa_soln_mode": 1,
        "ppa_price_input": [PRICE / 1000 * growth**year for year in range(YEARS)],
        "inflation_rate": 100 * inflation,
        "federal_tax_rate": [100 * finance.get("tax_rate", 0)],
        "state_tax_rate": [0],
        "itc_fed_percent": [100 * finance.get("tax_credit", 0)],
        "depr_itc_fed_custom": 1,
        "ptc_fed_amount": [0],
        "depr_alloc_custom_percent": 100,
        "depr_custom_schedule": [100 / written_off] * written_off,
        "debt_percent": 100 * debt_share,
        "term_int_rate": 100 * finance.get("debt_rate", 0.05),
        "term_tenor": finance.get("debt_years", YEARS),
    }
    for name, value in inputs.items():
        model.value(name, value)
    model.execute()
    assert min(model.Outputs.cf_fedtax_income_with_incentives) >= 0
    return list(model.Outputs.cf_project_return_aftertax)


def case(finance, fade):
    project = sam_flows(finance, fade, 0)
    answers = {
        "cash_flows_eur": project,
        "npv_eur": numpy_financial.npv(INTEREST, project),
        "irr": numpy_financial.irr(project),
    }
    if "debt_share" in finance:
        equity = sam_flows(finance, fade, finance["debt_share"])
        answers |= {"equity_cash_flows_eur": equity, "equity_irr": numpy_financial.irr(equity)}
    site = {"type": "hydro", "size_mw": 1, "forecast": OUTPUT, "fade_per_year": fade}
    study = {
        "study": {"start": "2025-01-01", "days": 1, "interest_rate": INTEREST},
        "market": {"day_ahead": {"forecast": PRICE}, "imbalance": {"spread_eur_per_mwh": 10}},
        "assets": {"site": site | {"capex_eur_per_mw": CAPEX, "opex_eur_per_mw_year": OPEX}},
        "finance": finance,
    }
    return {"study": study, "answers": answers}


lines = [f"{json.dumps(name)}: {json.dumps(case(*terms))}" for name, terms in CASES.items()]
Path(__file__).with_name("cases.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
