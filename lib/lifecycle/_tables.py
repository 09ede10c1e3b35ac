"""Small tables, as plain text for terminals and nbval and as HTML for pages."""

from collections.abc import Sequence
from html import escape

Rows = Sequence[Sequence[str]]


def _numeric_columns(headers: Sequence[str], rows: Rows) -> list[bool]:
    def numeric(cell: str) -> bool:
        return not any(letter.isalpha() for letter in cell.replace("e-", "").replace("e+", ""))

    return [all(numeric(row[column]) for row in rows) for column in range(len(headers))]


def as_text(headers: Sequence[str], rows: Rows) -> str:
    """Aligned columns, with numbers to the right."""
    widths = [max(map(len, column)) for column in zip(headers, *rows, strict=True)]
    layout = list(zip(widths, _numeric_columns(headers, rows), strict=True))
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, (width, right) in zip(row, layout, strict=True)
        ).rstrip()
        for row in [headers, *rows]
    )


def as_html(headers: Sequence[str], rows: Rows, caption: str = "") -> str:
    """The same table with every cell escaped, in a box that scrolls on a narrow screen."""
    sides = ["right" if right else "left" for right in _numeric_columns(headers, rows)]

    def line(tag: str, row: Sequence[str]) -> str:
        cells = (
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for cell, side in zip(row, sides, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    return (
        '<div class="lc-table tex2jax_ignore mathjax_ignore" style="overflow-x:auto" tabindex="0">'
        f"<table>{title}<thead>{line('th', headers)}</thead>"
        f"<tbody>{''.join(line('td', row) for row in rows)}</tbody></table></div>"
    )
