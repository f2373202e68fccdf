"""Headless Chromium, which sees only files, and `desc` run in a scratch folder."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from desc.cli import main

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def lacking(reason):
    (pytest.fail if os.environ.get("DESC_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="package")
def browser():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        lacking(f"no browser: none of {', '.join(BROWSERS)} is on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        lacking("no Playwright: install the extra `dev`")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def mermaid(browser):
    """A page that has Mermaid loaded."""
    script = Path(sys.prefix, "node_modules/mermaid/dist/mermaid.min.js")
    if not script.exists():
        lacking("no Mermaid: `make mermaid` installs it, with npm")
    page = browser.new_page(offline=True)
    page.add_script_tag(path=script)
    yield page
    page.close()


@pytest.fixture
def visit(browser):
    """Opens a file. Gives the page, and a list of its errors, dialogs and requests."""
    context = browser.new_context(offline=True)

    def open_file(path):
        page, faults, address = context.new_page(), [], path.as_uri()
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda asked: asked.url == address or faults.append(asked.url))
        page.goto(address)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        return page, faults

    yield open_file
    context.close()


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        done = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.stdout

    return call
