import pytest
from helpers import cli, cli_json

from owopt.studies.offtake import CAUTION

CFD = {"kind": "cfd", "price_per_mwh": 120}
VARY = {"farm.turbines": [50, 52]}
WARNING = "each design sells at its own LCOE"
BY_RETURNS = {
    "sweep": {"vary": VARY, "maximise": "npv"},
    "optimise": {"vary": VARY, "minimise": "lcoe", "maximise": "project.irr"},
    "rank": {"vary": VARY, "criteria": {"lcoe": None, "equity_irr": None}, "comparisons": [["lcoe", "equity_irr", 2]]},
    "layout": {"maximise": "npv", "set": {"wake": {"model": "jensen"}}},
    "surrogate": {"factors": {"site.depth_m": 0.1}, "metrics": ["npv"]},
    "sensitivity": {"factors": {"site.depth_m": 0.1}, "metric": "project.npv"},
}


def checked(path, *more):
    result = cli("check", path, *more)
    assert result.exit_code == 0, result.stderr
    return " ".join((result.stdout + result.stderr).split())


@pytest.mark.parametrize("kind", BY_RETURNS)
def test_every_kind_warns_of_returns_with_no_offtake(study, kind):
    path = study(kind=kind, **BY_RETURNS[kind])
    if "factors" in BY_RETURNS[kind]:  # these kinds take no scenarios
        path.write_text(path.read_text().replace('"scenarios": 256', '"seed": 0'))
    assert WARNING in checked(path)
    assert WARNING not in checked(path, "--set", f"model.offtake={CFD}")


@pytest.mark.parametrize(
    ("keys", "warns"),
    [
        ({"vary": VARY}, False),
        ({"vary": VARY, "constraints": [{"metric": "npv", "at_least": 0}]}, True),
        ({"vary": {"offtake": [CFD, CFD | {"years": 10}]}, "maximise": "npv"}, False),
        ({"vary": {"offtake": [CFD, None]}, "maximise": "npv", "set": {"offtake": CFD}}, True),
    ],
)
def test_the_warning_follows_each_designs_offtake(study, keys, warns):
    assert (WARNING in checked(study(**keys))) == warns


def test_the_caution_comes_straight_after_the_answer(study):
    path = study(vary=VARY, maximise="npv", scenarios=0)
    lines = cli("run", path).stdout.splitlines()
    assert lines[lines.index(CAUTION) - 1].startswith("Best design")
    assert WARNING in cli_json("run", path)["warnings"][0]
    assert CAUTION in cli("run", path, "--set", "cases={grid: {model.site.depth_m: [20, 22, 24, 26, 28]}}").stdout


def test_a_break_even_on_any_return_warns_too(study):
    solve = [{"factor": "site.depth_m", "metric": "equity_irr", "target": 0.1}]
    assert "with no offtake" in checked(study(kind="break-even", solve=solve))
