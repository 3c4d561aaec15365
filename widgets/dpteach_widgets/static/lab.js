// A lab's page: it sends what the user does to the kernel, and shows what comes back.

function render({ model, el }) {
  const spec = model.get("_spec");
  const channel = new Channel(model, (update) => handlers[update.type](update), refresh, overruled);
  const snapshot = new Snapshot(model, true);
  const place = new Place(spec, snapshot.notebook);

  function refresh() {
    const waiting = channel.busy || panels.painting;
    if (!waiting) status.expectNothing();
    const { state, badge } = status.show(channel.lost, controls.unconfirmed);
    root.dataset.state = state;
    panels.node.dataset.badge = root.dataset.frames ? badge : "";
    pin.setAttribute("aria-pressed", place.pinned);
    offer.hidden = !place.offered;
    root.setAttribute("aria-busy", !channel.lost && (waiting || state === "running"));
    snapshot.cover(!channel.lost || root.dataset.frames);
    if (channel.lost || waiting || state === "running" || state === "typing") snapshot.cancel();
    else snapshot.keepSoon(() => account(badge), () => picture(panels));
  }

  // What a saved notebook says beside the picture.
  function account(badge) {
    const outcome = spec.manual && !root.dataset.frames ? "Not computed." : status.text.textContent;
    const line = (...content) => element("p", {}, ...content);
    return [
      line(element("strong", {}, spec.title), " · as last seen; run the cell to use it"),
      summary.textContent && line(summary.textContent),
      line(`${MARKS[root.dataset.state] ?? "●"} ${outcome}`, badge === "old result" && " · The figures belong to earlier settings."),
      pinNote.textContent && line(`${pinNote.textContent}. It is drawn in pale, wide lines.`),
      ...experiments.account(),
      ...tablesOf(panels),
    ];
  }

  // Python has changed a setting.
  function overruled() {
    transport.play(false);
    presets.show("");
    restored.hidden = true;
    status.expectUpdate();
  }

  function move(command) {
    place.anticipate(command);
    restored.hidden = true;
    status.expectUpdate();
    channel.send(command);
  }

  function change(command) {
    transport.play(false);
    notices.replaceChildren();
    presets.show(command.type === "preset" ? (command.name ?? "") : "");
    if (command.type === "preset" || (command.type === "experiment" && command.name)) panels.restoreViews();
    move(command);
  }

  function run() {
    status.set({ state: "running", text: "Starting…" });
    channel.send({ type: "start", again: true });
  }

  const panels = new Panels(() => loadPlotly(channel), spec, refresh);
  const presentation = new Presentation(() => place.leavePresentation());
  const transport = new Transport(spec.step, (index) => move({ type: "step", index }));
  const status = new StatusLine(spec, { run, stop: () => channel.send({ type: "stop" }), reload: () => place.reload(presentation.on) }, refresh);
  const set = (name, value) => change({ type: "set", values: { [name]: value } });
  const tables = new OwnTables(model.widget_manager, set);
  const controls = new Controls({
    change: (name, value) => (tables.expect(name), set(name, value)),
    upload: (name, content) => (tables.expect(name), change({ type: "upload", name, ...content })),
    answer: (name, question, given) => (tables.expect(name), change({ type: "answer", name, question, given })),
    discard: (name) => change({ type: "discard", name }),
    refresh,
  });
  const presets = new ActionList("Presets", spec.presets.map(([name, , label]) => [name, label]), (name) => change({ type: "preset", name }), { "aria-label": "Preset" });
  const experiments = new ExperimentCard(spec, {
    open: (name) => change({ type: "experiment", name }),
    predict: (option) => change({ type: "predict", option }),
    reveal: () => presentation.on || root.scrollIntoView({ block: root.offsetHeight < innerHeight ? "nearest" : "start" }),
  });
  const restored = element("small", { hidden: !place.remembered, title: "Reset gives the defaults." }, "As you left it");
  const offer = button("Use this browser's settings", () => change({ type: "open", link: place.offered }), {
    class: "dp-offer",
    title: "This browser remembers settings for this lab. They are not in this notebook until you press this.",
  });
  const pin = button("Pin", () => move({ type: "pin", on: !place.pinned }), { title: "Keep this run on screen, in pale and wide lines", hidden: !spec.settings });
  const pinNote = element("p", { class: "dp-pin-note" });
  const summary = element("p", { class: "dp-summary" }); // for the printer, in place of the controls
  const notices = element("div", { class: "dp-notices", role: "alert" });
  const root = element(
    "section",
    { class: "dp dp-lab", "data-lab": spec.name, "data-bare": !spec.settings, "aria-label": spec.title },
    element(
      "header",
      {},
      element("strong", {}, spec.title),
      restored,
      offer,
      experiments.menu.node,
      presets.node,
      button("Reset", () => change({ type: "preset" }), { hidden: !spec.settings }),
      pin,
      button("Link", () => offerLink(root, place.toShare(presentation.on)), { title: "A link that opens the lab as it is now" }),
      exportMenu((format) => channel.send({ type: "export", format })),
      presentation.button,
    ),
    summary,
    undrawnNote(spec.manual && "This table is computed when its Run button is pressed."),
    notices,
    experiments.node,
    element("div", { class: "dp-main" }, controls.node, panels.node),
    element("div", { class: "dp-context" }, tables.node, pinNote),
    element("footer", {}, transport.node, status.node),
  );

  let toGoTo = Boolean(place.link);
  const handlers = {
    settings(update) {
      if (!update.after[channel.view]) return; // from before this page said where it stands
      controls.update(update, channel.isCurrent(update));
      if (channel.isCurrent(update)) {
        place.take(update.link);
        summary.textContent = update.summary;
        tables.show(update);
        experiments.show(update.experiment);
        controls.highlight(experiments.isUnderWay && update.experiment);
      }
      if (toGoTo && place.present) presentation.show(true);
      else if (toGoTo) root.scrollIntoView({ block: "center" });
      toGoTo = false;
    },
    status(update) {
      if (update.status.state === "error") transport.play(false);
      status.set(update.status, update.version);
      if (!channel.isCurrent(update)) status.expectUpdate();
    },
    frame(update) {
      if (channel.isCurrent(update)) place.take(update.link);
      panels.show(update.panels, (error) => {
        place.shown = new URLSearchParams(update.link);
        pinNote.textContent = panels.pinNote = update.pin;
        status.set(error ? { state: "error", text: `The figures cannot be drawn: ${error.message}.`, old: true } : update.status, update.version);
        if (channel.isCurrent(update)) transport.painted(update.index, update.last);
        else status.expectUpdate();
        root.dataset.frames = Number(root.dataset.frames ?? 0) + 1;
      });
    },
    notices: (update) => notices.replaceChildren(...update.notices.map((text) => element("p", {}, text))),
    file: (update) => receiveFile(root, update.name, update.file),
  };

  el.append(root, snapshot.node);
  snapshot.begin([element("p", {}, element("strong", {}, spec.title), " · not yet solved")]);
  channel.send({ type: "open", link: place.link, remembered: place.remembered }, OTHERWISE);
  loadPlotly(channel).catch(() => {}); // the first frame will say what went wrong
  const stopWatching = whenInView(root, start);
  const leaveHandout = includeInHandout(start, () => spec.manual || channel.lost || (root.dataset.state !== "running" && root.getAttribute("aria-busy") === "false"));

  function start() {
    clearInterval(patience);
    stopWatching();
    if (!spec.manual) channel.send({ type: "start" }, OTHERWISE);
  }

  // A notebook should hold a picture of every lab, and a site be ready to print, so those out of sight take their turns too.
  const isWorking = () => [...window.dpteachChannels].some((other) => other.busy && !other.lost);
  const patience = (snapshot.notebook || spec.recorded) && setInterval(() => isWorking() || start(), spec.recorded ? 200 : 1500);

  return () => {
    channel.close();
    status.expectNothing();
    transport.play(false);
    stopWatching();
    leaveHandout();
    clearInterval(patience);
    snapshot.cancel();
    panels.close();
    presentation.close();
    tables.close();
    experiments.close();
  };
}

export default { render };
