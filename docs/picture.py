"""Makes report.png, the README's picture of a report. Run it with `make picture`."""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import desc

DOCS = Path(__file__).resolve().parent
SPEC = DOCS.parent / "specs" / "call_centre.yaml"
WIDTH = 1000


def screenshot(report: Path, chromium: str) -> Image.Image:
    """From the top of the page to the end of its first table of measures."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(device_scale_factor=1.5, offline=True)
        page.set_viewport_size({"width": WIDTH, "height": 800})
        page.goto(report.as_uri())
        table = page.locator(".scroll table").first.bounding_box()
        clip = {"x": 0, "y": 0, "width": WIDTH, "height": table["y"] + table["height"] + 12}
        return Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True)))


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("the picture needs `chromium` on PATH")
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.html")
        desc.run(SPEC, html=report)
        picture = screenshot(report, chromium)
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
        DOCS / "report.png", optimize=True
    )


if __name__ == "__main__":
    main()
