import numpy as np
import pytest

from fishmodels.flows.reading import read_record


def tab(user, name):
    user.page.get_by_role("tab", name=name).click()
    return user.settle()


def click(user, name):
    user.main.get_by_role("button", name=name).click()
    return user.settle()


def downloaded(user):
    with user.page.expect_download() as download:
        user.main.get_by_role("button", name="Download its daily flows").click()
    name = download.value.suggested_filename
    return name, read_record(download.value.path().read_bytes(), name)


def test_a_built_scenario_downloads_as_illustrative_and_reaches_the_comparison(user):
    tab(user.visit("flows"), "Scenario builder").choose("First edit", "Scale flows")
    before, after = (trace["y"] for trace in user.traces("edit"))
    assert after == pytest.approx(0.8 * np.array(before), abs=0.01)

    name, record = downloaded(click(user, "Create the scenario"))
    assert name == "my-scenario-illustrative.csv"
    assert all("illustrative" in series.name for series in record.series)
    assert record.pick("flow").values.mean() == pytest.approx(0.8 * 8156, rel=0.01)
    assert "My scenario" in user.sidebar.inner_text()


def test_a_file_from_the_year_105_is_corrected_charted_and_kept_as_text(user, tmp_path):
    heading = "<i>Weir</i> **flow**"
    dates = np.datetime_as_string(np.datetime64("0105-07-01") + np.arange(730))
    (tmp_path / "model.csv").write_text(f"Date,{heading}\n" + "".join(f"{d},50\n" for d in dates))
    user.visit("flows?flows-tab=Your+files").upload(tmp_path / "model.csv")
    assert "far from the usual" in user.text()
    assert heading in user.text("chart-record")

    click(user.choose("Unit", "m³/s"), "Use as the baseline")
    (trace,) = tab(user, "Hydrographs").traces("hydrograph")
    assert (trace["x"][0], set(trace["y"])) == ("0105-07-01", {4320})
    assert "106" in user.page.locator(".st-key-chart-hydrograph .xaxislayer-above").text_content()
