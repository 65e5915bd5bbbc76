import pytest
from harness import EDGES, PENTAGONS, mmsm


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def histories(tmp_path_factory):
    """All 56 pentagon runs, tracked."""
    folder = tmp_path_factory.mktemp("histories")
    mmsm("track", PENTAGONS / "runs.csv", "--bond", 4, 4, 0.3, "-o", folder)
    return folder


@pytest.fixture(scope="session")
def model(histories, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "all.mmm"
    mmsm("build", histories, "--bins", EDGES, "-o", path)
    return path
