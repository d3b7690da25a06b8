"""The claims of Tian et al. 2018. Its data was never released, so they are arithmetic or replications."""

from eegrepro.papers.tian2018.claims import arithmetic, experiment, single_trials

CHECKS = {
    "behaviour": experiment.behaviour,
    "N170": experiment.n170,
    "windows": single_trials.windows,
    "classifiers": single_trials.classifiers,
    "strict protocol": single_trials.strict,
    "effect size": single_trials.effect_size,
    "false alarms": experiment.false_alarms,
    "arithmetic": arithmetic.check,
    "conclusion": single_trials.conclusion,
}
