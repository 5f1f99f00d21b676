"""Inputs' units, and the axes that show them."""

import pytest
from helpers import SMALL_FARM, write

import owopt
from owopt.studies.units import input_unit


@pytest.mark.parametrize(
    ("path", "unit"),
    [
        ("site.wind.mean_speed_ms", "m/s"),
        ("finance.debt.rate", "share"),
        ("installation.vessels.jack_up.day_rate", "¤/day"),
        ("offtake.price_per_mwh", "¤/MWh"),
        ("market.process.long_run_price_per_mwh", "¤/MWh"),
        ("costs.charges.rent_per_kw_year", "¤/kW/year"),
        ("costs.capex", "¤"),
        ("campaigns.mesoscale.cost", "¤"),
        ("timeline.operating_years", "years"),
        ("timeline.close_year", ""),
        ("finance.debt.dscr_p50", ""),
        ("wake.k", ""),
    ],
)
def test_an_inputs_unit(path, unit):
    assert input_unit(path) == unit


def titles(figure):
    return [axis.title.text.replace("<br>", " ") for axis in (figure.layout.xaxis, figure.layout.yaxis)]


def test_a_grids_axes_give_the_factors_units(tmp_path):
    tree = {"format": 1, "kind": "sensitivity", "model": SMALL_FARM, "method": "grid", "steps": 2}
    path = write(tmp_path / "study.yaml", tree)
    factors = {"site.wind.mean_speed_ms": 0.1, "finance.hurdle_rate": {"from": 0.08, "to": 0.1}}
    figure = owopt.run(path, {"factors": factors}).figures["grid"]
    assert titles(figure) == ["finance.hurdle_rate, %", "site.wind.mean_speed_ms, m/s"]
    assert set(figure.data[0].x) == {8, 10}
    scaled = owopt.run(path, {"factors": {"costs.capex": 0.1, "site.depth_m": 0.1}}).figures["grid"]
    assert titles(scaled) == ["site.depth_m, m", "costs.capex, times the computed figure"]


def test_the_axes_of_a_sweep_and_a_break_even_give_them_too(study):
    swept = owopt.run(study(vary={"site.depth_m": [20, 30]}, scenarios=0)).figures["objective_by_site_depth_m"]
    assert titles(swept)[0] == "site.depth_m, m"
    question = {"factor": "finance.hurdle_rate", "metric": "lcoe", "target": 100}
    solved = owopt.run(study(kind="break-even", solve=[question]))
    figure, root = solved.figures["break_even_1"], solved.to_dict()["break_evens"][0]["value"]
    assert titles(figure)[0] == "finance.hurdle_rate, %"
    assert (figure.layout.annotations[0].text, figure.layout.annotations[0].x) == (
        f"{root:.2%}",
        pytest.approx(100 * root),
    )
