import pytest

from fishmodels import InputError
from fishmodels.study.rivers import rivers_of
from fishmodels.ui import catalogue
from fishmodels.ui.workspace import Workspace
from tests.records import csv, days, study, wavy

DATES = days(2001, 5)
TWO = csv(DATES, gauged_flow=wavy(DATES), modelled_flow=wavy(DATES, 6000))


@pytest.fixture
def workspace():
    work = Workspace()
    work.add_file("two.csv", TWO)
    offered = catalogue.scenarios(work)
    work.choose([offered["gauged_flow"], offered["modelled_flow"]])
    return work


def names(work):
    return [scenario.name for scenario in work.study.scenarios]


def test_one_rivers_flows_do_not_follow_the_user_to_another(workspace):
    workspace.set_parameters(egg_survival=0.3, average_females=5000)
    workspace.go_to(reach="gwydir")
    assert names(workspace)[0] == "With environmental water"
    assert workspace.study.parameters == {"egg_survival": 0.3}
    workspace.go_to(reach="lower-murray")
    assert names(workspace) == ["gauged_flow", "modelled_flow"]


def test_a_second_file_of_the_same_name_does_not_replace_the_first(workspace):
    assert workspace.add_file("two.csv", TWO) == "two.csv"
    assert workspace.add_file("two.csv", csv(DATES, Flow=wavy(DATES))) != "two.csv"
    assert workspace.files["two.csv"].data == TWO


def test_opening_a_study_does_not_replace_an_upload_of_the_same_name(workspace):
    theirs = csv(DATES, Flow=wavy(DATES, 3000))
    workspace.use(study({"flow": {"file": "two.csv"}}, files={"two.csv": theirs}))
    assert {each.data for each in workspace.files.values()} == {TWO, theirs}
    flow = rivers_of(workspace.study).by_scenario[0]["A4260903"].flow
    assert flow.daily == pytest.approx(wavy(DATES, 3000), abs=0.01)


def test_a_new_baseline_leaves_an_inherited_flow_as_it_was():
    work = Workspace()
    work.use(study({"flow": {"example": "drier"}}, {}, {"flow": {"example": "with-water"}}))
    work.choose(list(work.study.scenarios[::-1]))
    assert [s.flow.example for s in work.study.scenarios] == ["with-water", "drier", "drier"]


def test_a_study_cannot_name_a_file_on_the_server(workspace, tmp_path, monkeypatch):
    (tmp_path / "library").mkdir()
    (tmp_path / "private.csv").write_bytes(TWO)
    monkeypatch.setenv("FISHMODELS_LIBRARY", str(tmp_path / "library"))
    monkeypatch.chdir(tmp_path)
    for name in (str(tmp_path / "private.csv"), "private.csv", "../private.csv"):
        with pytest.raises(InputError, match="neither uploaded nor in the library"):
            workspace.use(study({"flow": {"file": name}}))
    assert names(workspace) == ["gauged_flow", "modelled_flow"]


def test_a_desk_study_finds_its_file_among_the_uploads(workspace):
    workspace.use(study({"flow": {"file": "C:\\flows\\two.csv", "column": "gauged_flow"}}))
    assert len(rivers_of(workspace.study).years) == 5


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"replicates": 10_001}, "up to 10,000 replicates"),
        ({"years": 201}, "up to 200 years"),
        ({"scenarios": [{"name": str(n)} for n in range(25)]}, "up to 24 scenarios"),
    ],
)
def test_limits(workspace, keys, words):
    before = workspace.study
    with pytest.raises(InputError, match=words):
        workspace.change(**keys)
    assert workspace.study is before


def test_a_file_in_use_stays(workspace):
    with pytest.raises(InputError, match="in use"):
        workspace.remove_file("two.csv")
    workspace.choose([catalogue.scenarios(workspace)["Drier climate"]])
    workspace.remove_file("two.csv")
    assert "gauged_flow" not in catalogue.scenarios(workspace)
