# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Tian et al. 2018: does a single trial's N170 tell a face's emotion?
#
# *Classification for Single-Trial N170 During Responding to Facial Picture With Emotion*,
# doi:10.3389/fncom.2018.00068.
#
# The paper reports that the N170 differs between positive and negative faces, and compares three classifiers on
# single trials. Its recordings were never released, and no open dataset has all that they had. So this notebook
# rechecks the printed tables, runs the whole pipeline on a simulation or on your recordings, and shows each step
# on the nearest open data:
#
# | dataset | what it can show | what it cannot |
# |---|---|---|
# | Printed Tables 1-3 | whether the averages, tests and ranking follow from them | whether the accuracies are right |
# | Masked faces (behaviour) | how RT and accuracy vary over happy, neutral and sad faces | the paper's task: these faces were shown for 141 ms and masked |
# | Faces against cars (averages) | that the ERP tests find a known N170 effect | anything about emotion |
# | Muse (single trials) | how the classifiers compare on real trials, faces against houses | emotion, or the paper's electrodes: it has four channels and four subjects |
# | Masked faces (N170 amplitudes) | whether happy and sad faces differ in a large sample | much if they do not: masked primes, recorded during fMRI |
# | Simulated | that the pipeline finds a planted effect | anything about the brain |

# %%
import time
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import MinMaxScaler

from eegrepro import datasets, evaluation, features, plots
from eegrepro.electrodes import standard_name
from eegrepro.errors import InputError
from eegrepro.evaluation import LEVEL
from eegrepro.models import RbfSvmCV
from eegrepro.runs import Run, published_table

# %% tags=["parameters"]
profile = "standard"  # {smoke|standard|paper} The size of the simulation and of the SVM's grid
data = "auto"  # {auto|open|simulated|own} What to analyse
data_path = None  # {path} Where the licensed or your own data lies
out_dir = "results"  # {path} The output folder
seed = 0  # {int 0..4294967295} Fixes every result but the timings
n_jobs = -1  # {int -1..} Worker processes; -1 is every core
scheduler = None  # {text} The address of a Dask scheduler
cache_dir = None  # {path} Where finished steps are kept; by default EEGREPRO_CACHE
subjects = None  # {list of text} Use only these subjects of own or simulated data
events = None  # {map of text} From event names or codes to positive, neutral and negative
behaviour_path = None  # {path} Your table of subject, condition, rt and correct
behaviour_columns = None  # {map of text} The names that your table has for those four
channels = None  # {list of text} Use only these channels of own data
resample_hz = None  # {number >0} Resample own data to this rate
encoding = None  # {text} The code page of your tables
label_column = None  # {text} The column of events.tsv that names own events
bids_tasks = None  # {list of text} Read only these tasks of a BIDS folder
reference = "rest"  # {rest|average|none} The EEG reference
ica = True  # {bool} Remove eye and muscle components
band_hz = [0.5, 45]  # {span of number >0} The filter's edges
epoch_ms = [-200, 280]  # {span of number} The epoch around each face
reject_microvolts = 100  # {number >0} A trial beyond plus or minus this is rejected
electrodes = None  # {list of text} Where to look for the N170; by default the paper's twelve
search_ms = [120, 220]  # {span of number} When to look for it
n_channels = 5  # {int 1..} Channels that the classifiers use
n_folds = 10  # {int 2..} Folds of the cross-validation
l1_c = 1.0  # {number >0} The inverse penalty of the L1 logistic regression
svm_exponent_step = None  # {int 1..} The SVM grid's step, in powers of two
n_permutations = None  # {int 19..} Sign flips in the cluster test
effect_microvolts = 2.0  # {number 0..} How much deeper the simulated N170 is for negative faces
simulated_subjects = None  # {int 2..} Subjects in the simulation
simulated_trials = None  # {int 10..} Its trials a subject and emotion

# %%
run = Run("tian2018", globals(), ["face_behaviour", "face_n170_amplitudes", "n170_averages", "muse_n170"])
claims = run.claims
step = run.setting("svm_exponent_step", smoke=8, standard=4, paper=2)
n_permutations = run.setting("n_permutations", smoke=50, standard=1000, paper=10000)
simulated_subjects = run.setting("simulated_subjects", smoke=3, standard=10, paper=20)
simulated_trials = run.setting("simulated_trials", smoke=15, standard=60, paper=160)
TWELVE = ["P3", "P5", "P7", "PO3", "PO5", "PO7", "P4", "P6", "P8", "PO4", "PO6", "PO8"]
electrodes = [standard_name(name) for name in electrodes or TWELVE]
EMOTIONS = ["positive", "neutral", "negative"]
ALIASES = {name: name for name in EMOTIONS} | {"happy": "positive", "sad": "negative"}
METRICS = ["CA", "AUC", "SE", "SP", "Kappa", "CT"]
CLASSIFIERS = ["L1LR", "RBF-SVM", "LDA"]

# %%
behaviour, needed = {}, max(n_folds, 10)  # trials of each condition
if run.data == "own":
    main, label = "Own", {"Own": "own"}
    sessions = datasets.load_sessions(
        data_path, events or ALIASES, ["positive", "negative"], resample_hz, channels, encoding, subjects, needed
    )
    run.used(file for session in sessions for file in session.files)
    if behaviour_path:
        run.used([behaviour_path])
        behaviour[main] = datasets.read_behaviour(behaviour_path, behaviour_columns, encoding)
else:
    main, label = "Simulated", {"Simulated": "simulated"}
    design = (simulated_subjects, simulated_trials, effect_microvolts, seed)
    sessions, behaviour[main] = datasets.simulate_sessions(*design), datasets.simulate_behaviour(*design)
    if behaviour_path:
        raise InputError("behaviour_path goes with data=own. Add --data own and --data-path, or leave it out.")
if run.data == "open":
    label |= dict.fromkeys(["Masked faces", "Faces against cars", "Muse"], "substitute")
    behaviour["Masked faces"] = datasets.load_face_behaviour(run.folders["face_behaviour"])

wanted = datasets.subject_mask([session.subject for session in sessions], subjects)
sessions = [session for session, keep in zip(sessions, wanted, strict=True) if keep]
if len(sessions) < 2:
    raise InputError("The paired tests need at least 2 subjects, but there is 1. Add subjects.")
if search_ms[1] - search_ms[0] < 20:
    raise InputError("search_ms spans under 20 ms, and may hold no sample. Widen it.")
if not epoch_ms[0] < 0 < search_ms[0] < search_ms[1] <= epoch_ms[1]:
    raise InputError("epoch_ms must start before 0 and hold search_ms, which must start after 0. Change one of them.")

# %% [markdown]
# ## The printed tables
#
# Tables 1-3 list six scores for each of 20 subjects: accuracy (CA), AUC, sensitivity (SE), specificity (SP),
# kappa and computing time (CT). Their averages, the paired t-tests and the ranking of Table 4 all follow from
# those rows. A recomputed number is `close` if rounding the rows to three digits could explain the gap.

# %%
printed = published_table("tian2018_tables")
rows = []
for classifier, table in printed.groupby("classifier", sort=False):
    for metric in METRICS:
        row = {"classifier": classifier, "metric": metric}
        for name, statistic in (("mean", np.mean), ("SD", partial(np.std, ddof=1))):
            claim, value = f"{classifier}, {metric}: {name}", statistic(table[metric].to_numpy())
            claims.number(claim, value, "original", bounds=evaluation.rounding_range(statistic, table[metric], 3))
            row |= {name: value, f"printed {name}": claims.published(claim)}
        rows.append(row)
run.table("table1to3_printed_averages", pd.DataFrame(rows), "The averages of Tables 1-3, recomputed.", "original")


# %%
def compare_classifiers(scores):
    """Return paired t-tests across subjects for each metric, and the ranking that they imply."""
    wide = {
        metric: scores.pivot(index="subject", columns="classifier", values=metric)[CLASSIFIERS] for metric in METRICS
    }
    tests = {metric: evaluation.paired_tests(table) for metric, table in wide.items()}
    ranking = []
    for sides, p in (("two-sided", "p"), ("one-sided", "p_one_sided"), ("two-sided, Holm", "p_holm")):
        places = {metric: evaluation.rank_by_tests(tests[metric], p, metric == "CT") for metric in METRICS}
        row = {metric: " > ".join(map(", ".join, each)) if len(each) > 1 else "n.s." for metric, each in places.items()}
        firsts = [name for each in places.values() if len(each) > 1 for name in each[0]]
        ranking.append({"tests": sides} | row | {"Winner": ", ".join(pd.Series(firsts).mode()) or "none"})
    return pd.concat(tests, names=["metric"]).reset_index("metric").reset_index(drop=True), pd.DataFrame(ranking)


def paired_t(pair):
    return abs(stats.ttest_rel(*pair).statistic)


tests, ranking = compare_classifiers(printed)
tests = tests.merge(published_table("tian2018_tests"))
for sides, p in (("two-sided", "p"), ("one-sided", "p_one_sided")):
    tests[f"holds {sides}"] = met = (tests[p] < tests["bound"]) == (tests["relation"] == "<")
    claims.comparison(
        f"Printed p-values, {sides}", met.all(), f"{met.sum()} of {len(met)} hold", "original", "Paired t-tests."
    )
    for metric, order in ranking.set_index("tests").loc[sides].items():
        claim = f"Ranking by {metric}, {sides}"
        claims.comparison(claim, order == claims.statement(claim), order, "original", "From paired t-tests at 0.05.")
for row in tests.dropna().itertuples():
    pair = [printed.loc[printed["classifier"] == name, row.metric] for name in (row.first, row.second)]
    bounds = evaluation.rounding_range(paired_t, pair, 3)
    claims.number(f"{row.metric}, {row.first} against {row.second}: t", paired_t(pair), "original", bounds=bounds)
run.table("printed_tests", tests, "The paper's t-tests, recomputed from its tables.", "original")
run.table(
    "table4_printed_ranking",
    ranking,
    "Table 4, derived from those tests: classifiers are grouped by how many others are significantly better.",
    "original",
)

# %%
given = tests.dropna()
off = given[(given["t"].abs() - given["printed_t"]).abs() > 0.0005]
listing = "; ".join(
    f"{row.metric}, {row.first} against {row.second}: {abs(row.t):.3f}, printed {row.printed_t:.3f}"
    for row in off.itertuples()
)
run.say(
    f"{len(given) - len(off)} of the {len(given)} printed t-values follow from the printed tables to the last digit. The "
    f"others: {listing}. Of {len(tests)} printed bounds on p, {tests['holds two-sided'].sum()} hold two-sided and "
    f"{tests['holds one-sided'].sum()} one-sided.",
    finding=True,
)

# %% [markdown]
# ## Behaviour (Figure 2)
#
# Response times are those of correct trials within 2 SD of their subject's mean for that emotion. Each measure
# gets a repeated-measures ANOVA, with Greenhouse and Geisser's correction, and paired t-tests.


# %%
def by_subject(name, trials):
    """Return mean RT in ms and accuracy, each with one row a subject and one column an emotion."""
    spellings = ALIASES | {key.lower(): value for key, value in (events or {}).items()}
    trials = trials.assign(emotion=trials["condition"].str.lower().map(spellings))
    if others := sorted(set(trials["condition"][~trials["emotion"].isin(EMOTIONS)])):
        run.warn(f"{name}: the conditions {', '.join(others)} are no emotion and are left out; `events` can map them.")
    if name == main and subjects:
        trials = trials[datasets.subject_mask(trials["subject"], subjects)]
    correct = trials[trials["correct"] & trials["rt"].notna()]
    cells = correct.groupby(["subject", "emotion"])["rt"]
    typical = correct[~((correct["rt"] - cells.transform("mean")).abs() > 2 * cells.transform("std"))]
    unit, factor = ("seconds", 1000) if trials["rt"].median() < 20 else ("milliseconds", 1)
    run.say(f"{name}: {len(trials)} trials, {len(correct)} correct, {len(typical)} within 2 SD. RT is read as {unit}.")
    present = [emotion for emotion in EMOTIONS if emotion in set(trials["emotion"])]
    rt = typical.pivot_table("rt", "subject", "emotion").reindex(columns=present) * factor
    if incomplete := sorted(set(trials["subject"]) - set(rt.dropna().index)):
        run.warn(f"{name}: subjects {', '.join(incomplete)} lack a correct trial of some emotion and are left out.")
    return {
        "RT": rt.dropna(),
        "Accuracy": trials.pivot_table("correct", "subject", "emotion").loc[rt.dropna().index, present],
    }


measures = {
    (name, measure): wide for name, trials in behaviour.items() for measure, wide in by_subject(name, trials).items()
}

# %%
anovas, pairs, means = [], [], []
for (name, measure), wide in measures.items():
    tags = {"dataset": name, "measure": measure, "data": label[name]}
    anovas.append(tags | evaluation.repeated_anova(wide))
    pairs += [tags | row for row in evaluation.paired_tests(wide[wide.columns[::-1]]).to_dict("records")]
    spread = {"mean": wide.mean(), "low": wide.mean() - wide.std(), "high": wide.mean() + wide.std()}
    means.append(pd.DataFrame(spread).reset_index().assign(panel=f"{name}: {measure}"))
if measures:
    run.table("fig2_anova", pd.DataFrame(anovas), "The effect of emotion on behaviour.")
    run.table("fig2_tests", pd.DataFrame(pairs), "Paired t-tests on behaviour (RT in ms).")
    units = {
        f"{name}: {measure}": "RT (ms, mean ± SD)" if measure == "RT" else "Accuracy (mean ± SD)"
        for name, measure in measures
    }
    figure = plots.points(
        pd.concat(means), "emotion", "mean", panel="panel", ylabel=units, columns=2, height=1.8, share_y=False
    )
    run.figure(
        "fig2_behaviour",
        figure,
        "Figure 2. Response time and accuracy by emotion.",
        [label[name] for name in behaviour],
    )
else:
    run.warn("There is no behaviour to analyse. Give a table as `behaviour_path` for Figure 2.")

for row in anovas:  # a real dataset comes last, so its verdict stands
    evidence = f"F = {row['F']:.2f}, p = {row['p_corrected']:.3g}"
    claims.comparison(
        f"{row['measure']} depends on emotion", row["p_corrected"] < LEVEL, evidence, row["data"], "Corrected ANOVA."
    )
if real := [name for name in behaviour if label[name] != "simulated"]:
    listing = ", ".join(f"{emotion} {value:.0f} ms" for emotion, value in measures[real[0], "RT"].mean().items())
    run.say(f"{real[0]}: mean RT is {listing}; the paper has negative faces fastest.", finding=True)
for row in pairs:
    first, second = ("positive", "neutral") if row["first"] == "neutral" else (row["first"], row["second"])
    claim, way = f"{row['measure']}, {first} against {second}", -1 if row["measure"] == "RT" else 1
    found = row["p"] < LEVEL
    holds = not found if claims.statement(claim) == "no difference" else found and way * row["difference"] > 0
    evidence = f"{row['first']} minus {row['second']}: {row['difference']:+.3g}, p = {row['p']:.3g}"
    claims.comparison(claim, holds, evidence, row["data"], "Paired t-test, uncorrected.")

# %% [markdown]
# ## From recordings to epochs
#
# Each recording is filtered, re-referenced, cleaned by ICA, cut around the faces, corrected to its baseline and
# screened by amplitude. Muse has too few channels for REST or ICA, and its markers lag, so its epochs and its
# search run to 450 ms.


# %%
def prepare(session, **settings):
    return features.clean_epochs(session.read(), **settings)


common = {"band": band_hz, "limit": reject_microvolts, "seed": seed}
settings = {
    "conditions": ["positive", "negative"],
    "span": np.divide(epoch_ms, 1000),
    "reference": reference,
    "ica": ica,
}
cleaned = run.map(f"{main}: epochs", prepare, sessions, **common, **settings)
epochs = {main: {session.subject: each for session, each in zip(sessions, cleaned, strict=True)}}
sides, search = {main: ("negative", "positive")}, {main: search_ms, "Faces against cars": search_ms}
if run.data == "open":
    recordings = datasets.load_muse(run.folders["muse_n170"])
    sides["Muse"], search["Muse"] = ("house", "face"), (120, 450)
    settings = {"conditions": sides["Muse"], "span": (-0.2, 0.45), "reference": "none", "ica": False}
    epochs["Muse"] = {
        subject: features.clean_epochs(raws[: 1 if profile == "smoke" else None], **common, **settings)
        for subject, raws in recordings.items()
    }

kept = pd.DataFrame(
    {
        "dataset": name,
        "subject": subject,
        "condition": condition,
        "events": count,
        "kept": (each["conditions"] == condition).sum(),
    }
    | {"eye components": each["eye"], "muscle components": each["muscle"], "data": label[name]}
    for name, group in epochs.items()
    for subject, each in group.items()
    for condition, count in each["events"].items()
)
run.table("trials_kept", kept, "Trials kept, by subject and condition.")
for name, subject in kept.loc[kept["kept"] < needed, ["dataset", "subject"]].drop_duplicates().to_numpy():
    run.warn(f"{name}: subject {subject} has fewer than {needed} clean trials of a condition and is left out.")
    del epochs[name][subject]
if min(map(len, epochs.values())) < 2:
    raise InputError(
        f"Fewer than 2 subjects have {needed} clean trials of each condition. Add trials, or raise reject_microvolts."
    )

# %% [markdown]
# ## The N170 (Figure 3)
#
# Each electrode's amplitude is the trough of a subject's average in the search range, so that a difference in
# latency is not taken for one in size. A cluster permutation test over all electrodes and all
# samples after the stimulus stands beside the paper's uncorrected t-tests.

# %%
averages = {}
for name, group in epochs.items():
    example = next(iter(group.values()))
    waves = {
        side: np.array([each["signals"][each["conditions"] == side].mean(axis=0) for each in group.values()])
        for side in sides[name]
    }
    averages[name] = (waves, example["ch_names"], example["times"] * 1000)
if run.data == "open":
    sides["Faces against cars"] = ("Cars", "Faces")
    loaded = {side: datasets.load_n170_averages(run.folders["n170_averages"], side) for side in ("Cars", "Faces")}
    loaded = {side: each.crop(tmax=min(epoch_ms[1] / 1000, each.tmax)) for side, each in loaded.items()}
    averages["Faces against cars"] = (
        {side: each.get_data() * 1e6 for side, each in loaded.items()},
        loaded["Cars"].ch_names,
        loaded["Cars"].times * 1000,
    )

sites = {}
for name, (_, names, _) in averages.items():
    sites[name] = names if name == "Muse" else [site for site in electrodes if site in names]
    if not sites[name] and name != main:
        run.warn(f"{name} has none of the electrodes {', '.join(electrodes)}, and is left out.")
        continue
    if not sites[name]:
        raise InputError(f"None of the electrodes {', '.join(electrodes)} was recorded. Name others in `electrodes`.")
    if name != "Muse" and (missing := [site for site in electrodes if site not in names]):
        run.warn(f"{name} lacks {', '.join(missing)}; the other {len(sites[name])} electrodes are used.")


# %%
def during(times, span):
    return (times >= span[0]) & (times <= span[1])


electrode_tests, cluster_tests, shown = [], [], {}
for name in [name for name in averages if name != "Muse" and sites[name]]:
    waves, names, times = averages[name]
    first, second = sides[name][::-1]
    troughs = {side: each[..., during(times, search[name])].min(axis=2) for side, each in waves.items()}
    amplitudes = pd.DataFrame(troughs[first] - troughs[second], columns=names)
    waves = {side: each[:, [names.index(site) for site in sites[name]]] for side, each in waves.items()}
    difference, tags = waves[first] - waves[second], {"dataset": name, "data": label[name]}
    table = pd.DataFrame([tags | {"electrode": site} | evaluation.estimate(amplitudes[site]) for site in sites[name]])
    electrode_tests.append(table.assign(p_holm=evaluation.holm(table["p"])))
    clusters = evaluation.cluster_test(difference[..., times > 0], sites[name], times[times > 0], n_permutations, seed)
    cluster_tests.append(clusters.assign(**tags))

    shown[name] = (amplitudes, waves | {"difference": difference}, times, f"{first} minus {second}")
run.table(
    "fig3_electrode_tests", pd.concat(electrode_tests), "Paired t-tests of the N170's amplitude (µV) at each electrode."
)
run.table("fig3_cluster_tests", pd.concat(cluster_tests), "Clusters (start and end in ms) with their permutation p.")

# %%
for name, (amplitudes, waves, times, contrast) in shown.items():
    stem = "" if name == main else "_faces_cars"
    p = pd.Series(evaluation.paired_t(amplitudes.to_numpy())[1], amplitudes.columns)
    figure = plots.scalp_maps({name: -np.log10(p)}, "-log10 p (1.3 is p = 0.05)", named={name: sites[name]})
    run.figure(f"fig3a_p_values{stem}", figure, f"Figure 3A. {name}: paired t-tests of the trough.", label[name])
    marked = evaluation.paired_t(waves["difference"])[1] < LEVEL
    lines = [
        pd.DataFrame(
            {
                "time": times,
                "µV": each[:, place].mean(axis=0),
                "line": side,
                "site": site,
                "p < 0.05, uncorrected": marked[place],
            }
        )
        for place, site in enumerate(sites[name])
        for side, each in waves.items()
    ]
    figure = plots.curves(
        pd.concat(lines),
        "time",
        "µV",
        hue="line",
        panel="site",
        xlabel="Time (ms)",
        ylabel="Amplitude (µV)",
        mark="p < 0.05, uncorrected",
        height=1.5,
    )
    run.figure(f"fig3bc_waveforms{stem}", figure, f"Figure 3B and C. {name}: waveforms, and {contrast}.", label[name])

# %% [markdown]
# ### Does the N170 depend on emotion?

# %%
table, clusters = electrode_tests[0], cluster_tests[0]
near = clusters[(clusters["end"] >= search_ms[0]) & (clusters["start"] <= search_ms[1])]
smallest, found = min(near["p"], default=1.0), table["p"] < LEVEL
run.say(
    f"{main}: {found.sum()} of {len(table)} electrodes differ, and the best cluster in the N170's range has p = {smallest:.3g}."
)
claims.comparison(
    "The N170 depends on emotion", smallest < LEVEL, f"p = {smallest:.3g}", label[main], "Cluster permutation test."
)
claims.comparison(
    "The N170 differs at every electrode", found.all(), f"{found.sum()} of {len(table)}", label[main], "Paired t-tests."
)
if run.data == "open":
    wide = datasets.load_face_amplitudes(run.folders["face_n170_amplitudes"]).pivot_table(
        "amplitude", "subject", "condition"
    )
    table = evaluation.paired_tests(wide[["happy", "sad", "neutral"]])
    run.table("n170_by_emotion", table, f"N170 amplitude (µV) for masked faces in {len(wide)} subjects.", "substitute")
    row = table.iloc[0]
    evidence = f"{row['difference']:+.3f} µV (95% interval {row['low']:+.3f} to {row['high']:+.3f}, p = {row['p']:.3g})"
    claims.comparison(
        "The N170 depends on emotion",
        row["p"] < LEVEL,
        evidence,
        "substitute",
        "Paired t-test; masked primes, a weak test.",
    )
    run.say(f"In {len(wide)} subjects who saw masked faces, the N170 for happy minus sad is {evidence}.", finding=True)

# %% [markdown]
# ## Single trials (Tables 1-4)
#
# The features are the samples of the best channels in the window where the conditions differ, scaled to 0-1 for
# each subject. The **paper's protocol** chooses the channels, window and scaling from all trials, and then
# cross-validates. The **strict protocol** repeats the same choices in every fold without that fold's test trials.
# Channels and window come from paired t-tests across subjects, except for Muse, whose lag differs by subject:
# there they come from t-tests across each subject's own trials.
#
# In both protocols the SVM is tuned on the training trials, and its time includes that search.


# %%
def classifiers(step, l1_c, seed):
    return {
        "L1LR": LogisticRegression(C=l1_c, l1_ratio=1, solver="liblinear", max_iter=1000, random_state=seed),
        "RBF-SVM": RbfSvmCV(*[2.0 ** np.arange(-8, 9, step)] * 2),
        "LDA": LinearDiscriminantAnalysis(),
    }


def classify(job, searched, models, n_channels):
    """Score the three classifiers on one fold of one subject."""
    split, protocol, signals, y, others = job
    seen = split.train if protocol == "strict" else np.arange(len(y))
    groups = [signals[seen][y[seen] == side] for side in (0, 1)]
    if others is not None:
        groups = [np.vstack([rest, own.mean(axis=0, keepdims=True)]) for rest, own in zip(others, groups, strict=True)]
    window = evaluation.significant_window(*groups, searched, n_channels, paired=others is not None)
    X = signals[:, window.channels][..., window.samples].reshape(len(y), -1)
    X = MinMaxScaler().fit(X[seen]).transform(X)
    RbfSvmCV([1], [1], 2).fit(np.eye(4), [0, 0, 1, 1])  # compile before any clock starts
    scores = {}
    for name, model in models.items():
        start = time.perf_counter()
        decisions = clone(model).fit(X[split.train], y[split.train]).decision_function(X[split.test])
        seconds = time.perf_counter() - start
        scores[name] = evaluation.binary_metrics(y[split.test], decisions) | {"CT": seconds}
    return window, scores


# %%
folds, windows, chance = [], [], {}
for name, group in epochs.items():
    waves, names, times = averages[name]
    picks, jobs, tags = [names.index(site) for site in sites[name]], [], []
    labels = {subject: (each["conditions"] == sides[name][1]).astype(int) for subject, each in group.items()}
    chance[name] = np.mean([evaluation.chance_level(y) for y in labels.values()])
    for place, (subject, y) in enumerate(labels.items()):
        others = None if name == "Muse" else [np.delete(waves[side][:, picks], place, axis=0) for side in sides[name]]
        signals = group[subject]["signals"][:, picks]
        for protocol in ("paper", "strict"):
            jobs += [
                (split, protocol, signals, y, others)
                for split in evaluation.repeated_folds(y, n_folds, 1, seed, least=5)
            ]
            tags += [{"dataset": name, "protocol": protocol, "subject": subject, "data": label[name]}] * n_folds
    shared = {
        "searched": during(times, search[name]),
        "models": classifiers(step, l1_c, seed),
        "n_channels": n_channels,
    }
    for tag, (window, scores) in zip(tags, run.map(f"{name}: classifiers", classify, jobs, **shared), strict=True):
        folds += [tag | {"classifier": classifier} | each for classifier, each in scores.items()]
        chosen = {
            "channels": " ".join(sorted(sites[name][each] for each in window.channels)),
            "significant": window.significant,
        }
        windows.append(tag | chosen | {"start_ms": times[window.samples[0]], "end_ms": times[window.samples[-1]]})
scores = (
    pd.DataFrame(folds)
    .groupby(["dataset", "protocol", "classifier", "subject", "data"], sort=False)
    .mean()
    .reset_index()
)
windows = pd.DataFrame(windows).value_counts(sort=False).rename("folds").reset_index()
run.table(
    "feature_windows",
    windows,
    "The channels and window in use. Without a significant sample, the whole search range is.",
)

# %%
for number, classifier in enumerate(CLASSIFIERS, 1):
    rows = scores[scores["classifier"] == classifier]
    grouped = rows.groupby(["dataset", "protocol", "classifier", "data"], sort=False)[METRICS]
    rows = pd.concat(
        [grouped.mean().assign(subject="mean").reset_index(), grouped.std().assign(subject="SD").reset_index(), rows]
    )
    columns = ["dataset", "protocol", "subject", *METRICS, "data"]
    caption = f"Table {number}. {classifier}: means over the folds. CT is seconds a fold, for training and testing."
    run.table(f"table{number}_{classifier.lower().replace('-', '_')}", rows[columns], caption, timed=["CT"])

compared = {key: compare_classifiers(rows) for key, rows in scores.groupby(["dataset", "protocol", "data"], sort=False)}
tests, ranking = (
    pd.concat({key: each[part] for key, each in compared.items()}, names=["dataset", "protocol", "data"]).reset_index(
        [0, 1, 2]
    )
    for part in (0, 1)
)
run.table("classifier_tests", tests[tests["metric"] != "CT"], "Paired t-tests between the classifiers.")
figures = ["difference", "low", "high", "t", "p", "p_one_sided", "p_holm"]
run.table("classifier_time_tests", tests[tests["metric"] == "CT"], "The same for computing time.", timed=figures)
run.table(
    "table4_ranking",
    ranking,
    "Table 4. The classifiers, grouped by how many others are significantly better.",
    timed=["CT", "Winner"],
)

# %%
results = scores.melt(["dataset", "protocol", "classifier", "subject", "data"], METRICS[:-1], "metric")
results = (
    results.rename(columns={"subject": "split"}).replace({"metric": {"CA": "accuracy"}}).assign(method="N170 window")
)
run.results(results)
gap = evaluation.protocol_gap(results, chance)
run.table("strict_protocol", gap, "Accuracy by both protocols; low and high bound strict minus paper.")
summary = evaluation.summarise(results[results["metric"] == "accuracy"], ["dataset", "classifier", "protocol"])
run.figure(
    "strict_protocol",
    plots.protocols(summary, "classifier", chance),
    "Single-trial accuracy by both protocols.",
    gap["data"],
)
run.headline(gap[gap["classifier"] == "L1LR"].iloc[::-1])

name = list(epochs)[-1]
strict = scores[(scores["dataset"] == name) & (scores["protocol"] == "strict")].rename(columns={"subject": "split"})
lead = evaluation.contrasts(
    strict.assign(value=strict["CA"]), ["dataset"], [("L1LR", "RBF-SVM"), ("L1LR", "LDA")], column="classifier"
)
slow = evaluation.contrasts(
    strict.assign(value=np.log(strict["CT"])),
    ["dataset"],
    [("RBF-SVM", "L1LR"), ("RBF-SVM", "LDA")],
    column="classifier",
)
test = f"{name}, strict protocol: paired t-tests with Holm's correction"
claims.comparison("L1LR generalises best", *evaluation.beats(lead), label[name], f"{test}.")
claims.comparison("The tuned SVM is slowest", *evaluation.beats(slow), label[name], f"{test}, on log time.")
own = scores.query("dataset == @main and protocol == 'strict' and classifier == 'L1LR'")
above = evaluation.estimate(own["AUC"] - 0.5)
evidence = f"AUC {own['AUC'].mean():.3f}, p = {above['p']:.3g}"
claims.comparison(
    "Single trials tell the emotion", above["low"] > 0, evidence, label[main], "L1LR's strict AUC against 0.5."
)
means = strict.groupby("classifier", sort=False)["CA"].mean()
run.say(
    f"{name} ({' against '.join(sides[name][::-1])}), strict accuracy: {', '.join(f'{key} {value:.3f}' for key, value in means.items())}; "
    f"chance is {chance[name]:.3f}. L1LR minus RBF-SVM and minus LDA: {evaluation.beats(lead)[1]}.",
    finding=True,
)

# %% [markdown]
# ## Claims

# %%
run.show_claims()

# %% [markdown]
# ## Departures

# %%
run.departures(
    (
        "The recordings were not released.",
        "Your data or a simulation, whose effect size is arbitrary, and open data for each step.",
        "data, effect_microvolts",
    ),
    (
        "The 0.5-45 Hz filter comes after epoching.",
        "Before: a 480 ms epoch is too short for a 0.5 Hz edge.",
        "band_hz, epoch_ms",
    ),
    (
        "REST's head model is in a supplement that our copy lacks.",
        "A layered sphere, template positions and a 15 mm source grid.",
        "reference",
    ),
    (
        "The blind source separation is not specified.",
        "FastICA with up to 20 components; eye components correlate above 0.5 with EOG.",
        "ica",
    ),
    ("It is not said whether error trials enter the EEG analysis.", "They do.", "events"),
    (
        "The five channels and the window are not named.",
        "The largest |t| in the search range, and the significant run around its peak.",
        "electrodes, search_ms, n_channels",
    ),
    (
        "Channels, window and scaling are chosen on all trials.",
        "Shown, beside the same choices inside each fold.",
        "n_folds",
    ),
    ("The L1 penalty is not given.", "scikit-learn's default, untuned.", "l1_c"),
    ("The SVM's grid is not given.", "C and gamma from 2^-8 to 2^8, by 5-fold cross-validation.", "svm_exponent_step"),
    ("The t-tests' sidedness is not given.", "Both are shown.", ""),
    (
        "F is printed as 6.28 for both RT and accuracy, without a sphericity correction.",
        "Neither can be checked. Ours is also shown corrected.",
        "behaviour_path",
    ),
)
run.finish()
