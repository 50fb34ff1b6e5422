import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def missing(what):
    """Skip for want of something on a developer's machine; in CI that is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


@pytest.fixture(scope="session")
def shared():
    """The folder of real agency files, which the project may not redistribute."""
    folder = os.environ.get("FISHMODELS_TEST_FILES")
    if not folder or not Path(folder).is_dir():
        missing("FISHMODELS_TEST_FILES does not name the folder of real files")
    return Path(folder).resolve()
