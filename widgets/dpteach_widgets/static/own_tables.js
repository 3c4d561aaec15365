// Says which of the user's own tables a lab uses. The labs of one lesson that take the same kind of
// table follow each other when one is given or removed.

class OwnTables {
  // Labs of one notebook have the same `manager`. `set` gives this lab's setting a value.
  constructor(manager, set) {
    Object.assign(this, { manager, set, texts: {}, expected: new Set() });
    this.node = element("div", { class: "dp-tables" });
    (window.dpteachTables ??= new Set()).add(this);
  }

  // The user has just done something to this setting, in this lab.
  expect(name) {
    this.expected.add(name);
  }

  show({ controls, values, unused }) {
    const uploads = controls.filter(({ kind }) => kind === "upload");
    const before = this.texts;
    this.texts = Object.fromEntries(uploads.map(({ name }) => [name, values[name]]));
    for (const name of this.expected) if (this.texts[name] !== before[name]) this.share(name, before[name]);
    this.expected.clear();

    const inUse = uploads.filter(({ name }) => values[name] && !unused.includes(name));
    const key = inUse.map(({ name }) => name).join();
    if (key === this.key) return;
    this.key = key;
    const remove = (name) => button("Remove", () => (this.expect(name), this.set(name, "")));
    this.node.replaceChildren(...inUse.map(({ name, label }) => element("p", {}, `${label} is in use. `, remove(name))));
  }

  // A lab that was given a different table keeps it.
  share(name, earlier) {
    for (const other of window.dpteachTables) {
      const follows = other !== this && other.manager === this.manager && [earlier, ""].includes(other.texts[name]);
      if (follows && other.texts[name] !== this.texts[name]) other.set(name, this.texts[name]);
    }
  }

  close() {
    window.dpteachTables.delete(this);
  }
}
