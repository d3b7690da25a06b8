"""Estimators and selectors that scikit-learn lacks, or has too slowly."""

from eegrepro.models.information import mutual_information

__all__ = ["mutual_information"]
