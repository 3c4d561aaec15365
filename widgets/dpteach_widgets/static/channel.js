// The page's half of the conversation with the kernel; frame/exchange.py has the rules.
// One request is under way at a time, so a drag builds no queue. An idle page sends nothing.

const AFTER_A_MOVE = 2200; // ms of silence that count as a lost kernel
const OTHERWISE = 15000; // a notebook's other cells may still be running
const FIRST_PING = 700;

// If a widget's script takes more than two seconds to load, as it may on a busy page, anywidget
// drops all that the kernel sends it from then on. By now it has loaded, so pass that check by.
async function keepListening(model) {
  const widget = await model.widget_manager.get_model(model.get("_spec").id);
  const receive = Object.getPrototypeOf(Object.getPrototypeOf(widget))._handle_comm_msg;
  if (receive) widget.comm?.on_msg(receive.bind(widget));
}

class Channel {
  // `onUpdate` gets each update once. `onChange` follows whatever may change `busy` or `lost`.
  // `onWake` is called when the kernel has something to tell that this page did not ask for.
  constructor(model, onUpdate, onChange, onWake = () => {}) {
    Object.assign(this, { model, onUpdate, onChange, onWake });
    this.view = Math.random().toString(36).slice(2);
    this.commands = []; // not yet acknowledged
    this.numbered = this.transmitted = this.serial = 0;
    this.seen = {};
    this.waiting = null; // the request under way
    this.working = this.woken = this.lost = this.closed = false;
    this.listener = (reply, buffers) => (reply.wake ? this.wake() : this.receive(reply, buffers));
    model.on("msg:custom", this.listener);
    if (Notebook.of(model)) keepListening(model);
    (window.dpteachChannels ??= new Set()).add(this);
  }

  get busy() {
    return Boolean(this.commands.length || this.working || this.woken || this.onPlotly);
  }

  // Whether this update has taken every command so far into account.
  isCurrent(update) {
    return (update.after[this.view] ?? 0) >= this.numbered;
  }

  // A command replaces one of its type that has not left yet; their `values` are merged.
  send(command, patience = AFTER_A_MOVE) {
    const last = this.commands.at(-1);
    if (last?.number > this.transmitted && last.type === command.type && ["set", "step"].includes(last.type)) {
      command = { ...command, values: { ...this.commands.pop().values, ...command.values } };
    }
    this.commands.push({ ...command, number: ++this.numbered });
    this.ask();
    this.waiting.deadline = Math.min(this.waiting.deadline, performance.now() + patience);
    this.waiting.pingAt = Math.min(this.waiting.pingAt, performance.now() + FIRST_PING);
    this.onChange();
  }

  fetchPlotly(onPlotly) {
    this.onPlotly = onPlotly;
    this.ask();
  }

  // A request that is under way may have been answered too early to know, so another follows it.
  wake() {
    this.woken = true;
    this.onWake();
    this.ask();
    this.onChange();
  }

  ask() {
    if (this.waiting || !this.busy) return;
    [this.working, this.woken] = [this.working || this.woken, false];
    const files = [];
    const commands = this.commands.map((command) => (command.file ? { ...command, file: files.push(command.file) - 1 } : command));
    const now = performance.now();
    this.transmitted = this.numbered;
    this.waiting = { serial: ++this.serial, since: now, pingAt: now + FIRST_PING, deadline: now + OTHERWISE };
    this.timer = setInterval(() => this.watch(), 100);
    this.transmit({ commands, seen: { ...this.seen }, plotly: Boolean(this.onPlotly) }, files);
  }

  // A slow reply and a lost one look alike, so the request is not repeated at once. Replies keep
  // their order: if a later ping is answered first, it was lost. Pings grow rarer with time, or
  // they would keep an abandoned kernel from being culled.
  watch() {
    const now = performance.now();
    // While a dashboard is still arriving, its kernel is running the later cells.
    if (document.readyState === "loading") this.waiting.deadline = Math.max(this.waiting.deadline, now + AFTER_A_MOVE);
    if (now > this.waiting.deadline && !this.lost) {
      this.lost = true;
      this.onChange();
    }
    if (now < this.waiting.pingAt) return;
    this.waiting.pingAt = now + Math.max(FIRST_PING, (now - this.waiting.since) / 5);
    this.serial++;
    this.transmit({ ping: true });
  }

  transmit(request, files = []) {
    try {
      if (!this.closed) this.model.send({ ...request, view: this.view, serial: this.serial }, undefined, files);
    } catch {
      // Jupyter knows that the kernel is dead. The silence will say so.
    }
  }

  // Replies to other views of the same widget arrive too, and their updates hold here as well.
  receive(reply, buffers) {
    const mine = reply.view === this.view;
    if (mine && reply.serial >= this.waiting?.serial) {
      clearInterval(this.timer);
      [this.waiting, this.lost] = [null, false];
    }
    if (mine && "received" in reply) {
      this.commands = this.commands.filter((command) => command.number > reply.received);
      this.working = reply.busy;
    }
    if (mine && "plotly" in reply) {
      this.onPlotly?.(buffers[reply.plotly]);
      this.onPlotly = null;
    }
    const fresh = reply.updates.filter((update) => update.version > (this.seen[update.type] ?? 0) && (update.to ?? this.view) === this.view);
    for (const update of fresh) this.seen[update.type] = update.version;
    this.ask(); // the kernel can work while the updates are drawn
    for (const update of fresh) this.onUpdate("file" in update ? { ...update, file: buffers[update.file] } : update);
    this.onChange();
  }

  close() {
    this.closed = true;
    window.dpteachChannels.delete(this);
    clearInterval(this.timer);
    this.model.off("msg:custom", this.listener);
  }
}
