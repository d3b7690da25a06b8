"""The claims of Li et al. 2018."""

from eegrepro.papers.li2018.claims import added, correlation, findings, searchlight, selection

CHECKS = {
    "scaling by subject": added.subject_scaling,
    "best settings": selection.best_settings,
    "printed numbers": selection.printed,
    "channels": searchlight.channels,
    "regions": searchlight.regions,
    "rhythms": searchlight.rhythms,
    "features": searchlight.features,
    "linear features": searchlight.linear_features,
    "feature correlations": correlation.features,
    "channel correlations": correlation.channels,
    "clustering": correlation.clustering,
    "left anterior": correlation.left_anterior,
    "strict protocol": added.strict,
    "one feature": added.one_feature,
    "rim": added.rim,
    "conclusion": findings.conclusion,
    "readings": findings.readings,
    "printed p-values": selection.p_values,
    "cost": selection.cost,
    "inferred reading": correlation.inferred_reading,
    "controls": added.controls,
}
