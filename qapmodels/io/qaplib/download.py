"""Download a file of QAPLIB into the cache. pooch and requests are imported only when needed."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import check_writable
from qapmodels.basics.notices import notices

# A fixed commit, so that the files keep the hashes of the registry.
_SOURCE = (
    "https://raw.githubusercontent.com/mhahsler/qap/"
    "85b2b645bb222e641e00a9a7c5d72660052516b2/inst/qaplib"
)


def cache_folder() -> Path:
    """Return the folder for downloads. It need not exist yet."""
    if chosen := os.environ.get("QAPLIB_CACHE"):
        return Path(chosen).expanduser()
    import pooch

    return Path(pooch.os_cache("qapmodels"), "qaplib")


def download(file: Path, sha256: str) -> None:
    """Fetch the file of this name. It is stored only if it has this hash."""
    import pooch
    import requests

    url = f"{_address().rstrip('/')}/{file.name}"
    with naming(f"cannot make the cache {file.parent}"):
        file.parent.mkdir(parents=True, exist_ok=True)
    check_writable(file)
    notices.info("downloading %s to %s", url, file)
    try:
        with _without_info(pooch.get_logger()):
            pooch.retrieve(url, f"sha256:{sha256}", fname=file.name, path=file.parent)
    except requests.HTTPError as error:
        status = "an error" if error.response is None else error.response.status_code
        raise InputError(f"the server answers with {status} for {url}") from None
    except (requests.ConnectionError, requests.Timeout):
        raise InputError(f"there is no connection to {url}") from None
    except OSError as error:  # the other errors of requests, and a full disk
        raise InputError(f"the download of {url} failed: {error}") from None
    except ValueError:
        raise InputError(f"{url} is not the expected file: its SHA-256 hash differs") from None


def _address() -> str:
    address = os.environ.get("QAPLIB_MIRROR") or _SOURCE
    if not address.startswith(("http://", "https://")):
        raise InputError(f"QAPLIB_MIRROR must start with http:// or https://, but is {address!r}")
    return address


@contextmanager
def _without_info(logger: logging.Logger) -> Iterator[None]:
    """pooch prints to standard error by itself, which ``--quiet`` could not stop."""

    def is_warning(record: logging.LogRecord) -> bool:
        return record.levelno >= logging.WARNING

    logger.addFilter(is_warning)
    try:
        yield
    finally:
        logger.removeFilter(is_warning)
