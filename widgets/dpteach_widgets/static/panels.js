// The figures and tables of a lab.

const PLOT_CONFIG = { displayModeBar: false, showTips: false, doubleClick: "reset" };
const PAGE_WIDTH = 660;
const PAGE_FONT = { family: "Helvetica, Arial, sans-serif", size: 13 }; // that charts/layout.py measures by

// A result's plot lists its parts, and has made room for all titles and legends, its own included.
const isPage = (layout) => Boolean(layout?.meta?.panels);

// A figure's layout for a box of this size. Unless it is a page, its title goes above the box.
function fitted(layout, width, height, font) {
  const { size } = font;
  const frame = { title: undefined, width: Math.max(width, 100), height: Math.max(height, 100), font, paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)" };
  if (isPage(layout)) return { ...layout, ...frame, title: layout.title, font: { ...font, ...PAGE_FONT } };
  if (layout.xaxis2) return { ...layout, ...frame }; // subplots have their own margins
  const smallTitle = (axis = {}) => ({ ...axis, title: { ...axis.title, font: { size } } });
  return {
    ...layout,
    ...frame,
    legend: { font: { size: 0.92 * size }, ...layout.legend, ...(layout.legend?.x === 0 && { x: (-4 * size) / width }) },
    xaxis: smallTitle(layout.xaxis),
    yaxis: smallTitle(layout.yaxis),
    margin: layout.scene ? { l: 0, r: 0, t: 0, b: 0 } : { l: 4.8 * size, r: 12, t: 4, b: 3.1 * size },
  };
}

const titlesOf = (title, layout) => plainText([title, ...(layout.meta?.panels ?? [])].filter(Boolean).join("; "));

// Under a figure of 900 pixels. The text may hold a user's formula.
function addFootnote(layout, text) {
  const lines = (text.match(/\S.{0,119}(?=\s|$)|\S{120}/g) ?? []).map((line) => line.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));
  const below = (layout.margin?.b ?? 80) + 10;
  const place = { xref: "paper", x: 0, xanchor: "left", yref: "paper", y: 0, yanchor: "top", yshift: -below };
  layout.annotations = [...(layout.annotations ?? []), { ...place, text: lines.join("<br>"), align: "left", showarrow: false, font: { size: 13 } }];
  layout.margin = { ...layout.margin, b: below + 18 * lines.length + 6 };
}

const hasPoints = ({ x, y }) => x?.bdata && y?.bdata;

// All of a figure but the points of its curves and bars. While this stays the same, so do its axes and its
// legend, which are most of plotly's work. Null if plotly works those out from the points.
function backdrop(data, layout) {
  const fixed = layout.xaxis?.range && layout.yaxis?.range && !layout.xaxis2 && !layout.yaxis2;
  if (!fixed || isPage(layout) || !data.length || !data.every(({ type, mode }) => type === "bar" || (type === "scatter" && mode))) return null;
  const bare = (trace) => ({ ...trace, x: trace.type === "bar" && trace.x.shape, y: null }); // only a whole redraw colours a new bar
  return JSON.stringify([{ ...layout, title: null }, data.map((trace) => (hasPoints(trace) ? bare(trace) : trace))]);
}

const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };

// A pinned curve is a pale copy of its colour, which a dark page would swallow.
function forDarkPage(text) {
  const figure = JSON.parse(text.replaceAll("#222223", "#e8e8e8"));
  for (const trace of figure.data) if (trace.legendgroup === "pinned" && trace.opacity) trace.opacity = 0.6;
  return figure;
}

// plotly takes a finger's movement for a zoom. If it never hears of one, a swipe scrolls the page, and a tap
// shows a label. Nor may it hear that the mouse which a tap imitates has left, or the label would go at once.
function letFingersScroll(plot) {
  let byFinger = false;
  const listen = (type, handle) => plot.addEventListener(type, handle, { capture: true, passive: true });
  for (const type of ["touchstart", "touchmove", "touchend"]) listen(type, (event) => event.stopPropagation());
  for (const type of ["pointerdown", "pointermove"]) listen(type, (event) => (byFinger = event.pointerType === "touch"));
  listen("mouseout", (event) => byFinger && event.stopPropagation());
}

class Panel {
  // `panels` is told when the reader has zoomed or hidden a curve.
  constructor(panels, fileName) {
    Object.assign(this, { panels, cameras: 0 });
    this.title = element("span");
    this.body = element("div", { class: "dp-body", tabindex: 0 });
    letFingersScroll(this.body);
    this.readout = new Readout(this);
    const save = (format) => button(format.toUpperCase(), () => this.save(fileName, format), { title: `Save this figure as ${format.toUpperCase()}` });
    this.saves = element("span", { class: "dp-saves", hidden: true }, save("png"), save("svg"));
    this.node = element("figure", {}, element("figcaption", {}, this.title, this.saves), this.body, this.readout.node);
  }

  async draw(Plotly, content) {
    await this.moving;
    if (this.content && !this.body.clientWidth) return; // hidden for now; showing it resizes it
    if (content.title !== this.content?.title) this.title.replaceChildren(...richText(content.title));
    const look = [isDark(), this.body.clientWidth, this.body.clientHeight].join();
    const same = this.content && content.figure === this.content.figure && content.html === this.content.html;
    if (same && look === this.look) return void (this.content = content);
    const before = look === this.look && this.backdrop;
    if (this.content && !content.figure !== !this.content.figure) {
      Plotly.purge(this.body);
      this.body.replaceChildren();
      this.listening = false;
    }
    Object.assign(this, { Plotly, content, look: null, backdrop: null });
    this.saves.hidden = !content.figure;
    this.body.classList.toggle("dp-sheet", !content.figure);
    if (!content.figure) {
      for (const name of ["role", "aria-label"]) this.body.removeAttribute(name);
      this.body.innerHTML = content.html;
      this.look = look;
      return;
    }
    const { data, layout } = isDark() ? forDarkPage(content.figure) : JSON.parse(content.figure);
    prepareFor(Plotly, content.figure, data);
    this.node.classList.toggle("dp-page", isPage(layout));
    this.node.style.setProperty("--page-height", `${layout.height}px`);
    const style = getComputedStyle(this.body);
    const font = { family: style.fontFamily, size: parseFloat(style.fontSize) || 13, color: style.color };
    this.body.setAttribute("role", "img");
    this.body.setAttribute("aria-label", titlesOf(content.title, layout));
    const now = backdrop(data, layout);
    if (now && now === before && !document.hidden) await this.moveCurves(data);
    else await this.redraw(data, layout, font);
    Object.assign(this, { look, backdrop: now });
    this.readout.refresh();
  }

  async redraw(data, layout, font) {
    const width = Math.max(this.body.clientWidth || 500, isPage(layout) ? PAGE_WIDTH : 0);
    const placed = fitted(layout, width, this.body.clientHeight, font);
    if (layout.scene) placed.uirevision = `camera ${this.cameras}`; // it stays as the reader has turned it
    await this.Plotly.react(this.body, data, placed, PLOT_CONFIG);
    if (this.listening) return;
    this.listening = true;
    for (const event of ["plotly_relayout", "plotly_restyle"]) this.body.on(event, () => ((this.adjusted = true), this.panels.onChange()));
  }

  // Undo any zoom, and show the curves that were hidden.
  restoreView() {
    if (!this.adjusted) return null;
    Object.assign(this, { adjusted: false, look: null, cameras: this.cameras + 1 });
    return this.panels.show();
  }

  // The figure in the light theme, with the reader's zoom, camera and choice of curves.
  get view() {
    const figure = JSON.parse(this.content.figure);
    if (!this.adjusted || this.body.data?.length !== figure.data.length) return figure;
    figure.data.forEach((trace, i) => (trace.visible = this.body.data[i].visible));
    for (const [name, part] of Object.entries(this.body.layout)) {
      if (/^[xy]axis\d*$/.test(name) && part.range) figure.layout[name] = { ...figure.layout[name], range: [...part.range], autorange: false };
      if (/^scene\d*$/.test(name) && part.camera) figure.layout[name] = { ...figure.layout[name], camera: part.camera };
    }
    return figure;
  }

  // plotly's promise waits for the next screen refresh, which its events do not.
  moveCurves(data) {
    const after = (event) => new Promise((resolve) => this.body.once(event, resolve));
    const moved = after("plotly_transitioning");
    this.moving = after("plotly_transitioned");
    const points = data.map((trace) => (hasPoints(trace) ? { x: trace.x, y: trace.y } : {}));
    return Promise.race([moved, this.Plotly.animate(this.body, { data: points }, AT_ONCE)]);
  }

  async save(name, format) {
    const figure = this.view;
    const { badge } = this.panels.node.dataset;
    if (!isPage(figure.layout)) figure.layout.font = { size: 15 };
    if (badge) figure.layout.title = { ...figure.layout.title, text: `${this.content.title} (${badge})` };
    if (figure.data.some((trace) => trace.legendgroup === "pinned")) addFootnote(figure.layout, this.panels.pinNote);
    const image = await this.Plotly.toImage(figure, { format, width: 900, height: figure.layout.height ?? 560, scale: format === "png" ? 2 : 1 });
    download(`${name}.${format}`, image);
  }
}

// A frame that follows closely must not keep the last one from the screen. A hidden tab never paints.
const nextPaint = () => new Promise((resolve) => (requestAnimationFrame(() => setTimeout(resolve)), setTimeout(resolve, 100)));

class Panels {
  constructor(plotly, spec, onChange) {
    Object.assign(this, { plotly, onChange, painting: false, pinNote: "" });
    this.panels = Array.from({ length: spec.panels }, (_, i) => new Panel(this, `${spec.name}-${i + 1}`));
    this.node = element("div", { class: "dp-panels", "data-count": spec.panels }, ...this.panels.map((panel) => panel.node));
    this.resized = new ResizeObserver(() => this.show());
    this.resized.observe(this.node);
    // JupyterLab hides the page for a moment while it changes theme.
    this.themed = new MutationObserver(() => [0, 300, 1500].forEach((ms) => setTimeout(() => this.show(), ms)));
    this.themed.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  }

  // Frames that arrive during a paint are dropped, all but the newest. `painted` gets any error.
  async show(contents = this.contents, painted = this.painted) {
    Object.assign(this, { contents, painted, waiting: true });
    if (this.painting || !contents) return;
    this.painting = true;
    const loading = this.plotly();
    await loading.catch(() => {});
    while (this.waiting) {
      await this.onScreen;
      const { contents: newest, painted: done } = this;
      Object.assign(this, { waiting: false, painted: undefined });
      const outcomes = await Promise.allSettled(this.panels.map(async (panel, i) => panel.draw(await loading, newest[i])));
      if (done) this.onScreen = nextPaint();
      done?.(outcomes.find((outcome) => outcome.status === "rejected")?.reason);
      this.painting = this.waiting;
      this.onChange();
    }
  }

  restoreViews() {
    for (const panel of this.panels) panel.restoreView();
  }

  close() {
    this.resized.disconnect();
    this.themed.disconnect();
    for (const panel of this.panels) panel.Plotly?.purge(panel.body);
  }
}
