"""Fetch one file: with progress and retries, and whole or not at all."""

import json
import re
import time
import zipfile
from http import HTTPStatus
from pathlib import Path

import pooch
import requests
from tqdm import tqdm

from elemflow import __version__
from elemflow.errors import InputError
from elemflow.inputs.download.publishers import RemoteFile

RETRIES = 3
TIMEOUT_SECONDS = 120
CHUNK_BYTES = 1 << 16
# Zenodo has refused the default name of the requests library.
HEADERS = {"User-Agent": f"elemflow/{__version__}"}
POLL_SECONDS = 5
QUEUE_MINUTES = 10
QUEUED = re.compile(rb"<(?:\w+:)?queued>.*?<(?:\w+:)?id>\s*([\w-]+)", re.S)
STATE = re.compile(r"<(?:\w+:)?status>\s*(\w+)")
# Eurostat calls a request for a reporter that it does not list a bad one.
ABSENT = (HTTPStatus.NOT_FOUND, HTTPStatus.BAD_REQUEST)
WORTH_RETRYING = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


class NotPublished(InputError):
    """The server works, and has no such file."""


class _WrongContent(ValueError):
    """A ValueError, because pooch tries again after those."""


def fetch(file: RemoteFile, folder: Path) -> Path:
    """Return the file in `folder`, downloading it unless it is there."""
    pooch.get_logger().setLevel("WARNING")
    store = pooch.Pooch(
        folder, "", {file.name: file.checksum}, {file.name: file.url}, retry_if_failed=RETRIES
    )
    try:
        path = Path(store.fetch(file.name, downloader=_Transfer(file)))
    except requests.HTTPError as error:
        cause = f"the server answered {_status(error)}"
    except requests.RequestException:
        cause = "the connection failed or broke off"
    except _WrongContent as error:
        cause = str(error)
    except ValueError:
        cause = "it does not match its published checksum"
    else:
        # pooch's temporary files are readable by their owner alone.
        path.chmod(folder.stat().st_mode & 0o666)
        return path
    raise InputError(f"Cannot download {file.url} in {RETRIES + 1} tries: {cause}.")


class _Transfer(pooch.HTTPDownloader):
    def __init__(self, file: RemoteFile) -> None:
        super().__init__(chunk_size=CHUNK_BYTES, timeout=TIMEOUT_SECONDS, headers=HEADERS)
        self.name, self.queue_url = file.name, file.queue_url

    def __call__(self, url: str, output_file: str, store: pooch.Pooch) -> None:
        self._receive(url, output_file, store)
        queued = QUEUED.search(_start(Path(output_file)))
        if queued and self.queue_url:
            request_id = queued[1].decode()
            print(f"Eurostat has queued {self.name}; waiting for it", flush=True)
            _wait_for(f"{self.queue_url}/status/{request_id}")
            try:
                self._receive(f"{self.queue_url}/data/{request_id}", output_file, store)
            except NotPublished:
                raise _WrongContent("the answer to the queued request was gone") from None
        _check_content(Path(output_file), Path(self.name).suffix)

    def _receive(self, url: str, output_file: str, store: pooch.Pooch) -> None:
        self.progressbar = _Bar(
            desc=self.name, unit="B", unit_scale=True, leave=False, disable=None
        )
        try:
            super().__call__(url, output_file, store)
        except requests.HTTPError as error:
            status = _status(error)
            if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status in WORTH_RETRYING:
                raise
            kind = NotPublished if status in ABSENT else InputError
            raise kind(f"Cannot download {url}: the server answered {status}.") from None
        finally:
            self.progressbar.close()


def _wait_for(status_url: str) -> None:
    """Return when Eurostat has the answer. A request that it has lost is made again."""
    for _ in range(QUEUE_MINUTES * 60 // POLL_SECONDS):
        time.sleep(POLL_SECONDS)
        answer = requests.get(status_url, headers=HEADERS, timeout=TIMEOUT_SECONDS)
        state = match[1] if (match := STATE.search(answer.text)) else "unknown"
        if state == "AVAILABLE":
            return
        if state not in ("SUBMITTED", "PROCESSING"):
            raise _WrongContent(f"the server has queued the request, whose state is now {state}")
    raise InputError(f"Eurostat has queued {status_url} for over {QUEUE_MINUTES} minutes.")


class _Bar(tqdm):
    def __bool__(self) -> bool:
        # pooch skips a bar that is false, as tqdm's is while the file's length is unknown.
        return True


def _status(error: requests.HTTPError) -> int:
    return 0 if error.response is None else error.response.status_code


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096).lstrip()


def _check_content(path: Path, suffix: str) -> None:
    """Servers send error pages as successes."""
    start = _start(path)
    if not start or start.startswith(b"<"):
        raise _WrongContent("the server sent a web page or nothing instead of the file")
    if suffix in (".zip", ".xlsx") and not zipfile.is_zipfile(path):
        raise _WrongContent("the file is cut short or damaged")
    if suffix == ".json":
        try:
            json.loads(path.read_bytes())
        except ValueError:
            raise _WrongContent("the answer is not JSON") from None
