"""Open datasets, downloaded once and checked against pinned SHA-256 hashes on every use."""

import csv
import hashlib
import os
import tempfile
from pathlib import Path

import pooch
from filelock import FileLock

from eegrepro.datasets.named import transfer
from eegrepro.errors import MissingError, unknown
from eegrepro.locations import SHIPPED, data_cache, published_files
from eegrepro.progress import progress

REGISTRY = SHIPPED / "data" / "registry.tsv"
TIMEOUT_SECONDS = 10


def registry() -> dict[str, list[dict[str, str]]]:
    """Return the ``file``, ``sha256`` and ``url`` of each dataset's files."""
    datasets: dict[str, list[dict[str, str]]] = {}
    for path in (REGISTRY, *published_files("registry.tsv")):
        for entry in csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"):
            datasets.setdefault(entry.pop("dataset"), []).append(entry)
    return datasets


def entries(dataset: str) -> list[dict[str, str]]:
    """Return one dataset's rows of the registry."""
    datasets = registry()
    if dataset not in datasets:
        raise unknown("dataset", dataset, datasets)
    return datasets[dataset]


def lacking(dataset: str) -> list[dict[str, str]]:
    """Return the rows whose file is absent from the cache or altered."""
    return [
        entry
        for entry in entries(dataset)
        if not (path := data_cache() / entry["file"]).is_file() or pooch.file_hash(str(path)) != entry["sha256"]
    ]


def fetch(dataset: str) -> Path:
    """Return a dataset's folder in the cache, after downloading what is absent or altered."""
    if wanted := lacking(dataset):
        first = wanted[0]["file"]
        state = "does not match its SHA-256" if (data_cache() / first).exists() else "is not in the data cache"
        if os.environ.get("EEGREPRO_OFFLINE", "").lower() not in ("", "0", "false"):
            raise MissingError(
                f"{first} {state}, and EEGREPRO_OFFLINE forbids downloading it. Unset that variable and run "
                f"`eegrepro fetch {dataset}`, or point EEGREPRO_DATA at an intact copy."
            )
        with _turn(dataset):
            wanted = lacking(dataset)  # another run may have fetched some meanwhile
            for entry in progress(wanted, f"Downloading {dataset}", len(wanted)):
                _download(entry, dataset)
    return data_cache() / Path(entries(dataset)[0]["file"]).parts[0]


def _turn(dataset: str) -> FileLock:
    """Return the lock by which one user's runs take turns. It lies outside the cache, which others may share."""
    name = hashlib.sha256(f"{os.path.expanduser('~')} {data_cache()} {dataset}".encode()).hexdigest()[:16]
    return FileLock(Path(tempfile.gettempdir()) / f"eegrepro-{name}.lock")


def _download(entry: dict[str, str], dataset: str) -> None:
    target = data_cache() / entry["file"]
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        transfer.download(entry["url"], entry["sha256"], target, TIMEOUT_SECONDS)
    except MissingError as error:
        raise type(error)(
            f"Could not download {entry['file']} ({error}). The files that have arrived are kept; "
            f"`eegrepro fetch {dataset}` goes on from there."
        ) from error
    except OSError as error:
        raise MissingError(
            f"Could not store {entry['file']} ({error.strerror}). Make EEGREPRO_DATA a writable folder with room, "
            f"then run `eegrepro fetch {dataset}`."
        ) from error
