// What does not fit on a page of the book, as it is laid out now. Each is named by its text.
() => {
  const SLACK = 1.5; // pixels, for rounding
  const article = document.querySelector("article.bd-article");
  const edge = Math.min(article.getBoundingClientRect().right, innerWidth) + SLACK;
  const passes = (thing) => thing.getBoundingClientRect().right > edge;
  const onScreen = matchMedia("screen").matches;
  const scrolls = (box) => onScreen && ["auto", "scroll"].includes(getComputedStyle(box).overflowX);
  const shown = (selector) => [...article.querySelectorAll(selector)].filter((x) => x.checkVisibility());

  function name(element) {
    const formula = element.closest(".math");
    const section = element.closest("section").id;
    const tex = formula?.querySelector("mjx-math") && MathJax.startup.document.getMathItemsWithin(formula)[0].math;
    return formula?.id || `${section}: ${(tex ?? element.alt ?? element.textContent).trim().slice(0, 60)}`;
  }

  // A thing is cut if it passes the edge of the article, and is in no box that scrolls.
  function isCut(element) {
    const contents = document.createRange();
    contents.selectNodeContents(element);
    const isText = !element.matches("mjx-math"); // whose parts may be stretched and clipped
    if (!passes(element) && !(isText && passes(contents))) return false;
    for (let box = element; box !== article; box = box.parentElement) {
      if (scrolls(box) && !passes(box)) return false;
    }
    return true;
  }

  const isWide = (box) => box.scrollWidth > box.clientWidth + SLACK;
  return {
    wideDisplays: shown("div.math").filter((box) => [box, ...box.children].some(isWide)).map(name),
    wideTables: shown(".printed-table pre").filter(isWide).map(name),
    cut: shown("mjx-math, img, pre, table, code, a, dt, h1, h2, h3, summary, input, button")
      .filter(isCut)
      .map(name),
  };
}
