// Step, play and scrub through a run. Play asks for a step only once the last one is painted.

const ICONS = {
  back: "M3 3h2v10H3zM13 3v10L6 8z",
  forward: "M11 3h2v10h-2zM3 3v10l7-5z",
  play: "M4 2.5v11L13.500 8z",
  pause: "M4 3h3v10H4zM9 3h3v10H9z",
};

function icon(name) {
  const holder = element("span", { "aria-hidden": "true" });
  holder.innerHTML = `<svg viewBox="0 0 16 16"><path d="${ICONS[name]}"/></svg>`;
  return holder;
}

class Transport {
  constructor(stepName, goTo) {
    Object.assign(this, { goTo, playing: false });
    const named = (label) => ({ "aria-label": label, title: label });
    this.scrubber = element("input", { type: "range", min: 0, max: 0, ...named(stepName) });
    this.scrubber.addEventListener("input", () => this.jump(0));
    this.toggle = button(icon("play"), () => this.play(!this.playing), named("Play"));
    this.node = element(
      "div",
      { class: "dp-transport" },
      button(icon("back"), () => this.jump(-1), named("Step back")),
      this.toggle,
      button(icon("forward"), () => this.jump(1), named("Step forward")),
      this.scrubber,
    );
  }

  jump(by) {
    this.play(false);
    const wraps = by > 0 && this.scrubber.value === this.scrubber.max;
    this.scrubber.value = wraps ? 0 : Number(this.scrubber.value) + by;
    this.goTo(Number(this.scrubber.value));
  }

  play(on) {
    clearTimeout(this.timer);
    this.playing = on;
    this.toggle.replaceChildren(icon(on ? "pause" : "play"));
    this.toggle.setAttribute("aria-pressed", on);
    if (on) this.goTo(this.scrubber.value === this.scrubber.max ? 0 : Number(this.scrubber.value) + 1);
  }

  painted(index, last) {
    this.node.classList.toggle("dp-single", last === 0);
    this.scrubber.max = last;
    this.scrubber.value = index;
    if (!this.playing) return;
    if (index >= last) return this.play(false);
    // Linger on the first steps, where most happens, and hurry through a long tail.
    const stride = Math.max(1, Math.floor(index / 20));
    const pause = last <= 15 ? 800 : Math.max(20, 400 - 25 * index);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.goTo(Math.min(last, index + stride)), pause);
  }
}
