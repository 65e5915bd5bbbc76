import pytest
from harness import EDGES, PENTAGONS, mmsm
from reactions import shell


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


@pytest.fixture(scope="session")
def energies(tmp_path_factory):
    """Histories of the shell of 16, five runs at each of three energies."""
    folder = tmp_path_factory.mktemp("energies")
    rows = ["path,volume,Energy"]
    for energy in [2.0, 2.8, 3.6] * 5:
        shell(energy).simulate(folder / f"{energy}-{len(rows)}.csv", [300], 200, len(rows))
        rows.append(f"{energy}-{len(rows)}.csv,300,{energy}")
    (folder / "runs.txt").write_text("\n".join(rows) + "\n")
    mmsm("track", folder / "runs.txt", "-o", folder / "histories")
    return folder / "histories"


@pytest.fixture(scope="session")
def varied(energies):
    mmsm("build", energies, "--vary", "energy", "-o", energies.parent / "varied.mmm")
    return energies.parent / "varied.mmm"
