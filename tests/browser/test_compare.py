import re

import pytest
from playwright.sync_api import expect

from tests.records import csv, days, wavy

LOCK_1 = """
species = "murray-cod"
reach = "lower-murray"
parameters = {{ egg_survival = {eggs} }}
[[scenario]]
name = "Lock1_Observed"
flow = {{ file = '{flow}', column = "Lock1_Observed" }}
temperature = {{ file = '{temperature}' }}
[[scenario]]
name = "Lock1_NoCEWO"
flow = {{ file = '{flow}', column = "Lock1_NoCEWO" }}
"""


def test_a_manager_learns_what_environmental_water_did_at_lock_1(user, shared, cli, tmp_path):
    flow = shared / "records" / "lower_murray_observed_and_no_cew.csv"
    temperature = shared / "records" / "lower_murray_lock1_temperature.csv"

    def agrees_with_the_command_line(eggs):
        path = tmp_path / "lock1.toml"
        path.write_text(LOCK_1.format(eggs=eggs, flow=flow, temperature=temperature))
        result = cli("run", path, "--json").json()
        for scenario in result["scenarios"]:
            expect(user.page.locator(".st-key-chart-emps")).to_contain_text(
                f"{scenario['expected_mean']:,.0f}"
            )
        assert " ".join(user.text("finding").split()) == result["findings"][0]
        for series in ("adults", "recruits"):
            drawn = [trace["y"] for trace in user.traces(series)[-2:]]
            assert drawn == [scenario[series]["mean"] for scenario in result["scenarios"]]
        return result["scenarios"][1]

    user.visit()
    assert "Murray cod" in user.text("finding")
    assert "Illustrative flows" in user.text("chart-adults")

    user.choose("Reach", "Gwydir").choose("Reach", "Lower Murray").upload(flow, temperature)
    user.choose("Scenarios", "Lock1_Observed").choose("Scenarios", "Lock1_NoCEWO")
    without = agrees_with_the_command_line(0.5)
    # An independent implementation of the same forms found about 3%.
    assert without["change"]["expected_mean"]["percent"] == pytest.approx(-3, abs=0.7)
    assert "both gain and loss" in user.text("finding")
    assert "flow variability" in user.text("finding")
    assert "llustrative" not in user.text()

    user.sidebar.get_by_role("slider", name="Egg survival").press("ArrowLeft")
    expect(user.page.locator(".st-key-control-egg_survival")).to_contain_text("changed")
    user.settle()
    assert agrees_with_the_command_line(0.49)["expected_mean"] < without["expected_mean"]

    user.sidebar.get_by_role("button", name="Reset").click()
    user.settle()
    agrees_with_the_command_line(0.5)


def test_a_bad_file_is_explained_and_a_name_stays_text(user, tmp_path):
    name = "flow <b>a</b> *b* :red[h] $d$ www.example.org :smile: a->b j@example.org `k` &amp;"
    dates = days(2001, 5)
    (tmp_path / "odd.csv").write_bytes(csv(dates, Flow=wavy(dates), **{name: wavy(dates, 7000)}))
    (tmp_path / "notes.csv").write_text("Just some notes\nabout the river\n")

    before = user.visit().text("finding")
    user.upload(tmp_path / "notes.csv", tmp_path / "odd.csv")
    assert "notes.csv" in user.text("messages")
    assert user.text("finding") == before

    user.choose("Scenarios", "Flow").choose("Scenarios", name)
    assert name in user.text("finding")
    assert user.page.locator(".st-key-finding").locator("a, b, em, code").count() == 0
    expect(user.page.locator(".st-key-chart-adults")).to_contain_text(re.compile(r"<b>a</b> \*b"))
