// Runs the book's library in Pyodide, off the page's thread. python.js sends it its work.
"use strict";

const DRAW = `
import gc
import json
from lifecycle.explore._explorer import find

# Spares the collector a walk through all that has been imported.
gc.freeze()

lambda name, values: json.dumps(find(name).view(**json.loads(values))._asdict())
`;

let draw, collect;

async function start({ pyodide: folder, packages, wheel, version }) {
  const total = packages.length + 3;
  let done = 0;
  const report = (text) => postMessage({ progress: { text, done: done++, total } });
  const indexURL = new URL(folder, location.href).href;

  report("Loading Python");
  importScripts(`${indexURL}pyodide.js`);
  const pyodide = await loadPyodide({ indexURL });
  const load = async (name) => {
    const problems = [];
    await pyodide.loadPackage(name, {
      messageCallback() {},
      errorCallback: (problem) => problems.push(problem),
    });
    if (problems.length) throw new Error(problems.join(" "));
  };
  for (const name of packages) {
    report(`Loading ${name}`);
    await load(name);
  }
  report("Loading the book's library");
  // The version keeps a browser from running an earlier build's library beside new frames.
  const response = await fetch(`${wheel}?v=${version}`);
  if (!response.ok) throw new Error(`${wheel}: ${response.status}`);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  pyodide.unpackArchive(await response.arrayBuffer(), "wheel", { extractDir });
  report("Starting the library");
  draw = pyodide.runPython(DRAW);
  collect = pyodide.runPython("gc.collect");
  postMessage({ ready: true });
}

// Pyodide reports some failed downloads only to the console, and then waits for ever.
const warn = console.warn;
console.warn = (...parts) => {
  if (String(parts[0]).includes("wasm instantiation failed")) postMessage({ failed: parts[0] });
  warn(...parts);
};
onunhandledrejection = (event) => {
  event.preventDefault();
  postMessage({ failed: String(event.reason) });
};

onmessage = ({ data }) => {
  if (data.start) {
    start(data.start).catch((error) => postMessage({ failed: String(error) }));
    return;
  }
  try {
    postMessage({ view: JSON.parse(draw(data.name, JSON.stringify(data.values))) });
    // Free this figure while the reader looks at it, or a later one waits for a dozen to be freed.
    collect();
  } catch (error) {
    console.error(error);
    postMessage({ view: { svg: "", reading: "The model could not compute these values." } });
  }
};
