"""The claims of Tian et al. 2018. Its data was never released, so they are arithmetic or replications."""

from eegrepro.papers.tian2018.claims import arithmetic, classifiers, experiment, single_trials

CHECKS = {
    "behaviour": experiment.behaviour,
    "N170": experiment.n170,
    "single trials": single_trials.emotion,
    "classifiers": classifiers.accuracy,
    "speed": classifiers.speed,
    "strict protocol": single_trials.strict,
    "effect size": single_trials.effect_size,
    "scaling": single_trials.scaling,
    "conclusion": single_trials.conclusion,
    "false alarms": experiment.false_alarms,
    "windows": single_trials.windows,
    "arithmetic": arithmetic.check,
}
