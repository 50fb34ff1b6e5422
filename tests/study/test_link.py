import pytest

from fishmodels import InputError, Study
from fishmodels.study.link import from_query, to_query
from tests.records import study

EDITED = study({}, {"edits": [{"kind": "scale", "factor": 0.7}], "name": "Drier – é"}, seed=9)


def test_an_untouched_study_has_a_readable_link():
    query = {"species": "murray-cod", "reach": "gwydir"}
    assert to_query(Study(**query)) == query


def test_a_link_gives_back_its_study():
    assert from_query(to_query(EDITED))[0] == EDITED


def test_a_link_cut_short_anywhere_is_refused():
    query = to_query(EDITED)
    for length in range(len(query["study"])):
        with pytest.raises(InputError, match="damaged or cut short"):
            from_query({**query, "study": query["study"][:length]})
