"""Break-evens, put back into `evaluate` and set beside the cash-flow engine's own price solve."""

import numpy as np
import pytest
from helpers import SMALL_FARM, cli, model_of, small_farm

import owopt

SOLD = {"offtake": {"kind": "cfd", "price_per_mwh": 110, "years": 20}}
PRICE = "offtake.price_per_mwh"
# With no plant to size at each value, this is several times quicker to solve.
QUOTED = {
    "format": 1,
    "farm": {"capacity_mw": 400},
    "energy": {"net_gwh": 1500, "p90_gwh": 1400},
    "costs": {"devex": 7e7, "capex": 1.4e9, "opex_per_year": 4e7, "decex": 1e8},
}


@pytest.fixture
def solved(study):
    def solve(*questions, changes=None, model=SMALL_FARM):
        result = owopt.run(study(kind="break-even", model=model, set=SOLD | (changes or {}), solve=questions, seed=3))
        return result.to_dict()["break_evens"], repr(result)

    return solve


def put_back(answer, changes=None, scenarios=None, model=SMALL_FARM):
    changed = model_of(model, SOLD | (changes or {})).with_values(answer["set"])
    return owopt.evaluate(changed, scenarios, seed=3)[answer["metric"]]


@pytest.mark.parametrize(
    ("model", "path", "metric", "target"),
    [
        (QUOTED, PRICE, "npv", 0),
        (SMALL_FARM, "site.wind.mean_speed_ms", "npv", 0),
        (SMALL_FARM, "costs.capex", "equity_irr", 0.1),
        (QUOTED, "finance.debt.rate", "lcoe", 110),
        (QUOTED, PRICE, "payback_years", 12),
        (QUOTED, "energy.net_gwh", "lcoe", 140),  # below the stated P90, which follows it
    ],
)
def test_a_break_even_meets_its_target(solved, model, path, metric, target):
    (answer,), _ = solved({"factor": path, "metric": metric, "target": target}, model=model)
    assert answer["status"] == "one" and put_back(answer, model=model)[0] == pytest.approx(target, abs=1e-6)


def test_a_rate_is_solved_to_the_last_digit_of_one_plus_it(solved):
    """One step in 1 + rate moves NPV by more than 1e-6, so the best that can be had is the nearest step."""
    (answer,), _ = solved({"factor": "offtake.escalation"})
    beside = ({**answer, "set": {"offtake.escalation": answer["value"] + step}} for step in (-(2**-52), 2**-52))
    below, above = (put_back(other)[0] for other in beside)
    assert below < 0 < above and abs(put_back(answer)[0]) <= min(-below, above)


def test_the_price_is_the_required_price(solved):
    (answer,), _ = solved({"factor": PRICE}, model=QUOTED)
    assert answer["value"] == pytest.approx(owopt.evaluate(model_of(QUOTED, SOLD)).finance.required_price[0], rel=1e-7)


def test_with_a_probability(solved):
    (price, cost), _ = solved(
        {"factor": PRICE, "probability": 0.9},
        {"factor": "costs.turbine_per_kw", "metric": "lcoe", "target": 125, "probability": 0.8},
    )
    npv, lcoe = put_back(price, scenarios=256), put_back(cost, scenarios=256)
    assert np.quantile(npv, 0.1) == pytest.approx(0, abs=1e-6) and np.quantile(lcoe, 0.8) == pytest.approx(
        125, abs=1e-6
    )
    assert (npv > 0).mean() == pytest.approx(0.9, abs=1 / 256)
    low, high = ((put_back({**price, "set": {PRICE: end}}, scenarios=4096) > 0).mean() for end in price["interval"])
    assert low < 0.9 < high


@pytest.mark.parametrize("relative", [True, False])
def test_an_input_that_is_itself_uncertain(solved, relative):
    path = "costs.turbine_per_kw"
    spread = {"normal": [1, 0.1], "relative": True} if relative else {"normal": [1400, 140]}
    changes = {
        "uncertainty": {path: spread, "farm.availability": {"uniform": [0.9, 0.97]}},
        "correlations": [{"between": [path, "farm.availability"], "rank": 0.3}],
    }
    (answer,), _ = solved({"factor": path, "metric": "lcoe", "target": 125, "probability": 0.8}, changes=changes)
    assert (f"uncertainty.{path}" in answer["set"]) != relative
    assert np.quantile(put_back(answer, changes, 256), 0.8) == pytest.approx(125, abs=1e-6)


def test_no_root(solved):
    (far, idle), said = solved(
        {"factor": PRICE, "from": 20, "to": 40}, {"factor": PRICE, "metric": "net_gwh", "target": 1}, model=QUOTED
    )
    assert (far["status"], far["value"], far["range"], idle["status"]) == ("none", None, [20, 40], "none")
    assert "missed throughout" in said and f"at every {PRICE} tried" in said


def test_a_count_with_two_roots_matches_enumeration(solved):
    lcoe = {count: owopt.evaluate(small_farm(SOLD | {"farm.turbines": count})).lcoe[0] for count in range(44, 67)}
    target = (min(lcoe.values()) + min(lcoe[44], lcoe[66])) / 2
    meeting = [count for count, value in lcoe.items() if value <= target]
    (answer,), said = solved({"factor": "farm.turbines", "metric": "lcoe", "target": target, "from": 44, "to": 66})
    assert sorted(root["value"] for root in answer["roots"]) == [meeting[0], meeting[-1]]
    assert answer["status"] == "several" and "jumps past" in said


def test_equipment_that_resizes_is_a_jump(solved):
    (answer,), _ = solved({"factor": "farm.overplanting", "metric": "turbines", "target": 55.5, "to": 0.2})
    assert answer["status"] == "jump" and answer["value"] == pytest.approx(55.5 * 8 / 400 - 1, abs=2e-6)
    assert put_back(answer)[0] == 55


@pytest.mark.parametrize(
    ("question", "said"),
    [
        ({"factor": "site.dept_m"}, "did you mean depth_m"),
        ({"factor": "export.technology"}, "not a number"),
        ({"factor": PRICE, "metric": "lcoe"}, "needs a target"),
        ({"factor": PRICE, "from": 5, "to": 5}, "not below"),
        ({"factor": PRICE, "probability": 1}, "probability"),
        ({"factor": "farm.availability", "to": 95}, "outside the valid range"),
    ],
)
def test_bad_questions(study, question, said):
    result = cli("check", study(kind="break-even", set=SOLD, solve=[question]))
    assert result.exit_code == 2 and said in " ".join(result.stderr.split())


def test_a_break_even_has_its_unit(solved):
    paths = (PRICE, "costs.capex", "finance.hurdle_rate")
    (price, capex, rate), text = solved(*({"factor": path} for path in paths), model=QUOTED)
    text = " ".join(text.split())
    assert f"= {price['value']:.6g} GBP/MWh (the model has 110)" in text
    assert f"= {capex['value'] / 1e6:,.1f}m GBP (the model has 1,400.0m)" in text
    assert f"= {100 * rate['value']:.6g}% (the model has 9%)" in text


def test_a_range_of_multiples_is_warned_of(study):
    path = study(kind="break-even", model=QUOTED | SOLD, solve=[{"factor": "costs.capex", "from": 0.5, "to": 2}])
    assert "costs.capex runs from 0.5 to 2, far from the model's 1,400,000,000" in owopt.run(path).warnings[0]
