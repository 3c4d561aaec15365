// The light page's stand-in for Voilà's scripts: it joins our widgets to their kernel.
// They repeat a request that gets no answer (static/channel.js), so a message may be lost here.
window.dpteachPage = (() => {
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const unique = () => Math.random().toString(36).slice(2);
  const session = unique();
  const widgets = new Map(); // by id: a promise of its state, and who listens to it
  const modules = new Map(); // by their source, which the widgets of one kind share
  const styles = new Set();
  const drawn = [];
  let socket, outbox;
  let refusals = 0;

  // In Jupyter's protocol, a message is a count of offsets, the offsets, and the parts between them:
  // channel, header, parent's header, metadata, content and any files.
  function packed(header, content, files) {
    const texts = ["shell", JSON.stringify(header), "{}", "{}", JSON.stringify(content)];
    const parts = [...texts.map((text) => new TextEncoder().encode(text)), ...files];
    const offsets = [8 * (parts.length + 2)];
    for (const part of parts) offsets.push(offsets.at(-1) + part.byteLength);
    const message = new Uint8Array(offsets.at(-1));
    [offsets.length, ...offsets].forEach((number, i) => new DataView(message.buffer).setBigUint64(8 * i, BigInt(number), true));
    parts.forEach((part, i) => message.set(new Uint8Array(part.buffer ?? part, part.byteOffset ?? 0, part.byteLength), offsets[i]));
    return message;
  }

  function unpacked(data) {
    const number = (i) => Number(new DataView(data).getBigUint64(8 * i, true));
    const [, header, , , content, ...files] = Array.from({ length: number(0) - 1 }, (_, i) => data.slice(number(i + 1), number(i + 2)));
    return [...[header, content].map((part) => JSON.parse(new TextDecoder().decode(part))), files];
  }

  function receive({ data }) {
    const [header, content, files] = unpacked(data);
    const widget = header.msg_type === "comm_msg" && widgets.get(content.comm_id);
    if (!widget) return;
    if (content.data.method === "custom") for (const listener of widget.listeners) listener(content.data.content, files);
    else if (content.data.state?._model_name) widget.resolve(content.data.state);
  }

  function connect() {
    const address = new URL(`${baseUrl}api/kernels/${kernelId}/channels?session_id=${session}`, location.href);
    address.protocol = address.protocol.replace("http", "ws");
    [socket, outbox] = [new WebSocket(address, "v1.kernel.websocket.jupyter.org"), []];
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      refusals = -Infinity;
      for (const message of outbox.splice(0)) socket.send(message);
    };
    socket.onmessage = receive;
    socket.onclose = () => {
      if (++refusals === 2) askForFullPage(); // it has never opened: Voilà's scripts know other ways
      setTimeout(() => widgets.forEach((widget, id) => widget.known || askForState(id)), 2000);
    };
  }

  function send(id, data, files = []) {
    if (socket.readyState > WebSocket.OPEN) connect();
    const header = { msg_id: unique(), msg_type: "comm_msg", session, username: "", version: "5.3", date: new Date().toISOString() };
    const message = packed(header, { comm_id: id, data }, files);
    if (socket.readyState === WebSocket.OPEN) socket.send(message);
    else outbox.push(message);
  }

  const askForState = (id) => send(id, { method: "request_state" });

  function widgetOf(id) {
    if (!widgets.has(id)) {
      const widget = { listeners: new Set() };
      widget.state = new Promise((resolve) => (widget.resolve = resolve)).finally(() => (widget.known = true));
      widgets.set(id, widget);
      askForState(id);
    }
    return widgets.get(id);
  }

  async function render(id, el) {
    const { listeners, state: arriving } = widgetOf(id);
    const state = await arriving;
    if (state._spec?.id !== id) return askForFullPage();
    if (!styles.has(state._css)) document.head.append(Object.assign(document.createElement("style"), { textContent: state._css }));
    styles.add(state._css);
    if (!modules.has(state._esm)) modules.set(state._esm, import(URL.createObjectURL(new Blob([state._esm], { type: "text/javascript" }))));
    const model = {
      get: (name) => state[name],
      on: (_, listener) => listeners.add(listener),
      off: (_, listener) => listeners.delete(listener),
      send: (content, _, files) => send(id, { method: "custom", content }, files),
    };
    (await modules.get(state._esm)).default.render({ model, el });
  }

  function show(id, el) {
    drawn.push(render(id, el).catch((error) => (el.textContent = `This cannot be loaded: ${error.message}. Reload the page.`)));
  }

  function askForFullPage() {
    const address = new URL(location.href);
    address.searchParams.set("page", "full");
    location.replace(address);
  }

  // The widgets have pushed down whatever heading the address names, unless the reader has left it.
  async function arrive() {
    window.dpteachArrived = true;
    document.querySelector(".dp-arriving").remove();
    await Promise.all(drawn);
    if (!moved) document.querySelector(":target")?.scrollIntoView();
  }

  window.voila_heartbeat = () => {}; // Voilà writes a call to it every ten seconds that a cell takes

  let moved = false;
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, () => (moved = true), { once: true, passive: true });
  connect();
  return { show, arrive, askForFullPage };
})();
