// Play and a scrubber. Every frame comes from the finished pictures and the step of each pixel.

const PLAY_MILLISECONDS = 7000;

class Player {
  constructor(redraw) {
    this.redraw = redraw;
    this.button = make("button", { textContent: "Play", onclick: () => this.toggle() });
    this.scrubber = make("input", { type: "range", min: 0, ariaLabel: "Step of the replay" });
    this.scrubber.oninput = () => (this.pause(), this.seek(this.scrubber.valueAsNumber));
    this.counter = make("span", { className: "counter" });
    this.element = make("div", { className: "bar" }, this.button, this.scrubber, this.counter);
  }

  async load(replay, message, keepPlace) {
    this.element.hidden = !replay;
    if (!replay || !keepPlace) this.pause();
    if (!replay) return void (this.replay = null);
    const numbers = (Kind, place) => place && new Kind(message.part(place).buffer);
    const frames = await Promise.all(replay.frames.map(message.picture));
    this.replay = { ...replay, frames, step: numbers(Int32Array, replay.step), source: numbers(Int32Array, replay.source) };
    const arrays = Object.entries(replay.arrays).map(([name, place]) => [name, numbers(Float32Array, place)]);
    this.priorities = arrays.length ? new PriorityMap(this.replay, Object.fromEntries(arrays)) : null;
    this.scrubber.max = replay.last;
    this.step = keepPlace ? Math.min(this.step ?? Infinity, replay.last) : replay.last;
    this.showStep();
  }

  showStep() {
    this.scrubber.value = this.step;
    this.counter.textContent = `Step ${this.step.toLocaleString("en")} of ${this.replay.last.toLocaleString("en")}`;
  }

  seek(step) {
    this.step = step;
    this.showStep();
    this.redraw();
  }

  pause() {
    cancelAnimationFrame(this.frame);
    [this.frame, this.button.textContent] = [0, "Play"];
  }

  toggle() {
    if (this.frame) return this.pause();
    const { last } = this.replay;
    const [first, began] = [this.step < last ? this.step : 0, performance.now()];
    const rate = Math.max(last / PLAY_MILLISECONDS, 1 / 600);
    const tick = () => {
      const step = Math.min(last, first + Math.floor((performance.now() - began) * rate));
      if (step !== this.step) this.seek(step);
      if (step < last) this.frame = requestAnimationFrame(tick);
      else this.pause();
    };
    this.button.textContent = "Pause";
    this.frame = requestAnimationFrame(tick);
  }

  // Draw a panel as it stood at the current step.
  draw(canvas, bitmap, role) {
    const { replay, step } = this;
    paint(canvas, bitmap);
    if (!replay || !bitmap || step >= replay.last || !role || role === "sample") return;
    if (replay.frames.length) return void (role === "output" && paint(canvas, replay.frames[step]));
    if (role === "priority" && this.priorities) return this.priorities.draw(canvas, step);
    const mask = new ImageData(replay.width, replay.height);
    for (let at = 0; at < replay.step.length; at++) mask.data[4 * at + 3] = replay.step[at] <= step ? 255 : 0;
    const stencil = make("canvas", { width: replay.width, height: replay.height });
    stencil.getContext("2d").putImageData(mask, 0, 0);
    const context = canvas.getContext("2d");
    context.globalCompositeOperation = "destination-in";
    context.drawImage(stencil, 0, 0, canvas.width, canvas.height);
  }

  // The sample's (x, y) behind a point of a width × height output.
  sourceOf([x, y], width, height) {
    const { replay } = this;
    if (!replay?.source) return null;
    const at = Math.floor((y * replay.height) / height) * replay.width + Math.floor((x * replay.width) / width);
    return [replay.source[2 * at + 1], replay.source[2 * at]];
  }
}
