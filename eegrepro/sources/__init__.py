"""What each paper analyses under each value of ``data``: from a notebook's parameters to its studies.

Each function takes the parameters as attributes, with the open datasets' ``folders``, and refuses a design that
is too small before any work is done. A notebook calls ``run.load(sources.<paper>)``.
"""

from eegrepro.sources.chen import chen2020, chen2021
from eegrepro.sources.jiang import jiang2020, jiang2020_tasks
from eegrepro.sources.li import li2018
from eegrepro.sources.tian import (
    tian2018,
    tian2018_backgrounds,
    tian2018_behaviour,
    tian2018_example,
    tian2018_open_erps,
)

__all__ = [
    "chen2020",
    "chen2021",
    "jiang2020",
    "jiang2020_tasks",
    "li2018",
    "tian2018",
    "tian2018_backgrounds",
    "tian2018_behaviour",
    "tian2018_example",
    "tian2018_open_erps",
]
