"""The verdict rules, and the ledger of a run's verdicts."""

from eegrepro.claims.published import published_table

__all__ = ["published_table"]
