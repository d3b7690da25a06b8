"""BibTeX for what a run used, from CITATION.cff."""

from collections.abc import Iterable
from typing import Any

import yaml

from eegrepro.locations import SHIPPED

# Datasets that are cited through another reference.
_CITED_AS = {"li2018_seed": ("li2018", "seed"), "li2018_deap": ("li2018", "deap"), "eegmat_more": ("eegmat",)}
_FIELDS = {"start": "pages"} | {name: name for name in ("journal", "volume", "year", "version", "doi", "url")}


def bibtex(used: Iterable[str]) -> str:
    """Return entries for eegrepro and for those of the papers and datasets in ``used`` that have one."""
    software = yaml.safe_load((SHIPPED / "CITATION.cff").read_text(encoding="utf-8"))
    keys = {key for name in used for key in _CITED_AS.get(name, (name,))}
    cited = [each for each in software["references"] if each["abbreviation"] in keys]
    return "\n".join(map(_entry, [software | {"abbreviation": "eegrepro"}, *cited]))


def _entry(reference: dict[str, Any]) -> str:
    fields = {"author": " and ".join(map(_author, reference["authors"])), "title": f"{{{reference['title']}}}"}
    fields |= {field: reference[key] for key, field in _FIELDS.items() if key in reference}
    body = "".join(f"  {field} = {{{value}}},\n" for field, value in fields.items())
    return f"@{'article' if 'journal' in reference else 'misc'}{{{reference['abbreviation']},\n{body}}}\n"


def _author(author: dict[str, str]) -> str:
    if "name" in author:
        return "others" if author["name"] == "others" else f"{{{author['name']}}}"
    return ", ".join(author[key] for key in ("family-names", "given-names") if key in author)
