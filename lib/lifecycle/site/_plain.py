"""Turning the book's MyST markdown into the plain markdown that Jupyter shows."""

import re
from pathlib import Path
from urllib.parse import quote

from pybtex.backends.plaintext import Backend
from pybtex.database import Entry
from pybtex.database.input.bibtex import Parser
from pybtex.richtext import Text

from lifecycle.course._writing._layout import folded, for_jupyter

_BOX = re.compile(
    r"^(:{3,})\{admonition\} *(.*)\n((?::[a-z]+:.*\n)*)((?s:.*?))^\1 *$", re.MULTILINE
)
_CITATION = re.compile(r"\{cite:([tp])\}`([^`]+)`")
_BOOK_LINK = re.compile(r"\[([^\]]+)\]\((?![a-z]+:)[^)\s]+\.(?:ipynb|md)(?:#[^)\s]*)?\)")
_OUTLETS = ("journal", "booktitle", "howpublished", "publisher", "institution", "school")


def _box(match: re.Match[str]) -> str:
    title, options, body = match[2], match[3], _BOX.sub(_box, match[4]).strip()
    if "dropdown" in options:
        return folded(title, body)
    # Not a block quotation: its marks would end up inside displayed equations.
    colour = "warning" if "warning" in options else "info"
    return f'<div class="alert alert-{colour}">\n\n**{title}**\n\n{body}\n\n</div>'


def _text(latex: str) -> str:
    # Asked for by name, a backend is looked up in every installed package, on every call.
    return Text.from_latex(latex).render(Backend())


def _authors(entry: Entry) -> str:
    people = entry.persons.get("author") or entry.persons.get("editor") or []
    names = [_text(" ".join(person.prelast_names + person.last_names)) for person in people]
    *others, last = names or [_text(entry.fields.get("title", entry.key))]
    return f"{', '.join(others)} and {last}" if others else last


def _year(entry: Entry) -> str:
    return entry.fields.get("year", "n.d.")


def _reference(entry: Entry) -> str:
    fields = entry.fields
    outlet = next((fields[name] for name in _OUTLETS if name in fields), "")
    parts = [f"{_authors(entry)} ({_year(entry)})", _text(fields.get("title", "")), _text(outlet)]
    text = " ".join(part if part[-1] in ".?!" else f"{part}." for part in parts if part)
    address = f"https://doi.org/{fields['doi']}" if "doi" in fields else fields.get("url", "")
    link = quote(address.replace("\\", ""), safe="%/:?&=#+,;@~")
    return text.replace("$", r"\$") + (f" <{link}>" if link else "")


def _keys(cited: str) -> list[str]:
    return [key.strip() for key in cited.split(",")]


class PlainMarkdown:
    """Converts one notebook's cells, and remembers what they cite."""

    def __init__(self, *bibliographies: Path) -> None:
        self._entries: dict[str, Entry] = {}
        for path in bibliographies:
            self._entries.update(Parser(encoding="utf-8").parse_file(str(path)).entries)
        self._cited: dict[str, Entry] = {}

    def knows(self, cited: str) -> bool:
        """Whether the bibliography has all of these comma-separated keys."""
        return all(key in self._entries for key in _keys(cited))

    def citation(self, style: str, cited: str) -> str:
        """Style "t" gives "Lee and Carter (1992)", and any other "(Lee and Carter, 1992)"."""
        names = []
        for key in _keys(cited):
            if key not in self._entries:
                raise ValueError(f"the bibliography has no entry {key!r}")
            entry = self._cited[key] = self._entries[key]
            form = "{} ({})" if style == "t" else "{}, {}"
            names.append(form.format(_authors(entry), _year(entry)))
        return "; ".join(names) if style == "t" else f"({'; '.join(names)})"

    def convert(self, text: str) -> str:
        """Boxes become HTML, citations become names, and links within the book become text."""
        text = _CITATION.sub(lambda match: self.citation(*match.groups()), _BOX.sub(_box, text))
        return for_jupyter(_BOOK_LINK.sub(r"\1", text))

    def references(self) -> str:
        """A closing section for what has been cited, or nothing."""
        lines = sorted(f"- {_reference(entry)}" for entry in self._cited.values())
        return for_jupyter("## References\n\n" + "\n".join(lines)) if lines else ""
