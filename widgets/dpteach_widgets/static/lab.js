// A lab's page: it sends what the user does to the kernel, and shows what comes back.

const SILENCE = "The kernel has not answered. It may be busy; if it was shut down, reload the page or run the cell again.";
const BADGES = { error: "old result", failed: "failed", stopped: "unfinished" };

function render({ model, el }) {
  const spec = model.get("_spec");
  let request = Math.floor(Math.random() * 1e9); // other views of this lab count separately
  let asked = request; // the last request that changes what is shown
  let inFlight = false; // one request at a time, so that a drag never builds a queue
  let queued = null;
  let refusal = null;
  let patience, watchdog;

  function send(message, buffers) {
    model.send({ ...message, request: ++request }, undefined, buffers);
    clearTimeout(watchdog);
    watchdog = setTimeout(() => setStatus({ state: "error", text: SILENCE }), 20000);
  }

  function ask(message) {
    root.setAttribute("aria-busy", "true");
    refusal = null;
    if (inFlight) {
      if (queued && queued.type !== message.type) send(queued);
      queued = { ...message, values: { ...queued?.values, ...message.values } };
      return;
    }
    inFlight = true;
    patience = setTimeout(answered, 400);
    send(message);
    asked = request;
  }

  function answered() {
    clearTimeout(patience);
    const next = queued;
    [inFlight, queued] = [false, null];
    if (next) ask(next);
  }

  const answers = (message) => message.request >= asked || message.request < asked - 1e4;
  const isCurrent = (message) => !queued && answers(message);

  function setStatus({ state, text, progress }, outdated = false) {
    root.dataset.state = state;
    panels.node.dataset.badge = BADGES[state] ?? "";
    statusText.textContent = text;
    statusText.classList.toggle("dp-verbatim", text.includes("\n"));
    stop.hidden = state !== "running";
    start.hidden = !(state === "stopped" || (spec.manual && state !== "running"));
    bar.hidden = state !== "running";
    if (progress == null) bar.removeAttribute("value");
    else bar.value = progress;
    root.setAttribute("aria-busy", state === "running" || inFlight || outdated);
  }

  function change(message) {
    transport.play(false);
    notices.replaceChildren();
    if (message.type !== "preset" || !message.name) presets.value = "";
    ask(message);
  }

  function run() {
    setStatus({ state: "running", text: "Starting…" });
    ask({ type: "start", again: true });
  }

  function present(on) {
    root.classList.toggle("dp-present", on);
    presentButton.setAttribute("aria-pressed", on);
    root.popover = on ? "manual" : null; // the top layer, which no notebook panel can clip
    if (on) root.showPopover();
    presentButton.focus({ preventScroll: true });
  }

  const panels = new Panels(model, spec);
  const transport = new Transport(spec.step, (index) => ask({ type: "step", index }));
  const controls = new Controls({
    change: (name, value) => change({ type: "set", values: { [name]: value } }),
    upload(name, file) {
      refusal = null;
      root.setAttribute("aria-busy", "true");
      send({ type: "upload", name }, [file]);
    },
    refuse: (text) => setStatus({ state: "error", text }),
  });
  const presets = element(
    "select",
    { "aria-label": "Preset", hidden: !spec.presets.length, onchange: () => change({ type: "preset", name: presets.value }) },
    element("option", { value: "", hidden: true }, "Presets"),
    ...spec.presets.map((name) => element("option", { value: name }, name)),
  );
  const presenting = () => root.classList.contains("dp-present");
  const pin = button("Pin", () => ask({ type: "pin" }), { title: "Keep this run as a dotted baseline", hidden: !spec.settings });
  const presentButton = button("Present", () => present(!presenting()), { title: "The lab alone, in large type. Esc leaves." });
  const start = button("Run", run, { class: "dp-primary", hidden: true });
  const stop = button("Stop", () => send({ type: "stop" }), { hidden: true });
  const bar = element("progress", { max: 1, hidden: true, "aria-label": "Progress" });
  const statusText = element("span", { role: "status" });
  const notices = element("div", { class: "dp-notices", role: "alert" });
  const root = element(
    "section",
    { class: "dp dp-lab", "data-lab": spec.name, "data-bare": !spec.settings, "aria-label": spec.title },
    element(
      "header",
      {},
      element("strong", {}, spec.title),
      presets,
      button("Reset", () => change({ type: "preset" }), { hidden: !spec.settings }),
      pin,
      button("Link", () => send({ type: "link", present: presenting() }), { title: "A link that opens the lab as it is now" }),
      exportMenu((format) => send({ type: "export", format })),
      presentButton,
    ),
    notices,
    element("div", { class: "dp-main" }, controls.node, panels.node),
    element("footer", {}, transport.node, element("div", { class: "dp-status" }, statusText, bar, start, stop)),
  );
  root.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && presenting() && !root.querySelector("dialog")) present(false);
  });

  const handlers = {
    settings(message) {
      controls.update(message, isCurrent(message));
      pin.setAttribute("aria-pressed", message.pinned);
      if (message.notices) notices.replaceChildren(...message.notices.map((text) => element("p", {}, text)));
      if (!message.linked) return;
      if (message.present) present(true);
      else root.scrollIntoView({ block: "center" });
    },
    status(message) {
      if (message.status.state === "error") {
        refusal = message;
        transport.play(false);
        answered();
      }
      setStatus(message.status);
    },
    frame(message) {
      if (answers(message)) answered(); // the kernel can solve while this is painted
      panels.show(message.panels, () => {
        if (isCurrent(message)) transport.painted(message.index, message.last);
        setStatus(refusal?.request >= message.request ? refusal.status : message.status, !isCurrent(message));
        root.dataset.frames = Number(root.dataset.frames ?? 0) + 1;
      });
    },
    link: (message) => offerText(root, "Link to this lab", linkTo(message.query)),
    file: (message, buffers) => receiveFile(root, message.name, buffers[0]),
  };
  function receive(message, buffers) {
    clearTimeout(watchdog);
    handlers[message.type]?.(message, buffers);
  }
  model.on("msg:custom", receive);

  el.append(root);
  if (spec.manual) setStatus({ state: "waiting", text: "Press Run to compute this now." });
  else setStatus({ state: "running", text: "Starting…" });
  // JupyterLab rewrites the address as it starts, so the link is read from the original one.
  const opened = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
  send({ type: "open", query: new URL(opened).search });
  loadPlotly(model);

  const visible = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    visible.disconnect();
    if (!spec.manual) send({ type: "start" });
  }, { rootMargin: "300px" });
  visible.observe(root);

  return () => {
    model.off("msg:custom", receive);
    clearTimeout(watchdog);
    transport.play(false);
    visible.disconnect();
    panels.close();
  };
}

export default { render };
