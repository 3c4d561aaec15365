// Small helpers shared by the lab and the exercises.

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.dataset.lmSuppressShortcuts = ""; // or JupyterLab takes the arrow keys from whatever has the focus
  node.append(...children.filter((child) => child != null && child !== false));
  return node;
}

function button(label, onclick, attributes = {}) {
  return element("button", { type: "button", onclick, ...attributes }, label);
}

// Text with <sub> and <sup>, and no other markup.
function richText(text) {
  return text.split(/(<su[bp]>.*?<\/su[bp]>)/).map((part) => {
    const match = part.match(/^<(su[bp])>(.*)<\/su[bp]>$/);
    return match ? element(match[1], {}, match[2]) : part;
  });
}

function download(name, content) {
  const href = typeof content === "string" ? content : URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

const isDark = () => document.body.dataset.jpThemeLight === "false";
