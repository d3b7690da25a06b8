import numpy as np
import pandas as pd
import pytest

from eegrepro.evaluation import selection_sweep
from eegrepro.runs import fingerprint as hashing
from eegrepro.runs.cache import Cache
from eegrepro.runs.fingerprint import fingerprint


def test_a_damaged_or_misplaced_entry_is_a_miss(tmp_path):
    cache = Cache(tmp_path)
    cache["a"] = [1, 2]
    assert cache["a"] == [1, 2]
    whole = (tmp_path / "a").read_bytes()
    for key, content in [("a", whole[:-1]), ("a", b""), ("a", whole[:-3] + b"\x03" + whole[-2:]), ("b", whole)]:
        (tmp_path / key).write_bytes(content)
        with pytest.raises(KeyError):
            cache[key]


def test_the_key_follows_a_notebook_functions_code_helpers_and_globals():
    def key(source):
        exec(source, namespace := {"__name__": "__main__"})
        return fingerprint(namespace["f"])

    source = "k = 1\nunused = 5\ndef g(): return [k for _ in 'ab']\ndef f(x): return x + g()[0] + 2"
    assert key(source) == key(source.replace("5", "6"))
    assert len({key(source), *(key(source.replace(*edit)) for edit in ["13", "23", ("ab", "abc"), "+-"])}) == 5


@pytest.mark.parametrize(
    "source",
    [
        "class K:\n    def get(self): return 1\ndef f(): return K().get()",
        "class K:\n    @property\n    def v(self): return 1\nk = K()\ndef f(): return k.v",
        "import functools\n@functools.cache\ndef g(): return 1\ndef f(): return g()",
        "import numba\n@numba.njit\ndef g(): return 1\ndef f(): return g()",
        "import types\nmine = types.ModuleType('__main__')\nmine.g = lambda: 1\ndef f(): return mine.g()",
    ],
)
def test_the_key_follows_classes_decorators_and_modules_of_the_user(source):
    keys = []
    for text in (source, source, source.replace("1", "2")):
        exec(text, namespace := {"__name__": "__main__"})
        keys.append(fingerprint(namespace["f"]))
    assert keys[0] == keys[1] != keys[2]


def test_the_key_follows_data_and_file_content(tmp_path):
    (file := tmp_path / "f").write_text("a")
    before = fingerprint([file])
    file.write_text("b")
    things = [
        [file],
        np.zeros(4),
        np.zeros((2, 2)),
        np.zeros(4, int),
        pd.DataFrame({"a": [1]}),
        pd.DataFrame({"b": [1]}),
        1,
        "1",
    ]
    assert len({before, *map(fingerprint, things)}) == 9


def test_the_key_follows_library_code_that_a_step_imports(monkeypatch):
    read = hashing._module_code

    def key(edited):
        monkeypatch.setattr(hashing, "_module_code", lambda path: ("edited", []) if path.name == edited else read(path))
        monkeypatch.setattr(hashing, "_defined_in", uncached)
        return fingerprint(selection_sweep)

    uncached = hashing._defined_in.__wrapped__
    assert key("smo.py") != key("nothing") == key("charts.py")
