"""Where shipped files and caches lie, in a checkout and in an installed package."""

import os
from pathlib import Path

import pooch

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "shipped").is_dir()
SHIPPED = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "shipped"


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
