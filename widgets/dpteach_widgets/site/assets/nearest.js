// Which recorded run is nearest to the state in a link. site/recorder.py says what a run holds.

const WEIGHTS = { formula: 3, upload: 3, choice: 1, switch: 1, pin: 0.01 }; // a slider's whole length counts 1
const ANOTHER_MODEL = 100;

const pinsOf = (fields) => [...fields].filter(([name]) => name.startsWith("pin.")).sort().join();

function valueIn(fields, { name, kind }) {
  const text = fields.get(`set.${name}`);
  if (text === null) return undefined;
  return { slider: readings(text)[0] ?? NaN, switch: text.toLowerCase() === "true" }[kind] ?? text;
}

function gap({ kind, stops, decisive }, a, b) {
  if (decisive) return ANOTHER_MODEL;
  if (kind !== "slider") return WEIGHTS[kind];
  const place = (value) => {
    const above = stops.findIndex((stop) => stop >= value);
    if (above <= 0) return above ? stops.length - 1 : 0;
    return above - (stops[above] - value) / (stops[above] - stops[above - 1]);
  };
  return Number.isNaN(a) ? 0 : Math.abs(place(a) - place(b)) / stops.length;
}

// With the `controls` on which it differs, and whether its `pin` does. Of equals, the first wins.
// A run that failed or was refused stands for no settings but its own.
function nearest(runs, fields, defaults) {
  const judged = runs.map((run) => {
    const { values, unused } = run.settings;
    const wanted = (control) => valueIn(fields, control) ?? valueIn(defaults, control) ?? control.default ?? values[control.name];
    const controls = run.settings.controls.filter((control) => !unused.includes(control.name) && wanted(control) !== values[control.name]);
    const pin = pinsOf(fields) !== pinsOf(new URLSearchParams(run.link));
    const distance = controls.reduce((sum, control) => sum + 1e-6 + gap(control, wanted(control), values[control.name]), pin ? WEIGHTS.pin : 0);
    return { run, controls, pin, distance: (run.failed || run.refusal) && controls.length ? Infinity : distance };
  });
  return judged.reduce((best, each) => (each.distance < best.distance ? each : best));
}
