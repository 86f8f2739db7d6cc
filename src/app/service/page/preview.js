// The picture, its views, and saving it.

import { explain, post } from "./api.js";
import { find } from "./dom.js";
import { chosenPlace, followPicture, forgetPlaces, hasAlignment, offerPlaces, showPlaces, watchPlaces } from "./places.js";

/** @import { Model } from "./api.js" */

/** Pixels. A narrower picture has no room for a sheet, so a phone gets a larger one to shrink. */
const LEAST_WIDTH = 640;

const frame = find("frame", HTMLDivElement);
const image = find("image", HTMLImageElement);
const note = find("image-note", HTMLParagraphElement);
const views = find("views", HTMLDivElement);
const save = find("save-picture", HTMLButtonElement);

/** @type {Model | undefined} */
let model;
/** The file's name, without its extension. */
let stem = "";
/** The name to save the picture under. */
let fileName = "";
let drawing = new AbortController();
/** The place moved while a picture was being drawn. */
let isStale = false;

/** Until one is chosen, the server picks the view that suits the model. */
function chosenView() {
  return /** @type {HTMLInputElement | null} */ (views.querySelector(":checked"));
}

async function draw() {
  if (!model) return;
  drawing.abort();
  drawing = new AbortController();
  const { signal } = drawing;
  const drawn = model;
  const view = chosenView()?.value;
  const isSection = view === "section";
  isStale = false;
  showPlaces(isSection);
  frame.ariaBusy = "true";
  if (image.hidden) note.textContent = "Drawing…";

  const scale = Math.max(Math.min(devicePixelRatio, 2), LEAST_WIDTH / frame.clientWidth);
  const size = [frame.clientWidth, frame.clientHeight].map((length) => Math.round(length * scale)).join("x");
  const render = async (/** @type {Record<string, string>} */ options) => {
    const answer = await post("render", options, drawn, { signal });
    const range = answer.header("Directrix-Stations");
    if (range && !hasAlignment()) offerPlaces(range);
    showPlaces(isSection);
    return answer;
  };
  try {
    // Any picture tells the stations.
    if (isSection && !hasAlignment()) await render({ size: "64x64" });
    if (isSection && !hasAlignment()) throw new Error("this model has no alignment to cut along");
    const { options, words } = chosenPlace(isSection);
    const { blob, header } = await render({ ...(view && { view }), size, ...options });
    const shown = header("Directrix-View");
    for (const radio of views.querySelectorAll("input")) radio.checked = radio.value === shown;
    const stretch = header("Directrix-Stretch");
    if (stretch && !isStale) followPicture(stretch);
    URL.revokeObjectURL(image.src);
    image.src = URL.createObjectURL(blob);
    image.alt = `${chosenView()?.parentElement?.textContent} view of the model${words}`;
    fileName = `${[stem, shown, ...Object.values(options)].join("-")}.png`;
    image.hidden = save.disabled = false;
    note.textContent = "";
  } catch (error) {
    if (signal.aborted) return;
    image.hidden = save.disabled = true;
    note.textContent = explain(error);
  }
  frame.ariaBusy = "false";
  if (isStale) await draw();
}

/** One request at a time, so that pictures keep coming while a slider is dragged. */
function follow() {
  if (frame.ariaBusy === "true") isStale = true;
  else void draw();
}

views.addEventListener("change", draw);
watchPlaces(follow);
save.addEventListener("click", () => {
  Object.assign(document.createElement("a"), { href: image.src, download: fileName }).click();
});

/**
 * @param {Model | undefined} shown Nothing clears the preview.
 * @param {string} [name] Its file's name, without the extension.
 */
export function showPreview(shown, name = "") {
  drawing.abort();
  model = shown;
  // Another model gets the view that suits it. The same one keeps the view that was chosen.
  if (shown && name !== stem) {
    for (const radio of views.querySelectorAll("input")) radio.checked = false;
    stem = name;
  }
  image.hidden = save.disabled = true;
  forgetPlaces();
  void draw();
}
