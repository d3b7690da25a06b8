"""Five EEG papers redone in notebooks, over a small library of their methods."""

import sys

from eegrepro.legacy import forwards

__version__ = "0.2.0"

sys.meta_path.append(forwards.Finder())
