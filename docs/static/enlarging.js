// Enlarge a figure when it is chosen. On a phone it is then wider than the screen, and scrolls.
(() => {
  const dialog = Object.assign(document.createElement("dialog"), { className: "enlarged" });
  const close = Object.assign(document.createElement("button"), { textContent: "✕ Close" });
  const large = document.createElement("img");
  dialog.append(close, large);
  dialog.addEventListener("click", () => dialog.close());
  document.body.append(dialog);

  function enlarge(picture) {
    Object.assign(large, { src: picture.src, alt: picture.alt });
    dialog.showModal();
  }

  for (const picture of document.querySelectorAll("article img:not(a img)")) {
    Object.assign(picture, { tabIndex: 0, title: "Enlarge" });
    picture.classList.add("enlargeable");
    picture.addEventListener("click", () => enlarge(picture));
    picture.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // or the same key would press Close
      enlarge(picture);
    });
  }
})();
