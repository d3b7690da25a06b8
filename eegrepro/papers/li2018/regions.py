"""The regions of the scalp that the paper compares."""

from collections.abc import Sequence

import numpy as np

from eegrepro.electrodes import SEED_CHANNELS, in_ten_five, is_numbered_cap, on_rim, positions, template_positions

# The paper's lists, which leave out the midline and the central row.
_QUADRANTS = {
    "left anterior": "Fp1 AF3 F7 F5 F3 F1 FT7 FC5 FC3 FC1",
    "right anterior": "Fp2 AF4 F2 F4 F6 F8 FC2 FC4 FC6 FT8",
    "left posterior": "TP7 CP5 CP3 CP1 P7 P5 P3 P1 PO7 PO5 PO3 CB1 O1",
    "right posterior": "CP2 CP4 CP6 TP8 P2 P4 P6 P8 PO4 PO6 PO8 O2 CB2",
}
REGIONS = {
    region: tuple(name for quadrant, names in _QUADRANTS.items() if region in quadrant for name in names.split())
    for region in [*_QUADRANTS, "left", "right", "anterior", "posterior"]
}


def regions_of(names: Sequence[str]) -> dict[str, list[str]]:
    """Return a recording's channels in each of ``REGIONS``. A numbered electrode goes by the nearest SEED channel."""
    nearest = {name: name for name in in_ten_five(names)}
    if is_numbered_cap(names):
        sites = positions(SEED_CHANNELS)
        distances = {name: np.linalg.norm(sites - at, axis=1) for name, at in template_positions(names).items()}
        nearest = {name: SEED_CHANNELS[each.argmin()] for name, each in distances.items()}
    return {region: [name for name in nearest if nearest[name] in members] for region, members in REGIONS.items()}


def parts_of(names: Sequence[str]) -> dict[str, list[str]]:
    """Return a recording's 10-05 channels on the ``rim`` of the cap, and the ``inner`` ones. The ears are neither."""
    rim = on_rim(names)
    return {"rim": rim, "inner": [name for name in in_ten_five(names) if name not in (*rim, "A1", "A2", "M1", "M2")]}
