// The summary, the table of elements and the list of diagnostics.

import { fill, find, make, number, say } from "./dom.js";

/**
 * @typedef {object} Diagnostic
 * @property {string} rule
 * @property {"error" | "warning"} severity
 * @property {number | null} line
 * @property {string | null} globalId
 * @property {string | null} name
 * @property {number | null} station
 * @property {string} message
 * @property {string | null} record
 * @property {string} help
 */

/**
 * @typedef {object} Element
 * @property {string} globalId
 * @property {string | null} name
 * @property {string} ifcType
 * @property {"meshed" | "partial" | "failed"} status
 * @property {number} triangles
 * @property {number | null} area Square metres.
 * @property {number | null} volume Cubic metres, if the mesh is closed.
 * @property {[number, number] | null} stations Metres.
 * @property {[string, string] | null} stationLabels The model's own stations, if it has any.
 * @property {Diagnostic[]} diagnostics
 */

/**
 * @typedef {object} Report
 * @property {Element[]} elements
 * @property {Diagnostic[]} diagnostics
 */

const filter = find("filter", HTMLInputElement);

/** @type {Element[]} */
let elements = [];

/** @param {Element} element */
function row({ name, globalId, ifcType, status, stations, stationLabels, volume, area, triangles, diagnostics }) {
  const findings = diagnostics.slice(0, 3).map((found) => make("small", `finding ${found.severity}`, found.message));
  const ends = stationLabels ?? stations?.map((metres) => number(metres, 1));
  const range = ends ? [...new Set(ends)].join(" – ") : "–";
  return make(
    "tr",
    "",
    make("td", "", name || "Unnamed", make("small", "", make("code", "", globalId)), ...findings),
    make("td", "", ifcType),
    make("td", "", make("span", `badge ${status}`, status)),
    ...[range, number(volume, 3), number(area, 2), number(triangles)].map((text) => make("td", "number", text)),
  );
}

function showElements() {
  const wanted = filter.value.trim().toLowerCase();
  const matching = elements.filter(({ name, ifcType, globalId, status }) =>
    [name, ifcType, globalId, status].some((text) => text?.toLowerCase().includes(wanted)),
  );
  say(find("element-count", HTMLSpanElement), (wanted && `${number(matching.length)} of `) + number(elements.length));
  fill(find("element-rows", HTMLTableSectionElement), find("more-elements", HTMLButtonElement), matching, row);
}

/** @param {Diagnostic} diagnostic */
function entry({ severity, rule, message, name, globalId, line, station, record, help }) {
  const places = [name, globalId, line !== null && `line ${line}`, station !== null && `station ${number(station, 3)} m`];
  return make(
    "li",
    "",
    make("p", "", make("span", `badge ${severity}`, severity), make("strong", "", rule)),
    make("p", "", message),
    make("small", "", places.filter(Boolean).join(" · ")),
    record ? make("code", "", record) : "",
    make("small", "", `To fix it, ${help}.`),
  );
}

/**
 * @param {Diagnostic[]} diagnostics
 * @param {number} count How many there are, of which the server may have sent only the first.
 */
export function showDiagnostics(diagnostics, count) {
  const errorsFirst = diagnostics.toSorted((one, other) => one.severity.localeCompare(other.severity));
  const shown = count > diagnostics.length ? `the first ${diagnostics.length} of ` : "";
  find("diagnostics", HTMLElement).hidden = count === 0;
  say(find("diagnostic-count", HTMLSpanElement), shown + number(count));
  fill(find("diagnostic-list", HTMLUListElement), find("more-diagnostics", HTMLButtonElement), errorsFirst, entry);
}

/** @param {Report} report */
export function showReport(report) {
  elements = report.elements;
  const diagnostics = [...report.diagnostics, ...elements.flatMap((element) => element.diagnostics)];
  const total = (/** @type {"triangles" | "area" | "volume"} */ quantity) =>
    elements.reduce((sum, element) => sum + (element[quantity] ?? 0), 0);
  const meshed = elements.filter(({ status }) => status === "meshed").length;
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const facts = Object.entries({
    "Elements meshed": `${number(meshed)} of ${number(elements.length)}`,
    Triangles: number(total("triangles")),
    "Volume of solids": `${number(total("volume"), 1)} m³`,
    "Surface area": `${number(total("area"), 1)} m²`,
    Errors: number(errors),
    Warnings: number(diagnostics.length - errors),
  });
  const lines = facts.map(([term, value]) => make("div", "", make("dt", "", term), make("dd", "", value)));
  find("summary", HTMLDListElement).replaceChildren(...lines);
  find("partial", HTMLParagraphElement).hidden = meshed === elements.length && errors === 0;
  filter.value = "";
  showElements();
  showDiagnostics(diagnostics, diagnostics.length);
}

filter.addEventListener("input", showElements);
