// One picture of a widget's figures, on white, for a saved notebook.

const PICTURE = { width: 1000, row: 320, title: 26, font: { family: "system-ui, sans-serif", size: 13, color: "#222223" } };
const MOST_CHARACTERS = 240_000; // seven pictures then keep a lesson under 2 MB

const titleHeight = (layout) => (isPage(layout) ? 0 : PICTURE.title);

// Two figures to a row, with an odd one across the top.
function boxesFor(figures) {
  const { width, row } = PICTURE;
  const odd = figures.length % 2;
  const top = odd ? (figures[0].layout.height ?? 1.15 * row) + titleHeight(figures[0].layout) : 0;
  return figures.map((_, i) => {
    if (i < odd) return { x: 0, y: 0, width, height: top };
    return { x: (((i - odd) % 2) * width) / 2, y: top + Math.floor((i - odd) / 2) * row, width: width / 2, height: row };
  });
}

function drawTitle(pen, title, { x, y, width }) {
  const parts = richText(title).map((part) => ({ text: part.textContent ?? part, rise: { SUB: -3, SUP: 5 }[part.tagName] ?? 0 }));
  const use = (part, size) => (pen.font = `600 ${part.rise ? 0.75 * size : size}px ${PICTURE.font.family}`);
  const length = parts.reduce((sum, part) => (use(part, 14), sum + pen.measureText(part.text).width), 0);
  let left = x + 8;
  for (const part of parts) {
    use(part, 14 * Math.min(1, (width - 16) / length));
    pen.fillText(part.text, left, y + 19 - part.rise);
    left += pen.measureText(part.text).width;
  }
}

async function compose(Plotly, figures, scale) {
  const boxes = boxesFor(figures);
  const canvas = element("canvas", { width: scale * PICTURE.width, height: scale * (boxes.at(-1).y + boxes.at(-1).height) });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = PICTURE.font.color;
  pen.scale(scale, scale);
  for (const [i, { title, data, layout }] of figures.entries()) {
    const { x, y, width } = boxes[i];
    const height = boxes[i].height - titleHeight(layout);
    const src = await Plotly.toImage({ data, layout: fitted(layout, width, height, PICTURE.font) }, { format: "png", width, height, scale });
    const image = element("img", { src });
    await image.decode();
    pen.drawImage(image, x, y + titleHeight(layout), width, height);
    if (!isPage(layout)) drawTitle(pen, title, boxes[i]);
  }
  return canvas;
}

// The sharpest that is small enough.
function packed(canvas) {
  const smaller = element("canvas", { width: PICTURE.width, height: Math.round((canvas.height * PICTURE.width) / canvas.width) });
  const pen = smaller.getContext("2d");
  pen.imageSmoothingQuality = "high";
  pen.drawImage(canvas, 0, 0, smaller.width, smaller.height);
  let address;
  for (const [from, type, quality] of [[canvas, "png"], [smaller, "png"], [canvas, "jpeg", 0.85], [smaller, "jpeg", 0.6]]) {
    address = from.toDataURL(`image/${type}`, quality);
    if (address.length <= MOST_CHARACTERS) break;
  }
  return address.match(/^data:(.*?);base64,(.*)$/).slice(1);
}

// As a notebook's output; or null if there are no figures, or they cannot be drawn.
function picture(panels) {
  const figures = panels.panels.filter(({ content }) => content?.figure).map((panel) => ({ title: panel.content.title, ...panel.view }));
  const key = JSON.stringify(figures);
  if (panels.taken?.key !== key) panels.taken = { key, output: figures.length ? take(panels, figures).catch(() => null) : null };
  return panels.taken.output;
}

async function take(panels, figures) {
  const [type, image] = packed(await compose(await panels.plotly(), figures, 1.5));
  const alt = figures.map(({ title, layout }) => titlesOf(title, layout)).join("; ");
  // nbconvert 7 puts `alt` into its page as it is.
  return { data: { [type]: image, "text/plain": alt }, metadata: { [type]: { width: PICTURE.width, alt: alt.replace(/["<>&]/g, " ") } } };
}

// Tables stay text.
function tablesOf(panels) {
  return (panels.contents ?? []).filter((content) => !content.figure).flatMap(({ title, html }) => {
    const table = element("div");
    table.innerHTML = html;
    return [element("p", {}, element("strong", {}, ...richText(title))), table];
  });
}
