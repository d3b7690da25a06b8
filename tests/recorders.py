"""Writers of small recordings in the formats and layouts that labs have."""

import shutil
import struct

import mne
import numpy as np
import pandas as pd
import scipy.io

SITES = ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "P7", "P8"]


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(0, 10, shape)


def listing(folder, *rows, header="file,subject,label"):
    (folder / "list.csv").write_text("\n".join([header, *rows]))
    return folder / "list.csv"


def timed(folder, *rows):
    return listing(folder, *rows, header="file,subject,label,onset,duration")


def edf_header(path, labels, rates, units, n_records, variant=""):
    """Return a header for records of 1 s, in which one count is 0.1 of the unit; in a trigger channel, 1."""
    top = 2**23 - 1 if path.suffix == ".bdf" else 32767
    limit = [(top if label == "Status" else top // 10) for label in labels]
    counts = [(top if label == "Status" else top // 10 * 10) for label in labels]
    blank = [""] * len(labels)
    columns = [(labels, 16), (blank, 80), (units, 8), ([-each for each in limit], 8), (limit, 8)]
    columns += [([-each for each in counts], 8), (counts, 8), (blank, 80), (rates, 8), (blank, 32)]
    text = "X".ljust(160) + "01.01.2100.00.00" + f"{256 * (len(labels) + 1):<8}{variant:<44}{n_records:<8}1       "
    text += f"{len(labels):<4}" + "".join(str(value).ljust(width) for values, width in columns for value in values)
    return (b"\xffBIOSEMI" if path.suffix == ".bdf" else b"0       ") + text.encode("latin1")


def edf_records(path, rows, seconds):
    """Return the bytes of whole counts, one row a record."""
    counts = np.hstack([np.rint(row).astype("<i4").reshape(seconds, -1) for row in rows])
    return counts.view("u1").reshape(seconds, -1, 4)[:, :, : 3 if path.suffix == ".bdf" else 2].reshape(seconds, -1)


def save_edf(path, channels, seconds, units=None, clock=None, texts=(), declared=None):
    """Write ``channels``, from label to values. ``clock`` is when each record starts; ``texts`` are (onset, bytes)."""
    labels, rates = list(channels), [len(row) // seconds for row in channels.values()]
    records = edf_records(path, [row * (1 if name == "Status" else 10) for name, row in channels.items()], seconds)
    if clock is not None:
        lists = [b"+%g\x14\x14\0" % start for start in clock]
        lists[0] += b"".join(b"+%g\x14%s\x14\0" % each for each in texts)
        records = np.hstack([records, [np.frombuffer(each.ljust(240, b"\0"), "u1") for each in lists]])
        labels, rates = [*labels, "EDF Annotations"], [*rates, 120]
    spelt = [(units or {}).get(label, "uV") for label in labels]
    path.parent.mkdir(parents=True, exist_ok=True)
    header = edf_header(path, labels, rates, spelt, declared or seconds, "" if clock is None else "EDF+D")
    path.write_bytes(header + records.tobytes())
    return path


def save_gdf(path, channels, seconds):
    """Write GDF 1 in records of 1 s, from label to microvolts. One count is 0.1 of those."""
    n, rates = len(channels), [len(row) // seconds for row in channels.values()]
    header = b"GDF 1.25".ljust(168) + b"2021010100000000" + struct.pack("<q44xq3I", 256 * (n + 1), seconds, 1, 1, n)
    header += b"".join(label.encode().ljust(16) for label in channels) + b" " * 80 * n + b"uV".ljust(8) * n
    header += struct.pack(f"<{2 * n}d{2 * n}q", *np.repeat([-3000, 3000, -30000, 30000], n)) + b" " * 80 * n
    header += struct.pack(f"<{2 * n}I{32 * n}x", *rates, *[3] * n)  # type 3 is a 16-bit integer
    records = edf_records(path, [row * 10 for row in channels.values()], seconds)
    path.write_bytes(header + records.tobytes() + struct.pack("<B7x", 1))  # no events
    return path


def save_set(path, microvolts, events, names=SITES, rate=100.0, tmin=0.0):
    """Write EEGLAB's format. ``events`` are (type, latency); with three axes, ``[channel, time, epoch]``."""
    length, trials = microvolts.shape[1], microvolts.shape[2] if microvolts.ndim == 3 else 1
    fields = {"data": microvolts.astype("f4"), "nbchan": len(names), "pnts": length, "trials": trials, "srate": rate}
    fields |= {"xmin": tmin, "xmax": tmin + (length - 1) / rate}
    fields["chanlocs"] = np.rec.fromarrays([np.array(names, object)], names="labels")
    fields["event"] = np.rec.fromarrays(np.array(events, object).reshape(-1, 2).T, names="type,latency")
    if trials > 1:
        fields["epoch"] = np.empty(trials, [("eventtype", object)])
        for epoch in range(trials):
            fields["epoch"][epoch] = (np.array([kind for kind, at in events if (at - 1) // length == epoch], object),)
    path.parent.mkdir(parents=True, exist_ok=True)
    scipy.io.savemat(path, fields, appendmat=False)
    return path


def save_fif(path, microvolts, marks=(), names=SITES, rate=100.0, first_samp=0):
    raw = mne.io.RawArray(microvolts * 1e-6, mne.create_info(list(names), rate, "eeg"), first_samp)
    if marks:
        raw.set_annotations(mne.Annotations(*zip(*marks, strict=True)))
    raw.save(path, fmt="double", overwrite=True)
    return raw


def save_tsv(path, columns, *rows):
    pd.DataFrame(list(rows), columns=columns.split()).to_csv(path, sep="\t", index=False)


def bids_recording(root, subject="01", task="film", extra=None, suffix=".edf"):
    """Write 30 s at 100 Hz, and return the path up to the suffix."""
    stem = root / f"sub-{subject}/eeg/sub-{subject}_task-{task}"
    save_edf(
        stem.with_name(f"{stem.name}_eeg{suffix}"), dict(zip(SITES, noise(8, 3000), strict=True)) | (extra or {}), 30
    )
    return str(stem)


def _sidecars(source, root):
    shutil.copytree(source, root, copy_function=shutil.copyfile)
    for folder in [root, *root.rglob("*/")]:
        folder.chmod(0o755)
    for path in sorted(root.rglob("*_eeg.json")):
        stem, about = str(path).removesuffix("_eeg.json"), pd.read_json(path, typ="series")
        names = pd.read_csv(f"{stem}_channels.tsv", sep="\t")["name"].tolist()
        events = pd.read_csv(f"{stem}_events.tsv", sep="\t")
        yield path, names, events, int(about["SamplingFrequency"]), round(about["RecordingDuration"])


def stand_in_faced(source, root):
    """Write sparse BDF files under FACED's sidecars. Each film has noise, with a 20 Hz rhythm if it is positive."""
    for number, (path, names, events, rate, seconds) in enumerate(_sidecars(source, root)):
        file = path.with_suffix(".bdf")
        header = edf_header(file, names, [rate] * 32, ["uV"] * 32, seconds)
        with file.open("wb") as stream:
            stream.write(header)
            stream.truncate(len(header) + seconds * 32 * rate * 3)
            for film in events.dropna(subset="binary_label").itertuples():
                length = int(film.duration) + 2
                signals = noise(32, length * rate, seed=100 * number + film.Index)
                signals += (
                    (film.binary_label == "positive") * 8 * np.sin(2 * np.pi * 20 * np.arange(length * rate) / rate)
                )
                stream.seek(len(header) + int(film.onset) * 32 * rate * 3)
                stream.write(edf_records(file, 10 * signals, length).tobytes())
    return root


def stand_in_erp_core(source, root):
    """Write noise under ERP CORE's sidecars, with a trough at 170 ms after faces at the back of the head."""
    for number, (path, names, events, rate, seconds) in enumerate(_sidecars(source, root)):
        signals = noise(len(names), seconds * rate, seed=number).astype("f4")
        back = [names.index(name) for name in ("P7", "PO7", "P8", "PO8")]
        trough = -8 * np.exp(-0.5 * ((np.arange(rate // 2) / rate - 0.17) / 0.02) ** 2)
        for onset in events["onset"][events["event_type"] == "face"]:
            signals[back, round(onset * rate) : round(onset * rate) + len(trough)] += trough
        save_set(path.with_suffix(".set"), signals, [("202", 1682.0)], names, float(rate))
    return root
