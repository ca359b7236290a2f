"""Download a file once, check it, and keep it in a cache."""

import os
from pathlib import Path

OFFLINE = "OSP_TEACH_OFFLINE"
TIMEOUT = 60  # seconds of silence from the server


def cache_folder() -> Path:
    """``OSP_TEACH_CACHE`` if set, or else the user's cache, such as ``~/.cache/osp_teach``."""
    import pooch

    return Path(os.environ.get("OSP_TEACH_CACHE") or pooch.os_cache("osp_teach"))


def download(url: str, sha256: str, target: Path) -> Path:
    """Fetch ``url`` to the file ``target``, with a progress bar, unless it is already there.

    The file appears only when it is whole and has the checksum ``sha256``. Another file of that
    name is never replaced. With ``OSP_TEACH_OFFLINE=1`` in the environment, nothing is fetched.
    """
    import pooch

    if target.exists():
        if pooch.file_hash(str(target)) != sha256:
            raise ValueError(
                f"{target} exists but has the wrong checksum; move or delete it, then try again."
            )
        return target
    if os.environ.get(OFFLINE, "0") not in ("", "0"):
        raise ConnectionError(f"{OFFLINE} is set, so {url} was not fetched; unset it to download.")
    downloader = pooch.HTTPDownloader(progressbar=True, chunk_size=2**16, timeout=TIMEOUT)
    try:
        pooch.retrieve(url, f"sha256:{sha256}", target.name, target.parent, downloader=downloader)
    except OSError as error:  # the errors of `requests` are among these
        raise ConnectionError(f"Could not fetch {url} to {target}: {error}") from error
    except ValueError as error:
        raise ValueError(f"{url} failed its checksum, so it was not kept. {error}") from error
    return target
