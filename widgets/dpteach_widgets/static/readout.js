// A figure's values by keyboard: a cursor that moves along its curves, and says where it stands.

const READOUT_KEYS = "← → read points, ↑ ↓ choose a curve, Enter hides it, + − zoom, 0 resets";

const isBand = (trace) => trace.fill === "toself" && trace.showlegend;
const isGrid = (trace) => trace.z?.[0]?.length !== undefined;
const inDigits = (value) => (typeof value === "number" ? String(Number(value.toPrecision(5))) : value);

// The places of a trace that have a value, as plotly numbers them.
function pointsOf(trace) {
  if (isGrid(trace)) return Array.from(trace.z, (row, i) => Array.from(row, (_, j) => [i, j]).filter(([, j]) => Number.isFinite(row[j]))).flat();
  const isThere = (value) => value != null && !Number.isNaN(value);
  const count = (trace.y?.length ?? 0) / (isBand(trace) ? 2 : 1);
  return Array.from({ length: count }, (_, i) => i).filter((i) => isThere(trace.y[i]) && isThere(trace.x?.[i] ?? i));
}

class Readout {
  // `panel` has the plot as its `body`.
  constructor(panel) {
    Object.assign(this, { panel, plot: panel.body, curve: 0, point: null });
    this.node = element("small", { class: "dp-readout", "aria-live": "polite" });
    this.plot.addEventListener("keydown", (event) => this.key(event));
    this.plot.addEventListener("focus", () => this.plot.matches(":focus-visible") && this.refresh());
    this.plot.addEventListener("blur", () => this.clear());
  }

  // The present run's first, and then any pinned ones.
  get curves() {
    const readable = (this.plot._fullData ?? []).filter((trace) => (trace.hoverinfo !== "skip" || isBand(trace)) && pointsOf(trace).length);
    const rank = (trace) => 2 * (trace.legendgroup === "pinned") + Boolean(isBand(trace));
    return readable.sort((a, b) => rank(a) - rank(b));
  }

  // A label that was put up for earlier figures must not stay on new ones.
  clear() {
    this.node.textContent = "";
    if (this.plot._fullLayout) this.panel.Plotly.Fx.unhover(this.plot);
  }

  async key(event) {
    const { curves } = this;
    if (!curves.length || event.ctrlKey || event.metaKey || event.altKey) return;
    const trace = curves[this.curve % curves.length];
    const points = pointsOf(trace);
    const leap = Math.ceil(points.length / 10);
    const stride = event.shiftKey ? 10 : 1;
    const along = { ArrowRight: stride, ArrowLeft: -stride, PageDown: leap, PageUp: -leap, End: points.length, Home: -points.length }[event.key];
    const across = { ArrowDown: 1, ArrowUp: curves.length - 1 }[event.key];
    const zoom = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
    if (!along && !across && !zoom && event.key !== "Enter" && event.key !== "0") return;
    event.preventDefault();
    this.point = Math.max(0, Math.min(points.length - 1, (this.point ?? -1) + (along ?? 0)));
    if (across) this.curve = (this.curve + across) % curves.length;
    if (zoom) await this.zoom(trace, points[this.point], zoom);
    if (event.key === "Enter") await this.panel.Plotly.restyle(this.plot, { visible: trace.visible === true ? "legendonly" : true }, trace.index);
    if (event.key === "0") await this.panel.restoreView();
    this.refresh();
  }

  axesOf(trace) {
    return ["x", "y"].map((letter) => this.plot._fullLayout[trace[`${letter}axis`]?.replace(letter, `${letter}axis`)]);
  }

  coordinates(trace, point) {
    const [row, column] = isGrid(trace) ? point : [point, point];
    return [trace.x?.[column] ?? column, trace.y?.[row] ?? row];
  }

  // About the point.
  zoom(trace, point, factor) {
    const at = this.coordinates(trace, point);
    const ranges = this.axesOf(trace).flatMap((axis, i) => {
      if (!axis) return [];
      const centre = axis.d2l(at[i]);
      return [[`${axis._name}.range`, axis.range.map((end) => centre + factor * (end - centre))]];
    });
    return this.panel.Plotly.relayout(this.plot, Object.fromEntries(ranges));
  }

  refresh() {
    this.clear();
    const { curves } = this;
    if (!curves.length || document.activeElement !== this.plot || !this.plot.matches(":focus-visible")) return;
    if (this.point === null) return void (this.node.textContent = READOUT_KEYS);
    const trace = curves[this.curve % curves.length];
    const points = pointsOf(trace);
    const point = points[Math.min(this.point, points.length - 1)];
    if (trace.visible === true && trace.xaxis && !isBand(trace)) {
      this.panel.Plotly.Fx.hover(this.plot, [{ curveNumber: trace.index, pointNumber: point }], trace.xaxis + trace.yaxis);
    }
    const name = this.plot.data[trace.index].name || `curve ${(this.curve % curves.length) + 1}`;
    this.node.replaceChildren(...richText(`${name}${trace.visible === true ? "" : " (hidden)"}: ${this.values(trace, point)}`));
  }

  // A trace that words its own label may be drawn elsewhere than at its values.
  values(trace, point) {
    const label = this.plot.querySelector(".hovertext .nums")?.getAttribute("data-unformatted");
    if (label && (trace.hovertemplate || trace.hoverinfo === "text")) return label.replaceAll("<br>", ", ").replace(/<\/?[bi]>/g, "");
    const titles = this.axesOf(trace).map((axis, i) => this.plot.layout[axis?._name]?.title?.text ?? "xyz"[i]);
    const [x, y] = this.coordinates(trace, point).map(inDigits);
    const where = `${titles[0]} = ${x}, ${titles[1]}`;
    if (isBand(trace)) return `${where} from ${y} to ${inDigits(trace.y[trace.y.length - 1 - point])}`;
    const height = isGrid(trace) ? trace.z[point[0]][point[1]] : trace.z?.[point];
    return `${where} = ${y}${height === undefined ? "" : `, value = ${inDigits(height)}`}`;
  }
}
