"""Every species can open both pages."""

import pytest
from streamlit.testing.v1 import AppTest

from fishmodels import Study
from fishmodels.species import all_species
from fishmodels.ui.workspace import Workspace
from tests.support import ROOT


@pytest.mark.parametrize("species", all_species())
@pytest.mark.parametrize(
    ("page", "button"),
    [("plan", "Find the best deliveries"), ("sensitivity", "Test the conclusion")],
)
def test_a_page_opens_ready_to_run(species, page, button):

    app = AppTest.from_file(ROOT / "pages" / f"{page}.py", default_timeout=120)
    linked = {"dry_spell_link": True} if species == "pygmy-perch" else {}
    app.session_state["workspace"] = Workspace(Study(species=species, parameters=linked))
    app.run()
    assert not app.exception and not app.error
    assert button in [each.label for each in app.button]


def test_a_model_that_ignores_flow_says_how_to_change_that_instead_of_planning():
    study = Study(species="pygmy-perch")
    app = AppTest.from_file(ROOT / "pages" / "plan.py", default_timeout=120)
    app.session_state["workspace"] = Workspace(study)
    app.run()
    assert "Turn on" in app.info[0].value and len(app.button) == 1
    assert "Find the best deliveries" in [each.label for each in app.button[0].click().run().button]
