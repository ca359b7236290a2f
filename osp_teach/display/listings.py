"""Show source code and small tables in a notebook."""

import ast
import inspect
import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from IPython.display import Markdown, display


def source_of(definition: Any) -> str:
    """The source of a function or class, with each docstring cut to its first line."""
    source = textwrap.dedent(inspect.getsource(definition))
    lines = source.splitlines()
    documented = [
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node)
    ]
    for node in sorted(documented, key=lambda node: -node.lineno):
        docstring, summary = node.body[0], (ast.get_docstring(node) or "").splitlines()[0]
        indent = " " * docstring.col_offset
        lines[docstring.lineno - 1 : docstring.end_lineno] = [f'{indent}"""{summary}"""']
    return "\n".join(lines)


def show_source(*definitions: Any) -> None:
    """List the package's own code, so that the book cannot drift from it.

    >>> show_source(show_table)
    <IPython.core.display.Markdown object>
    """
    code = "\n\n\n".join(map(source_of, definitions))
    display(Markdown(f"````python\n# from {definitions[0].__module__}\n{code}\n````"))


def table_html(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 3) -> str:
    """A table whose cells stay text, with floats to ``digits`` significant figures."""

    def cell(value: Any) -> str:
        if isinstance(value, float):
            large = 10**digits <= abs(value) + 0.5 < 1e7
            return f"{value:,.0f}" if large else f"{value:#.{digits}g}".rstrip(".")
        return "–" if value is None else escape(str(value))

    head = "".join(f'<th scope="col">{cell(name)}</th>' for name in header)
    body = "".join(f"<tr>{''.join(f'<td>{cell(x)}</td>' for x in row)}</tr>" for row in rows)
    table = f'<table class="osp-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    return f'<div style="overflow-x: auto">{table}</div>'


def show_table(header: Sequence[str], rows: Iterable[Sequence[Any]], *, digits: int = 3) -> None:
    """Display ``rows`` under ``header``, with floats to ``digits`` significant figures.

    >>> show_table(["k", "error"], [(1, 0.12345)])  # doctest: +ELLIPSIS
    {'text/html': '...<td>1</td><td>0.123</td>...}
    """
    rows = list(rows)
    text = "\n".join(" | ".join(map(str, row)) for row in [header, *rows])
    display({"text/html": table_html(header, rows, digits), "text/plain": text}, raw=True)
