// Has web-ifc read and mesh a model: web_ifc.mjs INSTALL_FOLDER MODEL
// Prints one line of JSON: its seconds, its triangles, and what decides how fine they are.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";

/** @typedef {{ geometries: { size(): number, get(index: number): { geometryExpressID: number } } }} Mesh */

/**
 * @typedef {object} IfcApi
 * @property {() => Promise<void>} Init
 * @property {(bytes: Uint8Array, settings: object) => number} OpenModel
 * @property {(model: number, take: (mesh: Mesh) => void) => void} StreamAllMeshes
 * @property {(model: number, id: number) => { GetIndexDataSize(): number, delete(): void }} GetGeometry
 */

// Its default.
const CIRCLE_SEGMENTS = 12;

const [folder = "", path = ""] = process.argv.slice(2);
/** @type {IfcApi} */
const api = new (createRequire(join(folder, "package.json"))("web-ifc").IfcAPI)();
await api.Init();

let triangles = 0;
let counting = 0n;
const started = process.hrtime.bigint();
const model = api.OpenModel(readFileSync(path), { CIRCLE_SEGMENTS });
api.StreamAllMeshes(model, (mesh) => {
  // Counting is no part of its work, so its time is taken off.
  const before = process.hrtime.bigint();
  for (let part = 0; part < mesh.geometries.size(); part++) {
    const geometry = api.GetGeometry(model, mesh.geometries.get(part).geometryExpressID);
    triangles += geometry.GetIndexDataSize() / 3;
    geometry.delete();
  }
  counting += process.hrtime.bigint() - before;
});
const seconds = Number(process.hrtime.bigint() - started - counting) / 1e9;
const tolerance = `no tolerance: ${CIRCLE_SEGMENTS} segments a circle`;
process.stdout.write(`\n${JSON.stringify({ seconds, triangles, tolerance })}\n`);
