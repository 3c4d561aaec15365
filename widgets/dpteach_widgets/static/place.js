// Where a lab stands, as the fields of a link. The kernel's word replaces it; until then each move
// is written in here, so that it can be linked to and remembered without a kernel.

const isLinkField = (name) => /^(dpteach|lab|step|pin_step|present|experiment)$|^(set|pin)\./.test(name);

function withoutLink(address) {
  const url = new URL(address);
  for (const name of [...url.searchParams.keys()].filter(isLinkField)) url.searchParams.delete(name);
  return url;
}

class Place {
  constructor(spec) {
    this.spec = spec;
    // A lab that a notebook starts from other settings has a memory of its own.
    const [start, defaults] = [spec.start, spec.defaults].map((query) => new URLSearchParams(query));
    const given = new URLSearchParams([...start].filter(([name, text]) => defaults.get(name) !== text)).toString();
    this.key = `lab:${spec.name}${given && `?${given}`}`;

    // JupyterLab rewrites the address as it starts, so the link is read from the original one.
    const opened = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href).searchParams;
    const linked = opened.has("dpteach") && opened.get("lab") === spec.name && !window.dpteachLeftLink;
    this.link = linked ? opened.toString() : "";
    this.present = linked && opened.get("present") === "true";
    this.remembered = linked ? "" : String(recall(this.key).link ?? "");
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
    remember(this.key, atStart ? null : { link: this.toString() });
  }

  // What the kernel will make of a command, as far as the page can tell.
  anticipate({ type, name, values, on }) {
    this.leaveLink();
    let fields = [...this.fields];
    const isPin = ([key]) => key.startsWith("pin");
    if (type === "preset") {
      const preset = this.spec.presets.find(([title]) => title === name)?.[1];
      fields = [...new URLSearchParams(preset ?? this.spec.defaults), ...fields.filter((field) => preset && isPin(field))];
    } else if (type === "experiment" && name) {
      fields = [...new URLSearchParams(this.spec.experiments.find(([key]) => key === name)?.[2] ?? this.fields), ["experiment", name]];
    } else if (type === "pin") {
      const pins = [...this.shown].map(([key, text]) => [key.replace(/^set\./, "pin.").replace(/^step$/, "pin_step"), text, key]);
      fields = [...fields.filter((field) => !isPin(field)), ...pins.filter(([key, , was]) => on && key !== was).map((pin) => pin.slice(0, 2))];
    }
    const query = new URLSearchParams(fields);
    if (type === "set") {
      for (const [setting, value] of Object.entries(values)) query.set(`set.${setting}`, value);
      query.delete("step");
      query.delete("experiment");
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
  }

  query(present) {
    return `${this}${present ? "&present=true" : ""}`;
  }

  // Load the page again with this place in its address, which needs no storage.
  reload(present) {
    const url = withoutLink(location.href);
    url.search = [url.search.slice(1), this.query(present)].filter(Boolean).join("&");
    url.hash = "";
    history.replaceState(history.state, "", url);
    location.reload();
  }
}
