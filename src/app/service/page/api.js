// Requests to the service. It keeps nothing, so each one carries the model.

/** @import { Diagnostic } from "./report.js" */

/**
 * @typedef {object} Model
 * @property {Blob} body
 * @property {boolean} isGzip
 * @property {string} token Empty if the server needs none.
 */

/**
 * @typedef {object} Watch
 * @property {AbortSignal} signal
 * @property {(stage: string, fraction?: number) => void} [progress]
 */

/** Compressing less than this saves no time. */
const WORTH_COMPRESSING = 1 << 18;
const MOST_RETRIES = 20;

/** The service's refusal, or the lack of an answer. */
export class Problem extends Error {
  /** @param {{detail: string, code?: string, diagnostics?: Diagnostic[], diagnosticCount?: number}} problem */
  constructor({ detail, code = "", diagnostics = [], diagnosticCount = 0 }) {
    super(detail);
    this.code = code;
    this.diagnostics = diagnostics;
    this.diagnosticCount = diagnosticCount;
  }
}

/**
 * An error or a warning as a sentence.
 * @param {unknown} error
 */
export function explain(error) {
  const text = error instanceof Error ? error.message : String(error);
  return text && text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, ".");
}

/**
 * Reads a file once, and compresses it if that is worth it.
 * @param {File} file
 * @returns {Promise<{body: Blob, isGzip: boolean}>}
 */
export async function pack(file) {
  const isGzip = file.size >= WORTH_COMPRESSING && (await file.slice(0, 2).text()) !== "PK";
  const stream = isGzip ? file.stream().pipeThrough(new CompressionStream("gzip")) : file.stream();
  return { body: await new Response(stream).blob(), isGzip };
}

/**
 * XMLHttpRequest, because fetch does not tell an upload's progress.
 * @param {string} url
 * @param {Model} model
 * @param {Watch} watch
 * @returns {Promise<XMLHttpRequest>}
 */
function send(url, model, { signal, progress }) {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const abort = () => request.abort();
    request.open("POST", url);
    request.responseType = "blob";
    if (model.token) request.setRequestHeader("Authorization", `Bearer ${model.token}`);
    if (model.isGzip) request.setRequestHeader("Content-Encoding", "gzip");
    request.upload.onprogress = (event) => progress?.("Uploading", event.loaded / event.total);
    request.upload.onload = () => progress?.("Meshing");
    request.onprogress = (event) => progress?.("Receiving", event.loaded / event.total);
    request.onload = () => resolve(request);
    request.onabort = () => reject(signal.reason);
    request.onerror = () => reject(new Problem({ detail: "the connection to the server failed" }));
    request.onloadend = () => signal.removeEventListener("abort", abort);
    signal.addEventListener("abort", abort);
    request.send(model.body);
  });
}

/**
 * Posts the model, and tries again while the server is busy.
 * @param {"mesh" | "render"} route
 * @param {Record<string, string>} options
 * @param {Model} model
 * @param {Watch} watch
 * @returns {Promise<{blob: Blob, header: (name: string) => string | null}>}
 */
export async function post(route, options, model, watch) {
  const url = `v1/${route}?${new URLSearchParams(options)}`;
  for (let retries = 0; ; retries++) {
    const request = await send(url, model, watch);
    const header = (/** @type {string} */ name) => request.getResponseHeader(name);
    if (request.status === 200) return { blob: request.response, header };
    if (header("Content-Type") !== "application/problem+json") {
      throw new Problem({ detail: `the server answered with status ${request.status}` });
    }
    const problem = new Problem(JSON.parse(await request.response.text()));
    if (problem.code !== "busy" || retries === MOST_RETRIES) throw problem;
    watch.progress?.("Waiting for the server");
    await new Promise((resume) => setTimeout(resume, 1000 * Number(header("Retry-After") ?? 1)));
  }
}
