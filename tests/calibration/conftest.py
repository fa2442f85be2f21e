import pytest

import kcal


@pytest.fixture(scope="session")
def ibeam(tmp_path_factory):
    """The default I-beam calibration and its folder."""
    folder = tmp_path_factory.mktemp("ibeam")
    return kcal.calibrate("ibeam", out=folder), folder
