import tomllib

import numpy as np
import pytest

import fishmodels
from fishmodels import InputError, Study
from fishmodels.study.document import FORMAT, keys_of, parse, to_toml
from tests.records import csv, days, study, wavy
from tests.support import ROOT

HEAD = 'format = 1\nspecies = "murray-cod"\n'
ONE = HEAD + '[[scenario]]\nname = "A"\n'
DATES = days(2001, 6)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "replicate = 5", 'no key "replicate". Did you mean "replicates"'),
        ('speces = "carp"', 'Did you mean "species"'),
        ('species = "cod"', "murray-cod"),
        ("", "species is missing"),
        (HEAD + 'reach = "lachlann"', 'Did you mean "lachlan"'),
        (HEAD + "replicates = 0", "replicates must be greater than or equal to 2, not 0"),
        (HEAD + "years = true", "years must be a whole number"),
        (HEAD + "window = [5, 99]", "from 1 to 45, not 5 to 99"),
        (HEAD + "replicates = 100000\nyears = 1000", "the limit is 200,000,000"),
        (HEAD + "[parameters]\nslot_minimum = 900", "above the largest"),
        (ONE + 'flow = { file = "a", colum = "b" }', 'scenario 1, flow: .*Did you mean "column"'),
        (ONE + 'flow = "a.csv"', "scenario 1, flow must be a table"),
        (ONE + "flow = {}", "Give a file or an example"),
        (ONE + 'edits = [{ kind = "scal" }]', 'Did you mean "scale"'),
        (ONE + 'edits = [{ kind = "scale", facter = 2 }]', 'edit 1.*Did you mean "factor"'),
        (ONE + 'compare_with = "B"', "compare_with names no scenario"),
        (ONE + 'flows = { "1" = { file = "a" } }', 'reads no gauge "1"'),
        (ONE + "parameters = { egg_survival = 2 }", 'Scenario "A": Egg survival'),
        (ONE + '[[scenario]]\nname = "A"', 'Two scenarios are named "A"'),
        (ONE + 'flow = { file = "C:\\Users\\a.csv" }', "line 5.*forward slashes"),
        ("species = “carp”", "straight quotation marks"),
        ('format = 2\nspecies = "murray-cod"\nnew = 1', "later version of fishmodels"),
        (HEAD + '[files.a]\nsha256 = "0"\nzlib_base64 = "AAAA"', "files, a: .*damaged"),
    ],
)
def test_a_bad_study_names_the_file_the_place_and_the_cause(text, words):
    with pytest.raises(InputError, match=f"^mine.toml.*{words}"):
        parse(text.encode(), "mine.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_study_as_windows_saves_it(encoding):
    text = (HEAD + '[[scenario]]\nname = "Drier – 1.5 °C"\n').replace("\n", "\r\n")
    assert parse(text.encode(encoding), "s").scenarios[0].name == "Drier – 1.5 °C"


def test_a_saved_study_carries_its_data(tmp_path):
    (tmp_path / "q.csv").write_bytes(csv(DATES, Flow=wavy(DATES)))
    (tmp_path / "s.toml").write_text(
        HEAD + 'replicates = 16\n[[scenario]]\nname = "=A \\"<b>"\nflow = { file = "q.csv" }\n'
        '[[scenario]]\nname = "B"\nedits = [{ kind = "scale", factor = 0.7 }]\n'
    )
    first = Study.load(tmp_path / "s.toml")
    first.save(tmp_path / "whole.toml")
    (tmp_path / "q.csv").unlink()
    second = Study.load(tmp_path / "whole.toml")
    assert second == first
    assert fishmodels.run(second).to_dict() == fishmodels.run(first).to_dict()


def test_a_cut_short_study_never_runs_on_part_of_its_data():
    whole = to_toml(study({"flow": {"file": "q"}}, files={"q": csv(DATES, Flow=wavy(DATES))}))
    lines = whole.splitlines()
    for damaged in (whole[: len(whole) // 2], "\n".join(lines[:30] + lines[31:])):
        with pytest.raises(InputError, match="damaged"):
            parse(damaged.encode(), "s")


def test_a_study_cannot_be_changed_in_place():
    original = study({})
    with pytest.raises(ValueError, match="frozen"):
        original.seed = 2
    assert (original.replace(seed=2).seed, original.seed) == (2, 1)


@pytest.mark.parametrize("path", sorted(ROOT.glob("data/studies/*.toml")))
def test_example_studies_run(path):
    result = fishmodels.run(Study.load(path).replace(replicates=8))
    assert (result.summary["value"] >= 0).all()
    assert "illustrative" in result.warnings[0]


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_study_saved_in_each_format_opens_whole(version):
    path = ROOT / "tests" / "samples" / f"format-{version}.toml"
    saved, opened = tomllib.loads(path.read_text()), Study.load(path)
    files = saved.pop("files")
    assert keys_of(opened) == saved
    assert fishmodels.run(opened).to_dict()["provenance"]["inputs"] == {
        name: packed["sha256"] for name, packed in files.items()
    }


def test_python_values_are_taken_as_their_plain_kin(tmp_path):
    given = Study(
        species="murray-cod",
        seed=np.int64(3),
        parameters={"blackwater_years": range(2, 4)},
        scenario=[{"name": "A", "flow": {"file": tmp_path / "q.csv"}}],
    )
    assert parse(to_toml(given).encode(), "study.toml") == given
    assert given.parameters["blackwater_years"] == (2, 3)


def test_a_scenario_can_be_added_to_the_end_of_a_saved_study():
    text = to_toml(study({}, window=[5, 9]))
    assert "window = [5, 9]" in text
    added = parse(f'{text}\n[[scenario]]\nname\u00a0= "More"\n'.encode(), "study.toml")
    assert [each.name for each in added.scenarios] == ["A", "More"]


def test_a_scenario_cannot_be_compared_with_itself():
    with pytest.raises(InputError, match="must name another scenario"):
        study({}, {"compare_with": "B"})
