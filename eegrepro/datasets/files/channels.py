"""Which channels of a recording are EEG, what they are called and where they lie."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from eegrepro.datasets.files.formats import Opened
from eegrepro.electrodes import has_position, is_numbered, is_numbered_cap, standard_name
from eegrepro.errors import InputError, listed

_EYE = re.compile(r"EOG|^[HV]EO|^[LR]OC\b|^(LO|IO|SO)[12]$", re.IGNORECASE)
_OTHER = re.compile(
    r"E[CKM]G|EXG|GSR|EDA|RESP|PLET|PPG|TEMP|PHOTIC|AUX|^ERG|S[PA]O2|PULSE|HEART|^HR\b|SNOR|FLOW|NASAL|CHIN|THOR|CHEST"
    r"|ABD|LEG|POSITION|LIGHT|SOUND|AUDIO|ACC|GYRO|MOT\b|[XYZ]_DIR"  # other sensors
    r"|STATUS|TRIG|STI|MARK|EVENT|ANNOT|COUNT|INTERPOL|(^|[_. ])[CE]Q($|[_. ])|QUALITY|IMPED|SYNC|TIME|CLOCK|BATT"
    r"|SAMPLE|PACKET|INDEX|VALID|^CMS$|^DRL$",  # housekeeping
    re.IGNORECASE,
)
_REFERENCES = ("A1", "A2", "M1", "M2")
_FEWEST_OF_A_CAP = 4


def plain_names(names: Sequence[str]) -> dict[str, str]:
    """Map each name in a file to its 10-05 spelling, without a reference suffix that the electrodes share.

    >>> list(plain_names(["EEG T3-CPz", "EEG Oz-CPz", "ECG"]).values())
    ['T7', 'Oz', 'ECG']
    """
    parts = {name: re.fullmatch(r"(.+?)\s*[-:]\s*(\w+)", name.strip()) for name in names}
    derived = {
        name: part
        for name, part in parts.items()
        if part and (has_position(standard_name(part[1])) or is_numbered(part[1])) and not part[2].isdigit()
    }
    bare = [name for name in names if not parts[name] and has_position(standard_name(name))]
    shared = len({part[2].upper() for part in derived.values()}) == 1 and len(derived) > len(bare)
    return {name: standard_name(derived[name][1] if shared and name in derived else name) for name in names}


def file_positions(opened: Opened) -> dict[str, np.ndarray]:
    """Return the head coordinates that a file gives, in metres."""
    places = {channel["ch_name"]: channel["loc"][:3] for channel in opened.info["chs"]}
    return {name: place for name, place in places.items() if np.isfinite(place).all() and place.any()}


def scalp_channels(
    names: Mapping[str, str], kinds: Mapping[str, str], positioned: Sequence[str], file: str
) -> dict[str, str]:
    """Map the plain name of each scalp channel to its name in the file. ``names`` maps the other way."""
    possible = [old for old, new in names.items() if kinds[old] == "eeg" and not (_OTHER.search(new) or is_eye(new))]
    placed = [old for old in possible if has_position(names[old])]
    numbered = is_numbered_cap([names[old] for old in possible])

    def looks_like_eeg(old: str) -> bool:
        bipolar = all(has_position(standard_name(part)) for part in names[old].split("-")[:2])
        return old in positioned or bipolar or (numbered and is_numbered(names[old]))

    unplaced = [old for old in possible if old not in placed and looks_like_eeg(old)]
    scalp = [old for old in placed if names[old] not in _REFERENCES]
    if numbered or len(unplaced) >= max(len(scalp), _FEWEST_OF_A_CAP):
        kept = [old for old in possible if old in placed or old in unplaced]
    else:
        kept = scalp or unplaced or possible
    if not kept:
        raise InputError(f"{file} has no EEG channel among {listed(names)}. Name them in `channels`.")
    return _one_each(kept, names, file)


def wanted_channels(names: Mapping[str, str], wanted: Sequence[str], file: str) -> dict[str, str]:
    """Map the plain name of each ``wanted`` channel to its name in the file, which may be given in either form."""
    kept, absent = [], []
    for name in wanted:
        alike = [old for old, new in names.items() if new.lower() == standard_name(name).lower()]
        kept += [name] if name in names else alike
        absent += [] if name in names or alike else [name]
    if absent:
        raise InputError(
            f"{file} lacks the channels {listed(absent)}; it has {listed(names.values(), 70)}. Mend `channels`."
        )
    return _one_each(list(dict.fromkeys(kept)), names, file)


def _one_each(kept: list[str], names: Mapping[str, str], file: str) -> dict[str, str]:
    plain = [names[old] for old in kept]
    if twice := [old for old in kept if plain.count(names[old]) > 1]:
        raise InputError(
            f"{file}: the channels {listed(twice)} name the same electrodes. "
            "List in `channels` those to keep, spelt as in the file."
        )
    return dict(zip(plain, kept, strict=True))


def is_eye(name: str) -> bool:
    return bool(_EYE.search(name))


def at_one_rate(scalp: dict[str, str], rates: Mapping[str, float], note: Callable[[str], None]) -> dict[str, str]:
    """Keep the channels at the commonest rate; of rates that are equally common, the highest."""
    own = [rates[old] for old in scalp.values()]
    rate = max(own, key=lambda each: (own.count(each), each))
    if odd := [f"{new} ({rates[old]:.10g} Hz)" for new, old in scalp.items() if rates[old] != rate]:
        note(f"the EEG is read at {rate:.10g} Hz, without {listed(odd, 300)}.")
    return {new: old for new, old in scalp.items() if rates[old] == rate}
