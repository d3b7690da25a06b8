"""Datasets known by name, and their downloads."""
