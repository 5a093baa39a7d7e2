// A figure: pictures side by side in crisp pixels, with marks, a pointer, and progress or a replay below.

const GAP = 14;
const NARROWEST_PANEL = 112;
const PHONE_WIDTH = 560;
const ON_OUTPUT = ["output", "map", "priority"];

class PanelView {
  constructor(stage, index) {
    Object.assign(this, { stage, index, scale: 1 });
    this.title = make("div", { className: "title" });
    this.canvas = make("canvas", { role: "img" });
    this.marks = svg("svg");
    this.pointer = svg("svg");
    this.frame = make("div", { className: "frame" }, this.canvas, this.marks, this.pointer);
    this.legend = make("div", { className: "legend" });
    this.caption = make("span");
    this.element = make("figure", {}, this.title, this.frame, make("figcaption", {}, this.legend, this.caption));
    Object.assign(this.frame, {
      onpointerdown: (event) => this.grab(event),
      onpointermove: (event) => this.move(event),
      onpointerup: () => this.drop(),
      onpointerleave: () => stage.point(null),
      onblur: () => stage.point(null),
      onclick: (event) => this.press(this.pixelUnder(event)),
      onkeydown: (event) => this.type(event),
    });
  }

  async load(panel, message, keepPicture) {
    const sameSize = this.panel?.width === panel.width && this.panel?.height === panel.height;
    const [bitmap, key] = await Promise.all([panel.image, panel.legend?.key].map((at) => at && message.picture(at)));
    // While the next result is on its way, the last one stays, dimmed, so that a slider doesn't flicker.
    this.stale = !bitmap && keepPicture && sameSize && panel.role && this.bitmap;
    if (!this.stale) this.bitmap = bitmap;
    this.panel = panel;
    this.title.textContent = this.canvas.ariaLabel = panel.title;
    this.caption.textContent = panel.caption;
    this.canvas.classList.toggle("stale", Boolean(this.stale));
    this.legend.hidden = !key;
    this.legend.classList.toggle("square", key?.height > 1);
    if (key) this.legend.replaceChildren(panel.legend.low, paint(make("canvas"), key), panel.legend.high);
  }

  get pickable() {
    return ON_OUTPUT.includes(this.panel.role) && this.stage.pixel && this.stage.player.replay;
  }

  draw() {
    const { panel, scale, frame } = this;
    this.stage.player.draw(this.canvas, this.bitmap, panel.role);
    Object.assign(frame.style, { width: `${panel.width * scale}px`, height: `${panel.height * scale}px` });
    this.canvas.classList.toggle("shrunk", panel.width * scale * devicePixelRatio < this.canvas.width - 1);
    frame.style.cursor = this.pickable ? "crosshair" : panel.clickable ? "pointer" : panel.draggable ? "grab" : "";
    frame.style.touchAction = panel.draggable ? "none" : "";
    frame.role = panel.clickable ? "button" : this.pickable ? "application" : null;
    frame.ariaLabel = this.pickable ? `${panel.title}: arrow keys move, Enter explains the pixel` : null;
    if (panel.clickable || (this.pickable && panel.role === "output")) frame.tabIndex = 0;
    else frame.removeAttribute("tabindex");
    drawMarks(this.marks, panel.marks, scale);
  }

  pixelUnder(event) {
    const { width, height } = this.panel;
    const [x, y] = pointOn(this.frame, event, width, height);
    return [clamp(Math.floor(x), 0, width - 1), clamp(Math.floor(y), 0, height - 1)];
  }

  press(pixel) {
    if (this.panel.clickable) this.stage.send({ type: "panel", index: this.index });
    else if (this.pickable) this.stage.pick(pixel);
  }

  type(event) {
    const from = this.stage.pointed ?? this.stage.pixel;
    if (event.key === "Enter" || event.key === " ") this.press(from);
    else if (ARROWS[event.key] && this.pickable) {
      const limits = [this.panel.width - 1, this.panel.height - 1];
      this.stage.point(from.map((at, axis) => clamp(at + ARROWS[event.key][axis] * (event.shiftKey ? 10 : 1), 0, limits[axis])));
    } else return;
    event.preventDefault();
  }

  grab(event) {
    if (!this.panel.draggable) return;
    const [x, y] = pointOn(this.frame, event, this.panel.width, this.panel.height);
    const distance = ({ items: [[, , tipX, tipY]] }) => Math.hypot(tipX - x, tipY - y) * this.scale;
    const arrows = this.panel.marks.filter((marks) => marks.shape === "arrow" && distance(marks) < 24);
    this.held = arrows.sort((one, other) => distance(one) - distance(other))[0];
    this.moved = false;
    if (this.held) this.frame.setPointerCapture(event.pointerId);
  }

  move(event) {
    if (this.held) {
      this.held.items[0].splice(2, 2, ...pointOn(this.frame, event, this.panel.width, this.panel.height));
      this.moved = true;
      drawMarks(this.marks, this.panel.marks, this.scale);
    } else if (ON_OUTPUT.includes(this.panel.role)) this.stage.point(this.pixelUnder(event));
  }

  drop() {
    if (this.held && this.moved) {
      const [x, y, tipX, tipY] = this.held.items[0];
      this.stage.send({ type: "arrow", label: this.held.label, x: tipX - x, y: tipY - y });
    }
    this.held = null;
  }
}

class Stage {
  constructor(parent) {
    this.views = [];
    this.row = make("div", { className: "panels" });
    this.player = new Player(() => this.views.forEach((view) => view.draw()));
    this.button = make("button", { onclick: () => this.send({ type: this.button.textContent }) });
    this.progress = make("progress", { max: 1, ariaLabel: "Progress" });
    this.words = make("span", { className: "counter", role: "status" });
    this.status = make("div", { className: "bar", hidden: true }, this.button, this.progress, this.words);
    this.player.element.hidden = true;
    this.element = make("div", { className: "stage" }, this.row, this.player.element, this.status);
    parent.append(this.element);
    new ResizeObserver(() => this.width !== this.element.clientWidth && this.layOut()).observe(this.element);
  }

  async update(message) {
    const { header } = message;
    const isRunning = header.status?.fraction != null;
    const views = header.panels.map((_, index) => this.views[index] ?? new PanelView(this, index));
    await Promise.all(views.map((view, index) => view.load(header.panels[index], message, isRunning)));
    const sameResult = header.identity === this.header?.identity && Boolean(this.player.replay);
    await this.player.load(header.status ? null : header.replay, message, sameResult);
    if (views.length !== this.views.length) this.row.replaceChildren(...views.map((view) => view.element));
    Object.assign(this, { header, views, pixel: header.pixel });
    this.showStatus(header.status);
    this.layOut();
    Object.assign(this.element.dataset, { key: header.key, identity: header.identity });
    // The explanation of a click may lie below the screen's edge.
    if (header.key === "inspector" && performance.now() - window.texsynthPickedAt < 3000) {
      window.texsynthPickedAt = undefined;
      this.element.scrollIntoView({ behavior: "smooth", block: "nearest" });
    }
  }

  async feed({ panels, status }, message) {
    if (this.element.dataset.state !== "running") return;
    await Promise.all(Object.entries(panels).map(([index, panel]) => this.views[index]?.load(panel, message, true)));
    this.showStatus(status);
    this.layOut();
  }

  showStatus(status) {
    this.status.hidden = !status;
    this.element.dataset.state = !status ? "done" : status.fraction == null ? "held" : "running";
    if (!status) return;
    this.button.textContent = status.button;
    this.words.textContent = status.text;
    this.progress.hidden = status.fraction == null;
    if (status.fraction) this.progress.value = status.fraction;
    else this.progress.removeAttribute("value");
  }

  layOut() {
    this.width = this.element.clientWidth;
    if (!this.header || !this.width) return;
    const { columns, oneScale, height } = this.header;
    const panels = this.views.map((view) => view.panel);
    const isPhone = this.width < PHONE_WIDTH;
    const across = Math.min(columns || panels.length, isPhone ? 2 : Infinity);
    const cell = Math.max(columns ? 96 : 0, Math.floor((this.width - GAP * (across - 1)) / across));
    const fit = (panel, width) => Math.min(width / panel.width, height / panel.height);
    let scale = Math.min(...panels.map((panel) => fit(panel, columns ? cell : this.width)));
    const rowWidth = () => panels.reduce((sum, panel) => sum + Math.max(NARROWEST_PANEL, panel.width * scale) + GAP, -GAP);
    while (!columns && !isPhone && rowWidth() > this.width && scale > 0.02) scale *= 0.995;
    // Whole screen pixels for each picture pixel look best, if that costs little size.
    const even = (value) => {
      const whole = Math.floor(value * devicePixelRatio + 0.02) / devicePixelRatio;
      return whole > 0.8 * value ? whole : value;
    };
    this.row.classList.toggle("grid", columns > 0);
    this.row.style.gridTemplateColumns = `repeat(${across || 1}, max-content)`;
    for (const view of this.views) {
      view.scale = oneScale ? even(scale) : fit(view.panel, cell);
      view.element.style.width = `${Math.max(Math.min(cell, NARROWEST_PANEL), view.panel.width * view.scale)}px`;
      view.draw();
    }
    this.point(this.pointed);
  }

  // Outline the picked pixel, and the pointed-at one with the place that it came from.
  point(pixel) {
    const output = this.views.find((view) => ON_OUTPUT.includes(view.panel.role))?.panel;
    const { replay } = this.player;
    this.pointed = replay ? pixel : null;
    const source = this.pointed && this.player.sourceOf(pixel, output.width, output.height);
    for (const view of this.views) {
      const side = Math.max(replay?.window ?? 1, 9 / view.scale);
      const box = (at, colour) => ({ shape: "box", colour, items: [[...at.map((v) => v + 0.5 - side / 2), side, side]] });
      const marks = [];
      if (view.pickable) marks.push(box(this.pixel, "#ffffff"));
      if (this.pointed && ON_OUTPUT.includes(view.panel.role)) marks.push(box(pixel, "#56c8ff"));
      if (source && view.panel.role === "sample") marks.push(box(source, "#56c8ff"));
      drawMarks(view.pointer, marks, view.scale);
    }
  }

  pick([x, y]) {
    this.pixel = [x, y];
    this.point(this.pointed);
    this.send({ type: "pixel", x, y });
    window.texsynthPickedAt = performance.now();
  }
}

export default function (component) {
  const stage = keepOne(Stage, component);
  (window.texsynthStages ??= new Map()).set(unpack(component.data).header.key, new WeakRef(stage));
}
