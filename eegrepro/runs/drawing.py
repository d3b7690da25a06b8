"""A figure's files. Rendering is most of a rerun whose steps are cached, so it is cached too."""

import io
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from eegrepro.plots.style import recipe_of, save
from eegrepro.runs import kernel
from eegrepro.runs.cache import Cache
from eegrepro.runs.files import writing
from eegrepro.runs.fingerprint import fingerprint

T = TypeVar("T")

_IDLE_SECONDS = 0.1  # a wait this long for the workers shows that they have work for a while
_FIGURE_SECONDS = 2.0  # about what a figure takes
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


class Easel:
    """Saves and shows figures. If ``patient``, they wait to be rendered until the notebook waits for its workers.

    Rendered at once, each figure would leave all other cores idle.
    """

    def __init__(self, cache: Cache, patient: bool) -> None:
        self._cache, self._patient = cache, patient
        self._waiting: dict[Path, Callable[[], None]] = {}

    def add(self, figure: Figure, stem: Path, stamp: str, caption: str) -> None:
        """Write ``stem.png`` and ``stem.pdf`` and show the picture, as the figure is now."""
        if stem in self._waiting:
            self._waiting.pop(stem)()
        key = key_of(figure, stamp)
        with suppress(KeyError):
            files, small = self._cache[key or "none"]
            with writing(stem.parent.parent):
                for suffix, content in files.items():
                    Path(f"{stem}{suffix}").write_bytes(content)
            return kernel.show_picture(small, caption)
        draw = partial(self._draw, stem=stem, stamp=stamp, key=key)
        if self._patient and key and (copy := _pickled(figure)):
            settings = {name: value for name, value in dict.items(mpl.rcParams) if name != "backend"}
            self._waiting[stem] = partial(_from_copy, copy, settings, draw, kernel.place_for_picture(caption))
        else:
            kernel.show_picture(draw(figure), caption)
        return None

    def meanwhile(self, arrivals: Iterable[T], count: int) -> Iterator[T]:
        """Yield ``count`` arrivals, and render a figure after each that was slow to come, unless the last is near."""
        start = asked = time.perf_counter()
        for done, arrival in enumerate(arrivals, 1):
            now = time.perf_counter()
            yield arrival
            to_come = (now - start) / done * (count - done)
            if self._waiting and now - asked > _IDLE_SECONDS and to_come > _FIGURE_SECONDS:
                self._draw_oldest()
            asked = time.perf_counter()

    def finish(self) -> None:
        """Render every figure that waits, and let none wait from now on."""
        self._patient = False
        while self._waiting:
            self._draw_oldest()

    def _draw_oldest(self) -> None:
        self._waiting.pop(next(iter(self._waiting)))()

    def _draw(self, figure: Figure, stem: Path, stamp: str, key: str | None) -> bytes:
        with writing(stem.parent.parent):
            save(figure, stem, stamp)
            files = {suffix: Path(f"{stem}{suffix}").read_bytes() for suffix in (".png", ".pdf")}
        small = smaller(files[".png"])
        if key:
            self._cache[key] = files, small
        return small


def _pickled(figure: Figure) -> bytes | None:
    with suppress(Exception):  # an artist may hold anything, such as a lambda
        return pickle.dumps(figure)
    return None


def _from_copy(
    copy: bytes, settings: dict[Any, Any], draw: Callable[[Figure], bytes], show: Callable[[bytes], None]
) -> None:
    with mpl.rc_context(settings):
        figure = pickle.loads(copy)
        FigureCanvasAgg(figure)
        show(draw(figure))
