// Small helpers shared by the lab and the exercises.

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.filter((child) => child != null && child !== false && child !== ""));
  return node;
}

// JupyterLab would take the arrow keys and plain letters from whatever has the focus. It must still
// get Ctrl+S and its like, except those that edit text. This runs before its own listener.
window.dpteachKeys ??= (event) => {
  if (!event.target.closest?.(".dp")) return;
  const editing = event.target.matches('textarea, input[type="text"]') && event.key?.toLowerCase() !== "s";
  event.target.toggleAttribute("data-lm-suppress-shortcuts", !(event.ctrlKey || event.metaKey) || editing);
};
addEventListener("keydown", window.dpteachKeys, true);

// JupyterLab also cancels Enter in any box inside a cell, unless it never hears of it.
window.dpteachTyping ??= (event) => event.target.closest?.(".dp") && event.stopPropagation();
addEventListener("beforeinput", window.dpteachTyping, true);

// Calls back once, when the node first comes near the window. Returns a way to stop watching.
function whenInView(node, callback) {
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    callback();
  }, { rootMargin: "300px" });
  observer.observe(node);
  return () => observer.disconnect();
}

function button(label, onclick, attributes = {}) {
  return element("button", { type: "button", onclick, ...attributes }, label);
}

// Safari shows a hidden option, so it must be disabled as well.
const listHeading = (text) => element("option", { value: "", hidden: true, disabled: true, selected: true }, text);

// A list whose entries do something. The keys only browse it, until Enter is pressed.
class ActionList {
  constructor(heading, entries, act, attributes) {
    let browsing = false;
    const choose = () => act((this.chosen = this.node.value));
    const options = entries.map(([value, text]) => element("option", { value }, text));
    this.chosen = "";
    this.node = element("select", { hidden: !entries.length, ...attributes }, listHeading(heading), ...options);
    this.node.addEventListener("change", () => browsing || choose());
    this.node.addEventListener("blur", () => this.show(this.chosen));
    for (const type of ["keyup", "blur", "pointerdown"]) this.node.addEventListener(type, () => (browsing = false));
    this.node.addEventListener("keydown", (event) => {
      browsing = !["Enter", " "].includes(event.key) && !event.altKey; // those open the list
      if (event.key === "Escape") this.show(this.chosen);
      if (event.key !== "Enter" || this.node.value === this.chosen) return;
      event.preventDefault();
      choose();
    });
  }

  show(value) {
    this.node.value = this.chosen = value;
  }
}

// Text with <sub> and <sup>, and no other markup.
function richText(text) {
  return text.split(/(<su[bp]>.*?<\/su[bp]>)/).map((part) => {
    const match = part.match(/^<(su[bp])>(.*)<\/su[bp]>$/);
    return match ? element(match[1], {}, match[2]) : part;
  });
}

const plainText = (text) => text.replace(/<\/?su[bp]>/g, "");

function download(name, content) {
  const href = typeof content === "string" ? content : URL.createObjectURL(content);
  const anchor = document.body.appendChild(element("a", { href, download: name })); // VS Code hears of no other
  anchor.click();
  anchor.remove();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// In VS Code, all outputs share one window that is as tall as the notebook.
const outgrowsScreen = () => window !== top && innerHeight > screen.height;

const isDark = () => document.body.dataset.jpThemeLight === "false";
