"""What a run needs from the notebook around it: its parameters, and a place to show things."""

import ast
import base64
import hashlib
import html
import logging
import os
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import HTML, display

from eegrepro.errors import InputError, log
from eegrepro.runs import export
from eegrepro.runs.parameters import Parameter, check, declared

_DECLARES = re.compile(r"^profile = .*# \{", re.MULTILINE)
_INJECTED = "# Parameters\n"
_OPEN_ROWS, _MOST_ROWS = 20, 72


def take_parameters(namespace: dict[str, Any]) -> tuple[dict[str, Parameter], dict[str, Any]]:
    """Check the notebook's parameters, and replace each in ``namespace`` by its converted value."""
    cells = namespace.get("In", [])
    places = [place for place, cell in enumerate(cells) if _DECLARES.search(cell)]
    if places:
        parameters = declared(cells[places[-1]])
        injected = [cell for cell in cells[places[-1] + 1 :] if cell.startswith(_INJECTED)]
    elif "__file__" in namespace:
        from eegrepro.runs.papers import Paper  # jupytext takes seconds to import

        parameters, injected = Paper(Path(namespace["__file__"])).parameters(), []
    else:
        raise InputError("The parameters cell has not run. Run the notebook from its top.")
    names = [*parameters, *(name for cell in injected for name in declared(cell))]
    values = check({name: namespace.get(name) for name in names}, parameters)
    namespace.update(values)
    return parameters, values


def code_hash(namespace: dict[str, Any]) -> str:
    """Hash the cells that have run, without comments, layout or papermill's cell of parameters."""
    cells = namespace.get("In") or [Path(namespace["__file__"]).read_text(encoding="utf-8")]
    statements: list[str] = []
    for cell in cells:
        with suppress(SyntaxError):  # a cell that failed in an interactive session
            statements += [] if cell.startswith(_INJECTED) else map(ast.unparse, ast.parse(cell).body)
    return hashlib.sha256("\n".join(statements).encode()).hexdigest()


def shorten_warnings() -> None:
    """Show a warning by its text alone: the file that raised it would put a local path in the notebook."""

    def show(message: Warning | str, *_where: Any, **_more: Any) -> None:
        print(f"Warning: {message}", file=sys.stderr)

    warnings.showwarning = show


class _Forward(logging.Handler):
    def __init__(self, receive: Callable[[str], None]) -> None:
        super().__init__(logging.WARNING)
        self._receive = receive

    def emit(self, record: logging.LogRecord) -> None:
        self._receive(record.getMessage())


def forward_log(receive: Callable[[str], None]) -> None:
    """Send the library's log, which says what the readers left out, to ``receive``."""
    log.handlers = [_Forward(receive)]


def fall_silent() -> None:
    """Keep the kernel's noise while it shuts down off the terminal."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def show_text(text: str, style: str = "", below: str = "") -> None:
    """Show plain text, and the HTML ``below`` it."""
    display(HTML(f'<p class="tex2jax_ignore mathjax_ignore" style="{style}">{html.escape(text)}</p>{below}'))


def show_link(file: str, text: str) -> None:
    """Link to a file in the run's folder, and name it for a notebook that lies elsewhere."""
    show_html(
        f'<p><a href="{html.escape(file)}">{html.escape(text)}</a> ({html.escape(file)} in the run\'s folder)</p>'
    )


def show_html(markup: str) -> None:
    display(HTML(markup))


def show_table(table: pd.DataFrame, caption: str, file: str) -> None:
    """Show a table under its caption. A long one is folded, and cut to what a reader would scroll through."""
    if len(table) <= _OPEN_ROWS:
        return show_text(caption, "font-style:italic", export.html(table))
    size = f"{len(table)} rows" if len(table) <= _MOST_ROWS else f"the first {_MOST_ROWS} of {len(table)} rows"
    title = f"<i>{html.escape(caption)}</i> ({size}; {html.escape(file)})"
    body = export.html(table.head(_MOST_ROWS))
    show_html(f'<details class="tex2jax_ignore mathjax_ignore"><summary>{title}</summary>{body}</details>')


def show_picture(png: bytes, description: str) -> None:
    """Show a picture, with its description for those who cannot see it."""
    content = {"image/png": base64.b64encode(png).decode(), "text/plain": description}
    display(content, raw=True, metadata={"image/png": {"alt": description}})


def after_each_cell(react: Callable[[], None]) -> Callable[[], None]:
    """Call ``react`` whenever a cell has run, and return the function that ends this."""

    def hook(_result: Any) -> None:
        react()

    if not (shell := get_ipython()):
        return lambda: None
    shell.events.register("post_run_cell", hook)
    return partial(shell.events.unregister, "post_run_cell", hook)
