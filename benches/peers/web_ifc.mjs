// Prints the seconds that web-ifc takes to read and mesh a model: web_ifc.mjs INSTALL_FOLDER MODEL

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";

/**
 * @typedef {object} IfcApi
 * @property {() => Promise<void>} Init
 * @property {(bytes: Uint8Array) => number} OpenModel
 * @property {(model: number, take: () => void) => void} StreamAllMeshes
 */

const [folder = "", model = ""] = process.argv.slice(2);
/** @type {IfcApi} */
const api = new (createRequire(join(folder, "package.json"))("web-ifc").IfcAPI)();
await api.Init();
const started = process.hrtime.bigint();
api.StreamAllMeshes(api.OpenModel(readFileSync(model)), () => {});
process.stdout.write(`\n${Number(process.hrtime.bigint() - started) / 1e9}\n`);
