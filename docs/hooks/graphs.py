"""List the arrows of a Mermaid graph. Drawing it would need a script from the network."""

import re
from collections import defaultdict

GRAPH = re.compile(r"^```mermaid\n.*?^```", re.DOTALL | re.MULTILINE)


def on_page_markdown(markdown: str, **_: object) -> str:
    return GRAPH.sub(arrows, markdown)


def arrows(graph: re.Match[str]) -> str:
    heads = defaultdict(list)
    for tail, head in re.findall(r"(\S+) --> (\S+)", graph[0]):
        heads[tail].append(f"`{head}`")
    rows = [f"| `{tail}` | → {', '.join(names)} |" for tail, names in heads.items()]
    return "\n".join(["| From | To |", "| --- | --- |", *rows])
