// Search: the pages for users come before the internals, and a result is shown with a sentence of its prose.
function improveSearch() {
  if (typeof Search === "undefined") return;

  // Sphinx scores a match from 2 to about 25. Among the pages for users, a guide wins a close contest.
  const PARTS = [
    [/^(index|install|tour|guides\/.*)$/, 204],
    [/^(course\/.*|reference.*|glossary|notation|benchmarks)$/, 200],
    [/^papers\//, 100],
  ];
  Scorer.score = ([page, , , , score]) => score + (PARTS.find(([part]) => part.test(page))?.[1] ?? 0);

  const WIDTH = 240;
  Search.makeSearchSummary = (html, words, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html").querySelector("[role=main]");
    page.querySelectorAll(".cell, .highlight, .download, .toctree-wrapper, div.math").forEach((x) => x.remove());
    page.querySelectorAll(".math").forEach((x) => {
      const tex = x.textContent.slice(2, -2);
      x.textContent = /[\\^_{]/.test(tex) ? "…" : tex;
    });
    const part = (anchor && page.querySelector(`[id="${anchor.slice(1)}"]`)?.closest("section, dl")) || page;
    const texts = [...part.querySelectorAll("p")].map((p) => {
      const row = p.closest("tr");
      const text = row ? [...row.cells].map((x) => x.textContent.trim()).join(" · ") : p.textContent;
      return text.replace(/\s+/g, " ").trim();
    });
    const places = (text) => [...words].map((word) => text.toLowerCase().indexOf(word)).filter((i) => i >= 0);
    const text = texts.reduce((best, x) => (places(x).length > places(best).length ? x : best), texts[0] ?? "");

    // From the start of the sentence that holds the first word, to the end of a word.
    const at = places(text).length ? Math.min(...places(text)) : 0;
    const sentence = text.lastIndexOf(". ", at) < 0 ? 0 : text.lastIndexOf(". ", at) + 2;
    const late = at - sentence > WIDTH / 2;
    const rest = late ? "…" + text.slice(text.indexOf(" ", at - WIDTH / 2)) : text.slice(sentence);
    const shown = rest.length > WIDTH ? rest.slice(0, rest.lastIndexOf(" ", WIDTH)) + " …" : rest;
    return Object.assign(document.createElement("p"), { className: "context", textContent: shown });
  };
}

// While the event is captured, which is before Sphinx's own listener runs the query.
window.addEventListener("DOMContentLoaded", improveSearch, { capture: true });
