"""A MkDocs hook that adds the site's front page, and a reference page for each public module."""

import inspect
from pathlib import Path

from mkdocs.structure.files import File

import wavecore as wc

MODULES = (wc, wc.spectra, wc.responses, wc.prediction, wc.resource, wc.io, wc.plot)


def reference(module):
    """The page of one module. A name that `wavecore` exports too is described only there."""
    names = [name for name in module.__all__ if not inspect.ismodule(getattr(module, name))]
    if module is not wc:
        names = [name for name in names if name not in wc.__all__]
    entries = [f"::: {module.__name__}.{name}" for name in names]
    return "\n\n".join([f"# {module.__name__}", *entries])


def on_files(files, config):
    """MkDocs calls this with the files of docs/, before it builds the site."""
    readme = Path(config.config_file_path).with_name("README.md").read_text("utf-8")
    pages = {f"api/{module.__name__}.md": reference(module) for module in MODULES}
    # The README sits above docs/, but its copy is among the pages that it links to.
    pages["README.md"] = readme.replace("](docs/", "](")
    for path, text in pages.items():
        files.append(File.generated(config, path, content=text))
    return files
