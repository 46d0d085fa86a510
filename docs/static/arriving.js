// Show the place that a link names: open the notes that fold it away, and keep it in view.
(() => {
  function showPlace() {
    const place = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!place) return;
    for (let node = place; node; node = node.parentElement) {
      if (node.matches("details")) node.open = true;
    }
    place.scrollIntoView({ behavior: "instant" });
  }

  // Typesetting moves everything below a formula. Follow the place, unless the reader has moved on.
  let readerHasMoved = false;
  for (const event of ["wheel", "touchmove", "keydown", "pointerdown"]) {
    addEventListener(event, () => (readerHasMoved = true), { once: true, passive: true });
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    if (!readerHasMoved) showPlace();
  });

  // After Back or a reload, the browser returns to where the reader was, which is better.
  const [navigation] = performance.getEntriesByType("navigation");
  if (navigation?.type === "navigate") showPlace();
  else readerHasMoved = true;
  addEventListener("hashchange", showPlace);
})();
