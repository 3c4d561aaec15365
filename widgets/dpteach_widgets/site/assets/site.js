// Put each recorded widget in the place of its words, with a stand-in for its kernel.

const STAND_INS = {
  exercise: (recording) => new Marker(recording),
  figure: async ({ spec, folder }) => new StandIn({ ...spec, contents: (await frameOf(`${folder}/0`, 0)).panels }),
  lab: (recording) => new Replay(recording),
};

async function enliven(place) {
  const { kind, recording } = place.dataset;
  const [widget, model] = await Promise.all([import(`./${kind}.js`), STAND_INS[kind](JSON.parse(recording))]);
  const words = [...place.childNodes];
  place.replaceChildren();
  widget.default.render({ model, el: place });
  place.querySelector(".dp-undrawn")?.prepend(...words.slice(kind === "lab" ? 2 : 0)); // a lab has its own title and settings
  place.dataset.alive = "";
  if (kind !== "lab") return;
  model.onState = markAsRecorded(place.firstChild, model);
  model.onState();
}

for (const place of document.querySelectorAll(".dp-recorded")) {
  enliven(place).catch((error) => place.append(element("p", { role: "alert" }, `This cannot be loaded: ${error.message}. Reload the page.`)));
}
offerSearch(document.querySelector(".dp-search"));
