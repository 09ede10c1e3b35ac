// The page's one Python worker, started on first use. It draws one view at a time, and keeps
// only the newest waiting request of each explorer.
"use strict";

window.LifecyclePython = (() => {
  const script = document.currentScript;
  const runtime = JSON.parse(script.dataset.runtime);
  // The longest that one loading step or one drawing may take, on a slow line or phone.
  const PATIENCE_MS = 180000;

  const events = new EventTarget();
  const waiting = new Map();
  let state = "idle";
  let progress = { text: "Loading Python", done: 0, total: 1 };
  let worker, running, watchdog;

  function enter(next) {
    state = next;
    events.dispatchEvent(new Event("change"));
  }

  function watch() {
    clearTimeout(watchdog);
    watchdog = setTimeout(fail, PATIENCE_MS);
  }

  function fail() {
    clearTimeout(watchdog);
    worker?.terminate();
    worker = running = undefined;
    waiting.clear();
    enter("failed");
  }

  function sendNext() {
    if (state !== "ready" || running) return;
    clearTimeout(watchdog);
    const [name] = waiting.keys();
    if (name === undefined) return;
    running = waiting.get(name);
    waiting.delete(name);
    worker.postMessage({ name, values: running.values });
    watch();
  }

  function receive({ data }) {
    if (data.failed) return fail();
    if (data.progress) {
      progress = data.progress;
      watch();
      return enter("loading");
    }
    if (data.ready) enter("ready");
    if (data.view) {
      running.answer(data.view);
      running = undefined;
    }
    sendNext();
  }

  function start() {
    try {
      worker = new Worker(new URL("python-worker.js", script.src));
    } catch {
      // A page opened from a file may not start a worker.
      return fail();
    }
    worker.onmessage = receive;
    worker.onerror = (event) => {
      event.preventDefault();
      fail();
    };
    worker.postMessage({ start: runtime });
    watch();
    enter("loading");
  }

  return {
    state: () => state,
    progress: () => progress,
    onChange: (listener) => events.addEventListener("change", listener),
    forget: (name) => waiting.delete(name),
    retry: start,
    draw(name, values, answer) {
      waiting.set(name, { values, answer });
      if (state === "idle") start();
      sendNext();
    },
  };
})();
