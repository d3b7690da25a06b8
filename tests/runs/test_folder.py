import errno
import json
from pathlib import Path

import pytest

from eegrepro.errors import InputError
from eegrepro.runs import provenance
from eegrepro.runs.cache import Cache
from eegrepro.runs.folder import Stage


def staged(out, name):
    stage = Stage(out, "toy")
    (stage.path / name).write_text(name)
    provenance.write(stage.path, {"eegrepro_format": provenance.FORMAT})
    return stage


@pytest.mark.parametrize(("renames", "table"), [(1, "old.csv"), (2, "new.csv")])
def test_a_swap_killed_halfway_is_settled_by_the_next_run(tmp_path, monkeypatch, renames, table):
    staged(tmp_path, "old.csv").commit()
    (tmp_path / "toy/mine.txt").write_text("mine")
    stage, rename, done = staged(tmp_path, "new.csv"), Path.rename, []

    def dying(path, target):
        if len(done) == renames:
            raise KeyboardInterrupt
        done.append(rename(path, target))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "rename", dying)
        stage.commit()
    Stage(tmp_path, "toy").discard()
    assert {path.name for path in (tmp_path / "toy").iterdir()} == {table, "mine.txt", "provenance.json"}
    assert not list(tmp_path.glob(".toy*"))


def test_a_live_stage_is_left_alone(tmp_path):
    first = staged(tmp_path, "a.csv")
    staged(tmp_path, "b.csv").commit()
    first.commit()
    assert {path.name for path in (tmp_path / "toy").iterdir()} == {"a.csv", "provenance.json"}


def test_a_foreign_index_and_a_newer_format_are_refused(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/provenance.json").write_text(json.dumps({"eegrepro_format": provenance.FORMAT + 1}))
    with pytest.raises(InputError, match="Upgrade eegrepro"):
        Stage(tmp_path, "toy")
    (tmp_path / "index.html").write_text("my homepage")
    with pytest.raises(InputError, match="not written by eegrepro"):
        Stage(tmp_path, "other")


@pytest.mark.parametrize(("number", "remedy"), [(errno.ENOSPC, "Free some space"), (errno.EROFS, "Choose a writable")])
def test_a_full_or_read_only_disk_is_a_clear_error(tmp_path, monkeypatch, number, remedy):
    cache = Cache(tmp_path)

    def refuse(*_, **__):
        raise OSError(number, "refused")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(InputError, match=f"{remedy}.*cache_dir"):
        cache["a"] = 1
    with pytest.raises(InputError, match=f"{remedy}.*--out"):
        Stage(tmp_path / "out", "toy")
