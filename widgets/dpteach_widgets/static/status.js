// A lab's status line. It never vouches for curves that belong to other settings.

const BADGES = { failed: "failed", stopped: "unfinished" };
const MARKS = { converged: "✓", caveat: "▲", failed: "✕", error: "✕" };
const OVERDUE = 500; // ms after a move, beyond which the curves on screen are marked as old

class StatusLine {
  constructor(spec, { run, stop, reload }, onChange) {
    Object.assign(this, { manual: spec.manual, onChange, version: 0, overdue: false });
    // A bar without a value is animated, which would keep the page painting for labs that wait out of sight.
    this.status = spec.manual ? { state: "waiting", text: "Press Run to compute this now." } : { state: "running", text: "Starting…", progress: 0 };
    // On a phone, a long text scrolls.
    this.text = element("span", { role: "status", tabindex: 0 });
    this.bar = element("progress", { max: 1, "aria-label": "Progress" });
    this.start = button("Run", run, { class: "dp-primary" });
    this.stop = button("Stop", stop);
    this.reconnect = reconnectButton(reload, (text) => ((this.unreachable = text), onChange()));
    this.node = element("div", { class: "dp-status" }, this.text, this.bar, this.start, this.stop, this.reconnect);
  }

  // A frame's status comes once it is painted, by when a later one may have arrived.
  set(status, version = this.version) {
    if (version < this.version) return;
    Object.assign(this, { status, version });
    this.expectNothing();
  }

  expectUpdate() {
    this.timer ??= setTimeout(() => ((this.overdue = true), this.onChange()), OVERDUE);
  }

  expectNothing() {
    clearTimeout(this.timer);
    [this.timer, this.overdue] = [null, false];
  }

  // Returns the state, and the badge that the figures should wear.
  show(lost, typing) {
    if (!lost) this.unreachable = null;
    let status = this.status;
    if (lost) status = { state: "lost", text: this.unreachable ?? silence(), old: true };
    else if (typing) status = { state: "typing", text: "Press Enter to use the number that you have typed.", old: true };
    else if (this.overdue) status = { ...(status.state === "running" ? status : { state: "running", text: "Solving…" }), old: true };
    const { state, text, progress, old } = status;
    if (this.text.textContent !== text) this.text.textContent = text;
    this.text.classList.toggle("dp-verbatim", text.includes("\n"));
    this.stop.hidden = this.bar.hidden = state !== "running";
    this.start.hidden = !(state === "stopped" || (this.manual && state !== "running" && !lost));
    this.reconnect.hidden = !lost;
    if (progress == null) this.bar.removeAttribute("value");
    else this.bar.value = progress;
    return { state, badge: old ? "old result" : (BADGES[state] ?? "") };
  }
}
