"""Where each released name lives now. Nothing is imported until a program asks for it."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# From the module where names were, to the modules where they are, and the names.
NAMES = {
    "datasets": {
        "datasets.files.listing": "lists_recordings",
        "datasets.files.sessions": "Session",
        "datasets.named.bonn": "load_bonn near_duplicate_groups",
        "datasets.named.downloads": "fetch",
        "datasets.named.eegmat": "load_eegmat",
        "datasets.named.released_features": "load_released_deap load_released_seed",
        "datasets.trials": "subject_mask two_classes",
        "legacy.sessions": "load_muse planted_sessions",
        "papers.chen2021.simulation": "NOISES simulate_network",
        "papers.tian2018.behaviour": "read_behaviour",
        "papers.tian2018.face_studies": "load_face_amplitudes load_face_behaviour load_n170_averages",
        "papers.tian2018.simulation": "simulate_behaviour simulate_sessions",
    },
    "features": {
        "features.artefacts": "find_artefacts subtract_artefacts",
        "features.asymmetry": "with_asymmetry",
        "features.erp": "rereference",
        "features.extraction": "normalised summarise_trials",
        "features.names": "BANDS FEATURE_NAMES RHYTHMS feature_columns",
        "features.rhythms": "band_pass sliding_windows",
    },
    "models": {
        "legacy.logistic": "HalfLogisticRegressionCV logistic_path",
        "models.candidates": "BestCandidate",
        "models.ridge": "RidgeSearch",
        "models.thresholds": "half_threshold",
        "papers.chen2020.sizes": "at_most kept_features",
        "papers.jiang2020.rivals": "RandomSelector SvmRfeCV",
    },
    "networks": {
        "networks.correlation": "clustering_coefficients correlations",
        "networks.granger": "GrangerPath edge_strengths",
        "networks.mvar": "METHODS mvar_path select_order",
        "papers.li2018.correlations": "feature_correlations",
    },
    "evaluation": {
        "evaluation.inference": "LEVEL estimate holm per_split protocol_gap rounding_range",
        "evaluation.metrics": "class_reports",
        "evaluation.protocols": "Protocol RandomHoldout SubjectHoldout",
        "evaluation.splits": (
            "distinct_repeats overlap_of Split check_design leave_one_subject_out "
            "repeated_folds repeated_holdout subject_blocks"
        ),
        "legacy.scores": "beats chance_level binary_metrics class_report confusion_shares fold_accuracy",
        "legacy.sweeps": "choose_by_block SELECTIONS selection_sweep subset_decisions",
        "papers.chen2021.sensors": "strongest_sensors",
        "papers.chen2021.trial_features": "transform_trials",
        "papers.jiang2020.stability": "selection_shares",
        "papers.li2018.best_settings": "against_the_best best_on_test summarise_with_auc",
        "papers.li2018.class_networks": "class_networks",
        "papers.li2018.cost": "refit_times",
        "papers.li2018.network_tests": "format_ranges network_contrast paired_t parse_ranges permutation_p",
        "papers.li2018.table3_reading": "agreement_with_ranges differing_thresholds",
        "papers.tian2018.erp_group": "ErpGroup false_alarms",
        "papers.tian2018.erp_protocol": "N170Folds at_grid_edge six_scores windows_used with_averages",
        "papers.tian2018.erp_tests": "cluster_test significant_window",
        "papers.tian2018.repeated_measures": (
            "classifier_tests classifier_tests_by paired_tests rank_by_tests repeated_anova tests_by"
        ),
    },
    "plots": {
        "legacy.plots": "curves_and_leads protocols starred_means",
        "papers.chen2020.figures": "penalty_shapes",
        "papers.chen2021.figures": "granger_pair channel_map scalp_networks",
        "papers.li2018.figures.method": "flow_chart window_views",
        "papers.li2018.figures.networks": "class_maps neighbourhood",
        "papers.li2018.figures.selection": "by_subject sweep",
        "papers.tian2018.figures": "behaviour effect_curves subject_waveforms trials_and_average waveforms",
        "plots.charts": "boxes curves points",
        "plots.erp": "averages_before_after components",
        "plots.grids": "confusions heat_maps matrices",
        "plots.scores": "both_protocols mean_accuracy",
        "plots.signals": "traces",
    },
    "sources": {
        "papers.chen2020.sources": "chen2020",
        "papers.chen2021.sources": "chen2021",
        "papers.jiang2020.sources": "jiang2020 jiang2020_tasks",
        "papers.li2018.sources": "li2018",
        "papers.tian2018.sources": (
            "tian2018 tian2018_backgrounds tian2018_behaviour tian2018_example tian2018_open_erps"
        ),
    },
    "electrodes": {"papers.li2018.regions": "REGIONS regions_of"},
    "runs.claims": {
        "claims.ledger": "COLUMNS Claims",
        "claims.published": "published_table",
        "locations": "PUBLISHED SHIPPED",
        "claims.rules": "VERDICTS tolerance",
    },
}
MODULES = {
    "datasets.listing": "datasets.files.listing",
    "datasets.matlab": "datasets.files.matlab",
    "datasets.recordings": "datasets.files.recordings",
    "datasets.search": "datasets.files.search",
    "datasets.sessions": "datasets.files.sessions",
    "datasets.table_files": "datasets.files.table_files",
    "datasets.tables": "datasets.files.tables",
    "datasets.bonn": "datasets.named.bonn",
    "datasets.deap": "datasets.named.deap",
    "datasets.downloads": "datasets.named.downloads",
    "datasets.released_features": "datasets.named.released_features",
    "datasets.seed": "datasets.named.seed",
    "datasets.behaviour": "papers.tian2018.behaviour",
    "datasets.face_studies": "papers.tian2018.face_studies",
    "datasets.simulated_erp": "papers.tian2018.simulation",
    "datasets.simulated_networks": "papers.chen2021.simulation",
    "datasets.simulated_trials": "datasets.simulation",
}
_GONE = ("runs.claims", "sources")  # modules that consist of their forwards


def of(module: str) -> Callable[[str], Any]:
    """Return the ``__getattr__`` of a module."""
    place = module.removeprefix("eegrepro.")

    def forward(name: str) -> Any:
        for home, names in NAMES[place].items():
            if name in names.split():
                return getattr(import_module(f"eegrepro.{home}"), name)
        if f"{place}.{name}" in MODULES:
            return import_module(f"{module}.{name}")
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return forward


class Finder:
    """Lets Python import the released modules that have no file."""

    def find_spec(self, name: str, *_where: Any) -> ModuleSpec | None:
        known = name.startswith("eegrepro.") and name.removeprefix("eegrepro.") in (*MODULES, *_GONE)
        return ModuleSpec(name, self) if known else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        place = module.__name__.removeprefix("eegrepro.")
        if place in MODULES:
            sys.modules[module.__name__] = import_module(f"eegrepro.{MODULES[place]}")
        else:
            vars(module).update(__getattr__=of(module.__name__), __all__=" ".join(NAMES[place].values()).split())
