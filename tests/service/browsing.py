"""A real Chromium, for tests and benchmarks."""

import base64
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.service.harness import program

DROP = """([name, encoded]) => {
    const dataTransfer = new DataTransfer();
    const bytes = Uint8Array.from(atob(encoded), (char) => char.charCodeAt(0));
    dataTransfer.items.add(new File([bytes], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@contextmanager
def chromium():
    path = program("chromium", "chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )


def drop(page, name, content):
    page.evaluate(DROP, [name, base64.b64encode(content).decode()])
