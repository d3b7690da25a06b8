"""A figure's files. Rendering is most of a rerun whose steps are cached, so it is cached too."""

import io
from importlib.metadata import version

from matplotlib.figure import Figure
from PIL import Image

from eegrepro.plots.style import recipe_of
from eegrepro.runs.fingerprint import fingerprint

_WIDTH_PIXELS = 1000


def key_of(figure: Figure, stamp: str) -> str | None:
    """Return a hash of all that a figure's look depends on; ``None`` unless it is as ``eegrepro.plots`` made it."""
    if (recipe := recipe_of(figure)) is None:
        return None
    versions = [version(name) for name in ("matplotlib", "seaborn", "pillow")]
    return fingerprint((*recipe, stamp, versions, key_of))


def smaller(png: bytes) -> bytes:
    """Return the copy of a figure that a notebook shows, which keeps executed notebooks light."""
    with Image.open(io.BytesIO(png)) as picture:
        small = picture.convert("RGB")
    small.thumbnail((_WIDTH_PIXELS, 3 * _WIDTH_PIXELS), Image.Resampling.LANCZOS)
    buffer = io.BytesIO()
    small.quantize(96, Image.Quantize.FASTOCTREE).save(buffer, "png", optimize=True)
    return buffer.getvalue()
