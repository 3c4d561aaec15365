// The control for a table of the user's own: the file, its reader's questions, and what was read.

function uploadControl(setting, label, { change, upload, answer, discard }) {
  const area = element("textarea", { rows: 3, spellcheck: "false", placeholder: "Paste a table here", "aria-label": label });
  const picker = element("input", { type: "file", hidden: true }); // any kind: the reader says how to save the others
  const questions = element("div", { class: "dp-questions", role: "group", "aria-label": "Questions about the file", hidden: true });
  const reading = element("div", { class: "dp-reading" });
  let [shown, sent, inUse] = [{}, false, ""];

  async function send(file) {
    upload(file.size > setting.largest ? { size: file.size } : { file: await file.arrayBuffer() });
    sent = true;
  }

  picker.addEventListener("change", async () => {
    if (picker.files.length) await send(picker.files[0]);
    picker.value = "";
  });
  const giveUp = button("Discard", discard, { title: "Give this up, and go on as before" });
  const actions = element(
    "div",
    { class: "dp-row" },
    button("Upload…", () => picker.click()),
    button("Use text", () => (area.value.trim() ? send(new Blob([area.value])) : change(""))),
    button("Sample", () => send(new Blob([setting.sample]))),
    button("Clear", () => ((area.value = ""), change(""))),
    giveUp,
  );

  function show(value, { replaced, refused, about }) {
    const waiting = about.questions.length > 0 && !about.taken;
    if (replaced || (value !== inUse && !refused)) area.value = value;
    inUse = value;
    giveUp.hidden = !refused && !waiting;
    if (JSON.stringify(about) === JSON.stringify(shown)) return;
    const focus = [...questions.querySelectorAll("select, input")].indexOf(document.activeElement);
    const fields = about.questions.map((question, number) => questionField(question, (given) => answer(number, given)));
    questions.replaceChildren(...fields, ...(waiting ? [element("small", {}, "The lab does not use this file yet.")] : []));
    questions.hidden = !fields.length;
    questions.classList.toggle("dp-waiting", waiting);
    reading.replaceChildren(...(about.reading && !waiting ? [element("p", {}, about.reading.line), ...sketch(about.reading)] : []));
    questions.querySelectorAll("select, input")[focus]?.focus({ preventScroll: true });
    if (sent && (waiting || about.taken)) (waiting ? questions : reading).scrollIntoView({ block: "nearest" });
    shown = about;
  }

  return { below: element("div", {}, area, picker, actions, questions, reading), show };
}

function questionField({ text, options, example, given }, answer) {
  if (options.length) {
    const select = element(
      "select",
      { onchange: () => answer(select.value) },
      listHeading("Choose…"),
      ...options.map((value) => element("option", { value, selected: value === given }, value)),
    );
    return element("label", {}, element("span", {}, text), select);
  }
  const box = element("input", { type: "text", value: given, placeholder: `such as ${example.replace(/[[\]'"]/g, "")}`, required: true });
  const onsubmit = (event) => (event.preventDefault(), answer(box.value));
  return element("form", { onsubmit }, element("label", {}, element("span", {}, text), box), element("button", {}, "Use this"));
}

// A curve, or a stem for each point, above zero. It is too small to be worth plotly's time.
function sketch({ title, x, y, stems }) {
  const [left, right, top] = [Math.min(...x), Math.max(...x), Math.max(...y)];
  const points = x.map((at, i) => [30 + 200 * (right > left ? (at - left) / (right - left) : 0.5), 50 - (44 * y[i]) / top]);
  const path = points.map(([u, v], i) => (stems ? `M${u} 50V${v}` : `${i ? "L" : "M"}${u} ${v}`)).join("");
  const number = (value) => Number(value.toPrecision(3));
  const text = (u, v, anchor, words) => `<text x="${u}" y="${v}" text-anchor="${anchor}">${words}</text>`;
  const holder = element("div", { role: "img", "aria-label": title });
  holder.innerHTML = `<svg viewBox="0 0 244 66"><path class="dp-axis" d="M28 50H232"/><path d="${path}"/>
    ${text(26, 10, "end", `${Math.round(100 * top)}%`)}${text(26, 52, "end", 0)}
    ${text(30, 63, "middle", number(left))}${text(230, 63, "middle", number(right))}</svg>`;
  return [element("small", {}, title), holder];
}
