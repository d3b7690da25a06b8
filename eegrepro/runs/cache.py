"""Results of costly steps, one file each. Any entry may be deleted at any time."""

import hashlib
import pickle
from pathlib import Path
from typing import Any

from eegrepro.runs.files import write_whole, writing

_FORMAT = b"eegrepro step 1\n"
_SETTING = "cache_dir or EEGREPRO_CACHE"


class Cache:
    """A folder that several runs can share. Entries are pickles: share it only with people you trust.

    ``inherited`` counts the entries that were read without having been written through this object.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.inherited = folder, 0
        self._written: set[str] = set()
        with writing(folder, _SETTING):
            folder.mkdir(parents=True, exist_ok=True)

    def _header(self, key: str, body: bytes) -> bytes:
        return _FORMAT + hashlib.sha256(key.encode() + body).digest()

    def __getitem__(self, key: str) -> Any:
        """Return an entry. One that is absent, cut off, altered or of another format raises ``KeyError``."""
        try:
            content = (self.folder / key).read_bytes()
        except OSError as error:
            raise KeyError(key) from error
        body = content[len(self._header(key, b"")) :]
        if not content.startswith(self._header(key, body)):
            raise KeyError(key)
        try:
            value = pickle.loads(body)
        except Exception as error:  # it names a class that is gone
            raise KeyError(key) from error
        self.inherited += key not in self._written
        return value

    def __setitem__(self, key: str, value: Any) -> None:
        """Store an entry, unless it cannot be pickled."""
        try:
            body = pickle.dumps(value, protocol=5)
        except Exception:
            return
        self._written.add(key)
        with writing(self.folder, _SETTING):
            write_whole(self.folder / key, self._header(key, body) + body)
