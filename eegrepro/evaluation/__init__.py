"""Splits, sweeps, metrics and statistical tests."""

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
from eegrepro.evaluation.nested import choose_by_block
from eegrepro.evaluation.network_tests import format_ranges, network_contrast, paired_t, parse_ranges, permutation_p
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
    "chance_level",
    "check_design",
    "choose_by_block",
    "contrasts",
    "estimate",
    "format_ranges",
    "holm",
    "leave_one_subject_out",
    "network_contrast",
    "paired_t",
    "parse_ranges",
    "permutation_p",
    "protocol_gap",
    "repeated_folds",
    "repeated_holdout",
    "rounding_range",
    "selection_sweep",
    "subject_blocks",
    "subset_decisions",
    "summarise",
]
