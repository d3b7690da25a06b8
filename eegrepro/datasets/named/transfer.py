"""One download, which outlasts a busy host and a broken connection."""

import email.utils
import hashlib
import time
import uuid
from pathlib import Path

import requests

from eegrepro.errors import BusyError, MissingError
from eegrepro.progress import to_terminal

FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 0.5, 60.0
LONGEST_RETRY_AFTER_SECONDS = 900.0
# Tries in a row without a new byte: if the host says it is busy, if the connection breaks, if it never answered.
TRIES_BUSY, TRIES_BROKEN, TRIES_UNREACHED = 10, 6, 2
_BUSY = (408, 425, 429, 500, 502, 503, 504)
_answered: set[str] = set()


def _retry_after(response: requests.Response) -> float | None:
    """Return the pause that a host asks for, which it gives in seconds or as a date."""
    text = response.headers.get("Retry-After", "").strip()
    if text.replace(".", "", 1).isdigit():
        return float(text)
    date = email.utils.parsedate_tz(text)
    return max(0.0, email.utils.mktime_tz(date) - time.time()) if date else None


def _receive(url: str, draft: Path, timeout: float) -> None:
    """Add the rest of a file to ``draft``, or start it anew if the host sends it whole."""
    have = draft.stat().st_size
    headers = {"Range": f"bytes={have}-", "Accept-Encoding": "identity"} if have else {}
    with requests.get(url, headers=headers, stream=True, timeout=timeout) as response:
        _answered.add(url.split("/")[2])
        if response.status_code == 416:  # nothing is left to send
            return
        response.raise_for_status()
        with draft.open("ab" if response.status_code == 206 else "wb") as stream:
            for chunk in response.iter_content(1 << 14):
                stream.write(chunk)


def _pause_after(error: requests.RequestException, url: str, failures: int) -> float:
    """Return how long to wait before the next try, or raise if there should be none."""
    response, asked = error.response, None
    cause = type(error).__name__ if response is None else f"HTTP {response.status_code}"
    if response is not None:
        asked = _retry_after(response)
        if response.status_code not in _BUSY and asked is None:
            raise MissingError(f"the host refuses it: {cause}") from error
        if failures >= TRIES_BUSY or (asked or 0) > LONGEST_RETRY_AFTER_SECONDS:
            raise BusyError(f"the host is busy: {cause}" + (f", for {asked:.0f} s more" if asked else "")) from error
    elif url.split("/")[2] in _answered or isinstance(error, requests.ReadTimeout):
        if failures >= TRIES_BROKEN:
            raise BusyError(f"the connection keeps breaking: {cause}") from error
    elif failures >= TRIES_UNREACHED:
        raise MissingError(f"there seems to be no network: {cause}") from error
    pause = max(asked or 0, min(LONGEST_PAUSE_SECONDS, FIRST_PAUSE_SECONDS * 2 ** (failures - 1)))
    if pause >= 5:
        to_terminal(f"  {cause}; trying again in {pause:.0f} s.", always=True)
    return pause


def download(url: str, sha256: str, target: Path, timeout: float) -> None:
    """Put a file in place whole, with the permissions that the umask gives. A failure leaves nothing there."""
    draft, failures, most = target.with_name(f".{target.name}.{uuid.uuid4().hex}"), 0, 0
    try:
        draft.touch()
        while True:
            try:
                _receive(url, draft, timeout)
                break
            except requests.RequestException as error:
                size = draft.stat().st_size
                failures, most = 1 if size > most else failures + 1, max(most, size)
                time.sleep(_pause_after(error, url, failures))
        with draft.open("rb") as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() != sha256:
                raise MissingError("it does not match its SHA-256, so the source may have changed")
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
