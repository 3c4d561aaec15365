// A lab's stand-in: frame/controller.py, as far as site/recorder.py has recorded it.

const NOT_RECORDED = { state: "unrecorded", text: "These settings were not recorded. Run them live, or press Reset.", old: true };

const without = (fields, unwanted) => new URLSearchParams([...new URLSearchParams(fields)].filter(([name]) => !unwanted.test(name)));

class Replay extends StandIn {
  // `onState` is called after each change.
  constructor({ spec, folder }) {
    super(spec);
    Object.assign(this, { folder, onState() {}, replacements: 0, drawings: 0, experiment: null, link: spec.start });
  }

  // The state to go live with, as a link's query.
  get wanted() {
    return this.linked ?? (this.experiment?.stage === "predict" ? this.withCard(this.link) : this.link);
  }

  async prepare({ type }) {
    this.started ||= type !== "open"; // until it is in view or in use, it loads no frame
    this.index ??= await unpacked(`${this.folder}/index`);
    this.run ?? this.go(this.index.runs[0]);
  }

  go(run, position = run.opens) {
    Object.assign(this, { run, position, values: run.settings.values, link: run.link, recorded: true, linked: null });
  }

  withCard(link) {
    const { stage, name, prediction } = this.experiment ?? {};
    if (stage !== "predict" && stage !== "explained") return link;
    return `${link}&${new URLSearchParams({ experiment: name, ...(stage === "explained" && { prediction }) })}`;
  }

  get card() {
    if (this.experiment?.stage !== "explained") return this.experiment;
    const explained = this.index.runs[this.index.experiments[this.experiment.name].after];
    return { ...this.experiment, old: JSON.stringify(this.values) !== JSON.stringify(explained.settings.values) };
  }

  changed() {
    const { leading } = this.index;
    const controls = this.run.settings.controls.map((control) => (control.name === leading?.name ? { ...control, stops: leading.stops } : { ...control, unrecorded: true }));
    this.publish("settings", { ...this.run.settings, controls, values: this.values, typed: {}, refusals: {}, replacements: this.replacements, experiment: this.card, link: this.withCard(this.link) });
    this.onState();
    if (this.started) this.meanwhile(this.draw());
  }

  // Of several that are loading, the newest wins.
  async draw() {
    const turn = ++this.drawings;
    const status = this.recorded ? this.run.refusal : NOT_RECORDED;
    const [run, position] = status ? [this.index.runs[0], this.index.runs[0].opens] : [this.run, this.position];
    if (!(status && (this.frame || run.refusal))) {
      const file = `${this.folder}/${this.index.runs.indexOf(run)}`;
      const loading = position === run.opens ? frameOf(file, 0) : frameOf(`${file}-steps`, position);
      const frame = await loading.catch((error) => turn === this.drawings && Promise.reject(error));
      if (turn !== this.drawings) return;
      this.frame = frame;
      if (!status) this.link = frame.link;
      this.publish("frame", { ...frame, link: this.withCard(this.link), index: position, last: run.steps.length - 1 });
      this.onState();
    }
    if (status) this.publish("status", { status });
  }

  say(...notices) {
    this.publish("notices", { notices });
    this.changed();
  }

  inWords({ name, label, options }) {
    return `${label} is ${String(new Map(options).get(this.values[name]) ?? this.values[name]) || "empty"}`;
  }

  on_open({ link, remembered }) {
    const fields = new URLSearchParams(link || remembered);
    if (link && fields.get("dpteach") !== "1") return this.say("This link has a format that needs a newer dpteach. The defaults are shown.");
    if (fields.get("dpteach") !== "1") return this.changed();
    if (Object.hasOwn(this.index.experiments, fields.get("experiment"))) {
      const { outcome } = this.index.experiments[fields.get("experiment")];
      const prediction = outcome.options.findIndex((_, position) => String(position) === fields.get("prediction"));
      if (prediction < 0) return this.on_experiment({ name: fields.get("experiment") });
      this.experiment = { ...outcome, prediction };
      for (const name of ["experiment", "prediction"]) fields.delete(name);
    }

    const { run, controls, pin } = nearest(this.index.runs, fields, new URLSearchParams(this.spec.defaults));
    const step = /^\d+$/.test(fields.get("step")) ? Number(fields.get("step")) : null;
    const earlier = run.steps?.findLastIndex((each) => (each ?? Infinity) <= step);
    this.go(run, step === null || run.refusal ? run.opens : Math.max(earlier, 0));
    const differences = controls.map((control) => this.inWords(control));
    if (pin) differences.push("the pinned run differs");
    if (step !== null && run.steps && run.steps[this.position] !== step) differences.push("the step is another");
    if (fields.has("experiment")) differences.push("there is no such experiment");
    if (!differences.length) return this.changed();
    this.linked = String(without(fields, /^theme$/));
    const state = link ? "This link's state" : "The state in which you left this lab";
    this.say(`${state} was not recorded. In the nearest that was, ${differences.join("; ")}. “Run this live” opens it exactly.`);
  }

  on_start() {
    this.changed();
  }

  on_preset({ name = "" }) {
    this.experiment = null;
    this.replacements++;
    this.go(this.index.runs[this.index.presets[name]]);
    this.changed();
  }

  on_set({ values }) {
    const fields = without(this.link, /^(pin|step$)/);
    for (const [name, value] of Object.entries(values)) fields.set(`set.${name}`, value);
    const { run, controls, pin } = nearest(this.index.runs, fields, new URLSearchParams(this.spec.defaults));
    if (this.experiment?.stage === "predict") this.experiment = { ...this.experiment, stage: "left" };
    const typed = this.run.settings.controls.filter(({ name }) => name in values).map((control) => [control.name, valueIn(fields, control)]);
    if (typed.some(([, value]) => Number.isNaN(value))) return this.say("That is not a number.");
    if (controls.length && this.recorded && this.leadFromStart(values)) return;
    if (controls.length || pin) Object.assign(this, { values: { ...this.values, ...Object.fromEntries(typed) }, link: String(fields), recorded: false, linked: null });
    else this.go(run);
    this.changed();
  }

  // The leading slider was recorded only with the other settings at their start. So after a preset
  // or an experiment, a move of it takes those back, and says so. False for any other move.
  leadFromStart(moved) {
    const { leading, runs } = this.index;
    const stop = leading?.stops.find((each) => each === moved[leading.name]);
    const wanted = JSON.stringify({ ...runs[0].settings.values, ...moved });
    const run = stop !== undefined && runs.find(({ settings, link }) => JSON.stringify(settings.values) === wanted && !pinsOf(new URLSearchParams(link)));
    if (!run) return false;
    const before = this.values;
    const { controls, unused } = run.settings;
    this.go(run);
    this.replacements++;
    const back = controls.filter(({ name }) => name !== leading.name && !unused.includes(name) && before[name] !== this.values[name]);
    this.say(`${leading.label} was recorded with the other settings at their start, so now ${back.map((control) => this.inWords(control)).join("; ")}.`);
    return true;
  }

  on_step({ index }) {
    if (this.recorded && this.run.steps) [this.position, this.linked] = [Math.min(index, this.run.steps.length - 1), null];
    this.changed();
  }

  on_experiment({ name }) {
    const recorded = this.index.experiments[name];
    this.experiment = recorded?.question ?? null;
    if (recorded) this.go(this.index.runs[recorded.before]);
    this.replacements++;
    this.changed();
  }

  on_predict({ option }) {
    if (this.experiment?.stage !== "predict") return;
    const { outcome, after } = this.index.experiments[this.experiment.name];
    this.experiment = { ...outcome, prediction: option };
    this.go(this.index.runs[after]);
    this.replacements++;
    this.changed();
  }

  on_export({ format }) {
    if (format !== "py" || !this.frame?.script) return this.say("This export was not recorded. Press “Run this live” for it. PNG and SVG work here.");
    this.publish("file", { name: `${this.spec.name}.py`, file: new TextEncoder().encode(this.frame.script) });
  }

  on_pin() {
    this.say("Only an experiment's first run is recorded with a pin. To pin or unpin, press “Run this live”.");
  }

  on_upload() {
    this.say("A recording cannot solve for your data. Press “Run this live”, and upload it there.");
  }

  on_discard() {
    this.changed();
  }

  on_stop() {}
}
