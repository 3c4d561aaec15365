// The figures and tables of a lab.

const PLOT_CONFIG = { displayModeBar: false, showTips: false, doubleClick: "reset" };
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
    uirevision: layout.scene ? "keep the camera" : undefined,
  };
}

const titlesOf = (title, layout) => plainText([title, ...(layout.meta?.panels ?? [])].filter(Boolean).join("; "));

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

class Panel {
  constructor(fileName) {
    this.title = element("span");
    this.body = element("div", { class: "dp-body" });
    const save = (format) => button(format.toUpperCase(), () => this.save(fileName, format), { title: `Save this figure as ${format.toUpperCase()}` });
    this.saves = element("span", { class: "dp-saves", hidden: true }, save("png"), save("svg"));
    this.node = element("figure", {}, element("figcaption", {}, this.title, this.saves), this.body);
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
    }
    Object.assign(this, { Plotly, content, look: null, backdrop: null });
    this.saves.hidden = !content.figure;
    this.body.classList.toggle("dp-sheet", !content.figure);
    if (!content.figure) {
      this.body.tabIndex = 0;
      this.body.innerHTML = content.html;
      this.look = look;
      return;
    }
    const { data, layout } = JSON.parse(isDark() ? content.figure.replaceAll("#222223", "#e8e8e8") : content.figure);
    prepareFor(Plotly, content.figure, data);
    this.node.classList.toggle("dp-page", isPage(layout));
    const style = getComputedStyle(this.body);
    const font = { family: style.fontFamily, size: parseFloat(style.fontSize) || 13, color: style.color };
    this.body.setAttribute("role", "img");
    this.body.setAttribute("aria-label", titlesOf(content.title, layout));
    const now = backdrop(data, layout);
    if (now && now === before && !document.hidden) await this.moveCurves(data);
    else await Plotly.react(this.body, data, fitted(layout, this.body.clientWidth || 500, this.body.clientHeight, font), PLOT_CONFIG);
    Object.assign(this, { look, backdrop: now });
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
    const figure = JSON.parse(this.content.figure);
    if (!isPage(figure.layout)) figure.layout.font = { size: 15 };
    const image = await this.Plotly.toImage(figure, { format, width: 900, height: figure.layout.height ?? 560, scale: format === "png" ? 2 : 1 });
    download(`${name}.${format}`, image);
  }
}

// A frame that follows closely must not keep the last one from the screen. A hidden tab never paints.
const nextPaint = () => new Promise((resolve) => (requestAnimationFrame(() => setTimeout(resolve)), setTimeout(resolve, 100)));

class Panels {
  constructor(plotly, spec, onChange) {
    Object.assign(this, { plotly, onChange, painting: false });
    this.panels = Array.from({ length: spec.panels }, (_, i) => new Panel(`${spec.name}-${i + 1}`));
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

  close() {
    this.resized.disconnect();
    this.themed.disconnect();
    for (const panel of this.panels) panel.Plotly?.purge(panel.body);
  }
}
