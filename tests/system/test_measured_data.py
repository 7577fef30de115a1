"""Needs the third-party data in ../shared, and is skipped without it."""

import itertools

import numpy as np
import pytest

SITES = {
    "rts_wind_2020.csv": {f"plant{number}": "wind" for number in (309, 317, 303, 122)},
    "germany_2024.csv": {"onshore": "wind", "offshore": "wind", "pv": "pv"},
}


def correlation(first, second):
    return np.corrcoef(first.ravel(), second.ravel())[0, 1]


@pytest.mark.parametrize("name", SITES)
def test_generated_errors_match_the_measured_ones(derfolio, shared, name):
    file = shared / "data" / name
    start, zone = ("2020-01-01", "UTC") if "rts" in name else ("2024-01-01", "Europe/Berlin")
    study = f"""
        study = {{ start = {start}, days = 366, timezone = "{zone}" }}
        scenarios.count = 500
        market = {{ day_ahead.forecast = 50, imbalance.spread_eur_per_mwh = 10 }}
    """
    for site, kind in SITES[name].items():
        study += f"[assets.{site}]\ntype = '{kind}'\nsize_mw = 1\n"
        for key in ("forecast", "actual"):
            study += f"{key} = {{ file = '{file}', column = '{site}_{key}' }}\n"
    (derfolio.folder / "study.toml").write_text(study)
    derfolio("scenarios", "study.toml", "--out", ".")

    data = np.genfromtxt(file, delimiter=",", names=True)
    errors = {}
    for site in SITES[name]:
        forecast, actual = data[f"{site}_forecast"], data[f"{site}_actual"]
        drawn = np.loadtxt(
            derfolio.folder / f"{site}.csv", delimiter=",", skiprows=1, usecols=range(1, 501)
        )
        counts = forecast > 0.01
        measured, generated = actual - forecast, drawn - forecast[:, None]
        errors[site] = counts, measured, generated
        assert generated[counts].std() == pytest.approx(measured[counts].std(), rel=0.1)

        pairs = counts[1:] & counts[:-1]
        lag_one = [correlation(e[1:][pairs], e[:-1][pairs]) for e in (generated, measured)]
        assert lag_one[0] == pytest.approx(lag_one[1], abs=0.05)

        low, high = np.percentile(drawn, [5, 95], axis=1)
        inside = ((actual >= low) & (actual <= high))[counts][np.argsort(forecast[counts])]
        assert 0.85 <= inside.mean() <= 0.95
        assert all(0.80 <= tercile.mean() <= 0.97 for tercile in np.array_split(inside, 3))

    for first, second in itertools.combinations(errors.values(), 2):
        both = first[0] & second[0]
        measured, generated = (correlation(first[i][both], second[i][both]) for i in (1, 2))
        assert generated == pytest.approx(measured, abs=0.1)


@pytest.mark.parametrize("study", ["germany_2024.toml", "reference_2016.toml"])
def test_the_kernel_seldom_falls_back(derfolio, shared, study):
    vary = ["--vary=battery=0:10:10", "--vary=chp=0.5:10:9.5", "--set=cars=100", "--set=heaters=5"]
    points = derfolio.json("sweep", shared / "studies" / study, *vary)["points"]
    assert sum(point["fallback_windows"] for point in points) < 0.005 * 366 * len(points)
