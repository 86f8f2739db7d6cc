// The picture, its views and the station of the cross section.

import { explain, post } from "./api.js";
import { find } from "./dom.js";

/** @import { Model } from "./api.js" */

const frame = find("frame", HTMLDivElement);
const image = find("image", HTMLImageElement);
const note = find("image-note", HTMLParagraphElement);
const views = find("views", HTMLDivElement);
const stations = find("stations", HTMLDivElement);
const slider = find("station", HTMLInputElement);
const field = find("station-number", HTMLInputElement);

/** @type {Model | undefined} */
let model;
let drawing = new AbortController();
/** The station moved while a picture was being drawn. */
let isStale = false;

function chosenView() {
  return /** @type {HTMLInputElement} */ (views.querySelector(":checked"));
}

/**
 * Fits the slider to the stations that the server can cut at.
 * @param {string} header The first and the last, in metres.
 */
function offerStations(header) {
  const [first = 0, last = 0] = header.split(",").map(Number);
  // Inwards to whole millimetres, so that both ends can be cut.
  slider.min = field.min = String(Math.ceil(first * 1000) / 1000);
  slider.max = field.max = String(Math.floor(last * 1000) / 1000);
  slider.value = field.value = ((first + last) / 2).toFixed(3);
}

function showStations() {
  stations.hidden = chosenView().value !== "section" || !slider.max;
}

async function draw() {
  if (!model) return;
  drawing.abort();
  drawing = new AbortController();
  const { signal } = drawing;
  isStale = false;
  showStations();
  frame.ariaBusy = "true";
  if (image.hidden) note.textContent = "Drawing…";

  const view = chosenView();
  const scale = Math.min(devicePixelRatio, 2);
  const size = [frame.clientWidth, frame.clientHeight].map((length) => Math.round(length * scale)).join("x");
  const [drawn, isSection] = [model, view.value === "section"];
  const render = async (/** @type {Record<string, string>} */ options) => {
    const { blob, header } = await post("render", options, drawn, { signal });
    const range = header("Directrix-Stations");
    if (range && !slider.max) offerStations(range);
    showStations();
    return blob;
  };
  try {
    // Any picture tells the stations.
    if (isSection && !slider.max) await render({ size: "64x64" });
    if (isSection && !slider.max) throw new Error("this model has no alignment to cut along");
    const station = isSection ? Number(slider.value).toFixed(3) : "";
    const blob = await render({ view: view.value, size, ...(station && { station }) });
    URL.revokeObjectURL(image.src);
    image.src = URL.createObjectURL(blob);
    image.alt = `${view.parentElement?.textContent} view of the model${station && ` at station ${station} m`}`;
    image.hidden = false;
    note.textContent = "";
  } catch (error) {
    if (signal.aborted) return;
    image.hidden = true;
    note.textContent = explain(error);
  }
  frame.ariaBusy = "false";
  if (isStale) await draw();
}

/** One request at a time, so that pictures keep coming while the slider is dragged. */
function follow() {
  if (frame.ariaBusy === "true") isStale = true;
  else void draw();
}

views.addEventListener("change", draw);
slider.addEventListener("input", () => {
  field.value = Number(slider.value).toFixed(3);
  follow();
});
field.addEventListener("change", () => {
  if (field.value) slider.value = field.value;
  field.value = Number(slider.value).toFixed(3);
  follow();
});

/** @param {Model | undefined} shown Nothing clears the preview. */
export function showPreview(shown) {
  drawing.abort();
  model = shown;
  image.hidden = true;
  slider.max = "";
  void draw();
}
