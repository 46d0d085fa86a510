// Show the frames that Python draws, and tell it what the hand does. There is no mathematics here.
// _instrument.py says what a frame holds.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const LONG_STRIDE = 5; // with Shift held
const MOST_IN_FLIGHT = 2; // so that Python draws one frame while another is on its way
const GIVE_UP_MS = 10000; // after this, we take a message for lost

// Python answers each message with a frame. Of the moves that must wait, only the latest is kept.
class Post {
  waiting = [];
  inFlight = 0;
  sentAt = 0;

  constructor(model, root) {
    Object.assign(this, { model, root });
  }

  get isIdle() {
    return this.inFlight === 0;
  }

  press(name) {
    this.waiting.push({ name, value: null });
    this.flush();
  }

  move(name, value) {
    if (this.waiting.at(-1)?.name === name) this.waiting.pop();
    this.waiting.push({ name, value });
    this.flush();
  }

  answered() {
    this.inFlight = Math.max(this.inFlight - 1, 0);
    this.flush();
  }

  flush() {
    if (Date.now() - this.sentAt > GIVE_UP_MS) this.inFlight = 0;
    if (this.inFlight < MOST_IN_FLIGHT && this.waiting.length) {
      this.inFlight += 1;
      this.sentAt = Date.now();
      this.model.send(this.waiting.splice(0));
    }
    this.root.setAttribute("aria-busy", !this.isIdle);
  }
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Give `parent` a child for each item. A child that stays keeps its focus, and its hold on a drag.
function keepInStep(parent, items, build, post) {
  const names = items.map((item) => item.name);
  for (const child of [...parent.children]) {
    if (!names.includes(child.dataset.name)) child.remove();
  }
  items.forEach((item, place) => {
    let child = [...parent.children].find((other) => other.dataset.name === item.name);
    if (!child) {
      child = build(parent, item, post);
      child.dataset.name = item.name;
      parent.insertBefore(child, parent.children[place]);
    }
    child.show(item);
  });
}

function buildButton(parent, { name }, post) {
  const button = add(parent, "button", { type: "button", onclick: () => post.press(name) });
  button.show = (item) => Object.assign(button, { textContent: item.label, disabled: !item.enabled });
  return button;
}

function buildMenu(parent, { name, label, values }, post) {
  const box = add(parent, "label", { textContent: label });
  const menu = add(box, "select", { onchange: () => post.move(name, menu.value) });
  menu.setAttribute("aria-label", label);
  for (const value of values) add(menu, "option", { textContent: value });
  box.show = (item) => post.isIdle && (menu.value = item.value);
  return box;
}

function buildSlider(parent, { name, label }, post) {
  const box = add(parent, "label", { className: "ebids-slider" });
  const readout = add(box, "span");
  const slider = add(box, "input", { type: "range", min: 0 });
  slider.setAttribute("aria-label", label);
  let stops;
  const read = () => {
    readout.textContent = `${label} = ${stops.texts[slider.value]}`;
    slider.setAttribute("aria-valuetext", stops.texts[slider.value]);
  };
  slider.oninput = () => {
    post.move(name, stops.values[slider.value]);
    read();
  };
  box.show = (item) => {
    slider.disabled = !item.enabled;
    if (stops && !post.isIdle) return; // the hand is ahead of this frame
    stops = item;
    slider.max = item.values.length - 1;
    slider.value = item.values.indexOf(item.value);
    read();
  };
  return box;
}

function buildBreak(parent) {
  return add(parent, "span", { className: "ebids-break", show() {} });
}

function buildControl(parent, item, post) {
  const builders = { break: buildBreak, button: buildButton, menu: buildMenu, slider: buildSlider };
  return builders[item.kind](parent, item, post);
}

// A handle is a clear button that lies over the picture. Its place is in the picture's units.
function buildHandle(parent, { name, stride }, post) {
  const handle = add(parent, "button", { type: "button" });
  const panel = parent.parentElement;
  let place;
  handle.show = (item) => {
    if (!place || post.isIdle) place = [item.x, item.y];
    handle.setAttribute("aria-label", item.label);
    handle.style.left = `${(100 * item.x) / panel.size[0]}%`;
    handle.style.top = `${(100 * item.y) / panel.size[1]}%`;
    handle.style.width = `${(100 * item.width) / panel.size[0]}%`;
    handle.style.height = `${(100 * item.height) / panel.size[1]}%`;
  };
  if (!stride) return Object.assign(handle, { onclick: () => post.press(name) });

  handle.className = "ebids-drags";
  handle.title = "Drag this, or use the arrow keys";
  const moveBy = ([x, y], dx, dy) => post.move(name, (place = [x + dx, y + dy]));
  handle.onpointerdown = (down) => {
    const start = place;
    const scale = panel.size[0] / panel.getBoundingClientRect().width;
    handle.setPointerCapture(down.pointerId);
    handle.onpointermove = (now) =>
      moveBy(start, scale * (now.clientX - down.clientX), scale * (now.clientY - down.clientY));
  };
  handle.onlostpointercapture = () => (handle.onpointermove = null);
  handle.onkeydown = (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    const length = stride * (event.shiftKey ? LONG_STRIDE : 1);
    moveBy(place, ...ARROWS[event.key].map((sign) => sign * length));
  };
  return handle;
}

function buildPanel(parent, _, post) {
  const panel = add(parent, "div", { className: "ebids-panel" });
  const [picture, handles] = [add(panel, "div"), add(panel, "div")];
  panel.show = (item) => {
    panel.size = [item.width, item.height];
    panel.style.setProperty("--width", item.width);
    picture.innerHTML = item.svg;
    keepInStep(handles, item.handles, buildHandle, post);
  };
  return panel;
}

// JupyterLab would take the arrows and Enter. Leave it only its shortcuts, such as Ctrl+S.
function keepOwnKeys(event) {
  const runsTheCell = event.shiftKey && event.key === "Enter";
  if (!(event.ctrlKey || event.metaKey || runsTheCell)) event.stopPropagation();
}

function render({ model, el }) {
  const root = add(el, "div", { className: "ebids-instrument", tabIndex: -1 });
  const controls = add(root, "div", { className: "ebids-controls" });
  const panels = add(root, "div", { className: "ebids-panels" });
  const message = add(root, "p", { role: "status" });
  const notice = add(root, "span", { className: "ebids-busy", textContent: "Waiting for Python…" });
  root.addEventListener("keydown", keepOwnKeys);
  const post = new Post(model, root);

  function show() {
    const frame = model.get("frame");
    const hadFocus = root.contains(document.activeElement);
    post.answered(); // first, so that Python draws the next frame while we show this one
    keepInStep(controls, frame.controls, buildControl, post);
    keepInStep(panels, frame.panels, buildPanel, post);
    if (message.textContent !== frame.message) message.textContent = frame.message;
    root.append(notice); // its style shows it after a delay, which this starts again
    root.dataset.frame = frame.number;
    const hasFocus = root.contains(document.activeElement) && !document.activeElement.disabled;
    if (hadFocus && !hasFocus) root.focus({ preventScroll: true });
  }
  show();
  model.on("change:frame", show);
  return () => model.off("change:frame", show);
}

export default { render };
