// Light and dark without loading the page again. The choice is stored: see docs/links.md.
(() => {
  const KEY = "dpteach:theme";
  const named = (address) => new URL(address).searchParams.get("theme");

  function apply(theme) {
    if (theme !== "light" && theme !== "dark") return false;
    for (const sheet of document.querySelectorAll("link[data-theme]")) {
      const where = theme === "dark" ? "screen" : "all"; // paper is light
      sheet.media = sheet.dataset.theme === theme ? where : "not all";
    }
    document.body.classList.toggle("theme-dark", theme === "dark");
    document.body.classList.toggle("theme-light", theme === "light");
    document.body.dataset.jpThemeName = theme === "dark" ? "JupyterLab Dark" : "JupyterLab Light";
    document.body.dataset.jpThemeLight = theme === "light";
    return true;
  }

  function choose(theme) {
    if (!apply(theme)) return false;
    try {
      localStorage.setItem(KEY, JSON.stringify({ format: 1, theme }));
    } catch {
      // Storage is switched off, and the choice lasts for this page.
    }
    return true;
  }

  function remembered() {
    try {
      const record = JSON.parse(localStorage.getItem(KEY));
      return record.format === 1 ? record.theme : null;
    } catch {
      return null;
    }
  }

  // Until the reader chooses, the page follows the system, unless its server has made it dark.
  const system = matchMedia("(prefers-color-scheme: dark)");
  const served = document.body.dataset.jpThemeLight === "false" ? "dark" : "light";
  const follow = () => apply(named(location.href)) || apply(remembered()) || apply(system.matches ? "dark" : served);
  choose(named(location.href));
  follow();
  system.addEventListener("change", follow);

  addEventListener("click", (event) => {
    const link = event.target.closest?.(".dp-nav a[data-theme]");
    if (!link || !choose(link.dataset.theme)) return;
    event.preventDefault();
    event.stopPropagation();
    const address = new URL(location.href);
    address.searchParams.set("theme", link.dataset.theme);
    history.replaceState(history.state, "", address);
  }, true);
})();
