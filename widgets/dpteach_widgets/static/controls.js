// One control per setting. Each builder returns the control's nodes and a way to show a value.
// That is told what was `typed` and refused, whether the value has `replaced` the user's, and any `about` it.

const shortNumber = (x) => (x !== 0 && Math.abs(x) < 1e-3 ? x.toExponential() : String(x));

const BUILDERS = {
  slider(setting, label, { change, refresh }) {
    const { stops } = setting;
    const range = element("input", { type: "range", min: 0, max: stops.length - 1, "aria-label": label });
    const box = element("input", { type: "text", inputmode: "decimal", "aria-label": `${label}, exact value` });
    range.addEventListener("input", () => {
      show(stops[range.value]);
      change(stops[range.value]);
    });
    const typing = (on) => (box.toggleAttribute("data-typing", on), refresh());
    box.addEventListener("input", () => typing(true));
    box.addEventListener("blur", () => typing(false));
    box.addEventListener("keydown", ({ key }) => key === "Enter" && setTimeout(typing, 0, false)); // even if the text is as it was
    box.addEventListener("change", () => (change(box.value.trim()), typing(false)));
    function show(value, { typed } = {}) {
      const distances = stops.map((stop) => Math.abs(stop - value));
      range.value = distances.indexOf(Math.min(...distances));
      range.setAttribute("aria-valuetext", value);
      if (!box.hasAttribute("data-typing")) box.value = typed ?? shortNumber(value);
    }
    return { beside: box, below: range, show };
  },

  choice(setting, label, { change }) {
    const options = setting.options.map(([value, text]) => element("option", { value }, text));
    const select = element("select", { "aria-label": label, onchange: () => change(select.value) }, ...options);
    return { beside: select, show: (value) => (select.value = value) };
  },

  switch(setting, label, { change }) {
    const box = element("input", { type: "checkbox", "aria-label": label, onchange: () => change(box.checked) });
    return { beside: box, show: (value) => (box.checked = value) };
  },

  formula(setting, label, { change }) {
    const mathematics = element("div", { class: "dp-typeset" });
    const box = element("input", { type: "text", class: "dp-formula", spellcheck: "false", "aria-label": label });
    let pause;
    box.addEventListener("input", () => {
      clearTimeout(pause);
      pause = setTimeout(() => change(box.value), 200);
    });
    return {
      below: element("div", {}, box, mathematics),
      show(value, { typed, replaced, about }) {
        if (replaced) clearTimeout(pause);
        if (replaced) box.value = typed ?? value; // otherwise the user may have typed on
        mathematics.innerHTML = typed === undefined ? about : "";
      },
    };
  },

  upload: uploadControl,
};

class Controls {
  constructor(actions) {
    this.actions = actions;
    this.built = new Map();
    this.main = element("div");
    this.folded = element("div");
    this.more = element("details", { hidden: true }, element("summary", {}, "More settings"), this.folded);
    this.node = element("div", { class: "dp-controls" }, this.main, this.more);
  }

  // Controls that stay are left alone, so that they keep the focus and any drag.
  update({ controls: settings, values, unused, typeset, uploads, typed, refusals, replacements }, current) {
    const replaced = current && replacements !== this.replacements;
    if (current) this.replacements = replacements;
    for (const [name, control] of this.built) {
      if (!settings.some((setting) => setting.name === name && JSON.stringify(setting) === control.key)) {
        control.node.remove();
        this.built.delete(name);
      }
    }
    for (const setting of settings) {
      const isNew = !this.built.has(setting.name);
      if (isNew) this.add(setting);
      const { name } = setting;
      const control = this.built.get(name);
      control.node.hidden = unused.includes(name);
      if (!isNew && !current) continue;
      const own = (record) => (Object.hasOwn(record, name) ? record[name] : undefined);
      control.show(values[name], { typed: own(typed), refused: Boolean(own(refusals)), replaced: isNew || replaced, about: own(typeset) ?? own(uploads) });
      this.showRefusal(control, own(refusals) ?? "");
    }
    this.more.hidden = !this.folded.children.length;
  }

  // Whether a box holds a number that the lab has not been given yet.
  get unconfirmed() {
    return this.node.querySelector("[data-typing]") !== null;
  }

  showRefusal({ node, refusal }, text) {
    if (text === refusal.textContent) return;
    refusal.textContent = text;
    refusal.classList.toggle("dp-verbatim", text.includes("\n"));
    node.classList.toggle("dp-refused", Boolean(text));
    node.querySelector('textarea, input[type="text"]')?.setAttribute("aria-invalid", Boolean(text));
    if (text && this.folded.contains(node)) this.more.open = true;
  }

  // The one control that an experiment changes.
  highlight(experiment) {
    const [name, moment] = experiment ? [experiment.setting, experiment.name + experiment.stage] : [];
    if (moment === this.highlighted) return;
    this.highlighted = moment;
    for (const [key, { node }] of this.built) node.classList.toggle("dp-changing", key === name);
    const node = this.built.get(name)?.node;
    if (!node) return;
    if (this.folded.contains(node)) this.more.open = true;
    const [control, column] = [node, this.node].map((each) => each.getBoundingClientRect());
    this.node.scrollTop += Math.min(control.top - column.top - 8, Math.max(0, control.bottom - column.bottom + 8));
  }

  add(setting) {
    const { beside, below, show } = BUILDERS[setting.kind](setting, setting.label, {
      change: (value) => this.actions.change(setting.name, value),
      upload: (content) => this.actions.upload(setting.name, content),
      discard: () => this.actions.discard(setting.name),
      answer: (question, given) => this.actions.answer(setting.name, question, given),
      refresh: this.actions.refresh,
    });
    const symbol = setting.symbol ? element("i", {}, ...richText(setting.symbol)) : null;
    const refusal = element("p", { class: "dp-refusal" });
    const node = element(
      "div",
      { class: `dp-control${setting.unrecorded ? " dp-unrecorded" : ""}`, "data-setting": setting.name },
      element("label", {}, element("span", {}, setting.label, " ", symbol), beside),
      below,
      refusal,
      setting.help ? element("small", {}, ...richText(setting.help)) : null,
    );
    (setting.folded ? this.folded : this.main).append(node);
    this.built.set(setting.name, { node, show, refusal, key: JSON.stringify(setting) });
  }
}
