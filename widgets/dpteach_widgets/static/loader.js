// plotly.js comes with the page if the server can serve it. Otherwise, or if that fails, it comes
// from the kernel: once a page, through whichever lab asks first.

const PATIENCE_FOR_SCRIPT = 15000;

// The template removes its script element once that has loaded or failed.
function pageScript() {
  const script = document.getElementById("dpteach-plotly");
  return script && new Promise((resolve) => {
    for (const outcome of ["load", "error"]) script.addEventListener(outcome, resolve);
    setTimeout(() => (script.remove(), resolve()), PATIENCE_FOR_SCRIPT);
  });
}

async function unpackPlotly(packed) {
  const script = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const module = { exports: {} };
  new Function("module", "exports", "define", await new Response(script).text())(module, module.exports);
  return module.exports;
}

// frame/plotly_js.py leaves the kinds of trace to be set up, in plotly's order, as far as is needed.
function prepareFor(Plotly, text, data) {
  const known = (Plotly.dpteachKinds ??= new Set(["scatter"]));
  const needsAll = /"(\w*calendar|transforms)":/.test(text);
  while (Plotly.dpteachLater?.length && (needsAll || data.some(({ type = "scatter" }) => !known.has(type)))) {
    const kind = Plotly.dpteachLater.shift()();
    Plotly.register(kind);
    known.add(kind.name);
  }
}

async function loadPlotly(channel) {
  await pageScript();
  if (onDashboard() && window.Plotly) return window.Plotly;
  const shared = (window.dpteachPlotlyLoader ??= {});
  shared.ready ??= new Promise((resolve) => (shared.resolve = resolve));
  if (!shared.arrived && shared.asker !== channel && (!shared.asker || shared.asker.lost || shared.asker.closed)) {
    shared.asker = channel;
    channel.fetchPlotly((packed) => {
      shared.arrived = true;
      shared.resolve(unpackPlotly(packed));
    });
  }
  try {
    return await shared.ready;
  } catch (error) {
    delete window.dpteachPlotlyLoader; // the next frame tries again
    throw new Error(`plotly.js could not be loaded (${error.message})`);
  }
}
