// Ready a page for paper, and put it back afterwards. print.css does the rest.
// With ?solutions after a chapter's address, its solutions are printed too.
(() => {
  const root = document.documentElement;
  root.classList.toggle("with-solutions", new URLSearchParams(location.search).has("solutions"));

  const NOTES = "article details:not(.hide)"; // .hide is folded code, most of which only draws
  const SOLUTIONS_CODE = ".with-solutions #solutions details";
  let opened = [];
  let theme = null;

  addEventListener("beforeprint", () => {
    if (theme) return; // some browsers say this twice
    theme = root.dataset.theme;
    root.dataset.theme = "light";
    opened = [...document.querySelectorAll(`${NOTES}, ${SOLUTIONS_CODE}`)].filter((note) => !note.open);
    for (const note of opened) note.open = true;
  });

  addEventListener("afterprint", () => {
    if (theme) root.dataset.theme = theme;
    for (const note of opened) note.open = false;
    [opened, theme] = [[], null];
  });
})();
