// An exercise: a prompt, a way to answer, feedback, a hint and a solution.

function render({ model, el }) {
  const spec = model.get("_spec");
  const feedback = element("p", { role: "status" });
  const solution = element("p", { class: spec.code && "dp-listing" }, "Computing…");

  function say({ right, text }) {
    root.dataset.right = right;
    feedback.textContent = text;
  }

  const inputs = spec.options.length
    ? spec.options.map((value) => element("label", {}, element("input", { type: "radio", name: "answer", value }), " ", value))
    : [element("input", { type: "text", name: "answer", "aria-label": "Your answer", autocomplete: "off" })];
  const form = element("form", { class: "dp-row" }, ...inputs, element("button", { class: "dp-primary" }, "Check"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    say({ right: null, text: "Checking…" });
    model.send({ type: "check", answer: new FormData(form).get("answer") ?? "" });
  });

  const fold = (title, content, ontoggle = () => {}) => element("details", { ontoggle }, element("summary", {}, title), content);
  const root = element(
    "section",
    { class: "dp dp-exercise", "data-exercise": spec.name, "data-code": spec.code },
    element("p", {}, spec.prompt),
    !spec.code && form,
    feedback,
    fold("Hint", element("p", {}, spec.hint)),
    fold("Solution", solution, (event) => event.target.open && model.send({ type: "solution" })),
  );
  if (spec.feedback) say(spec.feedback);

  const receive = (message) => (message.type === "solution" ? (solution.textContent = message.text) : say(message));
  model.on("msg:custom", receive);
  el.append(root);
  return () => model.off("msg:custom", receive);
}

export default { render };
