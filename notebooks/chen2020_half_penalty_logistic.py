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
# # Chen et al. 2020: does the L1/2 penalty beat L1, ridge and elastic net?
#
# *Sparse Logistic Regression With L1/2 Penalty for Emotion Recognition in Electroencephalography Classification*,
# doi:10.3389/fninf.2020.00029.
#
# The paper fits logistic regression with the non-convex penalty Σ|w|^½ by coordinate descent, and reports higher
# accuracy with fewer features than three convex penalties, on a simulation, on SEED and on DEAP.
#
# | `data` | the EEG that is analysed, after the paper's simulation |
# |---|---|
# | `open` | a substitute: Li et al.'s released features of SEED (positive against negative) and DEAP (arousal above 5) |
# | `seed` | SEED's differential entropy a second, three classes: the beta band, and all bands |
# | `deap`, `own`, `simulated` | differential entropy a second, computed here from the signals |

# %%
import numpy as np
import pandas as pd
from sklearn.datasets import make_classification
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegrepro import datasets, evaluation, features, plots
from eegrepro.errors import InputError
from eegrepro.models import GramPCA, PenalisedLogisticCV, half_threshold, logistic_path
from eegrepro.runs import Run

# %% tags=["parameters"]
profile = "standard"  # {smoke|standard|paper} How many repeats, and how fine the grids are
data = "auto"  # {auto|open|simulated|seed|deap|own} What to analyse
data_path = None  # {path} Where the licensed or your own data lies
out_dir = "results"  # {path} The output folder
seed = 0  # {int 0..4294967295} Fixes every result but the timings
n_jobs = -1  # {int -1..} Worker processes; -1 is every core
scheduler = None  # {text} The address of a Dask scheduler
cache_dir = None  # {path} Where finished steps are kept; by default EEGREPRO_CACHE
subjects = None  # {list of text} Use only these subjects
channels = None  # {list of text} Use only these channels of deap or own data
resample_hz = None  # {number >0} Resample own data to this rate
encoding = None  # {text} The code page of your table of recordings
seed_feature = "de_LDS"  # {text} The variable of SEED's extracted features
bands = None  # {map of span of number >0} Bands for differential entropy, in Hz; by default SEED's five
max_seconds = 185  # {int 1..} Trials are cut to this length, or to the shortest trial
standardise = True  # {bool} Give each feature unit variance before PCA
pca_share = 0.95  # {number >0..1} The share of variance that PCA keeps
n_folds = 5  # {int 2..} Folds of the cross-validation
n_repeats = None  # {int 1..} Its repeats
inner_folds = 3  # {int 2..} Folds that choose alpha inside the training data
n_alphas = None  # {int 2..} Values of alpha for each penalty
class_separation = 1.0  # {number >0} The simulation's class_sep
clusters_per_class = 1  # {int 1..2} The simulation's clusters a class
label_noise = 0.01  # {number 0..1} The share of the simulation's labels that are drawn at random

# %%
run = Run("chen2020", globals(), ["li2018_seed", "li2018_deap"])
claims = run.claims
n_repeats = run.setting("n_repeats", smoke=1, standard=4, paper=100)
n_alphas = run.setting("n_alphas", smoke=5, standard=20, paper=20)
PENALTIES = ["L1/2", "L1", "ridge", "elastic net"]
RIVALS = [("L1/2", other) for other in PENALTIES[1:]]

# %%
trials = None
if run.data == "seed":
    trials = datasets.load_seed(data_path, seed_feature)
elif run.data == "deap":
    trials = datasets.load_deap(data_path, "arousal", low=4, high=6)
    run.say(f"{(trials.metadata['label'] == 'neutral').sum()} trials with arousal from 4 to 6 are left out.")
    trials = trials.select(trials.metadata["label"] != "neutral")
    trials = trials.pick(channels) if channels else trials
    bands = bands or {name: edges for name, edges in features.BANDS.items() if name != "delta"}  # filtered away
elif run.data == "own":
    trials = datasets.load_recordings(data_path, resample_hz, channels, encoding)
elif run.data == "simulated":
    trials = datasets.simulate_trials(6, 6, 6, labels=["negative", "neutral", "positive"], effect=1.5, seed=seed)
if trials is not None:
    run.used(trials.files)
    trials = trials.select(datasets.subject_mask(trials.metadata["subject"], subjects))
    labels, people = trials.metadata[["label", "subject"]].to_numpy(str).T
    evaluation.check_design(labels, n_folds, people, 3)  # before the long work
    evaluation.repeated_folds(labels, n_folds, n_repeats, seed, people, inner_folds)
elif subjects and len(set(subjects)) < 3:
    raise InputError("Holding subjects out, in the inner folds too, needs at least 3 subjects. Name more.")
bands = bands or features.BANDS

# %% [markdown]
# ## The half-thresholding operator
#
# Coordinate descent needs the b that minimises (b − w)² + λ|b|^½. Equation 13 in our copy gives it with the
# exponent −2/3 and the threshold (3/4) λ^(2/3). Xu et al.'s operator, which the library uses, has −3/2 and
# (54^(1/3) / 4) λ^(2/3). Brute force decides between them.


# %%
def as_printed(w, lam):
    if abs(w) <= 0.75 * lam ** (2 / 3):
        return 0.0
    phi = np.arccos(lam / 8 * (abs(w) / 3) ** (-2 / 3))
    return 2 / 3 * w * (1 + np.cos(2 / 3 * (np.pi - phi)))


def brute_force(w, lam):
    candidates = np.arange(30001) / 10000
    return candidates[np.argmin((candidates - w) ** 2 + lam * np.sqrt(candidates))]


operators = {"as printed": as_printed, "this library": half_threshold, "brute force": brute_force}
table = pd.DataFrame({"w": np.arange(251) / 100})
table = table.assign(**{name: [operator(w, 1.0) for w in table["w"]] for name, operator in operators.items()})
gaps = {name: (table[name] - table["brute force"]).abs().max() for name in ("as printed", "this library")}
run.table(
    "equation13_operator", table[table["w"].isin([0.7, 0.8, 0.9, 1, 1.5, 2.5])], "The minimiser at λ = 1.", "original"
)
lines = table.melt("w", var_name="operator")
figure = plots.curves(
    lines, "w", "value", hue="operator", xlabel="w", ylabel="Minimiser b at λ = 1", dashed=["brute force"]
)
run.figure("equation13_operator", figure, "Equation 13 as printed, our operator, and brute force.", "original")
evidence = f"off by up to {gaps['as printed']:.4f} as printed, and {gaps['this library']:.4f} with the other constants"
claims.comparison(
    "Equation 13", gaps["as printed"] < 1e-3, evidence, "original", "Brute force; our copy may be at fault."
)

# %% [markdown]
# ## One fold
#
# Every penalty gets the same treatment: a path of alphas, one class against the rest, with alpha chosen by
# held-out accuracy inside the training data. Under the strict protocol the scaling and PCA are fitted here too,
# and the inner folds also hold subjects out.


# %%
def reducer():
    return make_pipeline(StandardScaler(with_std=standardise), GramPCA(pca_share))


def fit_penalties(X, y, groups=None):
    inner = [(each.train, each.test) for each in evaluation.repeated_folds(y, inner_folds, 1, seed, groups)]
    return {name: PenalisedLogisticCV(name, n_alphas, inner, tol=1e-4).fit(X, y) for name in PENALTIES}


def score_fold(split, X, y, groups=None):
    """Return each penalty's predictions, and the features that each of its two-class models kept."""
    train, test = X[split.train], X[split.test]
    if groups is not None:
        fitted = reducer().fit(train)
        train, test, groups = fitted.transform(train), fitted.transform(test), groups[split.train]
    models = fit_penalties(train, y[split.train], groups)
    return {name: (model.predict(test), np.packbits(model.coef_ != 0, axis=1)) for name, model in models.items()}


def sparsity_path(split, X, y):
    """Return the test accuracy and the mean number of features along each sparse penalty's path."""
    rows, classes = [], np.unique(y)
    for name in ("L1/2", "L1", "elastic net"):
        _, coefs, intercepts = logistic_path(X[split.train], y[split.train], n_alphas, name, tol=1e-4)
        for place, (coef, intercept) in enumerate(zip(coefs, intercepts, strict=True)):
            scores = X[split.test] @ coef.T + intercept
            predicted = classes[(scores[:, 0] > 0).astype(int) if len(coef) == 1 else scores.argmax(axis=1)]
            rows.append((name, place, (coef != 0).sum(axis=1).mean(), np.mean(predicted == y[split.test])))
    return pd.DataFrame(rows, columns=["method", "place", "kept", "accuracy"])


# %% [markdown]
# ## The paper's simulation
#
# `make_classification` with 1200 rows, 1000 columns and three classes: 3 informative, 2 redundant and 2 repeated
# columns, and the rest noise. The paper gives no seed, and the seed decides how far apart the classes fall. So
# **each repeat draws a new dataset**, and the SDs and tests are over datasets. The ceiling is an unpenalised linear
# model that is handed the three informative columns.

# %%
CLASSES = np.array(["neutral", "positive", "negative"])  # the paper's names for the simulated classes


def simulation(draw):
    X, codes = make_classification(
        1200, 1000, n_informative=3, n_redundant=2, n_repeated=2, n_classes=3, n_clusters_per_class=clusters_per_class,
        class_sep=class_separation, flip_y=label_noise, shuffle=False, random_state=(seed + draw) % 2**32,
    )  # fmt: skip
    order = np.argsort(codes, kind="stable")  # unshuffled, the first 7 columns are those that carry the classes
    return X[order], CLASSES[codes[order]]


def simulate(job):
    """Return a draw's labels, folds, ceiling and, if asked, the four penalties' fits."""
    draw, penalised = job
    X, y = simulation(draw)
    splits = evaluation.repeated_folds(y, n_folds, 1, seed)
    oracle = [
        LogisticRegression(C=np.inf, max_iter=1000).fit(X[s.train, :3], y[s.train]).score(X[s.test, :3], y[s.test])
        for s in splits
    ]
    return y, splits, oracle, [score_fold(split, X, y) for split in splits] if penalised else []


jobs = [(draw, draw < n_repeats) for draw in range(max(n_repeats, 3 if profile == "smoke" else 30))]
draws = run.map("Simulation", simulate, jobs)
# One long dataset, in which each draw is a repeat.
y = {"Simulation": np.concatenate([each[0] for each in draws[:n_repeats]])}
splits = {("Simulation", "paper"): [
    split._replace(name=f"seed {seed + draw} {split.name[9:]}", test=split.test + 1200 * draw, repeat=draw)
    for draw, each in enumerate(draws[:n_repeats]) for split in each[1]
]}  # fmt: skip
fits = {("Simulation", "paper"): [fold for each in draws for fold in each[3]]}
label, inputs = {"Simulation": "original"}, {"Simulation": simulation(0)[0]}

# %%
rows = [
    {"seed": seed + draw, "method": "true features", "accuracy": np.mean(each[2])} for draw, each in enumerate(draws)
]
recovery = []
for draw, (truth, folds, _, fitted) in enumerate(draws[:n_repeats]):
    for name in PENALTIES:
        hits = [np.mean(fold[name][0] == truth[split.test]) for split, fold in zip(folds, fitted, strict=True)]
        rows.append({"seed": seed + draw, "method": name, "accuracy": np.mean(hits)})
        for fold in fitted:
            kept = np.unpackbits(fold[name][1], axis=1).any(axis=0)
            spanned = np.linalg.matrix_rank(simulation(draw)[0][:50, :7][:, kept[:7]]) if fold is fitted[0] else np.nan
            recovery.append(
                {
                    "method": name,
                    "signal columns (of 7)": kept[:7].sum(),
                    "dimensions spanned (of 3)": spanned,
                    "noise columns (of 993)": kept[7:].sum(),
                }
            )
by_seed = pd.DataFrame(rows)
run.table(
    "simulation_by_seed",
    by_seed.pivot(index="seed", columns="method", values="accuracy").reset_index().rename_axis(columns=None),
    "Accuracy for each seed.",
    "original",
)
run.table(
    "simulation_recovery",
    pd.DataFrame(recovery).groupby("method", sort=False).mean().reset_index(),
    "Columns kept by any of the three models, on average.",
    "original",
)
figure = plots.boxes(by_seed, "method", "accuracy", ylabel="Accuracy, one value a seed", chance=1 / 3)
run.figure(
    "simulation_by_seed",
    figure,
    f"The simulation: {n_repeats} seeds for the penalties, {len(draws)} for the true features.",
    "original",
)
ceiling, half = (by_seed.loc[by_seed["method"] == name, "accuracy"] for name in ("true features", "L1/2"))
printed, single = claims.published("Simulation, L1/2: accuracy"), np.array([each[2] for each in draws])
run.say(
    f"In the paper's simulation, L1/2 scores {half.mean():.3f} ({half.min():.3f} to {half.max():.3f} over {len(half)} seeds). A linear "
    f"model given the true features scores {ceiling.min():.3f} to {ceiling.max():.3f} over {len(ceiling)} seeds, and reaches the "
    f"printed {printed} in {(single >= printed - 0.0005).sum()} of {single.size} single folds. That is with a class separation of "
    f"{class_separation:g} and {label_noise:.0%} random labels; the paper gives neither.",
    finding=True,
)

# %% [markdown]
# ## EEG
#
# Each trial is one row: channel × second × band. The **paper's protocol** fits PCA to all trials and splits them
# at random, so the same subjects are in training and test. The **strict protocol** holds subjects out and fits the
# scaling and PCA inside the fold. Film clips are still shared between subjects, in both.


# %%
def entropy_rows(trials, seconds, bands):
    """Return [trial, channel, second, band]."""
    if trials.sfreq == 1:  # SEED's extracted features
        return np.array([trial[:, :seconds].reshape(-1, 5, seconds).swapaxes(1, 2) for trial in trials])
    return np.array([features.differential_entropy(trial, trials.sfreq, bands)[:, :seconds] for trial in trials])


if trials is None:
    released = datasets.load_released_seed(run.folders["li2018_seed"])
    tables = {"SEED beta": released[["beta"]], "SEED all bands": released}
    tables["DEAP"] = datasets.load_released_deap(run.folders["li2018_deap"], "arousal")
    tables = {
        name: table[datasets.subject_mask(table.index.get_level_values("subject"), subjects)]
        for name, table in tables.items()
    }
    if profile == "smoke":
        tables = {name: table.iloc[::4, ::5] for name, table in tables.items()}
else:
    seconds = max(1, min(max_seconds, int(trials.lengths.min() / trials.sfreq)))
    values = np.concatenate(
        run.map("Differential entropy", entropy_rows, trials.by_recording(), seconds=seconds, bands=bands)
    )
    names = [name.split()[0] for name in trials.ch_names[::5]] if run.data == "seed" else trials.ch_names
    columns = pd.MultiIndex.from_product(
        [names, range(seconds), features.BANDS if run.data == "seed" else bands], names=["channel", "second", "band"]
    )
    table = pd.DataFrame(
        values.reshape(len(values), -1), pd.MultiIndex.from_frame(trials.metadata[["subject", "label"]]), columns
    )
    prefix = {"seed": "SEED", "own": "Own", "simulated": "Simulated"}.get(run.data)
    tables = {f"{prefix} beta": table.xs("beta", axis=1, level="band")} if prefix and "beta" in bands else {}
    tables[f"{prefix} all bands" if prefix else "DEAP"] = table
    run.say(f"The first {seconds} s of each trial are used.")
# A part of the data cannot check a printed number.
whole = trials is not None and (len(set(trials.metadata["recording"])), len(names), seconds) in (
    (45, 62, 185),
    (32, 32, 60),
)
licensed = "original" if whole else "substitute"
label |= dict.fromkeys(tables, {"open": "substitute", "seed": licensed, "deap": licensed}.get(run.data, run.data))

# %%
reducers = {}
for name, table in tables.items():
    X, people = table.to_numpy(), table.index.get_level_values("subject").to_numpy(str)
    y[name] = table.index.get_level_values("label").to_numpy(str)
    reducers[name] = reducer().fit(X)
    inputs[name] = reducers[name].transform(X)
    run.say(f"{name}: {X.shape[0]} trials x {X.shape[1]} columns, reduced to {inputs[name].shape[1]} components.")
    if f"{name}: principal components" in claims:
        claims.number(f"{name}: principal components", inputs[name].shape[1], label[name])
    for protocol, values, groups in (("paper", inputs[name], None), ("strict", X, people)):
        splits[name, protocol] = evaluation.distinct_repeats(
            evaluation.repeated_folds(y[name], n_folds, n_repeats, seed, groups, inner_folds)
        )
        fits[name, protocol] = run.map(
            f"{name}, {protocol}", score_fold, splits[name, protocol], X=values, y=y[name], groups=groups
        )

# %% [markdown]
# ## Precision, recall and features kept (Tables 1-7, Figures 2-4)
#
# Precision and recall are pooled over the folds of a repeat; their SDs are over repeats.

# %%
# The numbers of the paper's score table, sparsity table and figure for each kind of task.
SLOTS = {"Simulation": (1, None, 2), "beta": (2, 3, 3), "all bands": (4, 5, 4), "DEAP": (6, 7, None)}
results, kept_by = [], {}
for name in y:
    slot = next(key for key in SLOTS if name.endswith(key))
    score_table, kept_table, matrix_figure = SLOTS[slot]
    reports, kept, confusions = [], [], {}
    for protocol in [protocol for task, protocol in splits if task == name]:
        for method in PENALTIES:
            tags = {"dataset": name, "protocol": protocol, "method": method, "data": label[name]}
            scored = (y[name], splits[name, protocol], [fold[method][0] for fold in fits[name, protocol]])
            results.append(evaluation.fold_accuracy(*scored).assign(classifier="logistic regression", **tags))
            reports.append(pd.DataFrame(tags, range(len(set(y[name])))).join(evaluation.class_report(*scored)))
            confusions[f"{method}, {protocol}"] = evaluation.confusion_shares(*scored)
            counts = np.mean(
                [np.unpackbits(fold[method][1], axis=1).sum(axis=1) for fold in fits[name, protocol]], axis=0
            )
            by_class = dict(zip(np.unique(y[name])[-len(counts) :], counts, strict=True))
            kept.append(tags | {f"{side} against the rest": count for side, count in by_class.items()})
            if protocol == "paper":
                kept_by[name, method] = counts.mean()
                claims.class_report(
                    f"{name}, {method}", reports[-1], label[name], "Over new datasets." if slot == "Simulation" else ""
                )
                for number, side in enumerate([side for side in CLASSES if side in by_class], 1):
                    if (claim := f"{name}, {method}: features kept by classifier {number}") in claims:
                        claims.number(claim, by_class[side], label[name], f"{side} against the rest.")
    stem = slot.lower().replace(" ", "_")
    run.table(
        f"table{score_table}_scores_{stem}", pd.concat(reports), f"Table {score_table}. {name}: precision and recall."
    )
    if kept_table:
        run.table(
            f"table{kept_table}_kept_{stem}",
            pd.DataFrame(kept),
            f"Table {kept_table}. {name}: components kept, on average.",
        )
    figure = plots.matrices(
        confusions, "Share of the true class", xlabel="Predicted", ylabel="True", limits=(0, 1), annotate=".2f"
    )
    file, title = (f"fig{matrix_figure}_", f"Figure {matrix_figure}. ") if matrix_figure else ("", "")
    run.figure(f"{file}confusion_{stem}", figure, f"{title}{name}: confusion matrices.", label[name])
for claim in claims.table()["claim"]:
    if claim.startswith("Simulation") and claim.endswith("SD"):
        claims.skip(
            claim, "original", "The paper's SD is over splits of one dataset that we lack; ours is over datasets."
        )
results = pd.concat(results, ignore_index=True)
run.results(results)

# %% [markdown]
# ## Are the differences real?
#
# Folds of one dataset share their training trials, so the EEG comparisons use the corrected resampled t-test.
# The simulation's datasets are independent, and take an ordinary paired t-test. Holm's correction covers the
# three rivals.

# %%
overlap = evaluation.overlap_of(splits.values())
eeg = results[results["dataset"] != "Simulation"]
seeds = by_seed.rename(columns={"seed": "split", "accuracy": "value"}).query("split < @seed + @n_repeats")
seeds = seeds.assign(dataset="Simulation", protocol="paper", data="original")
keys = ["dataset", "protocol", "data"]
tests = pd.concat(
    [evaluation.contrasts(seeds, keys, RIVALS), evaluation.contrasts(eeg, keys, RIVALS, overlap)], ignore_index=True
)
run.table("significance", tests, "L1/2 minus each rival, in accuracy.")
for place, row in tests.iterrows():
    task = row["dataset"].replace("Own", "SEED").replace("Simulated", "SEED")  # these stand in for SEED
    if pd.notna(row["p"]):
        test = "Paired t-test over seeds" if task == "Simulation" else "Corrected resampled t-test"
        claims.comparison(
            f"{task}, {row['protocol']} protocol: L1/2 against {row['second']}",
            *evaluation.beats(tests.loc[[place]]),
            row["data"],
            f"{test}, Holm.",
        )
    counts = pd.Series({method: kept_by[row["dataset"], method] for method in PENALTIES})
    evidence = ", ".join(f"{method} {count:.1f}" for method, count in counts.items())
    if task != "Simulation":
        claims.comparison(
            f"{task}: sparsity", counts.idxmin() == "L1/2", evidence, row["data"], "By the mean number kept."
        )

on_eeg = tests[tests["dataset"] != "Simulation"]
clear = on_eeg[on_eeg["p_holm"] < evaluation.LEVEL]
sparser = sum(kept_by[name, "L1/2"] < kept_by[name, "L1"] for name in tables)
run.say(
    f"On EEG, L1/2 is significantly more accurate than a rival in {(clear['difference'] > 0).sum()} of {len(on_eeg)} comparisons, and "
    f"less accurate in {(clear['difference'] < 0).sum()}. It keeps fewer components than L1 in {sparser} of {len(tables)} tasks.",
    finding=True,
)

# %%
chance = {name: evaluation.chance_level(labels) for name, labels in y.items()}
titled = results.assign(panel=results["dataset"] + ", " + results["protocol"])
levels = dict(zip(titled["panel"], titled["dataset"].map(chance), strict=True))
figure = plots.boxes(
    titled, "method", "value", panel="panel", ylabel="Accuracy, one value a fold", chance=levels, columns=4
)
run.figure("accuracy_boxes", figure, "Accuracy over the folds (the supplement's box plots).", label.values())
gap = evaluation.protocol_gap(eeg, chance, overlap)
run.table("strict_protocol", gap, "Accuracy by both protocols; low and high bound strict minus paper.")
figure = plots.protocols(evaluation.summarise(eeg, ["dataset", "method", "protocol"], overlap), "method", chance)
run.figure(
    "strict_protocol",
    figure,
    "Random splits with PCA on all trials (paper), and subjects held out (strict).",
    gap["data"],
)
run.headline(gap[gap["method"] == "L1/2"].iloc[-2:])

# %% [markdown]
# ## Accuracy against sparsity
#
# Each point is one alpha of a path, averaged over the first repeat's folds under the paper's protocol. A penalty
# that is better *for its sparsity* lies above and to the left.

# %%
paths = []
for name, X in inputs.items():
    folds, labels = splits[name, "paper"][:n_folds], y[name][: len(X)]
    along = pd.concat(run.map(f"{name}, paths", sparsity_path, folds, X=X, y=labels))
    paths.append(
        along.groupby(["method", "place"], sort=False).mean().reset_index().assign(dataset=name, data=label[name])
    )
paths = pd.concat(paths).query("kept >= 1")
figure = plots.curves(
    paths,
    "kept",
    "accuracy",
    hue="method",
    panel="dataset",
    xlabel="Features kept",
    ylabel="Accuracy",
    log_x=True,
    chance=chance,
    columns=2,
    share_y=False,
)
run.figure("accuracy_against_sparsity", figure, "Test accuracy along each penalty's path.", label.values())

# %% [markdown]
# ## The top electrodes
#
# The L1/2 model is fitted to all trials and its weights are mapped back through PCA. An electrode's weight is the
# root mean square over its columns. A classifier's weights also serve to cancel noise, so a large one does not show
# that the electrode carries emotion.

# %%
weights, top = {}, {}
for name, table in tables.items():
    on_columns = fit_penalties(inputs[name], y[name])["L1/2"].coef_ @ reducers[name][-1].components_
    weight = np.sqrt(pd.Series((on_columns**2).mean(axis=0), table.columns).groupby("channel", sort=False).mean())
    if not weight.any():
        run.warn(f"{name}: the L1/2 model is empty, so no electrode stands out.")
    weights[name] = weight / (weight.max() or 1)
    top[name] = list(weights[name][weight > 0].nlargest(5).index)
    if (claim := f"{name}: top electrodes") in claims and label[name] == "original":
        claims.comparison(
            claim,
            set(top[name]) == set(claims.statement(claim).split()),
            " ".join(top[name]),
            "original",
            "The same five.",
        )
rows = [(name, rank, site, weights[name][site]) for name in top for rank, site in enumerate(top[name], 1)]
run.table(
    "top_electrodes",
    pd.DataFrame(rows, columns=["dataset", "rank", "electrode", "weight"]),
    "The five top electrodes (the supplement's tables).",
    label[name],
)
figure = plots.scalp_maps(weights, "Weight, over the largest", named=top)
run.figure("top_electrodes", figure, "The L1/2 model's weight by electrode, with the top five named.", label[name])

# %% [markdown]
# ## Claims

# %%
run.show_claims()

# %% [markdown]
# ## Departures

# %%
run.departures(
    (
        "Equation 13 in our copy does not minimise the one-dimensional problem.",
        "Xu et al.'s operator, checked by brute force.",
        "",
    ),
    ("The reweighted least-squares step can raise the objective.", "Such a step is undone and damped.", ""),
    (
        "The simulation's seed, separation, clusters and label noise are not given.",
        "A new seed a repeat, the default separation and label noise, one cluster a class; no scaling or PCA.",
        "seed, class_separation, clusters_per_class, label_noise",
    ),
    (
        "The choice of lambda, and the elastic net's mix, are not given.",
        "Held-out accuracy inside the training data for every penalty; an even mix.",
        "n_alphas, inner_folds",
    ),
    (
        "SEED's feature is not named, nor why 660 of 675 trials are used.",
        "de_LDS cut to the shortest trial, and all trials.",
        "seed_feature, max_seconds, subjects",
    ),
    (
        "DEAP's features are not described; Table 7 implies 2082 of them.",
        "Differential entropy a second in four bands, then PCA.",
        "bands",
    ),
    ("Scaling around PCA is not described.", "Unit variance before it, none after.", "standardise, pca_share"),
    (
        "PCA keeps 528 components in the text, but ridge keeps 410 and 323 in Tables 3 and 5.",
        "Each is checked as printed.",
        "",
    ),
    ("DEAP's accuracy is 71% in the text and 0.73 in Table 6.", "The table's value is checked.", ""),
    ("The three two-class models are not named.", "Neutral, positive and negative, each against the rest.", ""),
    (
        "PCA precedes a random split that shares subjects and film clips.",
        "Shown, beside PCA in the fold with subjects held out.",
        "n_folds, n_repeats",
    ),
    (
        "SEED and DEAP need a licence.",
        "Without them, Li et al.'s features: two classes, other features, arousal split at 5.",
        "data",
    ),
)
run.finish()
