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
# # Chen et al. 2021: do sparse Granger networks with a correlation prior classify EEG better?
#
# *Sparse Granger Causality Analysis Model Based on Sensors Correlation for Emotion Recognition Classification in
# Electroencephalography*, doi:10.3389/fncom.2021.684373.
#
# Each trial becomes a directed network: an autoregression of every channel on the past of all. The paper compares
# four ways to fit it, as features for classification.
#
# | method | loss | penalty |
# |---|---|---|
# | least squares | squared | none |
# | LASSO | squared | L1 |
# | LAPPS | absolute | L1/2 |
# | SC-SGA, the paper's | absolute | L1/2, lighter on sources that correlate with the target |
#
# With `data="open"` the trials are segments of EEGMAT (rest against arithmetic), a substitute for the licensed SEED
# and DEAP. It is not emotion data, and rest always comes first.

# %%
import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score
from sklearn.preprocessing import StandardScaler

from eegrepro import datasets, evaluation, features, models, networks, plots
from eegrepro.errors import InputError
from eegrepro.runs import Run

# %% tags=["parameters"]
profile = "standard"  # {smoke|standard|paper} How many repeats
data = "auto"  # {auto|open|simulated|seed|deap|own} What to analyse
data_path = None  # {path} Where the licensed or your own data lies
out_dir = "results"  # {path} The output folder
seed = 0  # {int 0..4294967295} Fixes every result but the timings
n_jobs = -1  # {int -1..} Worker processes; -1 is every core
scheduler = None  # {text} The address of a Dask scheduler
cache_dir = None  # {path} Where finished steps are kept; by default EEGREPRO_CACHE
subjects = None  # {list of text} Use only these subjects
channels = None  # {list of text} The channels of the network; by default 16, frontal and temporal first
resample_hz = None  # {number >0} Resample own data to this rate; EEGMAT is resampled to 128 unless set
encoding = None  # {text} The code page of your table of recordings
segment_seconds = None  # {number >0} Cut trials into segments of this length; 5 for EEGMAT unless set
eegmat_subjects = None  # {int 3..36} How many EEGMAT subjects to use
seed_feature = "de_LDS"  # {text} The variable of SEED's extracted features
order = None  # {int 1..} The number of lags; by default the median choice of BIC
alpha = None  # {number 0..} The penalty; by default from each target's noise
edge_summary = "norm"  # {norm|sum|max} How an edge's lags become one feature
raw_samples = 1024  # {int 1..} The most samples a channel that the unprocessed features take
original_model = "unprocessed"  # {unprocessed|least squares} What the printed row Original is checked against
n_folds = 5  # {int 2..} Folds of the cross-validation
n_repeats = None  # {int 1..} Its repeats
inner_folds = 3  # {int 2..} Folds that tune each classifier inside the training data
n_networks = None  # {int 2..} Simulated networks for each kind of noise

# %%
run = Run("chen2021", globals(), ["eegmat"])
claims = run.claims
n_repeats = run.setting("n_repeats", smoke=1, standard=4, paper=100)
n_networks = run.setting("n_networks", smoke=2, standard=12, paper=50)
eegmat_subjects = run.setting("eegmat_subjects", smoke=3, standard=12, paper=12)
METHODS = dict(zip(["least squares", "LASSO", "LAPPS", "SC-SGA"], networks.METHODS, strict=True))
MODELS = ["unprocessed", *METHODS]
CLASSIFIERS = ["ridge", "L1", "RBF-SVM"]

# %%
if run.data == "open":
    if eegmat_subjects > 12:
        run.used(datasets.fetch("eegmat_more").glob("*.edf"))
    # The middle minute, so that rest and arithmetic give equally many segments.
    signals = {
        "EEGMAT": datasets.load_eegmat(run.folders["eegmat"], eegmat_subjects, resample_hz or 128).middle(
            20 if profile == "smoke" else 60
        )
    }
    segment_seconds = segment_seconds or 5
elif run.data == "seed":
    signals = {band: datasets.load_seed(data_path, seed_feature, band) for band in features.BANDS}
    signals = {band: trials.first(min(185, trials.lengths.min())) for band, trials in signals.items()}
elif run.data == "deap":
    trials = datasets.load_deap(data_path, "arousal", low=4, high=6)
    run.say(f"{(trials.metadata['label'] == 'neutral').sum()} trials with arousal from 4 to 6 are left out.")
    signals = {"DEAP": trials.select(trials.metadata["label"] != "neutral")}
elif run.data == "own":
    signals = {"Own": datasets.load_recordings(data_path, resample_hz, channels, encoding)}
else:
    signals = {"Simulated": datasets.simulate_trials(6, 4 if profile == "smoke" else 10, 4, effect=3, seed=seed)}
# A task joins the networks of one or more signals.
tasks = (
    {"SEED gamma": ["gamma"], "SEED all bands": list(signals)}
    if run.data == "seed"
    else {name: [name] for name in signals}
)
tag = {"open": "substitute", "seed": "original", "deap": "original"}.get(run.data, run.data)

# %%
# Frontal and temporal sites first: those that the emotion studies cited by the paper point to.
PREFERRED = "Fp1 Fp2 F7 F8 F3 F4 T7 T8 AF3 AF4 FC5 FC6 P7 P8 FT7 FT8 C3 C4 Fz Cz P3 P4"
montage = next(iter(signals.values())).ch_names
chosen = channels or list(dict.fromkeys([*(name for name in PREFERRED.split() if name in montage), *montage]))[:16]
for name, trials in signals.items():
    trials = trials.select(datasets.subject_mask(trials.metadata["subject"], subjects)).pick(chosen)
    signals[name] = trials = trials.segments(segment_seconds) if segment_seconds else trials
if run.data != "open":
    run.used(trials.files)
chosen = trials.ch_names
if len(chosen) < 2:
    raise InputError("A network needs at least 2 channels. Name more in `channels`.")
y, people = trials.metadata[["label", "subject"]].to_numpy(str).T
evaluation.check_design(y, n_folds, people, 3)
if tag == "original" and (
    segment_seconds or len(set(trials.metadata["recording"])) < (45 if run.data == "seed" else 32)
):
    tag = "substitute"  # a part of the data cannot check a printed number
held = {"paper": None, "strict": people}
splits = {
    protocol: evaluation.distinct_repeats(evaluation.repeated_folds(y, n_folds, n_repeats, seed, groups, inner_folds))
    for protocol, groups in held.items()
}

# %% [markdown]
# ## First, a known truth
#
# No public implementation of LAPPS or SC-SGA was found, so ours are first tried on simulated networks: 16 channels,
# 400 samples, two lags, and an edge between a tenth of the pairs. The noise that drives them is Gaussian (*clean*) or
# *heavy-tailed*; *spiky* and *blink-like* artefacts are added to the clean signals, so they also corrupt the
# predictors. The error is the distance from the true coefficients over their size; the AUC is that of telling
# edges from non-edges by their strength. The prior makes every penalty heavier, so the error is also given at each
# method's best alpha, found with the truth in hand.


# %%
def recover(job):
    noise, draw = job
    series, truth = datasets.simulate_network(16, 400, noise, seed=seed + draw)
    strengths, between, rows = {"truth": networks.edge_strengths(truth)}, ~np.eye(16, dtype=bool), []
    for name, method in METHODS.items():
        alphas = [None] if method == "ols" else [None, *np.geomspace(1e-4, 0.1, 10)]
        fits = [networks.fit_mvar(series, 2, method, each) for each in alphas]
        errors = [np.linalg.norm(coef - truth) / np.linalg.norm(truth) for coef in fits]
        strengths[name] = networks.edge_strengths(fits[0])
        area = roc_auc_score(strengths["truth"][between] > 0, strengths[name][between])
        scores = {"error": np.log(errors[0]), "error at the best alpha": np.log(min(errors)), "edge AUC": area}
        rows += [(noise, draw, name, *score) for score in scores.items()]
    return rows, {f"{name}\n{noise}": pd.DataFrame(each * between) for name, each in strengths.items() if draw == 0}


found = run.map("Known networks", recover, [(noise, draw) for noise in datasets.NOISES for draw in range(n_networks)])
recovery = pd.DataFrame(
    [row for rows, _ in found for row in rows], columns=["noise", "split", "method", "metric", "value"]
)
summary = evaluation.summarise(recovery, ["metric", "noise", "method"]).drop(columns="sd")
summary.loc[summary["metric"] != "edge AUC", ["mean", "low", "high"]] = np.exp(summary[["mean", "low", "high"]])

# %%
run.table("recovery", summary, f"Recovery of {n_networks} known networks; errors are geometric means.", "simulated")
units = dict.fromkeys(summary["metric"], "Relative error (95% interval)") | {"edge AUC": "AUC (95% interval)"}
figure = plots.points(
    summary, "noise", "mean", hue="method", panel="metric", xlabel="Noise", ylabel=units, share_y=False
)
run.figure("recovery", figure, "Coefficient error (lower is better) and edge AUC (higher is better).", "simulated")
graphs = {title: graph for _, each in found for title, graph in each.items()}
figure = plots.matrices(
    graphs, "Edge strength", xlabel="Source channel", ylabel="Target channel", limits=(0, 0.6), columns=5
)
run.figure("recovered_graphs", figure, "The first network and its estimates, without self-loops.", "simulated")

prior = evaluation.contrasts(recovery, ["metric", "noise"], [("SC-SGA", "LAPPS")])
prior["p_holm"] = evaluation.holm(prior["p"])
run.table(
    "recovery_prior_tests", prior, "Does the prior help? SC-SGA minus LAPPS, in log error and in AUC.", "simulated"
)
errors = prior.query("metric == 'error at the best alpha' and p_holm < @evaluation.LEVEL")["difference"]
heavy = summary.query("metric == 'error' and noise == 'heavy-tailed'")
run.say(
    f"On simulated networks with heavy tails, the coefficient errors are: {', '.join(f'{row.method} {row.mean:.2f}' for row in heavy.itertuples())}. "
    f"With each method at its best alpha, the correlation prior lowers the error under {(errors < 0).sum()} of "
    f"{len(datasets.NOISES)} kinds of noise and raises it under {(errors > 0).sum()}.",
    finding=True,
)

# %% [markdown]
# ## Networks from EEG (Figure 2)
#
# Each trial is fitted alone, without its label. Its features are the strengths of the directed edges between
# different channels. The paper's "Original" is unprocessed data in one place and least-squares Granger analysis in
# another, so both are run.


# %%
def describe(trials, order, samples):
    """Return each model's features for some trials."""
    loaded = list(trials)
    edges = {
        name: networks.GrangerEdges(method, order, alpha, edge_summary).fit_transform(loaded)
        for name, method in METHODS.items()
    }
    return {"unprocessed": np.array([trial[:, :samples].ravel() for trial in loaded])} | edges


run.figure(
    "fig2_channels",
    plots.channel_map(list(dict.fromkeys([*montage, *chosen])), chosen),
    "Figure 2. The channels in use, as assumed.",
    tag,
)
described = {}
for name, trials in signals.items():
    lags, samples = networks.GrangerEdges(order=order).fit(trials).order_, min(raw_samples, int(trials.lengths.min()))
    run.say(
        f"{name}: {len(trials)} trials at {trials.sfreq:g} Hz, order {lags}. The unprocessed features are each channel's first {samples} samples."
    )
    parts = run.map(f"{name}: networks", describe, trials.by_recording(), order=lags, samples=samples)
    described[name] = {model: np.vstack([part[model] for part in parts]) for model in MODELS}
inputs = {
    task: {model: np.hstack([described[name][model] for name in names]) for model in MODELS}
    for task, names in tasks.items()
}

shown, between = list(signals)[-1], ~np.eye(len(chosen), dtype=bool)
means = {}
for side in np.unique(y):
    for method in METHODS:
        matrix = np.zeros(between.shape)
        matrix[between] = described[shown][method][y == side].mean(axis=0)
        means[f"{method}, {side}"] = pd.DataFrame(matrix, chosen, chosen)
run.figure(
    "mean_networks", plots.scalp_networks(means), f"{shown}: the 20 strongest mean edges, by method and class.", tag
)

# %% [markdown]
# ## Classification (Tables 4-6, Figures 4-6)
#
# The paper's "ridge regression" is logistic regression with an L2 penalty. Each classifier is tuned inside the
# training data, on features standardised there. The **paper's protocol** splits trials at random, so one recording
# can be on both sides. The **strict protocol** holds subjects out, in the inner folds too.


# %%
def classify(split, inputs, y, groups):
    inner = evaluation.repeated_folds(
        y[split.train], inner_folds, 1, seed, None if groups is None else groups[split.train]
    )
    folds, predictions = [(each.train, each.test) for each in inner], {}
    for model, X in inputs.items():
        scaled = StandardScaler().fit(X[split.train]).transform(X)
        # The SVM and ridge are blind to rotation, so wide features can be rotated into as many columns as trials.
        rotated = models.GramPCA(1).fit_transform(scaled) if X.shape[1] > 2 * len(X) and scaled.any() else scaled
        for name, values, classifier in (
            ("ridge", rotated, models.PenalisedLogisticCV("ridge", 15, folds, tol=1e-4)),
            ("L1", scaled, models.PenalisedLogisticCV("L1", 15, folds, tol=1e-4)),
            (
                "RBF-SVM",
                rotated,
                models.RbfSvmCV([0.1, 1, 10, 100], np.array([1 / 16, 1 / 4, 1, 4]) / X.shape[1], folds),
            ),
        ):
            predictions[model, name] = classifier.fit(values[split.train], y[split.train]).predict(values[split.test])
    return predictions


# %%
results, reports, confusions = [], [], {}
for task in tasks:
    for protocol, folds in splits.items():
        predicted = run.map(f"{task}, {protocol}", classify, folds, inputs=inputs[task], y=y, groups=held[protocol])
        for model, classifier in predicted[0]:
            tags = {"dataset": task, "protocol": protocol, "method": model, "classifier": classifier, "data": tag}
            scored = (y, folds, [each[model, classifier] for each in predicted])
            results.append(evaluation.fold_accuracy(*scored).assign(**tags))
            reports.append(pd.DataFrame(tags, range(len(set(y)))).join(report := evaluation.class_report(*scored)))
            if classifier == "ridge":
                confusions[f"{model}\n{protocol}"] = evaluation.confusion_shares(*scored)  # the last task's stay
                if protocol == "paper":
                    claims.class_report(
                        f"{task}, {'Original' if model == original_model else model}",
                        report,
                        tag,
                        "Assumed channels, order and features.",
                    )
results, reports = pd.concat(results, ignore_index=True), pd.concat(reports, ignore_index=True)
run.results(results)

# %%
chance = dict.fromkeys(tasks, evaluation.chance_level(y))
for task in tasks:
    number = {"SEED gamma": 4, "DEAP": 6}.get(task, 5)
    rows = reports[reports["dataset"] == task]
    run.table(
        f"table{number}_ridge",
        rows[rows["classifier"] == "ridge"],
        f"Table {number}. {task}: precision and recall by ridge.",
    )
    run.table(
        f"table{number}_other_classifiers",
        rows[rows["classifier"] != "ridge"],
        "The supplement's versions, by L1 and the SVM.",
    )
rows = results.assign(panel=results["dataset"] + ", " + results["classifier"] + ", " + results["protocol"])
figure = plots.boxes(rows, "method", "value", panel="panel", ylabel="Accuracy, one value a fold", chance=chance[task])
number = 6 if run.data == "deap" else 4
run.figure(
    f"fig{number}_accuracy",
    figure,
    f"Figure {number}. Accuracy over the folds, with the supplement's other classifiers.",
    tag,
)
figure = plots.matrices(
    confusions, "Share of the true class", xlabel="Predicted", ylabel="True", limits=(0, 1), annotate=".2f", columns=5
)
run.figure("fig5_confusion", figure, f"Figure 5. {task}: confusion matrices by ridge.", tag)

# %% [markdown]
# ## Is SC-SGA better, and does it carry over to new subjects?
#
# Differences are judged by the corrected resampled t-test, with Holm's correction over the four rivals.

# %%
overlap = evaluation.overlap_of(splits.values())
tests = evaluation.contrasts(
    results, ["dataset", "protocol", "classifier"], [("SC-SGA", other) for other in MODELS[:-1]], overlap
)
run.table("significance", tests, "SC-SGA minus each rival, in accuracy.", tag)
for (protocol, classifier, rival), rows in tests.groupby(["protocol", "classifier", "second"]):
    claims.comparison(
        f"SC-SGA against {rival}, by {classifier}, {protocol} protocol",
        *evaluation.beats(rows),
        tag,
        "Corrected resampled t-test, Holm.",
    )
spread = (
    results.query("protocol == 'paper' and classifier == 'ridge'")
    .groupby(["method", "dataset"], sort=False)["value"]
    .std()
    .groupby("method", sort=False)
    .mean()
)
claims.comparison(
    "Stability",
    spread.idxmin() == "SC-SGA",
    ", ".join(f"{name} {sd:.3f}" for name, sd in spread.items()),
    tag,
    "By the SD of ridge's accuracy over folds.",
)

# %%
gap = evaluation.protocol_gap(results, chance, overlap)
run.table("strict_protocol", gap, "Accuracy by both protocols; low and high bound strict minus paper.")
summary = evaluation.summarise(results, ["dataset", "classifier", "method", "protocol"], overlap)
figure = plots.protocols(
    summary.assign(dataset=summary["dataset"] + ", " + summary["classifier"]), "method", chance[task]
)
run.figure("strict_protocol", figure, "Random splits (paper), and subjects held out (strict).", tag)
by_ridge = gap[gap["classifier"] == "ridge"]
run.headline(by_ridge[by_ridge["method"] == "SC-SGA"])
among = tests[tests["second"] != "unprocessed"]
clear = among["difference"][among["p_holm"] < evaluation.LEVEL]
listing = ", ".join(
    f"{row.method} {row.paper:.3f} and {row.strict:.3f}" for row in by_ridge[by_ridge["dataset"] == task].itertuples()
)
run.say(
    f"{task}, ridge, by random splits and with subjects held out: {listing}. Against the other networks, SC-SGA is significantly "
    f"better in {(clear > 0).sum()} of {len(among)} comparisons and worse in {(clear < 0).sum()}.",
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
        "Our copy does not name the 16 channels.",
        "Assumed: frontal and temporal channels first, then central and parietal ones.",
        "channels",
    ),
    (
        "The order is not given.",
        "Assumed: the median choice of BIC over up to 25 trials, without their labels, in both protocols.",
        "order",
    ),
    (
        "How a network becomes features is not said.",
        "Assumed: each edge's norm over lags, without self-loops. SEED's bands get a network each.",
        "edge_summary",
    ),
    ("The penalties are not given.", "From each target's noise, so that pure noise rarely makes an edge.", "alpha"),
    (
        "Equation 10's shapes do not conform.",
        "For target k, source j's lagged columns are scaled by |r_jk| within that trial.",
        "",
    ),
    (
        "ADMM is named without its steps.",
        "A slightly smoothed loss, a start from the L1 solution and a rising step penalty.",
        "",
    ),
    (
        "Original means both unprocessed data and least-squares Granger analysis.",
        "Both are run; long trials are cut for the unprocessed features.",
        "original_model, raw_samples",
    ),
    (
        "SEED's feature is not named, nor why 660 of 675 trials are used.",
        "de_LDS cut to the shortest trial, and all trials.",
        "seed_feature, subjects",
    ),
    (
        "The classifiers' settings and the SVM's kernel are not given.",
        "Tuned inside the training data; an RBF kernel.",
        "inner_folds",
    ),
    ("Random splits share subjects and recordings.", "Shown, beside subjects held out.", "n_folds, n_repeats"),
    (
        "SEED and DEAP need a licence.",
        "Without them, segments of EEGMAT.",
        "segment_seconds, eegmat_subjects, resample_hz",
    ),
)
run.finish()
