"""Make pages of the files outside docs/ that the manual links to, and point the links at them.

So each link is written once, as it works in the repository, and the README is the home page.
"""

import json
import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
README = ROOT / "README.md"
# The path in a relative link, without its anchor.
LINK = re.compile(r"(?<=\]\()[^)#:\s]+(?=[#)])")


def on_files(files: Files, config: MkDocsConfig) -> None:
    linked = {README}
    for page in [README, *DOCS.glob("*.md")]:
        for link in LINK.findall(page.read_text(encoding="utf-8")):
            linked.add((page.parent / link).resolve())
    for path in sorted(linked):
        # MkDocs itself reports a link to a file that does not exist.
        if path.exists() and not path.is_relative_to(DOCS):
            files.append(File.generated(config, address_of(path), content=markdown_of(path)))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if page.file.generated_by:
        return markdown
    return relinked(markdown, DOCS / page.file.src_uri)


def address_of(path: Path) -> str:
    """Return where a file of the repository is among the pages of the site."""
    if path == README:
        return "index.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    name = path.relative_to(ROOT).as_posix().removesuffix(".md")
    return f"repository/{name}.md"


def relinked(markdown: str, path: Path) -> str:
    folder = posixpath.dirname(address_of(path))

    def on_site(link: re.Match[str]) -> str:
        target = (path.parent / link[0]).resolve()
        return posixpath.relpath(address_of(target), folder or ".")

    return LINK.sub(on_site, markdown)


def markdown_of(path: Path) -> str:
    if path.suffix == ".md":
        return relinked(path.read_text(encoding="utf-8"), path)
    if path.suffix == ".ipynb":
        return notebook(path)
    title = f"# {path.relative_to(ROOT).as_posix()}\n\n"
    if path.is_dir():
        files = sorted(file for file in path.iterdir() if file.is_file())
        return title + "\n".join(f"## {file.name}\n\n{listing(file)}" for file in files)
    return title + listing(path)


def listing(path: Path) -> str:
    language = "python" if path.suffix == ".py" else "text"
    return fenced(path.read_text(encoding="utf-8"), language)


def fenced(text: str, language: str) -> str:
    return f"````{language}\n{text.rstrip()}\n````\n"


def notebook(path: Path) -> str:
    """Return the cells with their stored outputs. Nothing is run."""
    parts = []
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            parts.append(relinked(source, path))
        else:
            parts.append(fenced(source, "python"))
            parts.extend(map(output_of, cell["outputs"]))
    parts.append(f"This page shows the notebook `{path.relative_to(ROOT).as_posix()}`.")
    return "\n\n".join(parts)


def output_of(output: dict) -> str:
    if output["output_type"] == "stream":
        return fenced("".join(output["text"]), "text")
    data = {kind: "".join(lines) for kind, lines in output["data"].items()}
    if "image/png" in data:
        return f"![The picture that this cell draws](data:image/png;base64,{data['image/png']})"
    if "text/html" in data:
        # Material styles only a table without a class.
        return re.sub(r"<table [^>]*>", "<table>", data["text/html"])
    return fenced(data["text/plain"], "text")
