import os
import pathlib

import numpy as np
import pytest
from scipy.spatial.transform import Rotation


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    for name in ("XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def data():
    if "TRIVOX_TEST_DATA" not in os.environ:
        pytest.skip("TRIVOX_TEST_DATA is not set")
    return pathlib.Path(os.environ["TRIVOX_TEST_DATA"])


@pytest.fixture
def oblique():
    """Turned, left-handed, and with three different spacings. The origin of LPS lies in the middle of 64 x 56 x 40."""
    affine = np.eye(4)
    affine[:3, :3] = Rotation.from_euler("xyz", [12, -7, 21], degrees=True).as_matrix() @ np.diag([-1.5, 1.7, 2.2])
    affine[:3, 3] = -affine[:3, :3] @ [31.5, 27.5, 19.5]
    return affine
