import fishmodels


def test_the_note_on_the_real_lock_1_record_is_still_true(shared):
    flows = str(shared / "records" / "lower_murray_observed_and_no_cew.csv")
    temperature = {"file": str(shared / "records" / "lower_murray_lock1_temperature.csv")}
    observed = {"flow": {"file": flows, "column": "Lock1_Observed"}, "temperature": temperature}
    without = {"flow": {"file": flows, "column": "Lock1_NoCEWO"}}
    scenarios = [{"name": "With", **observed}, {"name": "Without", **without}]
    study = fishmodels.Study(species="murray-cod", replicates=256, scenario=scenarios)
    result = fishmodels.run(study).to_dict()
    assert -5 < result["scenarios"][1]["change"]["expected_mean"]["percent"] < 0
    assert "flow variability" in result["findings"][0]
