// The JavaScript half of check_outputs.py. Prints one JSON object.
//
//   node check_outputs.mjs FOLDER_WITH_NODE_MODULES FILE.glb   the Khronos validator's errors and warnings
//   node check_outputs.mjs FOLDER_WITH_NODE_MODULES FILE.ifc   the volume that web-ifc finds for each STEP id
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import process from "node:process";

const [peers, path] = process.argv.slice(2);
const load = createRequire(resolve(peers, "index.js"));

/** @typedef {{ size(): number, get(index: number): { geometryExpressID: number, flatTransformation: number[] } }} Parts */

/**
 * @param {Uint8Array} bytes
 * @returns {Promise<string[]>}
 */
async function gltfFaults(bytes) {
  /** @type {{ issues: { messages: { severity: number, code: string, message: string, pointer?: string }[] } }} */
  const report = await load("gltf-validator").validateBytes(bytes, { maxIssues: 0 });
  const faults = report.issues.messages.filter((issue) => issue.severity <= 1);
  return faults.map((issue) => `${issue.code} at ${issue.pointer}: ${issue.message}`);
}

/**
 * @param {number[]} a
 * @param {number[]} b
 * @param {number[]} c
 * @returns {number}
 */
function determinant(a, b, c) {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/**
 * @param {Uint8Array} bytes
 * @returns {Promise<Record<number, number>>}
 */
async function ifcVolumes(bytes) {
  const api = new (load("web-ifc").IfcAPI)();
  await api.Init();
  const model = api.OpenModel(bytes);
  /** @type {Record<number, number>} */
  const volumes = {};
  api.StreamAllMeshes(model, (/** @type {{ expressID: number, geometries: Parts }} */ mesh) => {
    volumes[mesh.expressID] = 0;
    for (let part = 0; part < mesh.geometries.size(); part++) {
      const { geometryExpressID, flatTransformation: matrix } = mesh.geometries.get(part);
      const geometry = api.GetGeometry(model, geometryExpressID);
      /** @type {Float32Array} */
      const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
      /** @type {Uint32Array} */
      const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
      const corner = (/** @type {number} */ at) => [0, 1, 2].map((axis) => vertices[6 * indices[at] + axis]);
      let volume = 0;
      for (let at = 0; at < indices.length; at += 3) {
        volume += determinant(corner(at), corner(at + 1), corner(at + 2)) / 6;
      }
      volumes[mesh.expressID] += volume * Math.abs(determinant(matrix, matrix.slice(4), matrix.slice(8)));
    }
  });
  return volumes;
}

const bytes = new Uint8Array(readFileSync(path));
const result = path.endsWith(".glb") ? await gltfFaults(bytes) : await ifcVolumes(bytes);
process.stdout.write(`\n${JSON.stringify(result)}\n`);
