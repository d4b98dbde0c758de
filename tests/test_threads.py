"""Each case needs a fresh process, since a library reads its thread count once."""

import json
import os
import subprocess
import sys
from pathlib import Path

import joblib
import pytest

from ecgkit._runtime import threads

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
LIBRARIES = "import numpy, scipy.linalg, sklearn.ensemble"
COUNTS = """
import json, threading, threadpoolctl
def counts():
    found = threadpoolctl.threadpool_info()
    return {api: sorted({one["num_threads"] for one in found if one["user_api"] == api})
            for api in ("blas", "openmp")}
seen = [counts()]
other = threading.Thread(target=lambda: seen.append(counts()))
other.start(), other.join()
print(json.dumps(seen))
"""
JAX_WORK = """
import jax, pathlib, time
square = jax.numpy.ones((1000, 1000))
(square @ square).block_until_ready()
wall, cpu = time.perf_counter(), time.process_time()
for _ in range(5):
    (square @ square).block_until_ready()
cores = (time.process_time() - cpu) / (time.perf_counter() - wall)
names = [path.read_text() for path in pathlib.Path("/proc/self/task").glob("*/comm")]
print([sum("XLAEigen" in name for name in names), cores])
"""
two_cores = pytest.mark.skipif(joblib.cpu_count() < 2, reason="needs two cores")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs OpenBLAS and /proc")


def printed(*lines, **settings):
    unset = {*threads.VARIABLES.values(), "NPROC"}
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    command = [sys.executable, "-c", "\n".join(lines)]
    return json.loads(subprocess.check_output(command, env=environment | settings))


@linux
@two_cores
def test_left_alone_the_libraries_take_every_core():
    for counts in printed(LIBRARIES, COUNTS):
        assert min(counts["blas"] + counts["openmp"]) >= 2


@linux
@pytest.mark.parametrize("first", ["", "import numpy", LIBRARIES])
def test_one_thread_whatever_was_imported_first_and_in_every_thread(first):
    assert printed(first, "import ecgkit", LIBRARIES, COUNTS) == [{"blas": [1], "openmp": [1]}] * 2


@linux
@two_cores
@pytest.mark.parametrize(
    ("first", "settings", "blas", "openmp"),
    [
        ("", {"OMP_NUM_THREADS": "2"}, 2, 2),
        (LIBRARIES, {"OMP_NUM_THREADS": "2,1"}, 2, 2),
        (LIBRARIES, {"OPENBLAS_NUM_THREADS": "2"}, 2, 1),
        ("", {"OMP_NUM_THREADS": "many"}, 1, 1),
    ],
)
def test_the_users_setting_holds(first, settings, blas, openmp):
    seen = printed(first, "import ecgkit", LIBRARIES, COUNTS, **settings)
    assert seen == [{"blas": [blas], "openmp": [openmp]}] * 2


@linux
def test_jax_computes_on_one_core_though_keras_was_imported_first():
    pool, cores = printed("import keras, ecgkit", JAX_WORK, KERAS_BACKEND="jax")
    assert pool == 1
    assert cores < 1.3


@linux
@pytest.mark.parametrize("variable", ["OMP_NUM_THREADS", "NPROC"])
def test_jax_follows_the_users_setting(variable):
    assert printed("import ecgkit", JAX_WORK, **{variable: "3"})[0] == 3


@linux
def test_all_cores_means_those_that_the_process_may_use():
    held = "import os; os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})"
    assert printed(held, "import ecgkit, joblib; print(joblib.effective_n_jobs(-1))") == 1


def test_choosing_loads_no_library():
    heavy = "{'numpy', 'jax', 'keras', 'matplotlib', 'joblib', 'threadpoolctl'}"
    assert printed(f"import ecgkit, sys; print(len({heavy} & set(sys.modules)))") == 0


def test_the_test_runner_passes_on_only_the_users_counts():
    runner = f"""
import json, runpy, subprocess, sys
given = []
subprocess.call = lambda command, cwd, env: given.append(env) or 0
sys.argv[1:], sys.stdout = ["lint"], sys.stderr
runpy.run_path({str(ROOT / "tools/run_tests.py")!r})["main"]()
print(json.dumps([name for name in given[0] if name.endswith(("_THREADS", "NPROC"))]),
      file=sys.__stdout__)
"""
    assert printed(runner, MKL_NUM_THREADS="2", ECGKIT_DATA="simulated") == ["MKL_NUM_THREADS"]
