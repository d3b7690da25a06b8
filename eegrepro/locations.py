"""Where shipped files and caches lie, in a checkout and in an installed package."""

import os
from pathlib import Path

import pooch

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "shipped").is_dir()
SHIPPED = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "shipped"
PUBLISHED = SHIPPED / "data" / "published"


def _cache(variable: str, *below: str) -> Path:
    if os.environ.get(variable):
        return Path(os.environ[variable]).expanduser().absolute()
    root = SHIPPED / "data" / "cache" if IN_CHECKOUT else Path(pooch.os_cache("eegrepro"))
    return root.joinpath(*below)


def data_cache() -> Path:
    """Return the folder of downloaded datasets, which may be read-only."""
    return _cache("EEGREPRO_DATA")


def step_cache() -> Path:
    """Return the folder of finished computations."""
    return _cache("EEGREPRO_CACHE", "steps")


def paper_keys() -> list[str]:
    """Return the papers that have a folder in the library, oldest first. A key ends in its year."""
    keys = [path.parent.name for path in (PACKAGE / "papers").glob("*/__init__.py")]
    return sorted(keys, key=lambda key: (key[-4:], key))


def published_files(ending: str) -> list[Path]:
    """Return the file ``data/published/<key>_<ending>`` of each paper that has one."""
    return [path for key in paper_keys() if (path := PUBLISHED / f"{key}_{ending}").exists()]
