// Figures outside a lab.

function render({ model, el }) {
  const spec = model.get("_spec");
  const channel = new Channel(model, () => {}, () => snapshot.cover(!channel.lost || root.dataset.frames));
  const snapshot = new Snapshot(model, true);
  const panels = new Panels(() => loadPlotly(channel), spec, () => snapshot.keepSoon(() => tablesOf(panels), () => picture(panels)));
  const failure = element("p", { role: "alert", hidden: true });
  const root = element("div", { class: "dp dp-figure" }, panels.node, failure, undrawnNote());

  const [first] = spec.contents.map((content) => JSON.parse(content.figure ?? "{}").layout);
  const rows = Math.ceil(spec.panels / 2);
  panels.node.style.height = `${rows > 1 ? 300 * rows : (first?.height ?? 380) + (isPage(first) ? 4 : 30)}px`;
  root.classList.toggle("dp-wide", spec.panels > 1 || isPage(first) || Boolean(first?.xaxis2));
  if (root.classList.contains("dp-wide")) root.tabIndex = 0; // it scrolls on a phone

  el.append(root, snapshot.node);
  snapshot.begin([element("p", {}, "A figure, not yet drawn.")]);
  const stopWatching = whenInView(root, show);
  const leaveHandout = includeInHandout(show, () => Boolean(root.dataset.frames) || channel.lost);
  if (snapshot.notebook || spec.recorded) show(); // for its picture, or for the printer

  function show() {
    stopWatching();
    panels.show(spec.contents, (error) => {
      Object.assign(failure, { hidden: !error, textContent: error ? `The figure cannot be drawn: ${error.message}.` : "" });
      root.dataset.frames = 1;
    });
  }

  return () => {
    channel.close();
    stopWatching();
    leaveHandout();
    snapshot.cancel();
    panels.close();
  };
}

export default { render };
