"""Let the search work when the site is opened from a folder, without a server or a network.

Material searches in a web worker, which a browser will not load from a file. Its plugin `offline`
then loads the library iframe-worker from the network, unless a polyfill has that in its name. Ours
starts the worker from its text, which a browser allows.
"""

import json
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

SCRIPT = """if (location.protocol === "file:") {
  const source = new Blob([SOURCE], { type: "text/javascript" });
  window.Worker = class extends Worker {
    constructor() {
      super(URL.createObjectURL(source));
    }
  };
}
"""


def on_post_build(config: MkDocsConfig) -> None:
    site = Path(config.site_dir)
    [worker] = site.glob("assets/javascripts/workers/search.*.min.js")
    [polyfill] = config.extra["polyfills"]
    source = json.dumps(worker.read_text(encoding="utf-8"))
    (site / polyfill).write_text(SCRIPT.replace("SOURCE", source), encoding="utf-8")
