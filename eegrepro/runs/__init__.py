"""Parameters, provenance, the cache, notebook execution and reports. A notebook needs only ``Run``."""

from eegrepro.claims import published_table
from eegrepro.runs.run import Run
from eegrepro.runs.summary import show_summary

__all__ = ["Run", "published_table", "show_summary"]
