"""MkDocs hooks: the README as the home page, the changelog, a reference of all names, and formulas as MathML."""

import html
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.structure.files import File

import bridge

README = Path(__file__).parents[1] / "README.md"


def on_files(files, config):
    home = README.read_text().replace("](docs/", "](").replace("](CHANGELOG.md", "](changelog.md")
    names = "".join(f"::: {bridge._HOME[name]}.{name}\n\n" for name in bridge.__all__)
    files.append(File.generated(config, "index.md", content=home))
    files.append(File.generated(config, "changelog.md", content=README.with_name("CHANGELOG.md").read_text()))
    files.append(File.generated(config, "reference.md", content=f"# Python reference\n\n{names}"))
    return files


def on_page_markdown(markdown, **_):
    """Files outside docs/ are not part of the site, so a link to one becomes its path."""
    return re.sub(r"\[[^]]*\]\((?:\.\./)?((?:examples|benchmarks)/[^)]*)\)", r"`\1`", markdown)


def on_page_content(content, **_):
    """Browsers typeset MathML themselves, so the site needs no script from elsewhere."""

    def typeset(match):
        return convert(html.unescape(match[2]), display="inline" if match[1] == "span" else "block")

    return re.sub(r'(?s)<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', typeset, content)
