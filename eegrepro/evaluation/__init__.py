"""Splits, sweeps, metrics and statistical tests."""

from eegrepro.evaluation.erp_tests import cluster_test, significant_window
from eegrepro.evaluation.inference import (
    LEVEL,
    beats,
    chance_level,
    contrasts,
    estimate,
    holm,
    protocol_gap,
    rounding_range,
    summarise,
)
from eegrepro.evaluation.metrics import binary_metrics, class_report, confusion_shares, fold_accuracy
from eegrepro.evaluation.nested import choose_by_block
from eegrepro.evaluation.network_tests import format_ranges, network_contrast, paired_t, parse_ranges, permutation_p
from eegrepro.evaluation.repeated_measures import paired_tests, rank_by_tests, repeated_anova
from eegrepro.evaluation.resampling import distinct_repeats, overlap_of
from eegrepro.evaluation.splits import (
    Split,
    check_design,
    leave_one_subject_out,
    repeated_folds,
    repeated_holdout,
    subject_blocks,
)
from eegrepro.evaluation.sweeps import SELECTIONS, selection_sweep, subset_decisions

__all__ = [
    "LEVEL",
    "SELECTIONS",
    "Split",
    "beats",
    "binary_metrics",
    "chance_level",
    "check_design",
    "choose_by_block",
    "class_report",
    "cluster_test",
    "confusion_shares",
    "contrasts",
    "distinct_repeats",
    "estimate",
    "fold_accuracy",
    "format_ranges",
    "holm",
    "leave_one_subject_out",
    "network_contrast",
    "overlap_of",
    "paired_t",
    "paired_tests",
    "parse_ranges",
    "permutation_p",
    "protocol_gap",
    "rank_by_tests",
    "repeated_anova",
    "repeated_folds",
    "repeated_holdout",
    "rounding_range",
    "selection_sweep",
    "significant_window",
    "subject_blocks",
    "subset_decisions",
    "summarise",
]
