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
# # Jiang et al. 2020: does stacking l2,1 regressions select better EEG features?
#
# *EEG Feature Selection via Stacked Deep Embedded Regression With Joint Sparsity*, doi:10.3389/fnins.2020.00829.
#
# E-JS ranks features by the rows of W in min ‖XW − Y‖₂,₁ + θ‖W‖₂,₁. The paper stacks it into SDE-JS: each layer
# is fitted to the features plus a random projection of the last layer's output. On the Bonn epilepsy EEG, it
# reports that SDE-JS selects better features than E-JS, mRMR, Relief and SVM-RFE.
#
# Our copy lacks the table of tasks and names no features, and the results exist only as figures. So the tasks and
# features are **our assumptions**, and the claims are the paper's comparisons, not its numbers. Two controls are
# added: as many features picked at random, and all of them.

# %%
import numpy as np
import pandas as pd
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from eegrepro import datasets, evaluation, features, models, plots
from eegrepro.errors import InputError, unknown
from eegrepro.runs import Run

# %% tags=["parameters"]
profile = "standard"  # {smoke|standard|paper} How many repeats, and how fine the grids are
data = "auto"  # {auto|open|simulated|own} What to analyse; own is a feature table or recordings
data_path = None  # {path} Where the licensed or your own data lies
out_dir = "results"  # {path} The output folder
seed = 0  # {int 0..4294967295} Fixes every result but the timings
n_jobs = -1  # {int -1..} Worker processes; -1 is every core
scheduler = None  # {text} The address of a Dask scheduler
cache_dir = None  # {path} Where finished steps are kept; by default EEGREPRO_CACHE
subjects = None  # {list of text} Use only these subjects of own data
channels = None  # {list of text} Use only these channels of own recordings
resample_hz = None  # {number >0} Resample own recordings to this rate
encoding = None  # {text} The code page of your table
tasks = None  # {list of text} Classification tasks, each written like A+B vs C+D+E
feature_kind = "spectrum"  # {spectrum|raw} The log spectral density, or the samples themselves
segment_samples = 512  # {int 8..} The length of Welch's segments
feature_counts = None  # {list of int 1..} The numbers of features to keep
top_features = 55  # {int 1..} The number at which theta, layers and stability are judged
n_repeats = None  # {int 2..} Random splits
test_share = 0.25  # {number 0.05..0.5} The share of trials held out
theta = None  # {number >0} The penalty of E-JS and SDE-JS; by default chosen by cross-validation
n_layers = 5  # {int 1..} The layers of SDE-JS
sigma = 0.1  # {number 0..} The size of its random shift
ranking = "norm"  # {norm|sum} How a row of W becomes a score
tolerance = 1e-4  # {number >0} The relative gain at which a fit stops
theta_grid = None  # {list of number >0} The values of theta in Figure 6
max_layers = None  # {int 1..} The most layers in Figure 6
duplicate_correlation = 0.9  # {number >0..1} Segments that correlate above this stay on one side

# %%
run = Run("jiang2020", globals(), ["bonn"])
claims = run.claims
n_repeats = run.setting("n_repeats", smoke=2, standard=6, paper=100)
feature_counts = run.setting(
    "feature_counts", smoke=[5], standard=[5, 10, 15, 25, 40, 55, 75, 100], paper=list(range(5, 101, 5))
)
theta_grid = run.setting(
    "theta_grid",
    smoke=[0.05, 2.5],
    standard=[0.001, 0.01, 0.05, 0.5, 2.5],
    paper=[0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 1.5, 2, 2.5],
)
max_layers = run.setting("max_layers", smoke=4, standard=10, paper=10)
tag = {"open": "original"}.get(run.data, run.data)
judged = "substitute" if tag == "original" and tasks else tag  # other tasks are not the paper's
BASELINES = ["E-JS", "mRMR", "ReliefF", "SVM-RFE"]
CONTROLS = ["random features", "all features"]

# %% [markdown]
# ## The data (Tables 1 and 2, Figure 2)

# %%
trials = None
if run.data == "open":
    trials = datasets.load_bonn(run.folders["bonn"])
elif run.data == "simulated":
    trials = datasets.simulate_trials(10, 2 if profile == "smoke" else 6, 8, ["T7"], "ABCDE", 0.5, 173.61, seed)
elif datasets.lists_recordings(data_path, encoding):
    trials = datasets.load_recordings(data_path, resample_hz, channels, encoding)
    run.used(trials.files)

if trials is None:
    table = datasets.read_feature_table(data_path, encoding)
    run.used([data_path])
    metadata = pd.DataFrame({"subject": ["unknown"] * len(table)}).assign(**table.index.to_frame(index=False))
else:
    metadata = trials.metadata
chosen = datasets.subject_mask(metadata["subject"], subjects)
labels, people = metadata.loc[chosen, ["label", "subject"]].to_numpy(str).T
evaluation.check_design(labels, 8)

# %%
sets = pd.Series(labels).value_counts().sort_index().rename_axis("set").reset_index(name="segments")
if trials is None:
    X, axis, places = table.to_numpy()[chosen], "Column", np.arange(1, table.shape[1] + 1)
    compared = StandardScaler().fit_transform(X)
else:
    trials = trials.select(chosen)
    if np.ptp(trials.lengths):
        run.warn(f"Trials differ in length; the middle {trials.lengths.min() / trials.sfreq:g} s of each is used.")
        trials = trials.middle(trials.lengths.min() / trials.sfreq)
    sets = sets.assign(seconds=trials.lengths[0] / trials.sfreq, channels=len(trials.ch_names), hertz=trials.sfreq)
    if feature_kind == "spectrum":
        X = np.array([features.log_spectrum(trial, trials.sfreq, segment_samples)[1].ravel() for trial in trials])
        axis, places = (
            "Frequency (Hz)",
            np.tile(np.fft.rfftfreq(segment_samples, 1 / trials.sfreq), len(trials.ch_names)),
        )
    else:
        X = np.array([trial.ravel() for trial in trials])
        axis, places = "Time (s)", np.tile(np.arange(trials.lengths[0]) / trials.sfreq, len(trials.ch_names))
    compared = np.array([trial[0] for trial in trials])
    examples = {f"Set {name}": compared[list(labels).index(name)] for name in sets["set"]}
    figure = plots.traces(examples, trials.sfreq, ["ADC units" if run.data == "open" else "µV"] * len(examples))
    run.figure("fig2_examples", figure, "Figure 2. The first segment of each set.", tag)
if run.data == "open":
    sets["recorded"] = [
        "healthy, eyes open",
        "healthy, eyes closed",
        "between seizures, opposite hemisphere",
        "between seizures, epileptogenic zone",
        "during a seizure",
    ]
run.table("table1_data", sets, "Table 1. The sets of segments.", tag)

# %%
ASSUMED = ["A+B vs C+D+E", "C+D vs E", "A+B vs C+D vs E"]
if run.data == "own" and tasks is None:
    sides = [[[name] for name in sets["set"]]]
else:
    sides = [[[name.strip() for name in side.split("+")] for side in task.split(" vs ")] for task in tasks or ASSUMED]
problems = {}
for number, classes in enumerate(sides, 1):
    class_of = {name: "+".join(side) for side in classes for name in side}
    for name in class_of:
        if name not in labels:
            raise unknown("label in tasks", name, sets["set"])
    if len(class_of) != sum(map(len, classes)):
        raise InputError(f"Task {number} names a label twice. Put each label on one side.")
    rows = np.flatnonzero(np.isin(labels, list(class_of)))
    problems[f"Task {number}"] = (rows, np.array([class_of[name] for name in labels[rows]]))
chance = {task: evaluation.chance_level(y) for task, (_, y) in problems.items()}
table2 = [(task, " vs ".join(np.unique(y)), len(y), chance[task]) for task, (_, y) in problems.items()]
run.table(
    "table2_tasks",
    pd.DataFrame(table2, columns=["task", "classes", "segments", "chance"]),
    "Table 2. The tasks, as assumed.",
    tag,
)

top = min(top_features, X.shape[1])
counts = sorted({top, *(count for count in feature_counts if count <= X.shape[1])})
if max(top_features, *feature_counts) > X.shape[1]:
    run.warn(f"There are only {X.shape[1]} features, so larger counts are left out.")

# %% [markdown]
# ## The two protocols
#
# The paper splits segments at random. Segments that were recorded at the same time from neighbouring contacts can
# be near copies, and a copy in the training set gives the answer away. The **strict protocol** keeps each group of
# near copies on one side; where three or more subjects are known, it holds whole subjects out instead. Bonn does not identify
# its patients, so even the strict result is not one for new patients.

# %%
if len(set(people)) > 2:  # the inner folds hold subjects out too
    groups = people
    run.say(f"The strict protocol holds out whole subjects, of which there are {len(set(people))}.")
else:
    groups, pairs = datasets.near_duplicate_groups(compared, duplicate_correlation)
    joined = int((np.bincount(groups)[groups] > 1).sum())
    run.say(f"{pairs} pairs correlate above {duplicate_correlation}; they join {joined} of the {len(groups)} segments.")
splits = {
    (task, protocol): evaluation.distinct_repeats(
        evaluation.repeated_holdout(y, test_share, n_repeats, seed, held, least=5)
    )
    for task, (rows, y) in problems.items()
    for protocol, held in (("paper", None), ("strict", groups[rows]))
}
overlap = evaluation.overlap_of(splits.values())
if abs(overlap / (1 + overlap) - test_share) > 0.02:
    run.warn(
        f"Whole groups are held out, so the strict protocol tests on up to {overlap / (1 + overlap):.0%} of the segments."
    )

# %% [markdown]
# ## One split
#
# Features are standardised and ranked on the training segments, once for each method. θ, the C of SVM-RFE and both
# classifiers are tuned there by 5-fold cross-validation. SDE-JS takes the θ chosen for E-JS, so the two differ by
# the stacking alone.


# %%
def standardised(X, train, test):
    scaler = StandardScaler().fit(X[train])
    return scaler.transform(X[train]), scaler.transform(X[test])


def joint_sparsity(theta, layers, state):
    return models.JointSparsitySelector(theta, layers, None, sigma, ranking, tolerance, random_state=state)


def svm(width, folds):
    return models.RbfSvmCV([0.1, 1, 10, 100], np.array([1 / 16, 1 / 4, 1, 4]) / width, folds)


def choose_theta(X, y, folds, top):
    """Return the theta whose top features a ridge classifier does best on; a tie goes to the larger."""
    scores = dict.fromkeys([2.5, 1, 0.1, 0.01], 0)
    for value in scores:
        for train, test in folds:
            best = joint_sparsity(value, 1, 0).fit(X[train], y[train]).ranking_ <= top
            scores[value] += RidgeClassifier().fit(X[train][:, best], y[train]).score(X[test][:, best], y[test])
    return max(scores, key=scores.get)


def rank(X, y, folds, top, most, state):
    """Return each method's order of the features, and the theta in use."""
    chosen = theta or choose_theta(X, y, folds, top)
    linear = GridSearchCV(SVC(kernel="precomputed"), {"C": [0.001, 0.01, 0.1, 1]}, cv=folds, refit=False).fit(
        X @ X.T, y
    )
    layers = joint_sparsity(chosen, n_layers, state).fit(X, y).layer_scores_
    scores = {
        "SDE-JS": layers[-1],
        "E-JS": layers[0],
        "mRMR": models.MRMRSelector(most).fit(X, y).scores_,
        "ReliefF": models.ReliefFSelector(n_neighbors=10).fit(X, y).scores_,
        "SVM-RFE": models.SvmRfeSelector(**linear.best_params_).fit(X, y).scores_,
        "random features": np.random.default_rng(state).random(X.shape[1]),
    }
    return {method: np.argsort(-values, kind="stable") for method, values in scores.items()}, chosen


# %%
def prepared(split, X, y, groups):
    """Return a split's standardised features, its inner folds and its random state."""
    inner = evaluation.repeated_folds(y[split.train], 5, 1, seed, None if groups is None else groups[split.train])
    return (
        *standardised(X, split.train, split.test),
        [(each.train, each.test) for each in inner],
        (seed + split.repeat) % 2**32,
    )


def score_split(split, X, y, groups, counts, top):
    train, test, folds, state = prepared(split, X, y, groups)
    orders, chosen = rank(train, y[split.train], folds, top, max(counts), state)
    subsets = {(method, count): order[:count] for method, order in orders.items() for count in counts}
    rows = []
    for (method, count), columns in (subsets | {("all features", X.shape[1]): np.arange(X.shape[1])}).items():
        for name, model in (("RBF-SVM", svm(count, folds)), ("ridge", models.RidgeSearch(cv=folds))):
            accuracy = np.mean(model.fit(train[:, columns], y[split.train]).predict(test[:, columns]) == y[split.test])
            rows += [
                (split.name, method, name, each, accuracy) for each in (counts if method == "all features" else [count])
            ]
    return rows, {method: order[:top] for method, order in orders.items()}, chosen


def score_layers(split, X, y, top, thetas, layers):
    train, test, folds, state = prepared(split, X, y, None)
    rows = []
    for value in thetas:
        for layer, scores in enumerate(
            joint_sparsity(value, layers, state).fit(train, y[split.train]).layer_scores_, 1
        ):
            best = np.argsort(-scores, kind="stable")[:top]
            predicted = svm(top, folds).fit(train[:, best], y[split.train]).predict(test[:, best])
            rows.append((split.name, value, layer, np.mean(predicted == y[split.test])))
    return rows


# %%
scores, selected, thetas = [], {}, []
for (task, protocol), each in splits.items():
    rows, y = problems[task]
    held = groups[rows] if protocol == "strict" else None
    found = run.map(f"{task}, {protocol}", score_split, each, X=X[rows], y=y, groups=held, counts=counts, top=top)
    scores += [(task, protocol, *row) for outcome in found for row in outcome[0]]
    selected[task, protocol] = [outcome[1] for outcome in found]
    thetas += [(task, protocol, outcome[2]) for outcome in found]
KEYS = ["dataset", "protocol", "classifier"]
scores = pd.DataFrame(scores, columns=["dataset", "protocol", "split", "method", "classifier", "features", "value"])
thetas = pd.DataFrame(thetas, columns=["dataset", "protocol", "theta"]).value_counts().sort_index()
run.table("chosen_theta", thetas.reset_index(name="splits"), "The theta in use.", tag)

# %% [markdown]
# ## Accuracy by the number of features (Figures 4 and 5)
#
# Bands are 95% intervals by the corrected resampled t-test, which allows for the splits sharing segments.

# %%
summary = evaluation.summarise(scores, [*KEYS, "method", "features"], overlap)
run.table("fig4_fig5_values", summary, "The values behind Figures 4 and 5.", tag)
for number, classifier in ((4, "RBF-SVM"), (5, "ridge")):
    rows = summary[summary["classifier"] == classifier].sort_values("protocol", kind="stable")
    rows = rows.assign(panel=rows["dataset"] + ", " + rows["protocol"], high=rows["high"].clip(upper=1))
    figure = plots.curves(
        rows,
        "features",
        "mean",
        hue="method",
        panel="panel",
        xlabel="Features kept",
        ylabel="Accuracy",
        columns=min(3, len(problems)),
    )
    levels = ", ".join(f"{level:.2f}" for level in chance.values())
    run.figure(
        f"fig{number}_{classifier.lower().replace('-', '_')}",
        figure,
        f"Figure {number}. Accuracy by {classifier}. Chance: {levels}.",
        tag,
    )

# %% [markdown]
# ### Does SDE-JS beat the baselines, and the controls?
#
# Each split's accuracy is averaged over the numbers of features; for the paper's narrower claim about E-JS on the
# third task, over those above 15. The controls are also tested at the size that the paper uses in Figure 6.

# %%
whole_curve = scores.groupby([*KEYS, "method", "split"], sort=False)["value"].mean().reset_index()
results = scores[scores["features"] == top].assign(metric="accuracy", data=tag)
rivals = evaluation.contrasts(whole_curve, KEYS, [("SDE-JS", other) for other in BASELINES], overlap)
run.table("baseline_tests", rivals, "SDE-JS minus each baseline, over the whole curve.", tag)
pairs = [("SDE-JS", other) for other in CONTROLS]
controls = pd.concat(
    evaluation.contrasts(rows, KEYS, pairs, overlap).assign(features=size)
    for size, rows in ((str(top), results), ("whole curve", whole_curve))
)
run.table("control_tests", controls, "SDE-JS minus each control.", tag)

for place, row in rivals[rivals["protocol"] == "paper"].iterrows():
    if (claim := f"{row['dataset']}, {row['classifier']}: SDE-JS against {row['second']}") in claims:
        claims.comparison(
            claim,
            *evaluation.beats(rivals.loc[[place]]),
            judged,
            "Corrected resampled t-test, Holm; assumed task and features.",
        )
beyond = scores.query("dataset == 'Task 3' and protocol == 'paper' and features > 15")
for classifier, rows in beyond.groupby([*KEYS, "method", "split"])["value"].mean().reset_index().groupby("classifier"):
    verdict = evaluation.beats(evaluation.contrasts(rows, KEYS, [("SDE-JS", "E-JS")], overlap))
    claims.comparison(
        f"Task 3, {classifier}: SDE-JS against E-JS above 15 features", *verdict, judged, "Corrected resampled t-test."
    )

# %%
every = results.query("protocol == 'paper' and method == 'all features'").groupby("dataset")["value"].mean()
run.say(
    f"The tasks and features are our assumptions. Without any selection they score {every.min():.3f} to {every.max():.3f}, "
    "which bounds what a selector could gain.",
    finding=True,
)
random = controls[(controls["second"] == "random features") & (controls["features"] == str(top))]
for what, rows in (("the four baselines, over the whole curve", rivals), (f"{top} random features", random)):
    rows = rows[rows["protocol"] == "paper"]
    clear = rows["difference"][rows["p_holm"] < evaluation.LEVEL]
    run.say(
        f"Against {what}, SDE-JS is significantly better in {(clear > 0).sum()} of {len(rows)} comparisons and worse in "
        f"{(clear < 0).sum()}; the differences in accuracy run from {rows['difference'].min():+.3f} to {rows['difference'].max():+.3f}.",
        finding=True,
    )

# %%
run.results(results)
gap = evaluation.protocol_gap(results, chance, overlap)
run.table(
    "strict_protocol", gap, f"Accuracy at {top} features by both protocols; low and high bound strict minus paper."
)
by_svm = evaluation.summarise(results[results["classifier"] == "RBF-SVM"], ["dataset", "method", "protocol"], overlap)
run.figure(
    "strict_protocol",
    plots.protocols(by_svm, "method", chance),
    f"The RBF-SVM on {top} features, by both protocols.",
    tag,
)
run.headline(gap[(gap["method"] == "SDE-JS") & (gap["classifier"] == "RBF-SVM")])

# %% [markdown]
# ## θ and the number of layers (Figure 6)
#
# The RBF-SVM's test accuracy on the top features, by the paper's protocol. One layer is plain E-JS.

# %%
grid = []
for task, (rows, y) in problems.items():
    settings = {"X": X[rows], "y": y, "top": top, "thetas": sorted(set(theta_grid)), "layers": max_layers}
    grid += [
        (task, *row)
        for found in run.map(f"{task}, layers", score_layers, splits[task, "paper"], **settings)
        for row in found
    ]
grid = pd.DataFrame(grid, columns=["dataset", "split", "theta", "layers", "value"])
run.table(
    "fig6_values",
    evaluation.summarise(grid, ["dataset", "theta", "layers"], overlap),
    "The values behind Figure 6.",
    tag,
)
maps = {task: rows.pivot_table("value", "theta", "layers") for task, rows in grid.groupby("dataset")}
run.figure(
    "fig6_theta_layers",
    plots.matrices(maps, "Mean accuracy", xlabel="Layers", ylabel="θ", columns=3),
    f"Figure 6. Accuracy on the top {top} features.",
    tag,
)

# %%
for task, rows in grid.groupby("dataset"):
    by_range = rows.assign(small=rows["theta"].between(0.001, 0.05)).pivot_table("value", "split", "small")
    if f"{task}: the best theta" in claims and by_range.shape[1] == 2:
        lead = evaluation.estimate(by_range[True] - by_range[False], overlap)
        evidence, test = (
            f"{lead['mean']:+.4f} (p = {lead['p']:.3g})",
            "That range minus the other values, by the corrected t-test.",
        )
        claims.comparison(f"{task}: the best theta", lead["low"] > 0, evidence, judged, test)
        claims.comparison(f"{task}: robustness to theta", lead["p"] >= evaluation.LEVEL, evidence, judged, test)
    if f"{task}: the number of layers" in claims and max_layers >= 4:
        by_layers = rows.pivot_table("value", "split", "layers")
        means = by_layers.mean()
        loss = evaluation.estimate(by_layers[means.idxmax()] - by_layers[means.loc[4:6].idxmax()], overlap)
        evidence = f"{means.loc[4:6].max():.3f}; the best depth, {means.idxmax()}, has {means.max():.3f} and one layer {means[1]:.3f}"
        test = "No depth is significantly better. This does not show that stacking helps."
        claims.comparison(f"{task}: the number of layers", loss["p"] >= evaluation.LEVEL, evidence, judged, test)

# %% [markdown]
# The θ that cross-validation picks need not be one that the paper recommends. So SDE-JS is also set against its
# rivals at the recommended settings, averaged over θ from 0.001 to 0.05 and 4 to 6 layers.

# %%
advised = grid[grid["theta"].between(0.001, 0.05) & grid["layers"].between(4, 6)]
if len(advised):
    advised = advised.groupby(["dataset", "split"])["value"].mean().reset_index().assign(method="SDE-JS as recommended")
    both = pd.concat([advised, results.query("protocol == 'paper' and classifier == 'RBF-SVM'")])
    table = evaluation.contrasts(
        both, ["dataset"], [("SDE-JS as recommended", other) for other in BASELINES + CONTROLS], overlap
    )
    run.table(
        "recommended_settings_tests",
        table,
        f"SDE-JS at the paper's settings minus each rival, by the RBF-SVM on {top} features.",
        tag,
    )

# %% [markdown]
# ## Which features, and how stably?
#
# How often each feature is among the top ones, over the splits. Kuncheva's index is the overlap of two splits'
# selections beyond chance: 1 if they are always the same, 0 if random. A selection at 50 Hz, the mains frequency,
# would tell recording set-ups apart, not brains.

# %%
shares, stability = [], []
for task in problems:
    count = len(selected[task, "paper"])
    for method in selected[task, "paper"][0]:
        times = np.bincount(np.concatenate([each[method] for each in selected[task, "paper"]]), minlength=X.shape[1])
        shared, by_chance = (times * (times - 1)).sum() / max(count * (count - 1), 1), top**2 / X.shape[1]
        stability.append((task, method, (shared - by_chance) / (top - by_chance) if top < X.shape[1] else np.nan))
        share = pd.Series(times / count).groupby(places).mean().rename_axis("place").reset_index(name="share")
        if method != "random features":
            shares.append(share.assign(method=method, task=task, panel=f"{task}, {method}"))
shares = pd.concat(shares).sort_values("method", kind="stable")
figure = plots.curves(
    shares,
    "place",
    "share",
    hue="method",
    panel="panel",
    xlabel=axis,
    ylabel="Share of splits",
    columns=len(problems),
    height=1.3,
)
run.figure("selection_frequency", figure, f"How often each feature is among the top {top}.", tag)
run.table(
    "selection_stability",
    pd.DataFrame(stability, columns=["dataset", "method", "kuncheva"]),
    "The stability of each selection.",
    tag,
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
        "Our copy lacks Table 2, which defines the tasks.",
        "Assumed: AB against CDE; CD against E; AB against CD against E.",
        "tasks",
    ),
    (
        "The features are not named.",
        "Assumed: Welch's log spectral density, standardised on the training segments.",
        "feature_kind, segment_samples",
    ),
    (
        "Features are ranked by the sum of a row of W, in which signs cancel.",
        "The row's norm, as in Nie et al.",
        "ranking",
    ),
    ("Sigma and the tolerance are not given.", "0.1, and a relative gain of 1e-4.", "sigma, tolerance"),
    (
        "Algorithm 1's layer indices are off by one: it fits m + 1 layers and reuses Y1.",
        "m layers, each from the one before, as in equation 3.",
        "n_layers",
    ),
    (
        "The theta and layers behind Figures 4 and 5 are not given.",
        "Five layers; theta from 0.01, 0.1, 1 and 2.5 by cross-validation of E-JS.",
        "theta, n_layers",
    ),
    ("The coding of Y and the bias are not described.", "+1 against -1, centred features and a constant column.", ""),
    (
        "The classifier of Figure 6, and the classifiers' grids, are not given.",
        "The RBF-SVM; C from 0.1 to 100, gamma from 1/16 to 4 over the width; ridge from 0.01 to 1000.",
        "theta_grid, max_layers, top_features",
    ),
    (
        "Relief has 10 neighbours; mRMR's discretisation is not given.",
        "ReliefF; three levels, cut half an SD from the mean.",
        "",
    ),
    (
        "Random splits can put near copies on both sides.",
        "Shown, beside splits that keep them together.",
        "duplicate_correlation, test_share, n_repeats",
    ),
)
run.finish()
