"""What the sentences on this paper share."""

import pandas as pd


def where(row: pd.Series) -> str:
    """Name the data of a row with a ``dataset`` and a ``data`` label."""
    name, data = row["dataset"], row["data"]
    if data == "simulated":
        return f"simulated data ({name.removeprefix('Simulated, ')} effect)" if ", " in name else "simulated data"
    if name in ("SEED", "DEAP"):
        return f"{'' if data == 'original' else 'a substitute for '}the authors' {name} features"
    return "your data" if name == "Own" else name


def span(values: pd.Series, form: str) -> str:
    """Write the range of some values, or one value if they look alike."""
    return " to ".join(dict.fromkeys(format(each, form) for each in (values.min(), values.max())))
