"""A running `pmcd-ot serve`, and a real Chromium to use it with."""

import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

# Only a failing test waits this long.
PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)


@dataclass
class Server:
    process: subprocess.Popen
    address: str

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def token(self):
        return self.address.partition("?token=")[2]


@pytest.fixture
def serve(tmp_path_factory):
    """Start the command. It must print no traceback, and leave no process behind when it is ended."""
    servers, log = [], tmp_path_factory.mktemp("log") / "stderr"

    def start(*arguments):
        with log.open("a") as errors:
            line = [sys.executable, "-m", "pmcd_ot", "serve", *arguments, "--no-browser"]
            process = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=errors, text=True)
        servers.append(Server(process, process.stdout.readline().split()[-1]))
        return servers[-1]

    yield start
    for server in servers:
        family = psutil.Process(server.process.pid).children(recursive=True)
        server.process.terminate()
        server.process.communicate(timeout=30)
        for child in psutil.wait_procs(family, timeout=1)[1]:
            with suppress(psutil.NoSuchProcess):
                assert child.status() == psutil.STATUS_ZOMBIE or child.wait(20) is None
    assert not servers or "Traceback" not in log.read_text()


@pytest.fixture
def page():
    """A page on which no script may fail, and which may fetch nothing but from the workbench."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("Chromium is not installed, so the workbench was not tried in a browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        opened, faults, hosts = browser.new_context(viewport={"width": 1366, "height": 768}).new_page(), [], set()
        opened.set_default_timeout(PATIENCE_MS)
        opened.on("pageerror", lambda error: faults.append(error))
        opened.on("console", lambda message: message.type == "error" and faults.append(message.text))
        opened.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        yield opened
        assert (faults, hosts) == ([], {"127.0.0.1"})
