"""The cache may compute too much, and never gives an old result."""

import importlib
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import SVC

from eegrepro import datasets, evaluation
from eegrepro.runs import sources
from eegrepro.runs.cache import Cache
from eegrepro.runs.fingerprint import Fingerprints
from eegrepro.study import Study


def fingerprint(thing):
    return Fingerprints()(thing)


def notebook(source):
    exec(source, namespace := {"__name__": "__main__"})
    return namespace


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write a file of a module that can be imported, and forget such modules afterwards."""
    (root := tmp_path / "code").mkdir()
    monkeypatch.syspath_prepend(root)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def write(name, text):
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
        importlib.invalidate_caches()

    yield write
    for name in [name for name in sys.modules if name.startswith("lab")]:
        del sys.modules[name]


def test_a_damaged_or_misplaced_entry_is_a_miss(tmp_path):
    cache = Cache(tmp_path)
    cache["a"] = [1, 2]
    assert cache["a"] == [1, 2]
    whole = (tmp_path / "a").read_bytes()
    for key, content in [("a", whole[:-1]), ("a", b""), ("a", whole[:-3] + b"\x03" + whole[-2:]), ("b", whole)]:
        (tmp_path / key).write_bytes(content)
        with pytest.raises(KeyError):
            cache[key]


@pytest.mark.parametrize(
    "source",
    [
        "k = 1\ndef g(): return [k for _ in 'ab']\ndef f(x): return x + g()[0]",
        "def f(x, *, k=1): return x + k",
        "def make(k): return lambda: k\nf = make(1)",
        "class K:\n    def get(self): return 1\ndef f(): return K().get()",
        "class K:\n    @property\n    def v(self): return 1\nk = K()\ndef f(): return k.v",
        "import functools\nclass K:\n    @functools.cached_property\n    def v(self): return 1\nf = K()",
        "import dataclasses\n@dataclasses.dataclass(slots=True)\nclass K:\n    k: int\nf = K(1)",
        "import enum\nclass K(enum.Enum):\n    a = 1\nf = K.a",
        "import functools\n@functools.cache\ndef g(): return 1\ndef f(): return g()",
        "import numba\n@numba.njit\ndef g(): return 1\ndef f(): return g()",
        "import numpy as np\nf = np.vectorize(lambda x: 1)",
        "import types\nmine = types.ModuleType('mine')\nmine.g = lambda: 1\ndef f(): return mine.g()",
        "from sklearn.metrics import make_scorer\nk = 1\ndef metric(a, b): return k\nf = make_scorer(metric)",
        "from sklearn.svm import SVC\nclass K(SVC):\n    def predict(self, X): return 1\nf = K()",
        "def f(): return f.k\nf.k = 1",
        "def patch(): return 1\ndef f(): return 0",
    ],
)
def test_the_key_follows_a_notebooks_code_and_the_values_that_it_names(source):
    keys = [fingerprint(notebook(text)["f"]) for text in (source, f"{source}\nunused = 5", source.replace("1", "2"))]
    assert keys[0] == keys[1] != keys[2]


def test_the_key_follows_data_and_files(tmp_path):
    (file := tmp_path / "f").write_text("a")
    (twin := tmp_path / "g").write_text("b")
    before = fingerprint(file), fingerprint(tmp_path)
    file.write_text("b")
    things = [file, twin, tmp_path, tmp_path / "absent", np.zeros(4), np.zeros((2, 2)), np.zeros(4, int), 1, "1", 1.0]
    things += [pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]}), np.array([[1]], object), np.array([[2]], object)]
    assert len({*before, *map(fingerprint, things)}) == len(things) + 2


def test_the_key_follows_every_file_of_a_package_that_a_function_imports_and_what_those_import(module):
    step, keys = notebook("def f():\n    from lab import one\n    return one.g()")["f"], []
    edits = {"lab/__init__.py": "", "lab/one.py": "def g():\n    import labtool", "labtool.py": "k = 1"}
    for name, text in [*edits.items(), ("labtool.py", "k = 2"), ("lab/weights.csv", "1"), ("lab/two.py", "")]:
        module(name, text)
        keys.append(fingerprint(step))
    assert len(set(keys)) == 6
    module("labnotes.py", "unrelated = 1")
    assert fingerprint(step) == keys[-1]


@pytest.mark.parametrize("record", ["lab.py,,", "lab.pth,,"])
def test_an_installed_package_is_its_version_and_an_editable_one_its_source(module, record):
    module("lab-1.dist-info/RECORD", record)
    module("lab-1.dist-info/METADATA", "Version: 1")
    module("lab.py", "gain = 1\ndef step(): return gain")
    lab = importlib.import_module("lab")
    before, versions, lab.gain = fingerprint(lab.step), sources.versions(), 2
    assert (fingerprint(lab.step) == before) == record.startswith("lab.py")
    module("lab-1.dist-info/METADATA", "Version: 2")
    assert sources.versions() != versions


@pytest.mark.parametrize(
    "source",
    [
        "def f(item): return globals()['k']",
        "def f(item): return eval('k')",
        "import importlib\ndef f(item): return k * bool(importlib.import_module('json'))",
        "import threading\nlock = threading.Lock()\ndef f(item):\n    with lock: return k",
        "numbers = (each for each in [])\ndef f(item): return next(numbers, k)",
    ],
)
def test_what_cannot_be_hashed_is_computed_anew_with_a_note(source, new_run):
    run, namespace = new_run(n_jobs=2), notebook(source)
    for namespace["k"] in (1, 2):
        assert run.map("step", namespace["f"], [0]) == [namespace["k"]]
    assert "not cached" in run._record["warnings"][0]


def test_a_result_that_cannot_be_stored_is_still_returned(new_run):
    step = notebook("import threading\ndef f(item): return threading.Lock()")["f"]
    assert isinstance(new_run().map("step", step, [0])[0], type(threading.Lock()))


def test_workers_and_later_runs_use_an_edited_module(module, new_run):
    step, found = notebook("def f(item):\n    import lab\n    return lab.k")["f"], []
    for k in (1, 2):
        module("lab.py", f"k = {k}")
        found += new_run(n_jobs=2).map("step", step, range(4))
    assert found == [1] * 4 + [2] * 4
    lab = importlib.import_module("lab")
    module("lab.py", "k = 3")
    assert new_run().map("step", step, [0]) == [2]  # as Python has it until the module is reloaded
    importlib.reload(lab)
    assert new_run().map("step", step, [0]) == [3]


def test_nothing_is_cached_after_the_library_was_edited(new_run, monkeypatch):
    run = new_run()
    run.map("step", abs, [1])
    monkeypatch.setattr(sources, "LIBRARY_AT_START", "as it was")
    assert run.map("step", abs, [1]) == run.map("step", abs, [1]) == [1]
    assert [step["from_cache"] for step in run._record["steps"]] == [0, 0, 0]


def test_an_added_method_leaves_the_others_cached(new_run):
    trials = datasets.simulate_trials(3, 3, 1, ["T7", "T8"])
    study = Study.of("toy", trials, "simulated").with_features(pd.DataFrame([each.var(axis=1) for each in trials]))
    own = notebook("from sklearn.svm import SVC\nclass Mine(SVC): pass")["Mine"]
    run, protocols = new_run(), {"strict": evaluation.LeaveOneSubjectOut()}
    first = run.evaluate(study, {"SVM": SVC(), "Bayes": GaussianNB()}, protocols)
    second = run.evaluate(study, {"mine": own(), "SVM": SVC(), "Bayes": GaussianNB()}, protocols)
    assert [(step["tasks"], step["from_cache"]) for step in run._record["steps"]] == [(6, 0), (9, 6)]
    pd.testing.assert_frame_equal(second.query("method != 'mine'").reset_index(drop=True), first)
