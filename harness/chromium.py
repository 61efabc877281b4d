"""Finds Chromium for the browser tests. Run as a module, it installs one if none starts."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

SETTING = "POSTTEST_CHROMIUM"
ADVICE = (
    "The browser tests need Chromium. Install it (on Debian, `apt-get install chromium`; "
    f"anywhere, `python -m playwright install chromium`), or set {SETTING} to its path."
)
_SHELL = "chromium-headless-shell"  # Without a browser's own windows, it does much less work.
_COMMANDS = (
    _SHELL,
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
)
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-gpu",
]


def find(playwright):
    if chosen := os.environ.get(SETTING):
        if not shutil.which(chosen):
            raise RuntimeError(f"{SETTING} is {chosen!r}, which is not a program. {ADVICE}")
        return shutil.which(chosen)
    on_path = next(filter(None, map(shutil.which, _COMMANDS)), None)
    downloaded = playwright.chromium.executable_path
    return on_path or (downloaded if Path(downloaded).exists() else None)


def launch(playwright):
    path = find(playwright)
    if not path:
        raise RuntimeError(ADVICE)
    return playwright.chromium.launch(executable_path=path, args=_QUIET)


def _succeeds(*command):
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    try:
        return subprocess.run(command, env=environment, timeout=900, check=False).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def _download():
    _succeeds(sys.executable, "-m", "playwright", "install", "chromium")


def _install_with_apt():
    """Unlike the download, this brings the libraries. Playwright's driver needs libatomic."""
    if shutil.which("apt-get"):
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "--non-interactive", "apt-get"]
        _succeeds(*apt, "update")
        install = (*apt, "install", "-y", "--no-install-recommends")
        needed = ("fonts-dejavu-core", "libatomic1")
        if not _succeeds(*install, *needed, _SHELL):
            _succeeds(*install, *needed, "chromium")


def _why_it_cannot_start():
    try:
        with sync_playwright() as driver:
            launch(driver).close()
    except Exception as problem:  # A driver that cannot start raises nothing narrower.
        return str(problem) if ADVICE in str(problem) else f"{problem}\n{ADVICE}"
    return None


if __name__ == "__main__":
    remedies = [] if os.environ.get(SETTING) else [_download, _install_with_apt]
    while (why := _why_it_cannot_start()) and remedies:
        remedies.pop(0)()
    sys.exit(why)
