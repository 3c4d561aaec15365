// An exercise: a prompt, a way to answer, feedback, a hint and a solution.

function render({ model, el }) {
  const spec = model.get("_spec");
  const key = `exercise:${spec.name}`;
  const channel = new Channel(model, hear, refresh);
  const feedback = element("p", { role: "status" });
  const solution = element("p", { class: spec.code && "dp-listing" });
  let verdict = spec.feedback ?? { text: "" };
  let said, solved, checked, unreachable;

  function hear(news) {
    if (news.type === "solution") solved = news.text;
    else if (news.after[channel.view] === checked) verdict = news;
  }

  function refresh() {
    const { right, text } = channel.lost ? { text: unreachable ?? silence() } : verdict;
    root.dataset.right = right ?? null;
    if (said !== text) feedback.replaceChildren(...richText((said = text)));
    solution.replaceChildren(...richText(solved ?? (channel.lost ? "This needs the kernel." : "Computing…")));
    reconnect.hidden = !channel.lost;
  }

  const answer = () => new FormData(form).get("answer") ?? "";

  function check(patience) {
    remember(key, { answer: answer(), checked: true });
    verdict = { text: "Checking…" };
    channel.send({ type: "check", answer: answer() }, patience);
    checked = channel.numbered;
  }

  // A verdict on the last answer must not stand beside a new one.
  function edited() {
    remember(key, answer() ? { answer: answer(), checked: false } : null);
    [verdict, checked] = [{ text: "" }, null];
    refresh();
  }

  const inputs = spec.options.length
    ? spec.options.map((value) => element("label", {}, element("input", { type: "radio", name: "answer", value }), " ", value))
    : [element("input", { type: "text", name: "answer", "aria-label": "Your answer", autocomplete: "off" })];
  const form = element(
    "form",
    { class: "dp-row", oninput: edited, onsubmit: (event) => (event.preventDefault(), check()) },
    ...inputs,
    element("button", { class: "dp-primary" }, "Check"),
  );
  const reconnect = reconnectButton(() => {
    const url = new URL(location.href);
    url.hash = key;
    history.replaceState(history.state, "", url);
    location.reload();
  }, (text) => ((unreachable = text), refresh()));

  const fold = (title, content, ontoggle = () => {}) => element("details", { ontoggle }, element("summary", {}, title), content);
  const root = element(
    "section",
    { class: "dp dp-exercise", "data-exercise": spec.name, "data-code": spec.code },
    element("p", {}, ...richText(spec.prompt)),
    spec.code && element("p", { class: "dp-elsewhere" }, "This exercise is in code. To have it checked, open the lesson in JupyterLab: the command is “dpteach lab”."),
    !spec.code && form,
    element("div", { class: "dp-verdict" }, feedback, reconnect),
    fold("Hint", element("p", {}, ...richText(spec.hint))),
    fold("Solution", solution, (event) => event.target.open && !solved && channel.send({ type: "solution" })),
  );
  el.append(root);
  refresh();

  // Only the answer is kept. It is checked afresh, in case the exercise has changed since.
  const kept = spec.code ? {} : recall(key);
  if (typeof kept.answer === "string") form.elements.answer.value = kept.answer;
  const stopWatching = whenInView(root, () => kept.checked && checked === undefined && check(OTHERWISE));
  const returning = location.hash === `#${key}` && setTimeout(() => root.scrollIntoView({ block: "center" }), 500);

  return () => {
    channel.close();
    stopWatching();
    clearTimeout(returning);
  };
}

export default { render };
