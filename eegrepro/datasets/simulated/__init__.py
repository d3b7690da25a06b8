"""Simulators with a planted truth."""
