"""Estimators and selectors that scikit-learn lacks, or has too slowly."""

from eegrepro.models.candidates import BestCandidate
from eegrepro.models.information import mutual_information
from eegrepro.models.joint_sparsity import JointSparsitySelector
from eegrepro.models.linear_svm import LinearSvm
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
from eegrepro.models.sizes import at_most, kept_features
from eegrepro.models.sparse_svm import SparseSvmSelector
from eegrepro.models.thresholds import half_threshold
from eegrepro.models.tuned_selectors import JointSparsityCV, RandomSelector, SvmRfeCV

__all__ = [
    "BestCandidate",
    "GramPCA",
    "HalfLogisticRegression",
    "HalfLogisticRegressionCV",
    "JointSparsityCV",
    "JointSparsitySelector",
    "LinearSvm",
    "MRMRSelector",
    "PenalisedLogisticCV",
    "RandomSelector",
    "RbfSvmCV",
    "ReliefFSelector",
    "RidgeSearch",
    "SparseSvmSelector",
    "SvmRfeCV",
    "SvmRfeSelector",
    "at_most",
    "half_threshold",
    "kept_features",
    "logistic_path",
    "mutual_information",
]
