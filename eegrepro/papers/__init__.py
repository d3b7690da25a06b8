"""One folder a paper, with all that it alone needs. No paper imports another."""
