// What a widget takes for its model and kernel on a site. It keeps the rules of frame/exchange.py.

const LONGEST_WAIT = 100; // ms

async function fetched(name) {
  const reply = await fetch(`${name}.bin`);
  if (!reply.ok) throw new Error(`the server answered ${reply.status}`);
  return reply.arrayBuffer();
}

const files = new Map();

// A file of site/packing.py. One that failed is tried again.
function unpacked(name) {
  const unpack = (bytes) => new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  if (!files.has(name)) files.set(name, fetched(name).then(unpack).catch((error) => (files.delete(name), Promise.reject(error))));
  return files.get(name);
}

async function frameOf(name, index) {
  const { frames, arrays } = await unpacked(name);
  const whole = (figure) => JSON.stringify(figure, (key, value) => (key === "bdata" ? arrays[value] : value));
  return { ...frames[index], panels: frames[index].panels.map((panel) => (panel.figure ? { ...panel, figure: whole(panel.figure) } : panel)) };
}

// A subclass handles each command by its method `on_TYPE`, and may then have `work` to do.
class StandIn {
  constructor(spec) {
    Object.assign(this, { spec, listeners: new Set(), updates: {}, version: 0, received: 0, after: {}, jobs: new Set(), turn: Promise.resolve() });
  }

  get() {
    return this.spec;
  }

  on(_, listener) {
    this.listeners.add(listener);
  }

  off(_, listener) {
    this.listeners.delete(listener);
  }

  publish(type, content) {
    this.updates[type] = { ...content, type, version: ++this.version, after: this.after };
  }

  // The widget is told that we are busy until this has ended.
  meanwhile(job) {
    this.jobs.add(job);
    job.catch((error) => this.failed(error)).finally(() => this.jobs.delete(job));
  }

  failed(error) {
    this.publish("status", { status: { state: "error", text: `The recording cannot be loaded: ${error.message}. Try again, or reload the page.`, old: true } });
  }

  async prepare() {}

  async send({ view, serial, ping, commands, seen, plotly }) {
    if (ping) return; // no request is ever lost here
    for (const command of commands.filter(({ number }) => number > this.received)) {
      this.received = command.number;
      const handle = async () => {
        this.after = { [view]: command.number };
        await this.prepare(command);
        this[`on_${command.type}`](command);
      };
      this.meanwhile((this.turn = this.turn.then(handle, handle)));
    }
    // Without its bytes, the page says that plotly.js could not be loaded.
    if (plotly) this.plotly ??= fetched("assets/plotly").catch(() => new ArrayBuffer(0)).then((bytes) => (this.arrived = bytes));
    const settled = async () => {
      while (this.jobs.size) await Promise.allSettled(this.jobs);
      if (plotly && !commands.length) await this.plotly;
    };
    await Promise.race([settled(), new Promise((resolve) => setTimeout(resolve, LONGEST_WAIT))]);
    const updates = Object.values(this.updates).filter(({ type, version }) => version > (seen[type] ?? 0)).sort((a, b) => a.version - b.version);
    const buffers = [];
    const reply = { view, serial, received: this.received, busy: this.jobs.size > 0 };
    reply.updates = updates.map((each) => ("file" in each ? { ...each, file: buffers.push(each.file) - 1 } : each));
    if (plotly && this.arrived) {
      reply.plotly = buffers.push(this.arrived) - 1;
      this.plotly = this.arrived = null;
    }
    for (const listener of this.listeners) listener(reply, buffers);
  }
}
