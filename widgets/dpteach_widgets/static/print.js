// A handout, from a dashboard or a site: every lab is drawn, derivations are unfolded, and figures
// shrink to the paper. print.css leaves out the reader's answers.

const PATIENCE_FOR_HANDOUT = 60000; // ms

// `start` makes a widget draw itself though it is out of sight. Returns a way to withdraw it.
function includeInHandout(start, isReady) {
  if (!onDashboard()) return () => {};
  const widgets = (window.dpteachHandout ??= prepareHandout());
  const widget = { start, isReady };
  widgets.add(widget);
  return () => widgets.delete(widget);
}

function prepareHandout() {
  const widgets = new Set();
  const startAll = () => widgets.forEach((widget) => widget.isReady() || widget.start());
  const allReady = () => [...widgets].every((widget) => widget.isReady());
  let unfolded = [];
  let waiting = false;

  // Only this way of printing can be made to wait. By any other, a lab that is not yet drawn is printed in words.
  addEventListener("keydown", async (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || allReady()) return;
    event.preventDefault();
    if (waiting) return;
    waiting = true;
    const note = document.body.appendChild(element("p", { class: "dp-preparing", role: "alert" }, "Drawing every figure before printing…"));
    startAll();
    for (const end = performance.now() + PATIENCE_FOR_HANDOUT; !allReady() && performance.now() < end; ) await new Promise((resolve) => setTimeout(resolve, 100));
    note.remove();
    waiting = false;
    print();
  });
  addEventListener("beforeprint", () => {
    startAll();
    unfolded = [...document.querySelectorAll(".jp-RenderedMarkdown details:not([open])")];
    for (const fold of unfolded) fold.open = true;
    // There is no time to draw them again.
    for (const drawing of document.querySelectorAll(".main-svg")) {
      const [width, height] = ["width", "height"].map((name) => drawing.getAttribute(name));
      drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
      drawing.parentNode.style.setProperty("--shape", `${width} / ${height}`);
    }
  });
  addEventListener("afterprint", () => {
    for (const fold of unfolded) fold.open = false;
    for (const drawing of document.querySelectorAll(".main-svg")) drawing.removeAttribute("viewBox");
  });
  return widgets;
}

// What is printed in place of figures that have not been drawn.
function undrawnNote(reason) {
  return element("div", { class: "dp-undrawn" }, element("p", {}, reason || "These figures were not yet drawn. Print again with Ctrl+P or ⌘P, which waits for them."));
}
