"""Readers of files, whoever made them. Recordings go one way: open, channels, events, cut."""
