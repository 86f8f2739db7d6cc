// Takes a file, has it meshed, and offers the results.

import { Problem, explain, pack, post } from "./api.js";
import { find, say, size } from "./dom.js";
import { showPreview } from "./preview.js";
import { showDiagnostics, showReport } from "./report.js";

/** @import { Model, Watch } from "./api.js" */

const chooser = find("file", HTMLInputElement);
const tolerance = find("tolerance", HTMLSelectElement);
const signIn = find("sign-in", HTMLFormElement);
const token = find("token", HTMLInputElement);
const activity = find("activity", HTMLDivElement);
const bar = find("progress", HTMLProgressElement);
const announcement = find("announcement", HTMLParagraphElement);
const failure = find("failure", HTMLParagraphElement);
const notice = find("notice", HTMLParagraphElement);
const result = find("result", HTMLDivElement);

/** @type {File | undefined} */
let file;
/** @type {Model | undefined} */
let model;
/**
 * A model without bodies is meshed with its alignments, which are then all that it has.
 * @type {Record<string, string>}
 */
let withLines = {};
let running = new AbortController();

/**
 * @param {string} stage
 * @param {number} [fraction]
 */
function progress(stage, fraction = NaN) {
  find("stage", HTMLSpanElement).textContent = `${stage}…`;
  if (Number.isFinite(fraction)) bar.value = fraction;
  else bar.removeAttribute("value");
}

/** @param {File} named */
function stem(named) {
  return named.name.replace(/\.(ifc|ifczip|zip)$/i, "");
}

/** @param {unknown} error */
function fail(error) {
  if (error instanceof Problem && error.code === "unauthorized") {
    say(failure, token.value && "The server did not accept that token.");
    signIn.hidden = false;
    token.select();
    token.focus();
    return;
  }
  say(failure, explain(error));
  if (error instanceof Problem && result.hidden) showDiagnostics(error.diagnostics, error.diagnosticCount);
}

/**
 * Runs a task in place of the one under way, with its progress and a way to cancel it.
 * @param {(watch: Watch) => Promise<string>} task Returns what to tell a screen reader.
 */
async function run(task) {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  say(failure, "");
  say(notice, "");
  progress("Reading");
  activity.hidden = false;
  announcement.textContent = "Working";
  try {
    announcement.textContent = await task({ signal, progress });
  } catch (error) {
    if (!signal.aborted) fail(error);
  }
  if (!signal.aborted) activity.hidden = true;
}

/** @param {File | undefined} chosen */
function open(chosen) {
  if (!chosen) return;
  file = chosen;
  document.title = `${chosen.name} – Directrix`;
  find("drop", HTMLElement).classList.add("filled");
  find("file-name", HTMLHeadingElement).textContent = chosen.name;
  find("file-note", HTMLParagraphElement).textContent = `${size(chosen.size)} · drop another file to replace it`;
  signIn.hidden = result.hidden = true;
  showPreview(undefined);
  showDiagnostics([], 0);
  void run(async (watch) => {
    const packed = { ...(await pack(chosen)), token: token.value.trim() };
    const ask = () => post("mesh", { format: "report", tolerance: tolerance.value, ...withLines }, packed, watch);
    withLines = {};
    const { blob } = await ask().catch((error) => {
      if (!(error instanceof Problem && error.diagnostics.some(({ rule }) => rule === "NothingToMesh"))) throw error;
      withLines = { alignments: "true" };
      return ask();
    });
    const report = JSON.parse(await blob.text());
    watch.signal.throwIfAborted();
    model = packed;
    showReport(report.files[0]);
    result.hidden = false;
    showPreview(model, stem(chosen));
    return `${chosen.name} is meshed`;
  });
}

/** @param {HTMLButtonElement} button */
function download(button) {
  void run(async (watch) => {
    if (!file || !model) return "";
    const name = stem(file) + button.dataset.suffix;
    const options = { ...Object.fromEntries(new URLSearchParams(button.value)), tolerance: tolerance.value, ...withLines };
    const { blob, header } = await post("mesh", options, model, watch);
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    say(notice, explain(header("Directrix-Notice") ?? ""));
    // The browser reads the blob after this task has ended.
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    return `${name} is downloaded`;
  });
}

find("choose", HTMLButtonElement).addEventListener("click", () => chooser.click());
chooser.addEventListener("change", () => {
  open(chooser.files?.[0]);
  // So that choosing the same file again, after an edit, is a change too.
  chooser.value = "";
});
tolerance.addEventListener("change", () => open(file));
signIn.addEventListener("submit", (event) => {
  event.preventDefault();
  open(file);
});
find("cancel", HTMLButtonElement).addEventListener("click", () => {
  running.abort();
  activity.hidden = true;
  announcement.textContent = "Cancelled";
  find("choose", HTMLButtonElement).focus();
});
for (const button of find("downloads", HTMLDivElement).querySelectorAll("button")) {
  button.addEventListener("click", () => download(button));
}
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") open(event.dataTransfer?.files[0]);
  });
}
