"""Write a real lesson and a real comparison into the site, and link to them from its pages."""

import shlex
import subprocess
import sys
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
# Neither command waits for a kernel to compile.
COMMANDS = {
    "lesson.html": "explain",
    "comparison.html": "compare data/clinic.json data/report_example.json --engine pyomo"
    " --milp xia-yuan --milp adams-johnson --bound lap --bound tdtsp",
}
LESSON = "[a sample lesson](samples/lesson.html)"
COMPARISON = "[a sample comparison](samples/comparison.html)"
TIPS = {
    "index.md": f"Take [the tutorial](tutorial.md), or open {LESSON} or {COMPARISON}.",
    "lesson.md": f"Open {LESSON}, which `qapmodels {COMMANDS['lesson.html']}` wrote.",
    "comparison.md": f"Open {COMPARISON}, which `qapmodels {COMMANDS['comparison.html']}` wrote.",
}


def on_files(files: Files, config: MkDocsConfig) -> None:
    folder = ROOT / "build" / "samples"
    folder.mkdir(parents=True, exist_ok=True)
    for name, command in COMMANDS.items():
        arguments = [*shlex.split(command), "--quiet", "-o", str(folder / name)]
        subprocess.run(
            [sys.executable, "-m", "qapmodels", *arguments],
            cwd=ROOT,
            stdout=subprocess.DEVNULL,
            check=True,
        )
        files.append(File.generated(config, f"samples/{name}", abs_src_path=str(folder / name)))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Put the links below the title. The repository has no samples, so its pages cannot."""
    if page.file.src_uri not in TIPS:
        return markdown
    title, text = markdown.split("\n", 1)
    return f'{title}\n\n!!! tip ""\n    {TIPS[page.file.src_uri]}\n{text}'
