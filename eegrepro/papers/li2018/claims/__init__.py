"""The claims of Li et al. 2018."""

from eegrepro.papers.li2018.claims import correlation, searchlight, selection

CHECKS = {
    "best settings": selection.best_settings,
    "printed numbers": selection.printed,
    "printed p-values": selection.p_values,
    "cost": selection.cost,
    "channels": searchlight.channels,
    "regions": searchlight.regions,
    "rhythms": searchlight.rhythms,
    "features": searchlight.features,
    "linear features": searchlight.linear_features,
    "feature correlations": correlation.features,
    "channel correlations": correlation.channels,
    "clustering": correlation.clustering,
    "inferred reading": correlation.inferred_reading,
    "left anterior": correlation.left_anterior,
    "strict protocol": selection.strict,
    "controls": selection.controls,
    "conclusion": selection.conclusion,
}
