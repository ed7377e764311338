"""The built site, served on loopback and read in a browser. `make docs` builds it."""

import json
import re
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


def test_every_public_name_has_one_reference_entry_that_chapters_link_to():
    topics = [parsed(page).ids for page in SITE.glob("reference/*.html")]
    assert [name for name in kb.__all__ if sum(f"kronbook.{name}" in ids for ids in topics) != 1] == []
    assert ("a", "../reference/comparing.html#kronbook.compare") in parsed(
        SITE / "guides/similarity.html"
    ).targets


def test_the_sidebar_is_short_and_holds_every_page_once(site, browser):
    with browser.new_page() as page:
        page.goto(site)
        parts = page.locator(".sidebar-tree .caption").all_text_contents()
        assert parts == ["Start", "Course", "How-to", "Papers", "Reference", "Internals"]
        assert page.locator(".sidebar-tree a:visible").count() < 42
        targets = page.locator(".sidebar-tree a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
        assert sorted(target.replace("#", "index.html") for target in targets) == PAGES


def test_the_course_is_fourteen_lessons_in_order(site, browser):
    with browser.new_page() as page:
        page.goto(site)
        titles = page.locator(".sidebar-tree .caption:has-text('Course') + ul a").all_text_contents()
        assert [title.partition(".")[0] for title in titles if title != "The explorer"] == [
            str(number) for number in range(1, 15)
        ]


SURVEY = """async () => {
    if (document.querySelector('.math')) await MathJax.startup.promise;
    const all = selector => [...document.querySelectorAll(selector)];
    const light = colour => colour.match(/[\\d.]+/g).slice(0, 3).reduce((sum, x) => sum + x / 3, 0);
    const ground = node => {
        const colour = getComputedStyle(node).backgroundColor;
        return /^rgba.*, 0(\\.[0-2]\\d*)?\\)$/.test(colour) ? ground(node.parentElement) : colour;
    };
    const scrolls = node => node.matches('article *') &&
        (getComputedStyle(node.parentElement).overflowX == 'auto' || scrolls(node.parentElement));
    all('details').forEach(x => x.open = true);
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const prose = all('article p, article td, article li').filter(x => !x.closest('.cell_output'));
    return {
        'maths left as text': all('.math').filter(x => !x.querySelector('mjx-container'))
            .map(x => x.textContent),
        'maths in error': all('mjx-merror').map(x => x.textContent),
        'stray dollars': prose.flatMap(x => [...x.childNodes])
            .filter(x => x.nodeType == 3 && x.data.includes('$')).map(x => x.data),
        'images with no words': all('article img').filter(x => !/ /.test(x.alt)).map(x => x.src),
        'cut off with no sign': all('article *')
            .filter(x => x.scrollWidth > x.clientWidth + 1 && getComputedStyle(x).overflowX == 'auto')
            .filter(x => !x.matches('.math, .math-wrapper') && !x.nextElementSibling?.matches('.more'))
            .map(x => x.outerHTML.slice(0, 200)),
        'code that does not wrap': all('.cell_input pre').filter(x => x.scrollWidth > x.clientWidth + 1)
            .map(x => x.textContent),
        'broken images': all('img').filter(x => !x.naturalWidth).map(x => x.src),
        'wider than the phone': document.documentElement.scrollWidth > innerWidth ? [innerWidth] : [],
        'cut off': all('article :is(p, li, dt, h1, h2, h3, img, table, pre, mjx-container, summary)')
            .filter(x => x.getBoundingClientRect().right > innerWidth && !scrolls(x))
            .map(x => x.outerHTML.slice(0, 200)),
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


def answers(name):
    path = (notebooks.NBS / name).with_suffix(".ipynb")
    return path.exists() and path.read_text(encoding="utf-8").count('"#| answer')


@pytest.mark.parametrize("name", list(filter(answers, PAGES)))
def test_answers_are_folded_until_asked_for(name, site, phone):
    with phone.new_page() as page:
        page.goto(site + name)
        folds = page.locator("details", has_text="Show the answer").all()
        assert len(folds) == answers(name)
        for fold in folds:
            assert fold.inner_text().strip() == "Show the answer"
            fold.locator("summary").click()
            assert fold.locator(".cell_input pre").is_visible()


def test_search_finds_a_chapter(site, browser):
    with browser.new_page() as page:
        page.goto(site)
        page.fill("input[name=q]", "scrambling permutation")
        page.press("input[name=q]", "Enter")
        page.click("#search-results a[href*='sampling/scramble']")
        assert "Scrambling ids" in page.inner_text("h1")


def found(page, site, words):
    """Each result's page and snippet, in order."""
    page.goto(f"{site}search.html?q={words}")
    page.wait_for_selector("#search-results :text('Search finished')")
    page.wait_for_load_state("networkidle")
    return page.locator("#search-results li").evaluate_all(
        "all => all.map(x => [x.firstChild.getAttribute('href'), x.querySelector('p')?.textContent ?? ''])"
    )


@pytest.mark.parametrize("word", ["bipartite", "csv"])
def test_search_puts_the_guides_first_and_quotes_prose(word, site, browser):
    with browser.new_page() as page:
        targets, snippets = zip(*found(page, site, word), strict=True)
    assert any(target.startswith("guides/your_own_graph") for target in targets[:3])
    for_users = "index|install|tour|guides|course|reference|glossary|notation|benchmarks"
    ranks = [not re.match(for_users, target) for target in targets]
    assert ranks == sorted(ranks) and any(ranks)
    assert word in snippets[0].lower() and not [x for x in snippets if re.search(r"\\\(|\bdef |>>>", x)]


def test_the_references_examples_import_what_they_use(site, browser):
    with browser.new_page() as page:
        for name in filter(lambda name: name.startswith("reference/"), PAGES):
            page.goto(site + name)
            for example in page.locator(".doctest pre").all_text_contents():
                for alias in set(re.findall(r"\b(kb|np|nx|pd)\.", example)):
                    assert f" as {alias}\n" in example


def test_the_site_says_where_to_get_the_code():
    for name in "index.html", "install.html":
        assert ("a", "kronbook.zip") in parsed(SITE / name).targets
    assert "pip install" in (SITE / "_notebooks/course/01_patterns.ipynb").read_text(encoding="utf-8")
