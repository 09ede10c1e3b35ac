// Brings each explorer to life. Values that differ from the defaults in one control have a frame
// drawn at build time; any others are drawn by the library, through python.js.
"use strict";

(() => {
  const python = window.LifecyclePython;
  const tidy = (number) => Number(number.toFixed(10));
  const FROM_FILE = location.protocol === "file:";
  const MODES = {
    idle:
      "Any one control answers at once. Changing a second, or typing a value between stops, " +
      "downloads Python (about 35 MB, once) to compute it in your browser.",
    loading: "Python is loading. Meanwhile, Reset brings back the ready-made figures.",
    ready: "Python is running in your browser: any combination works.",
    failed:
      (FROM_FILE ? "Python cannot start in a page opened from a file" : "Python could not be loaded") +
      ", so one control moves at a time and the others return to their defaults.",
  };

  class Control {
    constructor(row, description) {
      Object.assign(this, description);
      this.row = row;
      this.input = row.querySelector("[type=range], select");
      this.box = row.querySelector("[type=number]");
      this.value = this.default;
    }

    // The value that a text stands for, or undefined if this control cannot take it.
    parse(text) {
      if (!this.box) return this.stops.includes(text) ? text : undefined;
      if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return undefined;
      const value = tidy(Number(text) / this.scale);
      const inRange = value >= this.stops[0] && value <= this.stops.at(-1);
      return inRange && (!this.whole || Number.isInteger(value)) ? value : undefined;
    }

    text(value = this.value) {
      return this.box ? String(tidy(value * this.scale)) : value;
    }

    set(value) {
      this.value = value;
      this.input.value = this.text();
      if (!this.box) return;
      this.box.value = this.text();
      this.input.setAttribute("aria-valuetext", `${this.text()} ${this.unit}`.trim());
    }

    allowed() {
      if (!this.box) return `${this.label} must be one of the listed options.`;
      const [low, high] = [this.stops[0], this.stops.at(-1)].map((stop) => this.text(stop));
      return `${this.label} must be a ${this.whole ? "whole " : ""}number from ${low} to ${high}.`;
    }

    frame() {
      return this.frames[this.stops.indexOf(this.value)];
    }

    nearestStop() {
      if (!this.box) return this.value;
      const distance = (stop) => Math.abs(stop - this.value);
      return this.stops.reduce((best, stop) => (distance(stop) < distance(best) ? stop : best));
    }
  }

  class Explorer {
    constructor(element) {
      const { name, folder, controls } = JSON.parse(element.dataset.explorer);
      Object.assign(this, { element, name, folder, turn: 0, pictures: new Map() });
      this.controls = new Map(
        [...element.querySelectorAll(".lc-control")].map((row) => [
          row.dataset.name,
          new Control(row, controls[row.dataset.name]),
        ]),
      );
      [this.lastMoved] = this.controls.values();
      this.alt = this.part("img").alt;
      for (const control of this.controls.values()) this.listen(control);
      this.part(".lc-reset").onclick = () => this.reset();
      this.part(".lc-compute").onclick = () => this.update();
      this.part(".lc-retry").onclick = () => python.retry();
      this.part(".lc-link").onclick = (event) => this.share(event);
      python.onChange(() => this.followPython());
      element.dataset.state = "shown";
      this.followPython();
      this.restore();
    }

    part(selector) {
      return this.element.querySelector(selector);
    }

    notice(text) {
      this.part(".lc-notice").textContent = text;
    }

    listen(control) {
      const take = (text) => {
        const value = control.parse(text);
        this.notice(value === undefined ? control.allowed() : "");
        control.set(value ?? control.value);
        if (value === undefined) return;
        this.lastMoved = control;
        this.update();
      };
      control.set(control.default);
      control.input.oninput = () => take(control.input.value);
      if (control.box) control.box.onchange = () => take(control.box.value);
      // Frames load when the reader reaches for their control, just ahead of the first move.
      const preload = () => control.frames.forEach(({ file }) => file && this.picture(file));
      control.row.addEventListener("pointerenter", preload, { once: true });
      control.row.addEventListener("focusin", preload, { once: true });
    }

    picture(file) {
      if (!this.pictures.has(file)) {
        this.pictures.set(file, Object.assign(new Image(), { src: this.folder + file }));
      }
      return this.pictures.get(file);
    }

    moved() {
      return [...this.controls].filter(([, control]) => control.value !== control.default);
    }

    frame() {
      const moved = this.moved();
      return moved.length > 1 ? undefined : (moved[0]?.[1] ?? this.lastMoved).frame();
    }

    reset() {
      for (const control of this.controls.values()) control.set(control.default);
      this.notice("");
      if (location.search) history.replaceState(null, "", this.address());
      this.update();
    }

    // Hides the figure, since it no longer belongs to the values shown. Returns this turn's number.
    wait(state, text) {
      this.element.dataset.state = state;
      this.part(".lc-wait p").textContent = text;
      this.part(".lc-compute").hidden = state !== "asking";
      this.part("progress").hidden = true;
      this.part(".lc-link").href = this.address();
      return ++this.turn;
    }

    update() {
      python.forget(this.name);
      if (python.state() === "failed" && !this.frame()) {
        for (const control of this.controls.values()) {
          control.set(control === this.lastMoved ? control.nearestStop() : control.default);
        }
      }
      const frame = this.frame();
      if (frame) {
        const turn = this.wait("fetching", "Loading…");
        this.present(turn, frame.file && this.picture(frame.file), frame.reading);
        return;
      }
      const turn = this.wait("computing", "Computing…");
      const values = Object.fromEntries([...this.controls].map(([key, { value }]) => [key, value]));
      python.draw(this.name, values, ({ svg, reading }) => {
        const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
        this.present(turn, svg && Object.assign(new Image(), { src }), reading);
      });
      this.followPython();
    }

    async present(turn, picture, reading) {
      const loaded = picture && (await picture.decode().then(() => true, () => false));
      if (picture && !loaded) this.pictures.clear();
      if (turn !== this.turn) return;
      if (!loaded) {
        this.wait("empty", picture ? "This figure could not be loaded. Try again." : reading);
        return;
      }
      picture.alt = this.alt;
      this.part("img").replaceWith(picture);
      this.part(".lc-reading").textContent = reading;
      this.wait("shown", "");
    }

    followPython() {
      const state = python.state();
      this.part(".lc-mode").textContent = MODES[FROM_FILE ? "failed" : state];
      this.part(".lc-retry").hidden = state !== "failed" || FROM_FILE;
      this.element.dataset.python = state;
      if (this.element.dataset.state !== "computing") return;
      if (state === "failed") return this.update();
      const { text, done, total } = python.progress();
      const loading = state === "loading";
      Object.assign(this.part("progress"), { hidden: !loading, max: total, value: done });
      this.part(".lc-wait p").textContent = loading ? `${text}…` : "Computing…";
    }

    parameter(key) {
      return `${this.element.id.replace("lc-", "")}.${key}`;
    }

    address() {
      const address = new URL(location.href);
      for (const key of this.controls.keys()) address.searchParams.delete(this.parameter(key));
      for (const [key, control] of this.moved()) {
        address.searchParams.set(this.parameter(key), control.text());
      }
      address.hash = this.element.id;
      return address.href;
    }

    async share(event) {
      event.preventDefault();
      history.replaceState(null, "", this.address());
      try {
        await navigator.clipboard.writeText(this.address());
        this.notice("The link is copied, and is in the address bar.");
      } catch {
        this.notice("The link is in the address bar.");
      }
    }

    restore() {
      const given = new URLSearchParams(location.search);
      const problems = [];
      for (const [key, control] of this.controls) {
        const text = given.get(this.parameter(key));
        if (text === null) continue;
        const value = control.parse(text);
        if (value === undefined) problems.push(control.allowed());
        else (this.lastMoved = control).set(value);
      }
      if (problems.length) this.notice(`Part of this link was ignored. ${problems.join(" ")}`);
      if (!this.moved().length) this.wait("shown", "");
      else if (this.frame()) this.update();
      // Following a link is not yet asking for a large download.
      else this.wait("asking", "These values need Python, a download of about 35 MB.");
    }
  }

  document.querySelectorAll(".lc-explorer").forEach((element) => new Explorer(element));
  if (FROM_FILE) {
    for (const link of document.querySelectorAll(".lc-lite")) {
      link.removeAttribute("href");
      link.textContent = "To edit and run, open the book with “lifecycle serve”";
    }
  }
})();
