// What a lab or an exercise offers when its kernel does not answer.

const onDashboard = () => "voila" in document.body.dataset;
const inJupyter = () => !onDashboard() && document.querySelector(".jp-NotebookPanel") !== null;

function silence() {
  const waiting = "The kernel does not answer. If it is only busy, this will catch up by itself.";
  return onDashboard() || inJupyter() ? waiting : `${waiting} If it has ended, run the cells again.`;
}

// A dashboard gets a new kernel by loading again, which `reload` does. A notebook runs its cells
// down to this one: at once under `dpteach lab`, and in any other JupyterLab through its command
// linker, which may ask first. Other hosts cannot be asked for either.
function reconnectButton(reload, say) {
  if (onDashboard()) {
    return button("Reconnect", async () => {
      const sheet = document.querySelector("link[data-theme]")?.href; // any file of the server's
      const answer = await fetch(sheet, { method: "HEAD", cache: "no-store" }).catch(() => null);
      if (answer?.ok || !sheet) reload();
      else say("The server cannot be reached. Start it again or check the network, then press Reconnect. Your place is kept.");
    }, { class: "dp-primary", title: "Start a new kernel, and come back to this place" });
  }
  if (!inJupyter()) return element("span");
  const [command, args] = ["apputils:run-all-enabled", { commands: ["notebook:run-all-above", "notebook:run-cell"] }];
  const linked = window.jupyterapp ? {} : { "data-commandlinker-command": command, "data-commandlinker-args": JSON.stringify(args) };
  const title = "Run the cells down to this one, and come back to this place";
  return button("Reconnect", () => window.jupyterapp?.commands.execute(command, args), { class: "dp-primary", title, ...linked });
}
