"""The verdict rules, and one module a paper that applies them to a run's saved tables."""

from eegrepro.claims.published import published_table

__all__ = ["published_table"]
