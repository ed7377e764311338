"""The built site, served on loopback and read in a browser. `make docs` builds it."""

import json
import threading
from functools import cache, partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest

import kronbook as kb
import notebooks

SITE = notebooks.ROOT / "_docs" / "html"
SOURCES = [path for path in notebooks.NBS.rglob("[!_]*.md")] + notebooks.all_notebooks()
PAGES = sorted(path.relative_to(notebooks.NBS).with_suffix(".html").as_posix() for path in SOURCES)


class Links(HTMLParser):
    def __init__(self):
        super().__init__()
        self.ids, self.targets = set(), []

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids.add(attributes.get("id"))
        self.targets += [(tag, attributes[key]) for key in ("href", "src") if attributes.get(key)]


@cache
def parsed(path):
    (links := Links()).feed(path.read_text(encoding="utf-8"))
    return links


@pytest.fixture(scope="module")
def site():
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def phone(browser):
    return browser.new_context(viewport={"width": 390, "height": 800}, color_scheme="dark")


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere_and_nothing_loads_from_outside(name):
    page = SITE / name
    for tag, target in parsed(page).targets:
        url = urlsplit(target)
        if url.scheme in ("http", "https"):
            assert tag == "a", target
        elif not url.scheme:
            file = (page.parent / unquote(url.path)).resolve() if url.path else page
            assert file.is_file(), target
            assert not url.fragment or unquote(url.fragment) in parsed(file).ids, target


@pytest.mark.parametrize("name", PAGES)
def test_each_page_downloads_as_a_notebook(name):
    (link,) = {target for _, target in parsed(SITE / name).targets if "_notebooks/" in target}
    assert json.loads(((SITE / name).parent / link).read_text(encoding="utf-8"))["cells"]


def test_every_public_name_has_a_reference_entry_that_chapters_link_to():
    ids = parsed(SITE / "reference.html").ids
    assert all(f"kronbook.{name}" in ids for name in kb.__all__)
    assert ("a", "reference.html#kronbook.kronfit") in parsed(SITE / "tour.html").targets


SURVEY = """async () => {
    if (document.querySelector('.math')) await MathJax.startup.promise;
    const all = selector => [...document.querySelectorAll(selector)];
    const light = colour => colour.match(/[\\d.]+/g).slice(0, 3).reduce((sum, x) => sum + x / 3, 0);
    const ground = node => {
        const colour = getComputedStyle(node).backgroundColor;
        return /^rgba.*, 0(\\.[0-2]\\d*)?\\)$/.test(colour) ? ground(node.parentElement) : colour;
    };
    const prose = all('article p, article td, article li').filter(x => !x.closest('.cell_output'));
    return {
        'maths left as text': all('.math').filter(x => !x.querySelector('mjx-container'))
            .map(x => x.textContent),
        'maths in error': all('mjx-merror').map(x => x.textContent),
        'stray dollars': prose.flatMap(x => [...x.childNodes])
            .filter(x => x.nodeType == 3 && x.data.includes('$')).map(x => x.data),
        'broken images': all('img').filter(x => !x.naturalWidth).map(x => x.src),
        'wider than the phone': document.documentElement.scrollWidth > innerWidth ? [innerWidth] : [],
        'too little contrast': all('article :is(p, td, th, pre, summary, b)')
            .filter(x => Math.abs(light(getComputedStyle(x).color) - light(ground(x))) < 90)
            .map(x => x.textContent),
    };
}"""


@pytest.mark.parametrize("name", PAGES)
def test_a_page_reads_on_a_dark_phone(name, site, phone):
    with phone.new_page() as page:
        failures = []
        page.on("pageerror", failures.append)
        page.on("response", lambda reply: reply.status >= 400 and failures.append(reply.url))
        page.goto(site + name)
        assert {what: found[:3] for what, found in page.evaluate(SURVEY).items() if found} == {}
        assert not failures


def test_search_finds_a_chapter(site, browser):
    with browser.new_page() as page:
        page.goto(site)
        page.fill("input[name=q]", "cycle walking")
        page.press("input[name=q]", "Enter")
        page.click("#search-results a[href*='sampling/scramble']")
        assert "Scrambling ids" in page.inner_text("h1")
