// A phone draws no scroll bar, so whatever is cut off at the side says so in words.
window.addEventListener("DOMContentLoaded", () => {
  const watcher = new ResizeObserver((changes) =>
    changes.forEach(({ target }) => {
      if (target.nextElementSibling?.matches(".more")) target.nextElementSibling.remove();
      if (target.scrollWidth > target.clientWidth + 1 && getComputedStyle(target).overflowX == "auto")
        target.insertAdjacentHTML("afterend", '<div class="more">scroll sideways for more →</div>');
    }),
  );
  document.querySelectorAll("article :is(pre, .output, .table-wrapper, .output div)").forEach((x) => watcher.observe(x));
});
