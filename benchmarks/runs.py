"""The five papers by the standard profile on every core: with nothing cached or compiled, and then again."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import timed
from eegrepro.runs.verify import verify

HEADER = ["what", "seconds", "equality"]


def run():
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        places = {"EEGREPRO_CACHE": str(scratch / "steps"), "NUMBA_CACHE_DIR": str(scratch / "compiled")}
        for name in ("cold", "cached"):
            command = [sys.executable, "-m", "eegrepro", "run", "--data", "open", "--out", scratch / name]
            options = {"env": os.environ | places, "capture_output": True, "text": True}
            done, seconds = timed(lambda command=command, options=options: subprocess.run(command, **options), 1)
            if done.returncode:
                raise SystemExit(done.stderr[-2000:])
            same = "same tables" if verify(scratch / name, scratch / "cold")[0] else "RESULTS DIFFER"
            yield [f"All five, {name}", f"{seconds:.0f}", same if name == "cached" else ""]
