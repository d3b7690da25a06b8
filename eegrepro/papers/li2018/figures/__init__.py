"""The figures that only this paper draws."""

from eegrepro.papers.li2018.figures import method, networks, searchlight, selection

__all__ = ["method", "networks", "searchlight", "selection"]
