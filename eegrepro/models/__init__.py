"""Estimators and selectors that scikit-learn lacks, or has too slowly."""

from eegrepro.models.information import mutual_information
from eegrepro.models.joint_sparsity import JointSparsitySelector
from eegrepro.models.logistic import (
    HalfLogisticRegression,
    HalfLogisticRegressionCV,
    PenalisedLogisticCV,
    logistic_path,
)
from eegrepro.models.rankers import MRMRSelector, ReliefFSelector, SvmRfeSelector
from eegrepro.models.rbf_search import RbfSvmCV
from eegrepro.models.reduction import GramPCA
from eegrepro.models.ridge import RidgeSearch
from eegrepro.models.thresholds import half_threshold

__all__ = [
    "GramPCA",
    "HalfLogisticRegression",
    "HalfLogisticRegressionCV",
    "JointSparsitySelector",
    "MRMRSelector",
    "PenalisedLogisticCV",
    "RbfSvmCV",
    "ReliefFSelector",
    "RidgeSearch",
    "SvmRfeSelector",
    "half_threshold",
    "logistic_path",
    "mutual_information",
]
