"""A solve must not disturb forking, or the end of the interpreter."""

import os
import subprocess
import sys

import pytest

START = """import bsda, multiprocessing, numpy, threading, time
def solve(n, **options):
    hops = 0.01j * (numpy.eye(n, k=1) - numpy.eye(n, k=-1))
    return bsda.solve(numpy.diag(1.0 + numpy.arange(n)) + hops, numpy.full((n, n), 1e-4), **options).w[0]
def beside(task):
    threading.Thread(target=lambda: [task() for _ in range(10**6)], daemon=True).start()
    time.sleep(0.2)
"""


def run(program):
    environment = {**os.environ, "OMP_NUM_THREADS": "2"}
    return subprocess.run([sys.executable, "-c", START + program], env=environment, timeout=120, check=False).returncode


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_pool_that_is_forked_after_a_threaded_solve_works():
    program = """w = solve(500)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert numpy.allclose(pool.map(solve, [500] * 2), w)"""
    assert run(program) == 0


@pytest.mark.parametrize("task", ["solve(20)", "solve(300)", "solve(20, callback=lambda step: time.sleep(0.001))"])
def test_the_interpreter_may_end_while_a_daemon_thread_solves(task):
    assert run(f"beside(lambda: {task})\nraise SystemExit(3)") == 3
