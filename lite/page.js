// Make JupyterLite behave as a web page does: a reload keeps the chapter, and Back goes back.
// With `&figure=8b.1` in the address, it runs the chapter as far as that figure, and shows it.
// tools/lite.py puts this in the page. `data-book` on its tag is the book's address, if it has one.
(() => {
  const book = document.currentScript.dataset.book;
  const LOOK_EVERY_MS = 50;
  const figure = new URL(location.href).searchParams.get("figure");

  // JupyterLite opens the file in `?path=`, and then adds an address without it to the history.
  history.pushState = (state, title, address) => {
    history.replaceState(state, title, address);
    if (window.jupyterapp) nameTheOpenFile(window.jupyterapp);
  };

  function openFile(app) {
    return app.shell.currentWidget?.context?.path;
  }

  function nameTheOpenFile(app) {
    if (!openFile(app)) return;
    const address = new URL(location.href);
    address.searchParams.set("path", openFile(app));
    address.searchParams.delete("figure"); // a reload must not run over the reader's work
    history.replaceState(history.state, "", address);
  }

  // We save every second. A slow save would look to the next one like somebody else's change.
  const savingInTurn = new WeakSet();
  function saveInTurn(context) {
    if (!context || savingInTurn.has(context)) return;
    savingInTurn.add(context);
    const save = context.save.bind(context);
    let last = Promise.resolve();
    context.save = () => (last = last.then(save, save));
  }

  // A chapter leads to its own page of the book, and anything else to the front page.
  function addWayBack(app) {
    const link = Object.assign(document.createElement("a"), { textContent: "◀ Back to the book" });
    link.style.cssText = `margin: auto 1em auto auto; color: var(--jp-content-link-color);
      font: var(--jp-ui-font-size1) var(--jp-ui-font-family); white-space: nowrap`;
    document.getElementById("jp-top-panel").append(link);
    const aim = () => {
      const chapter = openFile(app)?.match(/^(notebooks\/\d\w+)\.ipynb$/);
      link.href = book + (chapter ? `${chapter[1]}.html` : "index.html");
    };
    app.shell.currentChanged.connect(aim);
    aim();
  }

  async function runAsFarAsTheFigure(app) {
    while (!openFile(app)) await new Promise((wake) => setTimeout(wake, LOOK_EVERY_MS));
    const { context, content: notebook, sessionContext } = app.shell.currentWidget;
    await context.ready;
    const isCaption = (cell) => cell.model.sharedModel.source.startsWith(`**Figure ${figure}.**`);
    const place = notebook.widgets.findIndex(isCaption);
    if (place < 1) return;
    const show = () => notebook.widgets[place - 1].node.scrollIntoView();
    show();
    await sessionContext.ready;
    notebook.activeCellIndex = place;
    await app.commands.execute("notebook:run-all-above");
    show();
  }

  const waiting = setInterval(async () => {
    const app = window.jupyterapp;
    if (!app) return;
    clearInterval(waiting);
    app.shell.currentChanged.connect(() => saveInTurn(app.shell.currentWidget?.context));
    await app.restored;
    saveInTurn(app.shell.currentWidget?.context);
    app.shell.currentChanged.connect(() => nameTheOpenFile(app));
    app.serviceManager.contents.fileChanged.connect(() => nameTheOpenFile(app)); // as when renamed
    nameTheOpenFile(app);
    // As JupyterLab does, hear a key after the widget that has the focus, and not before it.
    document.removeEventListener("keydown", app, true);
    document.addEventListener("keydown", app);
    if (book) addWayBack(app);
    if (figure) runAsFarAsTheFigure(app);
  }, LOOK_EVERY_MS);
})();
