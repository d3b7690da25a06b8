"""A figure's files, and the copy that a notebook shows."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from eegrepro.plots.style import save
from eegrepro.runs.files import writing

_WIDTH_PIXELS = 1000


def draw(figure: Figure, stem: Path, stamp: str) -> bytes:
    """Write ``stem.png`` and ``stem.pdf``. Return a smaller picture, which keeps executed notebooks light."""
    with writing(stem.parent.parent):
        save(figure, stem, stamp)
    with Image.open(f"{stem}.png") as picture:
        small = picture.convert("RGB")
    small.thumbnail((_WIDTH_PIXELS, 3 * _WIDTH_PIXELS), Image.Resampling.LANCZOS)
    buffer = io.BytesIO()
    small.quantize(96, Image.Quantize.FASTOCTREE).save(buffer, "png", optimize=True)
    return buffer.getvalue()
