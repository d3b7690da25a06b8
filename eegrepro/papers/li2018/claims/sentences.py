"""What the sentences on this paper share."""

import pandas as pd

from eegrepro.claims.wording import signed


def where(row: pd.Series) -> str:
    """Name the data of a row with a ``dataset`` and a ``data`` label."""
    name, data = row["dataset"], row["data"]
    if data == "simulated":
        return f"simulated data ({name.removeprefix('Simulated, ')} effect)" if ", " in name else "simulated data"
    if name in ("SEED", "DEAP"):
        return f"{'' if data == 'original' else 'a substitute for '}the authors' {name} features"
    return "your data" if name == "Own" else name


def adds(gain: pd.Series, interval: bool = True) -> str:
    """Say what a selector adds to keeping every feature or, if the test cannot tell, the most that it adds."""
    size = f"{100 * abs(gain['difference']):.1f} points"
    reach = f"95% interval {signed(gain['low'])} to {signed(gain['high'])}"
    if gain["low"] <= 0 <= gain["high"]:
        text = f"adds at most {100 * min(gain['high'], 1):.1f} points over"
        reach = f"estimate {signed(gain['difference'])}, {reach}"
    else:
        text = f"loses {size} to" if gain["difference"] < 0 else f"adds {size} over"
    return f"{text} keeping every feature" + (f" ({reach})" if interval and pd.notna(gain["low"]) else "")
