"""The first home of the claims, kept for programs that import it. They live in ``eegrepro.claims``."""

from eegrepro.claims.ledger import COLUMNS, Claims
from eegrepro.claims.published import PUBLISHED, published_table
from eegrepro.claims.rules import VERDICTS, tolerance

__all__ = ["COLUMNS", "PUBLISHED", "VERDICTS", "Claims", "published_table", "tolerance"]
