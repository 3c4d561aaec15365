// The card that leads through an experiment, and the buttons in a lesson's text that open one.

const TRY = /#try\/([^/]+)\/([^/]+)$/;

// One listener serves every lab on the page. It runs before Jupyter's own handling of links.
window.dpteachLabs ??= new Map();
window.dpteachTry ??= (event) => {
  const link = event.target.closest?.("a[href]");
  const [, lab, name] = link?.getAttribute("href").match(TRY) ?? [];
  if (!lab) return;
  event.preventDefault();
  event.stopPropagation();
  const open = [...(window.dpteachLabs.get(lab) ?? [])].at(-1);
  if (open) open(name, link);
  else link.title = "Run the notebook's cells first.";
};
addEventListener("click", window.dpteachTry, true);

class ExperimentCard {
  constructor(spec, actions) {
    Object.assign(this, { spec, actions, key: null, origin: null });
    const entries = spec.experiments.map(([name, title], i) => [name, `${i + 1}. ${title}`]);
    this.menu = new ActionList("Experiments", entries, (name) => this.open(name), { "aria-label": "Experiment", class: "dp-experiments" });
    this.node = element("div", { class: "dp-experiment", hidden: true, tabindex: -1, role: "group", "aria-label": "The experiment" });
    this.opener = (name, link) => this.open(name, link);
    window.dpteachLabs.set(spec.name, (window.dpteachLabs.get(spec.name) ?? new Set()).add(this.opener));
  }

  open(name, origin = null) {
    [this.origin, this.wanted, this.key] = [origin, true, null];
    this.actions.open(name);
    this.actions.reveal();
  }

  // Whether the controls stand as the experiment has set them.
  get isUnderWay() {
    return Boolean(this.state) && this.state.stage !== "left" && !this.state.old;
  }

  // For a saved notebook.
  account() {
    return this.state ? [this.node.querySelector("p").cloneNode(true)] : [];
  }

  // A card that has not changed is left alone, so that it keeps the focus and a chosen option.
  show(state) {
    const key = JSON.stringify(state);
    if (key === this.key) return;
    const hadFocus = this.node.contains(document.activeElement);
    Object.assign(this, { key, state });
    this.menu.show(state?.name ?? "");
    this.node.hidden = !state;
    if (!state) return this.node.replaceChildren();
    this.node.dataset.stage = state.old ? "old" : state.stage;
    const close = button("Close", () => this.actions.open(""));
    const back = this.origin?.isConnected && button("Back to the text", () => (this.origin.scrollIntoView({ block: "center" }), this.origin.focus()));
    const title = element("strong", {}, ...richText(`${state.title.replace(/[^?!.]$/, "$&.")} `));
    if (state.stage === "predict" || state.stage === "running") {
      const start = state.start && element("small", {}, `It starts from ${state.start}.`);
      this.node.replaceChildren(element("p", {}, title, ...richText(state.question), " ", start), this.form(state, back, close));
    } else {
      const names = this.spec.experiments.map(([name]) => name);
      const next = names[names.indexOf(state.name) + 1];
      const text = state.stage === "left" ? ["You have moved other controls, so the experiment has ended."] : this.verdict(state);
      if (state.old) text.unshift(element("span", { class: "dp-old" }, "old"), " This was for other settings than the figures now have. ");
      const again = button("Start again", () => this.open(state.name, this.origin));
      const onward = next && button("Next experiment", () => this.open(next, this.origin), { class: "dp-primary" });
      this.node.replaceChildren(element("p", { "aria-live": "polite" }, title, ...text), element("div", { class: "dp-row" }, onward, again, back, close));
    }
    if (this.wanted || hadFocus) this.node.focus({ preventScroll: true });
    if (this.wanted || hadFocus) this.actions.reveal();
    this.wanted = false;
  }

  form({ options, prediction }, ...buttons) {
    const radios = options.map((text, value) =>
      element("label", {}, element("input", { type: "radio", name: "prediction", value, required: true, checked: value === prediction, disabled: prediction != null }), " ", ...richText(text)));
    const run = element("button", { class: "dp-primary", disabled: prediction != null }, prediction == null ? "Run it" : "Running…");
    const submit = (event) => (event.preventDefault(), this.actions.predict(Number(new FormData(event.target).get("prediction"))));
    return element("form", { class: "dp-row", onsubmit: submit }, ...radios, run, ...buttons);
  }

  verdict({ options, prediction, answer, explanation }) {
    if (answer == null) return richText(`You predicted “${options[prediction]}”. ${explanation}`);
    const right = prediction === answer;
    const words = right ? `As you predicted: “${options[answer]}”. ` : `You predicted “${options[prediction]}”. What happened: “${options[answer]}”. `;
    return [element("b", { class: right ? "dp-right" : "dp-surprise" }, ...richText(words)), ...richText(explanation)];
  }

  close() {
    window.dpteachLabs.get(this.spec.name).delete(this.opener);
  }
}
