import json

import pytest
from helpers import ROOT, SMALL_FARM, cli, write
from pytest import approx

import owopt
from owopt.studies.operations.schema import Port
from owopt.studies.operations.sites import great_circle_km

PORTS = [
    {"name": "South", "latitude_deg": 54, "longitude_deg": 0},
    {"name": "North", "latitude_deg": 56, "longitude_deg": 0},
]
SITES = """Name,Lat,Lon,Mean Hs (m)
Near,54.2,0,1.2
Rough,54.2,0,2.0
Upper,55.5,0,1.2
Remote,59,0,1.2
"""


@pytest.fixture
def operations(tmp_path):
    def make(changes=None, **keys):
        changes = {"site.weather": {"mean_wave_m": 1.2}, "timeline.operating_years": 20, **(changes or {})}
        tree = {"format": 1, "kind": "operations", "model": SMALL_FARM, "set": changes, "lifetimes": 2, **keys}
        return write(tmp_path / "study.yaml", tree)

    return make


def test_the_bundled_study_opens_with_the_dinwoodie_base_case():
    first = json.loads(cli("run", ROOT / "studies" / "operations.yaml", "--set", "lifetimes=3", "--json").stdout)
    base = first["cases"][0]
    assert 0.80 < base["energy_availability"] < base["time_availability"] < 0.965
    assert 10e6 < base["cost_per_year"] < 26e6


def test_a_model_with_no_operations_takes_the_librarys_and_its_parts_add_up(operations):
    found = owopt.run(operations()).to_dict()
    assert found["fleet"] == {"technicians": 13, "vessels": {"crew_boat": 2, "field_support": 1, "heavy_lift": 1}}
    assert sum(cause["mean"] for cause in found["downtime"]) == approx(1 - found["time_availability"])
    assert sum(item["mean"] for item in found["costs"]) == approx(found["cost_per_year"])
    lost_mwh = sum(month["mean"] for month in found["lost_mwh"])
    cover = found["cover"]
    assert cover["exceedance"][0]["deductible_premium"] == approx(lost_mwh * cover["price_per_mwh"])
    boat = [month for month in found["access"] if month["vessel"] == "crew_boat"]
    assert boat[0]["workable"] < boat[6]["workable"] and boat[0]["wait_hours"] > boat[6]["wait_hours"]


def test_energy_agrees_with_the_valuations(operations, tmp_path):
    found = owopt.run(operations(lifetimes=6)).to_dict()
    potential_gwh = sum(month["mean"] for month in found["lost_mwh"]) / (1 - found["energy_availability"]) / 1000
    valued = json.loads(cli("evaluate", write(tmp_path / "farm.yaml", SMALL_FARM), "--json").stdout)
    assert potential_gwh == approx(valued["energy"]["after_wakes_gwh"], rel=0.03)


def test_each_site_is_served_by_its_nearest_port_and_a_stored_run_needs_no_table(operations, tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    found = json.loads(
        cli("run", operations(sites="sites.csv", ports=PORTS), "--json", "--out", tmp_path / "run").stdout
    )
    near, rough, upper, remote = found["sites"]
    assert [site["port"] for site in found["sites"]] == ["South", "South", "North", "North"]
    assert upper["port_km"] == approx(111.19 / 2, rel=1e-3)
    assert near["energy_availability"] > upper["energy_availability"] > rough["energy_availability"]
    assert near["large_loss_probability"] < rough["large_loss_probability"]
    assert near["cost_with_losses_per_mwh"] < rough["cost_with_losses_per_mwh"]
    assert not remote["feasible"] and "can never sail" in remote["reason"]
    assert "can never sail" in (tmp_path / "run/tables/sites.csv").read_text(encoding="utf-8")
    assert f"The cheapest site to serve is {near['name']}" in (tmp_path / "run/report.html").read_text(encoding="utf-8")
    (tmp_path / "sites.csv").unlink()
    again = json.loads(cli("run", next((tmp_path / "run").rglob("study.yaml")), "--json").stdout)
    assert again["sites"] == found["sites"]


def test_a_model_valued_from_the_simulation_gives_the_same_availability(operations):
    plain = owopt.run(operations()).to_dict()
    valued = owopt.run(operations({"operations.valuation": {"lifetimes": 2}})).to_dict()
    assert valued["time_availability"] == plain["time_availability"]
    assert valued["cover"]["price_per_mwh"] != plain["cover"]["price_per_mwh"]


def test_distances_follow_the_sphere():
    pole, east = (Port(name="", latitude_deg=north, longitude_deg=90) for north in (90, 0))
    assert great_circle_km(Port(name="", latitude_deg=0, longitude_deg=0), [pole, east]) == approx(10_007.5, rel=1e-4)


def test_a_users_own_failures_are_not_added_to_the_librarys_silently(operations):
    result = cli("run", operations({"operations.failures.gearbox": {"per_year": 0.1, "hours": 9, "technicians": 2}}))
    assert "added to the library's manual_reset" in " ".join(result.output.split())


@pytest.mark.parametrize(
    ("changes", "keys", "words"),
    [
        ({"site.weather": None}, {}, "site.weather: missing"),
        ({"operations.vessels.crew_boat.max_wave_m": 0}, {}, "can never sail"),
        ({"site.port_km": 300}, {}, "service_vessel"),
        ({}, {"sites": PORTS}, "together with ports"),
        ({}, {"sites": [{"name": "A", "latitude_deg": 0, "longitude_deg": 54}], "ports": PORTS}, "swapped"),
    ],
)
def test_bad_input_gets_a_message(operations, changes, keys, words):
    result = cli("run", operations(changes, **keys))
    assert result.exit_code == 2
    assert words in " ".join(result.output.split())


def test_sites_take_degrees_as_layouts_do_and_no_wind_column_is_lost(operations, tmp_path):
    text = "Name,Latitude (°N),Longitude (°W),Hs 50yr (m),Mean wind speed at 150 m (knots)\nA,54°30'N,.25 deg,9,18\n"
    (tmp_path / "sites.csv").write_text(text, encoding="utf-8")
    with pytest.raises(owopt.InputError, match="may be mean_wind_ms"):
        owopt.run(operations(sites="sites.csv", ports=PORTS))
    named = {"file": "sites.csv", "columns": {"mean_wind": "Mean wind speed at 150 m (knots)"}}
    (site,) = owopt.run(operations(sites=named, ports=PORTS)).to_dict()["sites"]
    assert (site["latitude_deg"], site["longitude_deg"], site["mean_wind_ms"]) == approx((54.5, -0.25, 9.26))
