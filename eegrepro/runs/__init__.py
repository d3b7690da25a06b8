"""Parameters, claims, provenance, the cache, notebook execution and reports. A notebook needs only ``Run``."""

from eegrepro.runs.claims import published_table
from eegrepro.runs.run import Run

__all__ = ["Run", "published_table"]
