import http.client
import json
import re
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


@dataclass
class Served:
    """A server that the test has started."""

    address: str

    def ask(self, path, body=None, headers=(), **query):
        """Returns the status, and the JSON or else the text. The address's token goes with it."""
        parts = urlsplit(self.address)
        connection = http.client.HTTPConnection(parts.netloc)
        connection.request(
            "GET" if body is None else "POST",
            f"{path}?{urlencode(dict(parse_qsl(parts.query)) | query)}",
            json.dumps(body) if isinstance(body, dict) else body,
            {"Content-Type": "application/json", **dict(headers)},
        )
        response = connection.getresponse()
        text = response.read().decode()
        is_json = response.headers["Content-Type"] == "application/json"
        return response.status, json.loads(text) if is_json else text


@pytest.fixture
def serve(start):
    def serve(*arguments):
        line = start("serve", *arguments).stdout.readline()
        return Served(re.search(rb"http://127\.0\.0\.1:\d+/\S*", line)[0].decode())

    return serve


@pytest.fixture
def page(browser):
    """A page of a laptop's size. A script's error fails the test, and so does a foreign request."""
    page, trouble = browser.new_page(viewport={"width": 1366, "height": 768}), []
    own = ("http://127.0.0.1:", "data:", "blob:")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.on("pageerror", trouble.append)
    page.on("request", lambda request: request.url.startswith(own) or trouble.append(request.url))
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    page.close()
    assert trouble == []


@pytest.fixture
def paste(page):
    """Pastes a text into a box, through the clipboard."""

    def paste(box, text):
        page.focus(f"[id='{box}']")
        page.evaluate("text => navigator.clipboard.writeText(text)", text)
        page.keyboard.press("ControlOrMeta+V")

    return paste
