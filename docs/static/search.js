// Put exact places first in the results of a search, and the chapters before the reference.
// PLACES comes from tools/book/finding.py, and Search is Sphinx's.
(() => {
  const NUMBER = /^\d+b?\.\d+$/;
  const CODE_NAME = /[a-z][._][a-z]/i; // someone who types eb.simulate wants the reference
  const KINDS_OF_PAGE = [/^notebooks\//, /^(?!docs\/(reference|book\/))/, /^docs\/book\//, /./];
  const EQUATION = /^(equation|inequality|formula|eq) /;

  function words(text) {
    const found = text.toLowerCase().replace(/^fig\b\.?/, "figure").match(/\d+b?\.\d+|[\p{L}\d]+/gu);
    return (found ?? []).map((word) => word.replace(/(?<=\p{L}{2})s$/u, "")).join(" ");
  }

  // The places that are called exactly this, and then those that have it in their name.
  function exactPlaces(query) {
    const wanted = words(query).replace(EQUATION, "");
    if (!wanted) return [];
    const exact = PLACES.filter((place) => words(place.label) === wanted);
    const has = (text) => ` ${words(text)} `.includes(` ${wanted} `);
    const isSpecific = NUMBER.test(wanted) || wanted.includes(" ");
    const near = PLACES.filter((place) => isSpecific && (has(place.label) || has(place.name)));
    return [...new Set([...exact, ...near])].map(({ label, name, page, anchor, where }) => {
      const title = name ? `${label}: ${name}` : label;
      return [page, title, `#${anchor}`, where, 0, page, "index"];
    });
  }

  const rank = ([page]) => KINDS_OF_PAGE.findIndex((kind) => kind.test(page));
  const sphinxSearch = Search._performSearch;
  Search._performSearch = (query, ...terms) => {
    const results = sphinxSearch(query, ...terms).reverse(); // Sphinx keeps the best for last
    if (!CODE_NAME.test(query)) results.sort((first, second) => rank(first) - rank(second));
    return [...exactPlaces(query), ...results].reverse();
  };

  // A result that is a whole page opens at the words that were sought, if it has them in a row.
  addEventListener("click", (event) => {
    const link = event.target.closest("#search-results li.kind-text > a");
    const query = new URLSearchParams(location.search).get("q");
    if (!link || !query || link.href.includes("#")) return;
    link.href += `#:~:text=${encodeURIComponent(query.trim()).replaceAll("-", "%2D")}`;
  });
})();
