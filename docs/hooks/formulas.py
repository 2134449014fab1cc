"""Turn LaTeX into MathML during the build, so that a reader needs no script to see a formula."""

import re
from html import unescape

from mkdocs.exceptions import PluginError

from qapmodels.views.lesson.mathematics import mathml

# What the Markdown extensions leave of `$...$`, and of a fenced block of the language `math`.
INLINE = re.compile(r'<span class="arithmatex">\\\((.*?)\\\)</span>', re.DOTALL)
BLOCK = re.compile(r'(?<=<div class="formula">)(.*?)(?=</div>)', re.DOTALL)


def on_page_content(html: str, **_: object) -> str:
    html = INLINE.sub(lambda found: typeset(found[1], "inline"), html)
    return BLOCK.sub(lambda found: typeset(found[1], "block"), html)


def typeset(escaped: str, display: str) -> str:
    latex = unescape(escaped)
    markup = str(mathml(latex, display))
    # The converter copies a command that it does not know.
    if "\\" in markup:
        raise PluginError(f"This formula has a command that cannot be typeset: {latex}")
    return markup
