"""What MNE does not tell of an EDF or BDF file: its declared length, units and rates, and the clock of its records."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

_LIST = re.compile(rb"([+-][\d.]+)(?:\x15([\d.]*))?\x14([^\0]*)\0")  # one time-stamped list of annotations


@dataclass(frozen=True)
class Header:
    """``declared`` is the header's count of records, or -1; ``present`` is the count that the file's size gives."""

    path: Path
    labels: list[str]
    units: list[str]
    rates: list[float]
    sizes: np.ndarray  # bytes of each signal in a record
    seconds: float  # of a record
    declared: int
    present: float

    def by_channel(self, names: list[str], values: list) -> dict:
        """Return the units or rates under MNE's ``names`` for the channels, which lack the annotations."""
        kept = [value for label, value in zip(self.labels, values, strict=True) if not label.endswith("DF Annotations")]
        return dict(zip(names, kept, strict=True))


def read_header(path: Path) -> Header:
    """Return the header. Raises ``EOFError`` if the file ends within it."""
    with path.open("rb") as stream:
        first = stream.read(256)
        count = int(first[252:256].strip(b"\0 ")) if len(first) == 256 else 1
        rest = stream.read(256 * count)
    if len(rest) < 256 * count:
        raise EOFError("it ends within its header")

    def fields(before: int, width: int) -> list[str]:
        starts = range(before * count, (before + width) * count, width)
        return [rest[start : start + width].decode("latin1").strip("\0 ") for start in starts]

    samples = np.array(fields(216, 8), dtype=int)
    sizes = samples * (3 if first[0] == 255 else 2)
    present = (path.stat().st_size - 256 * (count + 1)) / sizes.sum()
    seconds, declared = float(first[244:252].strip(b"\0 ")) or 1.0, int(first[236:244].strip(b"\0 "))
    return Header(path, fields(0, 16), fields(96, 8), (samples / seconds).tolist(), sizes, seconds, declared, present)


def read_annotations(header: Header) -> tuple[np.ndarray, list[tuple[float, float, bytes]]]:
    """Return when each record starts, and each annotation's onset, duration and text, in seconds on one clock."""
    count, ends = int(header.present), np.cumsum(header.sizes)
    starts = np.arange(count) * header.seconds
    places = [place for place, label in enumerate(header.labels) if label.endswith("DF Annotations")]
    if not places:
        return starts, []
    records = np.memmap(header.path, "u1", "r", 256 * (len(ends) + 1), (count, int(ends[-1])))
    stamps, annotations = np.full(count, np.nan), []
    for place in places:
        for number, content in enumerate(np.array(records[:, ends[place] - header.sizes[place] : ends[place]])):
            for order, (onset, duration, texts) in enumerate(_LIST.findall(content.tobytes())):
                if place == places[0] and order == 0 and texts.startswith(b"\x14"):
                    stamps[number] = float(onset)
                named = [text for text in texts.split(b"\x14") if text]
                annotations += [(float(onset), float(duration or 0), text.partition(b"@@")[0]) for text in named]
    origin = np.nan_to_num(stamps[0])
    if (np.diff(stamps) > header.seconds / 2).all():  # some writers stamp every record alike, or only the first
        starts = np.nan_to_num(stamps) - origin
    return starts, [(onset - origin, duration, text) for onset, duration, text in annotations]
