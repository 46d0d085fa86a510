// Add controls under the picture that `player` holds. Its data give the pictures' addresses.
function addControls(player) {
  if (player.hasControls) return;
  player.hasControls = true;
  player.querySelector("p")?.remove();
  const frames = player.dataset.frames.split(" ");
  const seconds = Number(player.dataset.seconds);
  const picture = player.querySelector("img");
  const last = frames.length - 1;
  let timer = null; // set only while playing

  // A saved copy of the page holds the old controls, without their handlers.
  player.querySelector("[role=group]")?.remove();
  const controls = add(player, "div", "display: flex; flex-wrap: wrap; align-items: center");
  controls.style.gap = "0.5em";
  controls.style.margin = "0.4em 0.2em";
  controls.setAttribute("role", "group");
  controls.setAttribute("aria-label", "Animation controls");
  controls.addEventListener("keydown", keepOwnKeys);

  const toggle = addButton("Play", () => (timer === null ? play() : pause()));
  addButton("Back", () => stopAt(slider.valueAsNumber - 1));
  addButton("Forward", () => stopAt(slider.valueAsNumber + 1));
  const slider = add(controls, "input", "flex: 1 1 8em; max-width: 24em");
  Object.assign(slider, { type: "range", min: 0, max: last });
  slider.setAttribute("aria-label", "Frame");
  slider.addEventListener("input", () => stopAt(slider.valueAsNumber));
  const counter = add(controls, "span", "min-width: 8em; font-variant-numeric: tabular-nums");
  show(0);

  function add(parent, tag, style) {
    const element = parent.appendChild(document.createElement(tag));
    element.style.cssText = style;
    return element;
  }

  // JupyterLab would take the arrows and Enter. Leave it only its shortcuts, such as Ctrl+S.
  function keepOwnKeys(event) {
    const runsTheCell = event.shiftKey && event.key === "Enter";
    const isShortcut = event.ctrlKey || event.metaKey || runsTheCell;
    if (!isShortcut) event.stopPropagation();
  }

  function addButton(label, action) {
    const button = add(controls, "button", "min-width: 5.5em; font: inherit; cursor: pointer");
    Object.assign(button, { type: "button", textContent: label, onclick: action });
    return button;
  }

  function show(frame) {
    slider.value = frame; // the slider keeps it between the first frame and the last
    picture.src = frames[slider.valueAsNumber];
    counter.textContent = `Frame ${slider.valueAsNumber + 1} of ${frames.length}`;
    slider.setAttribute("aria-valuetext", counter.textContent);
  }

  function play() {
    if (slider.valueAsNumber === last) show(0);
    toggle.textContent = "Pause";
    timer = setInterval(advance, 1000 * seconds);
  }

  function advance() {
    show(slider.valueAsNumber + 1);
    if (slider.valueAsNumber === last) pause();
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    toggle.textContent = "Play";
  }

  function stopAt(frame) {
    pause();
    show(frame);
  }
}
