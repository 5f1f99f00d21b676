import pytest

import owopt

VARY = {"farm.turbines": [50, 52], "export.technology": ["hvac", "hvdc"]}
BY_NPV = {"minimise": None, "maximise": "npv", "model.offtake": {"kind": "cfd", "price_per_mwh": 150}}


@pytest.fixture
def result(study):
    cases = [{"name": "mean"}, {"name": "tail", "set": {"minimise.risk_aversion": 1}}, {"name": "npv", "set": BY_NPV}]
    return owopt.run(study(vary=VARY, minimise="lcoe", cases=cases))


def test_each_case_keeps_its_own_goal_and_unit(result):
    mean, tail, npv = (case["best"]["objective"] for case in result.to_dict()["cases"])
    for table in (table for table in result._run.findings.tables if table.name in ("cases", "leaders")):
        columns = {column.key: (column.label, column.unit) for column in table.columns}
        assert columns["objective"] == ("Objective", "¤/MWh")
        assert columns["objective_in_unit_2"] == ("Mean equity NPV", "¤")
        best = {row["case"]: row for row in reversed(table.records)}
        found = {
            case: (row["objective_measure"], row["objective"], row["objective_in_unit_2"]) for case, row in best.items()
        }
        assert found == {
            "mean": ("Mean LCOE", mean, None),
            "tail": ("CVaR of LCOE", tail, None),
            "npv": (None, None, npv),
        }


def test_cases_share_a_figure_only_on_the_same_axes_and_no_line_joins_choices(result):
    figures = [figure for figure in result._run.findings.figures if figure.x.key == "export.technology"]
    assert {figure.y.label: [series.name for series in figure.series] for figure in figures} == {
        "Mean LCOE": ["mean"],
        "CVaR of LCOE": ["tail"],
        "Mean equity NPV": ["npv"],
    }
    assert len({figure.name for figure in figures}) == 3
    assert {series.style for figure in figures for series in figure.series} == {"points"}


def test_the_best_of_a_study_with_cases_points_to_the_cases(result):
    with pytest.raises(AttributeError, match=r'each case has its own best.*\["cases"\]\[0\]\["best"\]'):
        _ = result.best


def test_a_paths_values_stand_together_in_the_assumptions(study):
    result = owopt.run(study(scenarios=0, vary=VARY, cases={"grid": {"model.site.depth_m": [20, 30]}}))
    first, second = result.assumptions.query("path == 'site.depth_m'").index
    assert second == first + 1
    assert result._run.findings.headline.startswith("In every case, the best design is farm.turbines")
