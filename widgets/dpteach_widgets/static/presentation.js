// The lab alone, in large type. While it lasts, the page behind it takes neither focus nor keys.

const TAB_STOPS = 'a[href], button, input, select, summary, textarea, [tabindex="0"]';

class Presentation {
  constructor(onLeave) {
    Object.assign(this, { onLeave, on: false, silenced: [], listener: (event) => this.key(event) });
    this.button = button("Present", () => this.show(!this.on), { title: "The lab alone, in large type. Esc leaves." });
  }

  get root() {
    return this.button.closest(".dp-lab");
  }

  show(on) {
    const { root } = this;
    this.close();
    this.on = on;
    const oversized = on && outgrowsScreen();
    root.style.top = oversized ? `${Math.max(0, root.getBoundingClientRect().top)}px` : "";
    root.style.height = oversized ? `${0.8 * screen.availHeight}px` : "";
    root.classList.toggle("dp-present", on);
    this.button.setAttribute("aria-pressed", on);
    root.popover = on ? "manual" : null; // the top layer, which no notebook panel can clip
    if (on) this.open();
    else this.onLeave();
    this.button.focus({ preventScroll: true });
  }

  open() {
    this.root.showPopover();
    addEventListener("keydown", this.listener, true);
    for (let node = this.root; node !== document.body && node.parentElement; node = node.parentElement) {
      this.silenced.push(...[...node.parentElement.children].filter((other) => other !== node && !other.inert));
    }
    for (const node of this.silenced) node.inert = true;
  }

  close() {
    removeEventListener("keydown", this.listener, true);
    for (const node of this.silenced.splice(0)) node.inert = false;
  }

  key(event) {
    if (this.root.querySelector("dialog")) return;
    if (event.key === "Escape" && !this.root.querySelector(".dp-menu[open]")) this.show(false);
    if (event.key !== "Tab") return;
    const stops = [...this.root.querySelectorAll(TAB_STOPS)].filter((node) => !node.disabled && node.checkVisibility?.({ visibilityProperty: true }) !== false);
    if (event.shiftKey) stops.reverse();
    if (document.activeElement !== stops.at(-1) && this.root.contains(document.activeElement)) return;
    event.preventDefault();
    event.stopPropagation();
    stops[0].focus();
  }
}
