"""Finding a distribution's files from a path given at any sensible level."""

import re
from pathlib import Path

from eegrepro.errors import MissingError

DEPTH = 4


def files_by_folder(path: str | Path, pattern: str) -> dict[Path, list[Path]]:
    """Return the files at or below ``path`` whose whole name matches, without hidden and macOS decoys."""
    root = Path(path).expanduser().absolute()  # a worker may run in another folder
    if not root.exists():
        raise MissingError(f"There is no file or folder {root}. Check the path.")
    below = (file for depth in range(DEPTH + 1) for file in root.glob("*/" * depth + "*"))
    found: dict[Path, list[Path]] = {}
    for file in [root] if root.is_file() else sorted(below):
        hidden = any(part.startswith((".", "__MACOSX")) for part in file.relative_to(root).parts)
        if not hidden and re.fullmatch(pattern, file.name, re.IGNORECASE) and file.is_file():
            found.setdefault(file.parent, []).append(file)
    return found
