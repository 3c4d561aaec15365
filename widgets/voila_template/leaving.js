// End the page's kernel when the page is left. Voilà would too, but only once its scripts have
// loaded, and on "beforeunload", which phones skip and which a download also sets off.
(() => {
  addEventListener("beforeunload", (event) => event.stopImmediatePropagation());
  addEventListener("pagehide", () => {
    if (!window.dpteachArrived) return; // the server is still running the cells, and sees to it
    const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
  });
})();
