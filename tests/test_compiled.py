"""Compiled code gives the same bits for any processor, and its cache is neither stale nor required."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from eegrepro.compiled import compiled, dot, weighted_dot

from helpers import ROOT

SOLVERS = """
import hashlib, numpy as np
from eegrepro import datasets, evaluation, models, networks
rng = np.random.default_rng(0)
X, y = rng.random((150, 200)), np.arange(150) % 2
split = evaluation.Split("", np.arange(120), np.arange(120, 150))
results = [evaluation.selection_sweep(split, X, y, "L1", [0.2, 1]), models.logistic_path(X, y, 8)[1]]
results.append(networks.fit_mvar(datasets.simulate_network(6, 300)[0], 2, "lapps"))
assert all(each.any() for each in results)
print([hashlib.sha256(each.tobytes()).hexdigest() for each in results])
"""


def python(code, **variables):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | variables, capture_output=True, text=True, cwd="/"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@compiled()
def sums(a, b):
    return dot(a, b), weighted_dot(a, b, b)


@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_sums_of_every_length(rng, kind):
    for length in range(150):
        a, b = rng.integers(-9, 9, (2, length)).astype(kind)
        assert sums(a, b) == (a @ b, a @ b**2)


def test_the_solvers_give_the_same_bits_when_compiled_for_another_processor():
    assert python(SOLVERS, NUMBA_CPU_NAME="generic") == python(SOLVERS)


def test_an_edit_to_a_helper_in_another_file_takes_effect(tmp_path):
    start = "from eegrepro.compiled import compiled\n"
    (tmp_path / "outer.py").write_text(f"{start}from inner import helper\n@compiled()\ndef value(): return helper()\n")
    for number in (1, 22):
        (tmp_path / "inner.py").write_text(f"{start}@compiled()\ndef helper(): return {number}\n")
        assert int(python("import outer; print(outer.value())", PYTHONPATH=str(tmp_path))) == number
    assert list(tmp_path.glob("__pycache__/outer*.nbi"))


def test_a_function_awaits_compiling_until_it_is_kept(tmp_path):
    (tmp_path / "new.py").write_text("from eegrepro.compiled import *\n@compiled()\ndef value(): return 1\n")
    code = "from new import *; print(awaits_compiling(value), value(), awaits_compiling(value))"
    assert python(code, PYTHONPATH=str(tmp_path)).split() == ["True", "1", "False"]


def test_processes_that_start_together_compile_once(tmp_path):
    (tmp_path / "slow.py").write_text(
        "import numpy as np\nfrom eegrepro.compiled import compiled\n"
        "@compiled()\ndef value(): return np.unique(np.ones(3)).sum()\n"
    )
    code = "import slow; assert slow.value() == 1; print(len(slow.value.stats.cache_misses))"
    with ThreadPoolExecutor(2) as pool:
        misses = pool.map(lambda _: int(python(code, PYTHONPATH=str(tmp_path))), range(2))
    assert sorted(misses) == [0, 1]


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_process_forked_after_the_import_can_compile():
    code = (
        "import multiprocessing\nfrom eegrepro.models import half_threshold\n"
        "def work(w): return half_threshold(w, 1.0)\n"
        "print(multiprocessing.get_context('fork').Pool(1).apply(work, [1.0]))"
    )
    assert float(python(code)) == pytest.approx(0.7015, abs=1e-4)


def test_an_install_with_nowhere_to_write_imports_and_computes(tmp_path):
    copy = shutil.copytree(ROOT / "eegrepro", tmp_path / "eegrepro", ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [copy, *copy.rglob("*/")]:
        (folder / "__pycache__").touch()  # a file in its place stops even the superuser
    (blocked := tmp_path / "file").touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "NUMBA_CACHE_DIR"], str(blocked / "home"))
    code = "import eegrepro.runs.run, eegrepro.models as m; print(m.__file__, m.half_threshold(1.0, 1.0))"
    file, value = python(code, PYTHONPATH=str(tmp_path), **homes).split()
    assert file.startswith(str(tmp_path))
    assert float(value) == pytest.approx(0.7015, abs=1e-4)
    assert np.size(list(tmp_path.rglob("*.nbi"))) == 0
