"""Released names that nothing of today's calls, as thin wrappers."""
