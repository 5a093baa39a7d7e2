"""A sweep on a cluster that is at fault. The cluster runs on this machine, with one worker in its own process."""

import csv
import sys
from pathlib import Path

import pytest

import texsynth as ts
from texsynth.cli import main
from texsynth.sweeps.folder import SweepFolder

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.xdist_group("cluster")  # which is started once

LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture(scope="module")
def cluster():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(ts.__file__).parents[1]))
        with distributed.LocalCluster(n_workers=1, **LOCAL) as cluster:
            yield cluster


@pytest.fixture
def sweep(tmp_path, capsys):
    """Returns what the sweep printed, and how many cells its table names."""

    def run(cluster, code, wait=30):
        line = f"sweep quilting pebbles --size 16 --vary seed=1:3 --workers 1 --wait {wait}"
        assert main([*line.split(), "-o", str(tmp_path), "--scheduler", cluster.scheduler_address]) == code
        rows = list(csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines()))
        assert len(rows) == 3 and all((tmp_path / row["file"]).is_file() or row["note"] for row in rows)
        return "".join(capsys.readouterr()), sum(bool(row["file"]) for row in rows)

    return run


def after_the_first_cell(patch, action):
    record = SweepFolder.record

    def record_and_act(folder, *cell):
        record(folder, *cell)
        if len(folder.outcomes) == 1:
            action()

    patch.setattr(SweepFolder, "record", record_and_act)


def test_no_workers(sweep):
    with distributed.LocalCluster(n_workers=0, **LOCAL) as empty:
        said, made = sweep(empty, code=1, wait=1)
    assert "no workers for 1 s" in said and "--wait" in said and made == 0


def test_a_lost_scheduler(sweep, cluster, monkeypatch):
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOCAL) as doomed:
        after_the_first_cell(monkeypatch, doomed.close)
        said, made = sweep(doomed, code=1, wait=2)
    assert "was lost" in said and made == 1
    said, made = sweep(cluster, code=0)
    assert "1 of 3 cells are there" in said and made == 3


@pytest.mark.parametrize("fault", ["lacks texsynth", "has version 0.0.1"])
def test_a_worker_that_turns_unfit_is_named_and_the_sweep_resumes(sweep, cluster, monkeypatch, fault):
    def spoil():
        sys.spoilt = patch = pytest.MonkeyPatch()
        if fault == "lacks texsynth":
            for name in [each for each in sys.modules if each.startswith("texsynth")]:
                patch.delitem(sys.modules, name)
            patch.setattr(sys, "meta_path", [])  # nothing more can be found
        else:
            patch.setattr("texsynth.sweeps.cluster._VERSION", "0.0.1")

    with distributed.Client(cluster, set_as_default=False) as client:
        after_the_first_cell(monkeypatch, lambda: client.run(spoil))
        said, made = sweep(cluster, code=1)
        (worker,) = client.run(lambda: sys.spoilt.undo())
    assert f"{worker} {fault}" in said and made == 1
    assert sweep(cluster, code=0)[1] == 3
