// The controls for a place on the alignment: the station of a cross section, and the stretch of any other view.

import { find } from "./dom.js";

const stationBar = find("stations", HTMLDivElement);
const station = find("station", HTMLInputElement);
const stationField = find("station-number", HTMLInputElement);
const stretchBar = find("stretch", HTMLDivElement);
const length = find("stretch-length", HTMLSelectElement);
const position = find("stretch-position", HTMLInputElement);
const from = find("stretch-from", HTMLInputElement);
const to = find("stretch-to", HTMLInputElement);

/** The first and the last distance, in metres, once a picture has told them. */
let first = NaN;
let last = NaN;
/** The length of the stretch that was last drawn, in metres. */
let shownLength = NaN;

export function hasAlignment() {
  return first < last;
}

/** @param {number} metres */
function short(metres) {
  return String(Number(metres.toFixed(3)));
}

/** For another model. */
export function forgetPlaces() {
  first = last = NaN;
  from.value = to.value = length.value = "";
}

/** @param {boolean} isSection */
export function showPlaces(isSection) {
  stationBar.hidden = !hasAlignment() || !isSection;
  stretchBar.hidden = !hasAlignment() || isSection;
  position.disabled = !from.value && !to.value;
}

/**
 * Fits the controls to the distances at which the model has something.
 * @param {string} header The first and the last, in metres.
 */
export function offerPlaces(header) {
  const [start = 0, end = 0] = header.split(",").map(Number);
  // Inwards to whole millimetres, so that both ends can be cut.
  first = Math.ceil(start * 1000) / 1000;
  last = Math.floor(end * 1000) / 1000;
  station.min = position.min = from.placeholder = String(first);
  station.max = position.max = to.placeholder = String(last);
  station.value = stationField.value = position.value = ((first + last) / 2).toFixed(3);
  for (const option of length.options) option.disabled = Number(option.value) >= last - first || option.hidden;
}

/**
 * The parameters of the chosen place, and words for it.
 * @param {boolean} isSection
 * @returns {{options: Record<string, string>, words: string}}
 */
export function chosenPlace(isSection) {
  /** @param {string} text */
  const withUnit = (text) => (Number.isNaN(Number(text)) ? text : `${text} m`);
  if (isSection) {
    return { options: { station: stationField.value }, words: ` at station ${withUnit(stationField.value)}` };
  }
  const ends = Object.entries({ from: from.value.trim(), to: to.value.trim() }).filter(([, text]) => text);
  return { options: Object.fromEntries(ends), words: ends.map(([name, text]) => ` ${name} ${withUnit(text)}`).join("") };
}

/**
 * Moves the sliders to what a picture shows, since only the server knows where a station such as 3+050 is.
 * @param {string} header Two distances, in metres.
 */
export function followPicture(header) {
  const [start = 0, end = 0] = header.split(",").map(Number);
  if (start === end) {
    station.value = String(start);
  } else {
    position.value = String((start + end) / 2);
    shownLength = end - start;
  }
}

/** Sets the ends from the length and the slider, which is the stretch's middle. */
function placeStretch() {
  const metres = length.value === "typed" ? shownLength : Number(length.value);
  const start = Math.max(first, Math.min(Math.round(Number(position.value) - metres / 2), last - metres));
  from.value = metres ? short(start) : "";
  to.value = metres ? short(start + metres) : "";
}

/** @param {() => void} redraw */
export function watchPlaces(redraw) {
  /**
   * @param {HTMLElement} control
   * @param {"input" | "change"} event
   * @param {() => void} update
   */
  const on = (control, event, update) =>
    control.addEventListener(event, () => {
      update();
      redraw();
    });
  on(station, "input", () => (stationField.value = Number(station.value).toFixed(3)));
  on(stationField, "change", () => {
    // The slider holds a plain number to its range. Anything else is for the server to read.
    if (Number.isNaN(Number(stationField.value))) return;
    if (stationField.value) station.value = stationField.value;
    stationField.value = Number(station.value).toFixed(3);
  });
  on(length, "change", placeStretch);
  on(position, "input", placeStretch);
  for (const field of [from, to]) on(field, "change", () => (length.value = from.value || to.value ? "typed" : ""));
}
