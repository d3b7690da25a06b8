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
# # Li et al. 2018: which EEG features carry emotion from one person to the next?
#
# *Exploring EEG Features in Cross-Subject Emotion Recognition*, doi:10.3389/fnins.2018.00162.
#
# The paper computes 18 features for each channel and rhythm, and trains a linear SVM to tell positive from
# negative trials of a subject it has never seen. It compares five ways of selecting features, asks which
# channels, rhythms and features matter, and looks at how channels correlate under each emotion.
#
# | `data` | what is analysed |
# |---|---|
# | `open` | the authors' released SEED and DEAP features; extraction is shown on EEGMAT (rest against arithmetic) |
# | `seed`, `deap`, `own` | features extracted here from the raw signals at `data_path` |
# | `simulated` | features extracted from simulated signals with a 20 Hz effect around T7 and T8 |

# %%
import numpy as np
import pandas as pd
from scipy import stats
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score, roc_curve
from sklearn.preprocessing import minmax_scale

from eegrepro import datasets, evaluation, features, networks, plots
from eegrepro.electrodes import DEAP_CHANNELS, SEED_CHANNELS
from eegrepro.evaluation import LEVEL, SELECTIONS
from eegrepro.features import FEATURE_NAMES
from eegrepro.runs import Run, published_table

# %% tags=["parameters"]
profile = "standard"  # {smoke|standard|paper} How fine the grids are
data = "auto"  # {auto|open|simulated|seed|deap|own} What to analyse
data_path = None  # {path} Where the licensed or your own data lies
out_dir = "results"  # {path} The output folder
seed = 0  # {int 0..4294967295} Fixes every result but the timings
n_jobs = -1  # {int -1..} Worker processes; -1 is every core
scheduler = None  # {text} The address of a Dask scheduler
cache_dir = None  # {path} Where finished steps are kept; by default EEGREPRO_CACHE
subjects = None  # {list of text} Use only these subjects
classes = None  # {list of text} The two labels to compare, the positive one last
channels = None  # {list of text} Use only these channels of seed, deap or own data
resample_hz = None  # {number >0} Resample own data to this rate; EEGMAT is resampled to 200 unless set
encoding = None  # {text} The code page of your table of recordings
eegmat_subjects = None  # {int 3..36} How many EEGMAT subjects to use
span_seconds = None  # {number >0} How much of each trial's middle to use
bands = None  # {map of span of number >0} The rhythms and their edges in Hz; by default the paper's
normalisation = "zscore"  # {zscore|minmax|none} How each subject's rhythms are scaled, channel by channel
window_seconds = 4  # {number >0} The length of a window
overlap_seconds = 2  # {number 0..} The overlap of neighbouring windows
feature_counts = None  # {list of int 1..} The numbers of features to try
l1_penalties = None  # {list of number >0} The values of C to try in L1 selection
liblinear = False  # {bool} Do L1 selection with LinearSVC itself, as the scripts do; several times slower
inner_blocks = None  # {int 3..} Blocks of subjects in the strict protocol's inner split
n_trees = None  # {int 1..} Trees in the random forest
n_permutations = None  # {int 19..} Shuffles in the network test

# %%
run = Run("li2018", globals(), ["li2018_seed", "li2018_deap", "eegmat"])
bands = bands or features.RHYTHMS
eegmat_subjects = run.setting("eegmat_subjects", smoke=3, standard=6, paper=12)
minute = 12 if run.data == "simulated" else 60
span_seconds = run.setting("span_seconds", smoke=2 * window_seconds - overlap_seconds, standard=minute, paper=60)
inner_blocks = run.setting("inner_blocks", smoke=3, standard=5, paper=5)
n_trees = run.setting("n_trees", smoke=3, standard=40, paper=100)
n_permutations = run.setting("n_permutations", smoke=19, standard=99, paper=999)
feature_counts = run.setting(
    "feature_counts",
    smoke=[20, 200],
    standard=[10, 20, 50, 80, 120, 130, 160, 200, 220, 290, 400, 560, 1000, 1810, 3000, 4460],
    paper=list(range(10, 4461, 10)),
)
l1_penalties = run.setting(
    "l1_penalties",
    smoke=[0.02, 0.13],
    standard=[0.01, 0.02, 0.04, 0.08, 0.13, 0.3, 1.0],
    paper=[step / 100 for step in range(1, 101)],
)

# %% [markdown]
# ## From signals to features (Figures 1 and 2, Table 1)
#
# The middle of each trial is filtered into rhythms. Each rhythm is scaled by subject and channel, and the 18
# features are averaged over sliding windows. `help(features.window_features)` gives their formulas.

# %%
recorded, released = {}, {}
if run.data == "open":
    if eegmat_subjects > 12:
        run.used(datasets.fetch("eegmat_more").glob("*.edf"))
    recorded["EEGMAT"] = datasets.load_eegmat(run.folders["eegmat"], eegmat_subjects, resample_hz or 200)
    released["DEAP"] = datasets.load_released_deap(run.folders["li2018_deap"])
    released["SEED"] = datasets.load_released_seed(run.folders["li2018_seed"])
elif run.data == "simulated":
    size = (3, 3, span_seconds) if profile == "smoke" else (8, 6, span_seconds)
    recorded["Simulated, weak"] = datasets.simulate_trials(*size, DEAP_CHANNELS, effect=0.3, seed=seed)
    recorded["Simulated, strong"] = datasets.simulate_trials(*size, SEED_CHANNELS, effect=1.5, seed=seed + 1)
elif run.data == "own":
    recorded["Own"] = datasets.load_recordings(data_path, resample_hz, channels, encoding)
else:
    trials = datasets.load_seed(data_path) if run.data == "seed" else datasets.load_deap(data_path)
    recorded[run.data.upper()] = trials.pick(channels) if channels else trials

LABELS = {"SEED": "original", "DEAP": "original", "EEGMAT": "substitute", "Own": "own"}
label = {name: LABELS.get(name, "simulated") for name in [*released, *recorded]}
sides = dict.fromkeys(released, ("negative", "positive"))
for name, trials in recorded.items():
    if name != "EEGMAT":
        run.used(trials.files)
        trials = trials.select(datasets.subject_mask(trials.metadata["subject"], subjects))
    sides[name] = datasets.two_classes(trials.metadata["label"], classes)
    trials = trials.select(trials.metadata["label"].isin(sides[name]))
    evaluation.subject_blocks(*trials.metadata[["label", "subject"]].to_numpy().T, inner_blocks)  # fail early
    recorded[name] = trials.middle(span_seconds)

# %%
shown, trials = next(iter(recorded.items()))
rhythm_names = ", ".join(f"{name} {low:g}-{high:g}" for name, (low, high) in bands.items())
steps = [
    ("Trials", f"{shown}: {len(trials)} trials of {len(trials.ch_names)} channels, the middle {span_seconds:g} s"),
    ("Rhythms", f"Hann-window FIR: {rhythm_names} Hz"),
    ("Normalise", f"{normalisation}, by subject and channel"),
    ("Features", f"18 a window of {window_seconds:g} s, averaged over windows"),
    ("Select", "on the training subjects, by one of five methods"),
    ("Test", "a linear SVM, on the one subject left out"),
]
run.figure("fig1_procedure", plots.flow_chart(steps), "Figure 1. The procedure.", label[shown])

rhythm = "beta" if "beta" in bands else next(iter(bands))
own = trials.select(trials.metadata["subject"] == trials.metadata["subject"][0])
filtered = [features.band_pass(trial[0], own.sfreq, bands[rhythm]) for trial in own]
pooled, cut = np.concatenate(filtered), round(3 * window_seconds * own.sfreq)
shift, scale = {"zscore": (pooled.mean(), pooled.std()), "minmax": (pooled.min(), np.ptp(pooled)), "none": (0, 1)}[
    normalisation
]
stages = {
    f"{shown}, channel {own.ch_names[0]}, as recorded": own[0][0, :cut],
    f"The {rhythm} rhythm": filtered[0][:cut],
    f"Normalised over this subject's {len(own)} trials, with the sliding windows": (filtered[0][:cut] - shift)
    / (scale or 1),
}
clock = features.sliding_windows(
    np.arange(len(filtered[0][:cut])) / own.sfreq, own.sfreq, window_seconds, overlap_seconds
)
figure = plots.traces(stages, own.sfreq, ["µV", "µV", normalisation], clock[:, [0, -1]])
run.figure("fig2_windows", figure, "Figure 2. Normalisation and sliding windows.", label[shown])

# %%
tables = {
    name: table[datasets.subject_mask(table.index.get_level_values("subject"), subjects)]
    for name, table in released.items()
}
if profile == "smoke" and "DEAP" in tables and subjects is None:
    people = tables["DEAP"].index.get_level_values("subject")
    tables["DEAP"] = tables["DEAP"][people.isin(people.unique()[:6])]
    run.warn("The smoke profile takes DEAP's first 6 subjects, which cannot check a printed number.")
for name, trials in recorded.items():
    settings = {"sfreq": trials.sfreq, "bands": bands, "window": window_seconds, "overlap": overlap_seconds}
    summaries = run.map(f"{name}: features", features.summarise_trials, trials.by_recording(), **settings)
    values = features.normalised(np.concatenate(summaries), trials.metadata["subject"].to_numpy(), normalisation)
    rows = pd.MultiIndex.from_frame(trials.metadata[["subject", "label"]])
    tables[name] = pd.DataFrame(values, rows, features.feature_columns(bands, trials.ch_names))
    run.say(f"{name}: {len(values)} trials x {values.shape[1]} features.")

medians = tables[shown].median().groupby(["feature", "rhythm"]).median().unstack().loc[list(FEATURE_NAMES), list(bands)]
medians = medians.reset_index().rename_axis(columns=None)
medians.insert(0, "number", range(1, 19))
run.table("table1_features", medians, f"Table 1. The 18 features, with their medians in {shown}.", label[shown])

# %% [markdown]
# ## Automatic selection (Figures 3 and 4, Table 2)
#
# As in the authors' scripts, each feature is scaled to 0-1 over all subjects, and one subject is left out at a
# time. Features are selected on the other subjects. Each method is then reported at the setting whose mean
# accuracy **on the left-out subjects** is highest, which the paper calls an upper bound.

# %%
y = {name: (table.index.get_level_values("label") == sides[name][1]).astype(int) for name, table in tables.items()}
who = {name: table.index.get_level_values("subject").to_numpy(str) for name, table in tables.items()}
outer = {name: evaluation.leave_one_subject_out(y[name], who[name]) for name in tables}
inner = {name: evaluation.subject_blocks(y[name], who[name], inner_blocks) for name in tables}
chance = {name: evaluation.chance_level(y[name]) for name in tables}
scaled = {name: minmax_scale(table.to_numpy()) for name, table in tables.items()}


def grid(name, method):
    width = tables[name].shape[1]
    counts = sorted({count for count in feature_counts if count <= width}) or [width]
    return {"no selection": [width], "L1": sorted(set(l1_penalties))}.get(method, counts)


def by_subject(name, decisions):
    """Return the accuracy of each left-out subject, from one decision value a trial on the last axis."""
    hits = (decisions > 0) == y[name]
    return np.stack([hits[..., split.test].mean(axis=-1) for split in outer[name]], axis=-1)


def sweep(job, X, y, grids, scale, seed):
    split, method, only = job
    return evaluation.selection_sweep(split, X, y, method, only or grids[method], scale, seed, liblinear)


def run_sweeps(name, step, jobs, X, scale):
    grids = {method: grid(name, method) for method in SELECTIONS}
    return iter(run.map(f"{name}: {step}", sweep, jobs, X=X, y=y[name], grids=grids, scale=scale, seed=seed))


# %%
decisions, accuracy, best = {}, {}, {}
for name in tables:
    jobs = [(split, method, None) for method in SELECTIONS for split in outer[name]]
    folds = run_sweeps(name, "sweeps", jobs, scaled[name], scale=False)
    for method in SELECTIONS:
        decisions[name, method] = np.zeros((len(grid(name, method)), len(y[name])))
        for split in outer[name]:
            decisions[name, method][:, split.test] = next(folds)
        accuracy[name, method] = by_subject(name, decisions[name, method])
        best[name, method] = int(accuracy[name, method].mean(axis=1).round(10).argmax())
auc = {key: roc_auc_score(y[key[0]], decisions[key][best[key]]) for key in best}

# %%
PANELS = dict.fromkeys(SELECTIONS[1:4], "A. Filters") | {"RFE": "B. RFE", "L1": "C. L1 selection"}
ROC = "D. ROC at each method's best setting"
xlabels = {"A. Filters": "Features kept", "B. RFE": "Features kept", "C. L1 selection": "C", ROC: "False positive rate"}
ylabels = dict.fromkeys(xlabels, "Mean accuracy") | {ROC: "True positive rate"}
for name in tables:
    lines = [
        pd.DataFrame(
            {"x": grid(name, method), "y": accuracy[name, method].mean(axis=1), "method": method, "panel": panel}
        )
        for method, panel in PANELS.items()
    ]
    for method in SELECTIONS:
        false, true, _ = roc_curve(y[name], decisions[name, method][best[name, method]])
        lines.append(pd.DataFrame({"x": false, "y": true, "method": method, "panel": ROC}))
    number = 3 if name in ("DEAP", "Simulated, weak") else 4
    stem = "selection_eegmat" if name == "EEGMAT" else f"fig{number}_selection"
    figure = plots.curves(
        pd.concat(lines),
        "x",
        "y",
        hue="method",
        panel="panel",
        xlabel=xlabels,
        ylabel=ylabels,
        columns=2,
        share_y=False,
        log_x=["A. Filters", "B. RFE"],
        chance=dict.fromkeys(PANELS.values(), chance[name]),
    )
    areas = ", ".join(f"{method} {auc[name, method]:.3f}" for method in SELECTIONS)
    title = "" if name == "EEGMAT" else f"Figure {number}. "
    run.figure(stem, figure, f"{title}{name}: accuracy by setting. AUC: {areas}.", label[name])

# %% [markdown]
# Table 2 gives each method at its best setting, with the paper's one-way ANOVA against the best method. That
# ANOVA treats the two sets of accuracies as independent; the same subjects are in both, so a paired t-test
# stands beside it.

# %%
rows = []
for name in tables:
    scores = {method: accuracy[name, method][best[name, method]] for method in SELECTIONS}
    winner = max(SELECTIONS[1:], key=lambda method: scores[method].mean())
    for method, values in scores.items():
        row = {"dataset": name, "method": method, "best setting": grid(name, method)[best[name, method]]}
        row |= {"mean": values.mean(), "sd": values.std(ddof=1), "auc": auc[name, method], "against": winner}
        if method != winner:
            row["p_anova"] = stats.f_oneway(scores[winner], values).pvalue if np.ptp([scores[winner], values]) else 1.0
            row["p_paired"] = evaluation.estimate(scores[winner] - values)["p"]
        rows.append(row | {"data": label[name]})
table2 = pd.DataFrame(rows)
table2["p_paired_holm"] = table2.dropna().groupby("dataset")["p_paired"].transform(evaluation.holm)
run.table("table2_selection", table2, "Table 2. Each method at its best setting.")

# %% [markdown]
# ### Against the printed numbers
#
# Accuracy and SD are compared at the setting that the paper names, and the best setting on its own. A printed
# p-value follows from the printed means and SDs alone, so it is recomputed from those. Which of several
# near-identical features L1 selection keeps depends on the solver, so its printed numbers are checked with the
# scripts' own, LinearSVC.


# %%
def anova_p(printed, n):
    """Return the p of a one-way ANOVA of two groups of n, from [mean, SD, mean, SD]."""
    return stats.ttest_ind_from_stats(*printed[:2], n, *printed[2:], n).pvalue


def by_linear_svc(name, C):
    shared = {"X": scaled[name], "y": y[name], "method": "L1", "settings": [C], "seed": seed, "liblinear": True}
    folds = run.map(f"{name}: LinearSVC", evaluation.selection_sweep, outer[name], **shared)
    return np.hstack(folds)[0, np.argsort(np.concatenate([split.test for split in outer[name]]))]


claims, at_printed = run.claims, {}
COARSE = "Needs the paper's whole grid: use the paper profile."
emotions = {name: tuple(sides[name]) == ("negative", "positive") for name in tables}
SHAPES = {"DEAP": (1280, 2304), "SEED": (450, 4464)}  # other trials or classes cannot check a printed number
origin = {
    name: label[name] if name not in SHAPES or (table.shape == SHAPES[name] and emotions[name]) else "substitute"
    for name, table in tables.items()
}

# %%
for name, winner, n in [each for each in (("DEAP", "L1", 32), ("SEED", "RFE", 15)) if each[0] in tables]:
    ours = table2[table2["dataset"] == name].set_index("method")
    whole_grid = len(grid(name, "L1")) >= 100 and len(grid(name, "RFE")) >= tables[name].shape[1] // 10
    for method in SELECTIONS:
        key, settings = f"{name}, {method}", grid(name, method)
        setting = settings[0] if method == "no selection" else claims.published(f"{key}: best setting")
        if setting in settings:
            held_out, note = decisions[name, method][settings.index(setting)], f"At the setting {setting:g}."
            if method == "L1":
                note += f" By LinearSVC; the sweep's accuracy there is {by_subject(name, held_out).mean():.4f}."
                held_out = by_linear_svc(name, setting)
                claims.number(f"{key}: AUC", roc_auc_score(y[name], held_out), origin[name], note)
            values = at_printed[name, method] = by_subject(name, held_out)
            claims.number(f"{key}: accuracy", values.mean(), origin[name], note)
            claims.number(f"{key}: SD", values.std(ddof=1), origin[name], note)
        if method != "no selection":
            note = f"The best of {len(settings)} settings, with accuracy {ours['mean'][method]:.4f}."
            for claim in filter(claims.__contains__, (f"{key}: best setting", f"{key}: best setting in the text")):
                if whole_grid:
                    claims.number(claim, ours["best setting"][method], origin[name], note)
                else:  # a coarse grid that holds the printed setting would favour it
                    claims.skip(claim, origin[name], COARSE)
        if (claim := f"{key}: p against the best method") in claims:
            printed = [
                claims.published(f"{name}, {m}: {part}") for m in (winner, method) for part in ("accuracy", "SD")
            ]
            bounds = evaluation.rounding_range(lambda values, n=n: anova_p(values, n), printed, 4)
            claims.number(claim, anova_p(printed, n), "original", "From the printed means and SDs.", bounds)
    for claim, column, expected in (("method", "mean", winner), ("AUC", "auc", "L1")):
        top = ours[column].drop("no selection").idxmax()
        if whole_grid:
            claims.comparison(f"{name}: the best {claim}", top == expected, top, origin[name], "By rank in Table 2.")
        else:
            claims.skip(f"{name}: the best {claim}", origin[name], COARSE)

# %%
if "SEED" in tables and 130 in grid("SEED", "RFE"):  # the text's size; Table 2 has 120
    claims.number(
        "SEED, RFE: accuracy at the text's setting",
        accuracy["SEED", "RFE"][grid("SEED", "RFE").index(130)].mean(),
        origin["SEED"],
    )
if ("SEED", "ANOVA F") in at_printed:
    ours = at_printed["SEED", "ANOVA F"]
    rfe_mean, rfe_sd, mean, sd = (
        claims.published(f"SEED, {m}: {part}") for m in ("RFE", "ANOVA F") for part in ("accuracy", "SD")
    )
    inputs = [rfe_mean, rfe_sd, round(ours.mean(), 4), sd]
    low, high = evaluation.rounding_range(lambda values: anova_p(values, 15), inputs, 4)
    run.say(
        f"SEED, ANOVA F: the paper prints {mean:.4f} ± {sd:.4f} with p = "
        f"{claims.published('SEED, ANOVA F: p against the best method'):.4f}; we obtain {ours.mean():.4f} ± "
        f"{ours.std(ddof=1):.4f}. The printed mean implies p = {anova_p([rfe_mean, rfe_sd, mean, sd], 15):.4f}, "
        f"and ours p = {low:.4f} to {high:.4f} (the range that rounding allows).",
        finding=True,
    )

# %% [markdown]
# ## The strict protocol
#
# Taking the best of many settings on the test subjects flatters a method. Here the subjects are dealt into
# blocks, and a subject's setting is chosen by cross-validation over the *other* blocks. The 0-1 scaling is
# fitted to the training subjects too. The left-out subjects are the same, so the difference is paired.

# %%
rows, choices = [], []
for name, table in tables.items():
    blocks, pairs = inner[name]
    jobs = [(split, method, None) for method in SELECTIONS for split in pairs]
    folds = run_sweeps(name, "inner sweeps", jobs, table.to_numpy(), scale=True)
    jobs = []
    for method in SELECTIONS:
        chosen = evaluation.choose_by_block(blocks, pairs, [next(folds) for _ in pairs], y[name])
        jobs += [(split, method, [grid(name, method)[chosen[blocks[split.test[0]]]]]) for split in outer[name]]
    for (split, method, setting), values in zip(
        jobs, run_sweeps(name, "strict fits", jobs, table.to_numpy(), True), strict=True
    ):
        place = [each.name for each in outer[name]].index(split.name)
        row = {"dataset": name, "method": method, "split": split.name, "data": label[name]}
        rows.append(row | {"protocol": "paper", "value": accuracy[name, method][best[name, method], place]})
        rows.append(row | {"protocol": "strict", "value": np.mean((values[0] > 0) == y[name][split.test])})
        choices.append(row | {"setting": setting[0]})
results = pd.DataFrame(rows).assign(classifier="linear SVM", metric="accuracy")
run.results(results)

# %%
gap = evaluation.protocol_gap(results, chance)
spread = (
    pd.DataFrame(choices).groupby(["dataset", "method"])["setting"].agg(lowest_setting="min", highest_setting="max")
)
run.table(
    "strict_protocol",
    gap.join(spread, ["dataset", "method"]),
    "Accuracy by both protocols; low and high bound strict minus paper.",
)
figure = plots.protocols(evaluation.summarise(results, ["dataset", "method", "protocol"]), "method", chance)
run.figure(
    "strict_protocol",
    figure,
    "The setting chosen on the test subjects (paper) or without them (strict).",
    label.values(),
)
leading = gap.loc[gap[gap["method"] != "no selection"].groupby("dataset", sort=False)["paper"].idxmax()]
leading = leading[leading["dataset"] != "EEGMAT"]
run.headline(leading)
for row in leading.itertuples():
    baseline = gap.set_index(["dataset", "method"]).loc[(row.dataset, "no selection")]
    run.say(
        f"{row.dataset}: the best method ({row.method}) scores {row.paper:.3f} with its setting and scaling taken from all "
        f"subjects, and {row.strict:.3f} without the test subject. No selection scores {baseline['paper']:.3f} and "
        f"{baseline['strict']:.3f}, by the scaling alone; chance is {row.chance:.3f}.",
        finding=True,
    )

# %% [markdown]
# ## Which channels, regions, rhythms and features? (Figure 5)
#
# From here on the paper uses SEED alone; without SEED, the last dataset above takes its place. Each subset of
# columns gets its own leave-one-subject-out SVM. Regions are the authors' lists of SEED channels. The paper's
# statements are about which mean is higher, so they are judged that way; the intervals show how firm that is.

# %%
focus = "SEED" if "SEED" in tables else list(tables)[-1]
table, tag = tables[focus], label[focus]
rhythm_of, channel_of, feature_of = (table.columns.get_level_values(level) for level in range(3))
rhythms, montage = list(rhythm_of.unique()), list(channel_of.unique())
number_of = np.array([FEATURE_NAMES.index(feature) + 1 for feature in feature_of])
QUADRANTS = {
    "left anterior": [1, 4, *range(6, 10), *range(15, 19)],
    "right anterior": [3, 5, *range(11, 15), *range(20, 24)],
    "left posterior": [*range(33, 37), *range(42, 46), 51, 52, 53, 58, 59],
    "right posterior": [*range(38, 42), *range(47, 51), 55, 56, 57, 61, 62],
}
regions = {
    region: [SEED_CHANNELS[number - 1] for name, numbers in QUADRANTS.items() if region in name for number in numbers]
    for region in [*QUADRANTS, "left", "right", "anterior", "posterior"]
}
in_rhythm = {rhythm: rhythm_of == rhythm for rhythm in rhythms} | {"all": np.ones(len(rhythm_of), bool)}
subsets = {("A", channel, "all"): channel_of == channel for channel in montage}
for rhythm, inside in in_rhythm.items():
    subsets |= {("B", region, rhythm): inside & channel_of.isin(members) for region, members in regions.items()}
    subsets |= {("C", "all", rhythm): inside}
    subsets |= {
        ("D", str(number), rhythm): inside & (number_of == number) for number in range(1, 19) if rhythm != "all"
    }
    subsets |= {
        ("E", "linear", rhythm): inside & (number_of <= 9),
        ("E", "non-linear", rhythm): inside & (number_of > 9),
    }
if empty := dict.fromkeys(key[1] for key, columns in subsets.items() if not columns.any()):
    run.warn(f"No channel lies in these regions, which are left out: {', '.join(empty)}.")
subsets = {key: np.flatnonzero(columns) for key, columns in subsets.items() if columns.any()}


# %%
def forest_decisions(columns, X, y, splits, n_trees, seed):
    votes = np.zeros(len(y))
    for split in splits:
        forest = RandomForestClassifier(n_trees, random_state=seed).fit(X[split.train][:, columns], y[split.train])
        votes[split.test] = forest.predict_proba(X[split.test][:, columns])[:, 1] - 0.5
    return votes


shared = {"X": scaled[focus], "y": y[focus], "splits": outer[focus]}
kinds = {key: columns for key, columns in subsets.items() if key[0] == "E"}
held_out = run.map(f"{focus}: subsets", evaluation.subset_decisions, subsets.values(), **shared)
held_out += run.map(f"{focus}: forests", forest_decisions, kinds.values(), n_trees=n_trees, seed=seed, **shared)
keys = [(*key, "linear SVM") for key in subsets] + [(*key, "random forest") for key in kinds]
KEYS = ["panel", "subset", "rhythm", "classifier"]
scores = pd.DataFrame(
    [(*key, value) for key, values in zip(keys, held_out, strict=True) for value in by_subject(focus, values)],
    columns=[*KEYS, "value"],
)
searchlight = evaluation.summarise(scores, KEYS)
run.table("fig5_values", searchlight, f"The values behind Figure 5 ({focus}).", tag)
part = {panel: searchlight[searchlight["panel"] == panel] for panel in "ABCDE"}

# %%
style = {"ylabel": "Accuracy (mean, 95% interval)", "chance": chance[focus]}
ranked = part["A"].sort_values("mean", ascending=False, kind="stable")
top = list(ranked["subset"][: max(1, len(montage) // 6)])
run.figure(
    "fig5a_channels",
    plots.points(ranked, "subset", "mean", xlabel="Channel", **style),
    f"Figure 5A. {focus}: each channel alone, ranked.",
    tag,
)
figure = plots.scalp_maps({focus: ranked.set_index("subset")["mean"]}, "Mean accuracy", named={focus: top})
run.figure("fig5a_scalp", figure, "Figure 5A. The same on the scalp, with the best sixth named.", tag)
if len(part["B"]):
    figure = plots.points(part["B"], "subset", "mean", hue="rhythm", xlabel="Region", **style)
    run.figure("fig5b_regions", figure, "Figure 5B. Regions, by rhythm.", tag)
run.figure(
    "fig5c_rhythms", plots.points(part["C"], "rhythm", "mean", xlabel="Rhythm", **style), "Figure 5C. Rhythms.", tag
)
figure = plots.points(part["D"], "subset", "mean", hue="rhythm", xlabel="Feature (number in Table 1)", **style)
run.figure("fig5d_features", figure, "Figure 5D. Single features, by rhythm.", tag)
figure = plots.points(part["E"], "rhythm", "mean", hue="subset", panel="classifier", xlabel="Rhythm", **style)
run.figure("fig5e_linear_nonlinear", figure, "Figure 5E. Linear against non-linear features.", tag)


# %%
def judge(claim, holds, obtained, test="By the means, as in the paper."):
    claims.comparison(claim, bool(holds), str(obtained), "substitute" if focus == "DEAP" else origin[focus], test)


FOUR = list(features.RHYTHMS)
comparable = rhythms == FOUR  # the statements below name the paper's four rhythms
temporal = [name for name in top if name.startswith(("T", "FT")) or name in ("F7", "F8", "P7", "P8")]
judge(
    "Best channels",
    2 * len(temporal) > len(top),
    " ".join(top),
    "Over half lie on the lateral row, F7 to P7 or F8 to P8.",
)
if comparable and not empty:
    region = part["B"].pivot(index="rhythm", columns="subset", values="mean")
    quadrant = region[list(QUADRANTS)].mean().idxmax()
    judge("Best quadrant", quadrant == "left anterior", quadrant, "By the mean over rhythms.")
    for claim, a, b, expected in (
        ("Left against right", "left", "right", FOUR[:3]),
        ("Anterior against posterior", "anterior", "posterior", FOUR),
    ):
        ahead = [rhythm for rhythm in FOUR if region[a][rhythm] > region[b][rhythm]]
        judge(claim, ahead == expected, f"{a} is ahead in: {', '.join(ahead) or 'none'}")
if comparable:
    alone = part["C"].set_index("rhythm")["mean"]
    listing = ", ".join(f"{rhythm} {value:.3f}" for rhythm, value in alone.items())
    judge("Best rhythm", alone[FOUR].idxmax() == "beta", listing)
    judge("Fast against slow rhythms", alone[FOUR[2:]].min() > alone[FOUR[:2]].max(), listing)
    judge("All rhythms together", alone["all"] > alone[FOUR].max(), listing)
    single = part["D"].sort_values("mean", ascending=False, kind="stable")
    leaders = list(single["rhythm"] + " " + single["subset"])[:3]
    judge("Best feature", leaders[0] == "beta 5", leaders[0])
    judge("Best three features", sorted(leaders) == ["beta 5", "beta 6", "beta 7"], ", ".join(leaders))
    above = sorted({int(number) for number in single["subset"][single["mean"] > 0.6] if int(number) > 9})
    judge("Non-linear features above 0.6", above == [12, 13, 17], above)
    kind = part["E"][part["E"]["rhythm"] != "all"].pivot(
        index=["classifier", "rhythm"], columns="subset", values="mean"
    )
    wins = kind["linear"] > kind["non-linear"]
    judge("Linear against non-linear", wins.all(), f"linear is ahead in {wins.sum()} of {len(wins)}")

# %% [markdown]
# ## Correlation between features (Figure 6)
#
# Pearson's r between the 18 features over trials, computed for each channel and then averaged.

# %%
NUMBERS = range(1, 19)
between = {}
for rhythm in rhythms:
    values = table[rhythm].to_numpy().reshape(len(table), len(montage), 18).swapaxes(0, 1)
    between[rhythm] = pd.DataFrame(networks.correlations(values).mean(axis=0), NUMBERS, NUMBERS)
figure = plots.matrices(
    between, "Pearson r", limits=(-1, 1), xlabel="Feature (number in Table 1)", ylabel="Feature", columns=2
)
run.figure("fig6_feature_correlations", figure, f"Figure 6. {focus}: correlation between features.", tag)

weakest = min(r.loc[[2, 3, 4, 9], [2, 3, 4, 9]].min().min() for r in between.values())
judge("Redundant features", weakest > 0.99, f"lowest r {weakest:.4f}", "Every r is above 0.99.")
for claim, firsts, seconds, sign, bands_meant in (
    ("Peak-to-peak and peak density", [1, 8], [2, 3, 4, 9], 1, FOUR),
    ("Mobility and peak frequency", [5], [7], 1, FOUR),
    ("Mobility and complexity", [5], [6], -1, ["beta"]),
    ("Correlation dimension", [12], [13, 17], 1, FOUR[2:]),
    ("Singular and spectral entropy", [16], [18], -1, FOUR),
):
    if comparable:
        rs = np.array([between[rhythm].loc[firsts, seconds] for rhythm in bands_meant])
        test = "The paper says highly; our cut-off is 0.5, Cohen's large effect."
        judge(claim, (sign * rs > 0.5).all(), f"r from {rs.min():.2f} to {rs.max():.2f}", test)

# %% [markdown]
# ## Channel networks (Figures 7 to 9, Table 3)
#
# For each subject, class and feature, channels are correlated over trials, and linked where r exceeds a
# threshold. The paper compares the classes by t-tests without naming their unit. A test **across channels**
# treats the channels as independent observations, which they are not; a test **across subjects** does not.
# Both are reported. The strict result is a permutation test: labels are shuffled within subjects, and the
# largest |t| over thresholds corrects for trying 99 of them. The shuffles also show how often each t-test
# finds a difference where there is none.

# %%
THRESHOLDS = np.arange(1, 100) / 100
counts = pd.crosstab(who[focus], y[focus]).min(axis=1)
usable = np.isin(who[focus], counts.index[counts >= 3])
contrast = {}
if not usable.all():
    run.warn(f"Left out of the networks, for under 3 trials of a class: {', '.join(counts.index[counts < 3])}.")
if (counts >= 3).sum() >= 2 and len(montage) >= 3:
    cells = [(rhythm, number) for rhythm in rhythms for number in NUMBERS]
    columns = [table.to_numpy()[usable][:, (rhythm_of == rhythm) & (number_of == number)] for rhythm, number in cells]
    shared = {"y": y[focus][usable], "subjects": who[focus][usable], "thresholds": THRESHOLDS, "seed": seed}
    found = run.map(f"{focus}: networks", evaluation.network_contrast, columns, n_permutations=n_permutations, **shared)
    contrast = dict(zip(cells, found, strict=True))
else:
    run.warn("Figures 7 to 9 and Table 3 need two such subjects and three channels. List more trials a subject.")
example = "beta" if "beta" in rhythms else rhythms[0]

# %%
if contrast:
    pictures = {
        f"{example} feature {number}\n{side}": pd.DataFrame(contrast[example, number].matrices[place], montage, montage)
        for place, side in enumerate(sides[focus])
        for number in (5, 6, 7, 12)
    }
    figure = plots.matrices(pictures, "Mean Pearson r", limits=(-1, 1), xlabel="Channel", ylabel="Channel")
    run.figure("fig7_channel_correlations", figure, f"Figure 7. {focus}: correlation between channels, by class.", tag)

# %%
if contrast:
    rows, means = [], []
    for (rhythm, number), each in contrast.items():
        difference = each.strength[0] - each.strength[1]
        row = {"rhythm": rhythm, "number": number, "difference": difference.mean()}
        rows.append(
            row
            | {
                f"p_{unit}": evaluation.paired_t(difference.mean(axis=axis))[1].item()
                for unit, axis in (("channels", 0), ("subjects", 1))
            }
        )
        means += [
            row | {"class": side} | evaluation.estimate(each.strength[place].mean(axis=1))
            for place, side in enumerate(sides[focus])
        ]
    tests = pd.DataFrame(rows)
    tests = tests.assign(
        p_channels_holm=evaluation.holm(tests["p_channels"]), p_subjects_holm=evaluation.holm(tests["p_subjects"])
    )
    means = pd.DataFrame(means).merge(tests[["rhythm", "number", "p_subjects"]])
    means["feature"] = [
        f"{row.number}\n" + "*" * sum(row.p_subjects < level for level in (0.05, 0.01, 0.001))
        for row in means.itertuples()
    ]
    figure = plots.points(
        means,
        "feature",
        "mean",
        hue="class",
        panel="rhythm",
        xlabel="Feature",
        ylabel="Mean r (95% interval)",
        columns=1,
        height=1.6,
    )
    run.figure(
        "fig8_mean_correlation",
        figure,
        "Figure 8. Mean correlation between channels. Across subjects, uncorrected: * p < 0.05, ** 0.01, *** 0.001.",
        tag,
    )
    run.table("fig8_tests", tests, f"The tests of Figure 8: {sides[focus][0]} minus {sides[focus][1]}.", tag)
    higher = tests["difference"] > 0
    summary = f"higher in {higher.sum()} of {len(tests)}; "
    summary += (
        f"{(higher & (tests['p_subjects_holm'] < LEVEL)).sum()} significant across subjects after Holm's correction"
    )
    if emotions[focus]:
        test = "The paper says almost every feature; our cut-off is nine in ten."
        judge("Mean correlation by emotion", higher.mean() >= 0.9, summary, test)

# %%
if contrast:
    printed = published_table("li2018_table3").set_index(["rhythm", "number"])["ranges"]
    family = np.max([each.null for each in contrast.values()], axis=0)
    rows = []
    for cell, each in contrast.items():
        p = each.p | {"permutation, all features": evaluation.permutation_p(each.t, family)}
        row = {"rhythm": cell[0], "number": cell[1]} | {
            unit: evaluation.format_ranges(THRESHOLDS, p[unit] <= LEVEL) for unit in p
        }
        if focus == "SEED" and comparable:
            marked = evaluation.parse_ranges(THRESHOLDS, printed[cell])
            row |= {"printed": printed[cell]} | {
                f"agreement, {unit}": np.mean(marked == (p[unit] <= LEVEL)) for unit in each.false_alarms
            }
        rows.append(row | {f"false alarms, {unit}": share for unit, share in each.false_alarms.items()})
    table3 = pd.DataFrame(rows)
    run.table(
        "table3_thresholds",
        table3,
        "Table 3. Thresholds at which clustering differs between the classes, by each test.",
        tag,
    )

# %%
if contrast:
    differ = {unit: int((table3[unit] != "").sum()) for unit in p}
    run.say(
        f"{focus} networks: clustering differs at some threshold for {differ['channels']} of {len(table3)} features "
        "across channels, "
        f"{differ['subjects']} across subjects, and {differ['permutation']} by the permutation test "
        f"({differ['permutation, all features']} when also corrected over features). With shuffled labels, "
        f"{table3['false alarms, channels'].mean():.0%} of thresholds are significant across channels and "
        f"{table3['false alarms, subjects'].mean():.0%} across subjects.",
        finding=True,
    )
    for claim, unit, test in (
        ("across channels", "channels", "Paired t-test, uncorrected."),
        ("by permutation", "permutation", "Corrected over thresholds."),
    ):
        judge(f"Clustering differs, {claim}", differ[unit] == len(table3), f"{differ[unit]} of {len(table3)}", test)
    if "printed" in table3:
        note = ", ".join(f"across {unit} {table3[f'agreement, {unit}'].mean():.0%}" for unit in each.false_alarms)
        same = (table3[["channels", "subjects"]].eq(table3["printed"], axis=0)).any(axis=1).sum()
        claims.number(
            "Rows of Table 3 with the printed ranges",
            same,
            origin[focus],
            f"By either unit. Thresholds that agree: {note}.",
        )

# %%
if contrast:
    LEVELS = (20, 40, 60, 80)
    for letter, number in (("a", 5), ("b", 6)):
        clustering = contrast[example, number].clustering
        maps = {
            f"{side}, r > {level / 100}": pd.Series(clustering[place, level - 1], montage)
            for place, side in enumerate(sides[focus])
            for level in LEVELS
        }
        caption = f"Figure 9{letter.upper()}. Clustering by channel for {example} {FEATURE_NAMES[number - 1]}."
        run.figure(f"fig9{letter}_clustering", plots.scalp_maps(maps, "Mean clustering coefficient"), caption, tag)
    if comparable and emotions[focus] and (front := np.isin(montage, regions["left anterior"])).any():
        negative, positive = (
            contrast["beta", 5].clustering[:, [level - 1 for level in LEVELS]][..., front].mean(axis=-1)
        )
        higher = negative > positive
        judge(
            "Left anterior clustering",
            higher.all(),
            f"higher at {higher.sum()} of {len(higher)} thresholds",
            "By the regional mean at the mapped thresholds.",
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
        "The text gives the middle minute; the scripts for the released SEED features take 20 s.",
        "The text's minute when extracting.",
        "span_seconds",
    ),
    (
        "The text gives edges 4-7, 8-15, 16-31 and over 32 Hz; those scripts use 4-8-13-30-50.",
        "The text's edges, with gamma ending at 50 Hz.",
        "bands",
    ),
    (
        "The text normalises by subject and channel without a formula; those scripts do not normalise.",
        "Z-scores. They use a subject's signals but no labels, in both protocols.",
        "normalisation",
    ),
    (
        "The non-linear features were released only as compiled code, without settings.",
        "Our own, stated in window_features. Extracted values will not equal the released ones.",
        "window_seconds, overlap_seconds",
    ),
    ("Artefact removal is mentioned without a method.", "None is applied.", ""),
    (
        "The authors' runs had 27 (SEED) or 14 (DEAP) asymmetry columns a rhythm that the released files lack.",
        "The released columns, so some numbers can only be close.",
        "",
    ),
    (
        "The scaling and the SVM's C are not given.",
        "As in the scripts: 0-1 over all subjects, C = 1, SDs with n - 1.",
        "",
    ),
    (
        "RFE's step is not given; its best size on SEED is 130 in the text and step 12 (120) in Table 2.",
        "Half the starting features a step, as in the scripts. Both sizes are checked.",
        "feature_counts",
    ),
    (
        "Equation 6 has the hinge loss and multiplies the penalty by C.",
        "The scripts' LinearSVC objective (squared hinge, C on the loss), solved to convergence along a path.",
        "liblinear, l1_penalties",
    ),
    (
        "Each method's setting is chosen on the test subjects.",
        "Shown, beside a choice made without them.",
        "inner_blocks",
    ),
    (
        "The scripts pool Platt probabilities for the ROC.",
        "Pooled decision values, which need no random calibration.",
        "",
    ),
    ("A DEAP rating of exactly 5 is in neither class in the text.", "Negative, as in the released labels.", ""),
    ("The random forest's size is not given.", "scikit-learn's 100; fewer in the shorter profiles.", "n_trees"),
    (
        "The unit of the network t-tests is not given, nor whether networks are built before or after averaging.",
        "One network a subject; tests across channels and across subjects, and a permutation test.",
        "n_permutations",
    ),
    (
        "Our copy lacks the figures, so the features of Figure 7 and the thresholds of Figure 9 are unknown.",
        "Features 5, 6, 7 and 12 in beta; thresholds 0.2 to 0.8.",
        "",
    ),
    (
        "EEGMAT is not in the paper.",
        "It shows extraction only. It is not emotion data, and rest always comes first.",
        "eegmat_subjects",
    ),
)
run.finish()
