"""Protocols, the cross-validation loop, metrics and statistical tests."""

from eegrepro.evaluation.best_settings import against_the_best, best_on_test, summarise_with_auc
from eegrepro.evaluation.class_networks import class_networks
from eegrepro.evaluation.erp_group import ErpGroup, false_alarms
from eegrepro.evaluation.erp_protocol import N170Folds, at_grid_edge, six_scores, windows_used, with_averages
from eegrepro.evaluation.erp_tests import cluster_test, significant_window
from eegrepro.evaluation.inference import (
    LEVEL,
    beats,
    chance_level,
    contrasts,
    estimate,
    holm,
    per_split,
    protocol_gap,
    rounding_range,
    summarise,
)
from eegrepro.evaluation.loop import evaluate
from eegrepro.evaluation.metrics import (
    binary_metrics,
    class_report,
    class_reports,
    confusion_shares,
    fold_accuracy,
    selection_shares,
)
from eegrepro.evaluation.nested import choose_by_block
from eegrepro.evaluation.network_tests import format_ranges, network_contrast, paired_t, parse_ranges, permutation_p
from eegrepro.evaluation.protocols import (
    LeaveOneSubjectOut,
    Protocol,
    RandomFolds,
    RandomHoldout,
    Splitter,
    SubjectFolds,
    SubjectHoldout,
)
from eegrepro.evaluation.repeated_measures import (
    classifier_tests,
    classifier_tests_by,
    paired_tests,
    rank_by_tests,
    repeated_anova,
    tests_by,
)
from eegrepro.evaluation.resampling import distinct_repeats, overlap_of
from eegrepro.evaluation.searchlight import searchlight
from eegrepro.evaluation.selection import refit_times, settings_grid, sweep
from eegrepro.evaluation.single_split import SELECTIONS, selection_sweep, subset_decisions
from eegrepro.evaluation.splits import (
    Split,
    check_design,
    leave_one_subject_out,
    repeated_folds,
    repeated_holdout,
    subject_blocks,
)
from eegrepro.evaluation.table3_reading import agreement_with_ranges, differing_thresholds
from eegrepro.evaluation.trial_features import strongest_sensors, transform_trials

__all__ = [
    "LEVEL",
    "SELECTIONS",
    "ErpGroup",
    "LeaveOneSubjectOut",
    "N170Folds",
    "Protocol",
    "RandomFolds",
    "RandomHoldout",
    "Split",
    "Splitter",
    "SubjectFolds",
    "SubjectHoldout",
    "against_the_best",
    "agreement_with_ranges",
    "at_grid_edge",
    "beats",
    "best_on_test",
    "binary_metrics",
    "chance_level",
    "check_design",
    "choose_by_block",
    "class_networks",
    "class_report",
    "class_reports",
    "classifier_tests",
    "classifier_tests_by",
    "cluster_test",
    "confusion_shares",
    "contrasts",
    "differing_thresholds",
    "distinct_repeats",
    "estimate",
    "evaluate",
    "false_alarms",
    "fold_accuracy",
    "format_ranges",
    "holm",
    "leave_one_subject_out",
    "network_contrast",
    "overlap_of",
    "paired_t",
    "paired_tests",
    "parse_ranges",
    "per_split",
    "permutation_p",
    "protocol_gap",
    "rank_by_tests",
    "refit_times",
    "repeated_anova",
    "repeated_folds",
    "repeated_holdout",
    "rounding_range",
    "searchlight",
    "selection_shares",
    "selection_sweep",
    "settings_grid",
    "significant_window",
    "six_scores",
    "strongest_sensors",
    "subject_blocks",
    "subset_decisions",
    "summarise",
    "summarise_with_auc",
    "sweep",
    "tests_by",
    "transform_trials",
    "windows_used",
    "with_averages",
]
