// Where a lab stands, as the fields of a link. The kernel's word replaces it; until then each move
// is written in here, so that it can be linked to and remembered without a kernel.

const isLinkField = (name) => /^(dpteach|lab|step|pin_step|present|experiment|prediction)$|^(set|pin|typed)\./.test(name);

const withPresentation = (fields, present) => `${fields}${present ? "&present=true" : ""}`;

function withoutLink(address) {
  const url = new URL(address);
  for (const name of [...url.searchParams.keys()].filter(isLinkField)) url.searchParams.delete(name);
  return url;
}

class Place {
  // In a `notebook`, that alone keeps the place. What the browser remembers is only `offered`.
  constructor(spec, notebook) {
    Object.assign(this, { spec, notebook });
    // A lab that a notebook starts from other settings has a memory of its own.
    const [name, given] = spec.key.split("?");
    this.key = `lab:${name}${given ? `?${new URLSearchParams(given)}` : ""}`;

    // JupyterLab rewrites the address as it starts, so the link is read from the original one.
    const address = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href);
    const opened = address.searchParams;
    const linked = opened.has("dpteach") && opened.get("lab") === spec.name && !window.dpteachLeftLink && (notebook?.isAt(address) ?? true);
    this.link = linked ? opened.toString() : "";
    this.present = linked && opened.get("present") === "true" && !window.dpteachLeftPresentation;
    const inBrowser = String(recall(this.key).link ?? "");
    this.remembered = linked ? "" : notebook ? String(notebook.recall("labs", spec.key)?.link ?? "") : inBrowser;
    this.offered = notebook && !linked && !this.remembered ? inBrowser : "";
    this.moved = false;
    this.take(this.link || this.remembered || spec.start);
    this.shown = this.fields;
  }

  toString() {
    return this.fields.toString();
  }

  get pinned() {
    return [...this.fields.keys()].some((name) => name.startsWith("pin."));
  }

  take(query) {
    this.fields = new URLSearchParams([...new URLSearchParams(query)].filter(([name]) => isLinkField(name) && name !== "present"));
    // Opening a link that this release cannot read must not cost what was remembered.
    if (!this.moved && !(this.link && new URLSearchParams(this.link).get("dpteach") === "1")) return;
    const atStart = this.toString() === new URLSearchParams(this.spec.start).toString();
    const record = atStart ? null : { link: this.toString() };
    if (this.notebook) this.notebook.remember("labs", this.spec.key, record);
    else remember(this.key, record);
  }

  // What the kernel will make of a command, as far as the page can tell.
  anticipate({ type, name, values, on, link }) {
    this.leaveLink();
    let fields = [...this.fields];
    const isPin = ([key]) => key.startsWith("pin");
    if (type === "open") {
      fields = [...new URLSearchParams(link)];
    } else if (type === "preset") {
      const preset = this.spec.presets.find(([title]) => title === name)?.[1];
      fields = [...new URLSearchParams(preset ?? this.spec.defaults), ...fields.filter((field) => preset && isPin(field))];
    } else if (type === "experiment" && name) {
      fields = [...new URLSearchParams(this.spec.experiments.find(([key]) => key === name)?.[2] ?? this.fields), ["experiment", name]];
    } else if (type === "pin") {
      const pins = [...this.shown].map(([key, text]) => [key.replace(/^set\./, "pin.").replace(/^step$/, "pin_step"), text, key]);
      fields = [...fields.filter((field) => !isPin(field)), ...pins.filter(([key, , was]) => on && key !== was).map((pin) => pin.slice(0, 2))];
    }
    const query = new URLSearchParams(fields);
    if (name && (type === "preset" || type === "experiment")) {
      for (const key of this.spec.uploads.map((setting) => `set.${setting}`)) if (!query.get(key)) query.set(key, this.fields.get(key) ?? "");
    }
    if (type === "set") {
      for (const [setting, value] of Object.entries(values)) {
        query.set(`set.${setting}`, value);
        query.delete(`typed.${setting}`);
      }
      query.delete("step");
      if (!query.has("prediction")) query.delete("experiment");
    }
    this.take(query);
  }

  // After a move the address no longer describes the lab, and a reload must not go back to it.
  leaveLink() {
    if (this.link && !this.moved) {
      window.dpteachLeftLink = true;
      history.replaceState(history.state, "", withoutLink(location.href));
    }
    this.moved = true;
    this.offered = "";
  }

  leavePresentation() {
    const url = new URL(location.href);
    window.dpteachLeftPresentation = true;
    if (!url.searchParams.has("present")) return;
    url.searchParams.delete("present");
    history.replaceState(history.state, "", url);
  }

  // A prediction is its owner's, so others get only the experiment's two runs.
  toShare(present) {
    const fields = new URLSearchParams(this.fields);
    if (fields.has("prediction")) for (const name of ["experiment", "prediction"]) fields.delete(name);
    return withPresentation(fields, present);
  }

  // Load the page again with this place in its address, which needs no storage.
  reload(present) {
    const url = withoutLink(location.href);
    url.search = [url.search.slice(1), withPresentation(this.fields, present)].filter(Boolean).join("&");
    url.hash = "";
    history.replaceState(history.state, "", url);
    location.reload();
  }
}
