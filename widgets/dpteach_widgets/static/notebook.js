// What a widget leaves in the notebook that shows it, in JupyterLab and Notebook 7: outputs that
// need neither kernel nor script, the answers and the labs' places. Those two are a
// stored format: see docs/links.md.
//
// The page writes them itself. A kernel could update its outputs only until the page is reloaded,
// and cannot reach the notebook's metadata at all.

const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";
const NOTEBOOK_FORMAT = 1;
const PAUSE = { words: 150, picture: 600 }; // ms of quiet before they are taken

// Without a kernel, Jupyter puts an error in a widget's place. The snapshot says all there is to say.
// What follows a :has() in a selector must name a class. Otherwise Chromium styles the whole
// notebook anew whenever a figure changes.
const NO_ERROR = `.jp-OutputArea:has(.dp-still) > .jp-OutputArea-child:has(> .jupyter-widgets, > [data-mime-type="${WIDGET_VIEW}"]):not(:has(> .jp-OutputArea-output > *)) { display: none }`;

const outputsOf = (cell) => Array.from({ length: cell.outputs?.length ?? 0 }, (_, i) => cell.outputs.get(i));

class Notebook {
  // Null in any other host.
  static of(model) {
    const manager = model.widget_manager;
    return !onDashboard() && manager?.context?.model?.cells ? new Notebook(manager) : null;
  }

  constructor(manager) {
    Object.assign(this, { manager, document: manager.context.model });
  }

  // Whether an address leads to this notebook, and not to another that is open in the same tab.
  isAt({ pathname }) {
    return !pathname.endsWith(".ipynb") || decodeURIComponent(pathname).endsWith(`/${this.manager.context.localPath}`);
  }

  // Its "answers" or its "labs". Null if a later release wrote them: they are then left as they are.
  records(kind) {
    const stored = this.document.getMetadata(`dpteach_${kind}`) ?? { format: NOTEBOOK_FORMAT };
    return stored.format === NOTEBOOK_FORMAT ? { ...stored[kind] } : null;
  }

  recall(kind, name) {
    const records = this.records(kind) ?? {};
    return Object.hasOwn(records, name) ? records[name] : null;
  }

  // Without a record, this forgets.
  remember(kind, name, record) {
    const records = this.records(kind);
    if (!records || JSON.stringify(this.recall(kind, name)) === JSON.stringify(record)) return;
    if (record) records[name] = record;
    else delete records[name];
    this.document.setMetadata(`dpteach_${kind}`, { format: NOTEBOOK_FORMAT, [kind]: records });
  }

  // The ids of our widgets in these outputs, however deep in boxes, tabs and Output widgets.
  async shownBy(outputs) {
    const inside = async (widget) => {
      const children = await Promise.all([...(widget.get("children") ?? [])].map(inside));
      return [widget.get("_spec")?.id, ...children.flat(), ...(await this.shownBy(widget.get("outputs") ?? []))];
    };
    const models = outputs.map((output) => output.data?.[WIDGET_VIEW]?.model_id).filter((id) => id && this.manager.has_model(id));
    return (await Promise.all(models.map(async (id) => inside(await this.manager.get_model(id))))).flat();
  }

  // In each cell that shows the widget, put these outputs in place of its last ones, or of those of
  // a widget that has gone; or else at the end.
  async write(id, outputs, replace) {
    for (const cell of [...this.document.cells]) {
      const shown = await this.shownBy(outputsOf(cell));
      if (!shown.includes(id) || cell.isDisposed) continue;
      const marks = outputsOf(cell).map((output) => output.metadata?.dpteach);
      let first = marks.findIndex((mark) => mark?.still === id);
      if (first >= 0 && !replace) continue;
      if (first < 0) first = marks.findIndex((mark) => mark?.outputs === outputs.length && !shown.includes(mark.still));
      outputs.forEach(({ data, metadata }, i) => {
        const mark = i ? {} : { dpteach: { still: id, outputs: outputs.length } };
        const output = { output_type: "display_data", data, metadata: { ...metadata, ...mark } };
        if (first < 0) cell.outputs.add(output);
        else if (JSON.stringify(cell.outputs.get(first + i).data) !== JSON.stringify(data)) cell.outputs.set(first + i, output);
      });
    }
  }
}

// A widget as last seen: an output of words, and one with a picture if it is `pictured`.
// They are hidden for as long as the widget's `node` is on the page.
class Snapshot {
  constructor(model, pictured) {
    Object.assign(this, { id: model.get("_spec").id, notebook: Notebook.of(model), pictured, turn: 0 });
    const words = `.jp-OutputArea-child:has(.dp-still-${this.id})`;
    this.node = element("style", {}, `${words}${pictured ? `, ${words} + .jp-OutputArea-child` : ""} { display: none !important }`);
  }

  cover(on) {
    this.node.media = on ? "all" : "not all";
  }

  // Until there is more to say. What an earlier view of this widget wrote is better, and stays.
  begin(paragraphs) {
    this.write(paragraphs, null, false);
  }

  cancel() {
    clearTimeout(this.timer);
    this.turn++;
  }

  keepSoon(paragraphs, picture = () => null) {
    if (!this.notebook) return;
    this.cancel();
    const { turn } = this;
    this.timer = setTimeout(async () => {
      const taken = await picture();
      if (turn === this.turn) this.write(paragraphs(), taken, true);
    }, this.pictured ? PAUSE.picture : PAUSE.words);
  }

  write(paragraphs, picture, replace) {
    if (!this.notebook) return;
    const nodes = paragraphs.filter(Boolean);
    const words = element("div", { class: `dp-still dp-still-${this.id} mathjax_ignore tex2jax_ignore` }, ...nodes, element("style", {}, NO_ERROR));
    // On one line, or a Markdown export would read what follows an empty one as Markdown.
    const outputs = [{ data: { "text/html": words.outerHTML.replace(/\r\n?|\n/g, "<br>"), "text/plain": nodes.map((node) => node.textContent).join("\n") } }];
    if (this.pictured) outputs.push(picture ?? { data: { "text/plain": "" } });
    this.notebook.write(this.id, outputs, replace).catch((error) => console.warn("dpteach cannot write to this notebook.", error));
  }
}
