"""Ctrl-C, kill -9 of each process of a run, a second run on the same folder, and limits."""

import os
import signal
import time

import psutil
import pytest

# While the file `hold` exists, the elimination writes half a file, starts a child, and waits.
HOLD = """

_join_cells = join_cells


def join_cells(**keywords):
    import os, subprocess
    from eigenvariety.formats.files import write_atomic

    hold = Path(os.environ["HOLD"])
    if hold.exists():
        keywords["variety"].write_text("{")
        _log.info("degree 7, basis size 42")
        ballast = b"x" * int(hold.read_text() or 0)
        child = subprocess.Popen(["sleep", "300"])
        write_atomic(hold.with_name("held"), str(child.pid))
        child.wait()
        os._exit(1)
    return _join_cells(**keywords)
"""
# The generation, two cells, and the five jobs that need the cells but not their union.
JOBS_BESIDE = 8
AFTER_HOLD = {"eliminate", "certify_cells", "digests", "provenance", "page"}


@pytest.fixture
def held(clone):
    clone.append("pipeline/eigenvariety/studies/elimination/cells.py", HOLD)
    clone.append("config.yaml", "    method: cells\n")
    clone.env["HOLD"] = str(clone.root / "hold")
    (clone.root / "hold").touch()
    return clone


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def start_until_held(clone, plain=False):
    """The run, and its processes by role, once the elimination hangs."""
    marker = clone.root / "held"
    marker.unlink(missing_ok=True)
    run = clone.start(plain=plain)
    wait_for(lambda: marker.exists() or run.poll() is not None)
    assert run.poll() is None, run.communicate()
    wait_for(lambda: len(list((clone.results / ".work/receipts/small").iterdir())) == JOBS_BESIDE)
    child = psutil.Process(int(marker.read_text()))
    roles = dict(zip(("worker", "runner", "server", "snakemake"), child.parents(), strict=False))
    wait_for(lambda: len(roles["snakemake"].children()) == 2)
    (client,) = set(roles["snakemake"].children()) - {roles["server"]}
    return run, roles | {"child": child, "client": client, "command": psutil.Process(run.pid)}


def assert_stopped_cleanly(clone, run):
    stderr = run.communicate(timeout=60)[1]
    assert run.returncode != 0
    wait_for(lambda: not clone.processes())
    assert not (clone.results / "small" / "E.json").exists()
    return stderr


def assert_resumes(clone, plain=False):
    (clone.root / "hold").unlink()
    assert clone.run(plain=plain).jobs == AFTER_HOLD
    assert clone.read("small/components.json")["components"]
    assert not list((clone.results / ".work" / "staging").iterdir())


@pytest.mark.sweep
def test_killing_any_process_leaves_none_and_the_run_resumes(held):
    for role in ("command", "snakemake", "server", "client", "runner", "worker", "child"):
        run, roles = start_until_held(held)
        roles[role].kill()
        assert "Traceback" not in assert_stopped_cleanly(held, run), role
    assert_resumes(held)


def test_ctrl_c(held):
    run, _ = start_until_held(held)
    os.killpg(run.pid, signal.SIGINT)
    assert assert_stopped_cleanly(held, run) == "eigenvariety: interrupted\n"
    assert run.returncode == 130
    assert_resumes(held)


def test_plain_snakemake_resumes_without_unlocking(held):
    run, _ = start_until_held(held, plain=True)
    os.killpg(run.pid, signal.SIGINT)
    assert_stopped_cleanly(held, run)
    run, _ = start_until_held(held, plain=True)
    run.kill()
    assert_stopped_cleanly(held, run)
    assert_resumes(held, plain=True)


def test_a_second_run_on_the_same_folder_is_refused(held):
    first, _ = start_until_held(held)
    for plain in (False, True):
        second = held.run(plain=plain, exit_code=2)
        assert f"another run (process {first.pid})" in second.stderr
    assert first.poll() is None
    os.killpg(first.pid, signal.SIGKILL)
    assert_stopped_cleanly(held, first)
    assert_resumes(held)


def test_limits_stop_a_job_and_say_how_far_it_got(held):
    held.append("config.yaml", "    limits: {eliminate: {time: 4 s, memory: 300 MiB}}\n")
    run = held.run(exit_code=3)
    assert "small/eliminate: 2 s, degree 7, basis size 42" in run.stdout
    for part in ("time limit of 4 s", "as far as: degree 7", "kept: cell-c1-d0", "smaller ansatz"):
        assert part in run.stderr
    wait_for(lambda: not held.processes())
    (held.root / "hold").write_text(str(400 << 20))
    assert "memory limit of 300 MiB" in held.run(exit_code=3).stderr
    assert_resumes(held)
