"""Sphinx settings that _config.yml cannot express."""

import os
from typing import Any

from sphinx.application import Sphinx

# The kernels that run the notebooks inherit these.
KERNEL_ENVIRONMENT = {
    "OSP_TEACH_SLIDERS": "frames",
    "OSP_TEACH_OFFLINE": "1",  # only `make data` downloads
    "TQDM_DISABLE": "1",
    "OPENBLAS_NUM_THREADS": "1",  # the book's matrices are too small for threads to pay
}


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Thebe needs a network, and its script throws an error on every page."""
    for assets in (context.get("script_files", []), context.get("css_files", [])):
        assets[:] = [
            asset
            for asset in assets
            if "thebe" not in f"{asset.filename} {asset.attributes.get('body', '')}".lower()
        ]


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ.update(KERNEL_ENVIRONMENT)
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True}
