// Links and exports.

function exportMenu(ask) {
  const item = (label, format) => button(label, () => (close(), ask(format)));
  const close = () => ((menu.open = false), menu.firstChild.focus({ preventScroll: true }));
  const leave = (target) => menu.contains(target) || (menu.open = false);
  const pressed = (event) => leave(event.target);
  const ontoggle = () => (menu.open ? addEventListener : removeEventListener)("pointerdown", pressed, true);
  const onkeydown = (event) => event.key === "Escape" && menu.open && close();
  const menu = element(
    "details",
    { class: "dp-menu", onfocusout: (event) => event.relatedTarget && leave(event.relatedTarget), onkeydown, ontoggle },
    element("summary", {}, "Export"),
    element(
      "div",
      {},
      item("Data as CSV", "csv"),
      item("Offline HTML page", "html"),
      item("Copy as Python", "py"),
      element("small", {}, "PNG and SVG are above each figure."),
    ),
  );
  return menu;
}

// The page's own address, so it holds under any base URL; but never its token. In Colab and in
// VS Code an output has an address of its own, which leads nowhere.
function offerLink(root, query) {
  if (!onDashboard() && !inJupyter()) return offerText(root, "Link to this lab: add this to the lesson's address on any dpteach server", `?${query}`);
  const theme = new URLSearchParams(location.search).get("theme");
  offerText(root, "Link to this lab", `${location.origin}${location.pathname}?${query}${theme ? `&theme=${encodeURIComponent(theme)}` : ""}`);
}

// Browsers may refuse the clipboard, so the text is shown as well.
async function offerText(root, heading, text, fileName) {
  const area = element("textarea", { readonly: true, rows: fileName ? 18 : 4, "aria-label": heading });
  area.value = text;
  const outcome = element("small", {}, "Press Ctrl+C or ⌘C to copy.");
  const save = fileName && button("Download", () => download(fileName, new Blob([text])));
  const dialog = element(
    "dialog",
    { onclose: () => dialog.remove() },
    element("strong", {}, heading),
    area,
    element("div", { class: "dp-row" }, outcome, save, button("Close", () => dialog.close())),
  );
  if (outgrowsScreen()) dialog.style.marginTop = `${Math.max(0, root.getBoundingClientRect().top) + 40}px`;
  root.append(dialog);
  dialog.showModal();
  area.select();
  try {
    await navigator.clipboard.writeText(text);
    outcome.textContent = "Copied to the clipboard.";
  } catch {
    // The text is selected, and the line above says what to press.
  }
}

function receiveFile(root, name, bytes) {
  if (name.endsWith(".py")) offerText(root, "Python script", new TextDecoder().decode(bytes), name);
  else download(name, new Blob([bytes]));
}
