// Reads compressed GLBs and tilesets as a viewer would, but in f64, with meshoptimizer's own decoder.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import validator from "gltf-validator";
import { MeshoptDecoder } from "meshoptimizer";
import { Matrix4, Quaternion, Vector3 } from "three";

await MeshoptDecoder.ready;

const ARRAYS = { 5120: Int8Array, 5121: Uint8Array, 5123: Uint16Array, 5125: Uint32Array, 5126: Float32Array };
const WIDTHS = { SCALAR: 1, VEC3: 3, VEC4: 4 };

const matrixOf = (translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1]) =>
  new Matrix4().compose(new Vector3(...translation), new Quaternion(...rotation), new Vector3(...scale));

export class Glb {
  constructor(path) {
    this.bytes = readFileSync(path);
    const length = this.bytes.readUInt32LE(12);
    this.json = JSON.parse(this.bytes.subarray(20, 20 + length));
    const binary = this.bytes.subarray(28 + length);
    this.views = this.json.bufferViews.map((view) => {
      const packed = view.extensions?.EXT_meshopt_compression;
      const { byteOffset, byteLength } = packed ?? view;
      const stored = binary.subarray(byteOffset, byteOffset + byteLength);
      const decoded = packed ? new Uint8Array(view.byteLength) : new Uint8Array(stored);
      // The extension allows only the first version of the vertex codec.
      if (packed?.mode === "ATTRIBUTES") assert.equal(stored[0], 0xa0);
      if (packed)
        MeshoptDecoder.decodeGltfBuffer(decoded, packed.count, packed.byteStride, stored, packed.mode, packed.filter);
      return decoded.buffer;
    });
  }

  /** An accessor's items, each a list. */
  items(index) {
    if (index === undefined) return undefined;
    const { bufferView, byteOffset = 0, componentType, type, count } = this.json.accessors[index];
    const numbers = new ARRAYS[componentType](this.views[bufferView], byteOffset);
    const stride = this.json.bufferViews[bufferView].byteStride / numbers.BYTES_PER_ELEMENT || WIDTHS[type];
    return Array.from({ length: count }, (_, at) =>
      Array.from(numbers.subarray(at * stride, at * stride + WIDTHS[type])),
    );
  }

  /** A column of texts of the property table. */
  column(key) {
    const table = this.json.extensions?.EXT_structural_metadata.propertyTables[0];
    if (!table) return [];
    const { values, stringOffsets } = table.properties[key];
    const offsets = new Uint32Array(this.views[stringOffsets]);
    return Array.from({ length: table.count }, (_, row) =>
      Buffer.from(this.views[values].slice(offsets[row], offsets[row + 1])).toString(),
    );
  }

  /** Every triangle as `{id, corners, normal}`, with Z up. `id` is its element's value in the column `key`. */
  triangles(key = "globalId") {
    const [found, ids] = [[], this.column(key)];
    const visit = (index, above, owner) => {
      const node = this.json.nodes[index];
      const chain = [matrixOf(node.translation, node.rotation, node.scale), ...above];
      owner = node.extras?.[key] ?? owner;
      node.children?.forEach((child) => visit(child, chain, owner));
      if (node.mesh === undefined) return;
      const instances = node.extensions?.EXT_mesh_gpu_instancing.attributes;
      const [moves, turns, scales, rows] = ["TRANSLATION", "ROTATION", "SCALE", "_FEATURE_ID_0"].map((name) =>
        this.items(instances?.[name]),
      );
      const isMirrored = chain.reduce((sign, matrix) => sign * matrix.determinant(), 1) < 0;
      for (const { attributes, indices } of this.json.meshes[node.mesh].primitives) {
        const [positions, normals, features] = ["POSITION", "NORMAL", "_FEATURE_ID_0"].map((name) =>
          this.items(attributes[name]),
        );
        const corners = this.items(indices).flat();
        for (let at = 0; at < (moves?.length ?? 1); at++) {
          const all = instances ? [matrixOf(moves[at], turns[at], scales?.[at]), ...chain] : chain;
          const through = (vector, step) => {
            const { x, y, z } = all.reduce(step, new Vector3(...vector));
            return [x + 0, 0 - z, y + 0];
          };
          const placed = positions.map((position) => through(position, (point, matrix) => point.applyMatrix4(matrix)));
          for (let first = 0; first < corners.length; first += 3) {
            const [a, b, c] = corners.slice(first, first + 3);
            const id = ids[rows?.[at] ?? features?.[a]] ?? owner;
            const normal = through(normals[a], (direction, matrix) => direction.transformDirection(matrix));
            found.push({ id, normal, corners: (isMirrored ? [a, c, b] : [a, b, c]).map((corner) => placed[corner]) });
          }
        }
      }
    };
    this.json.scenes[0].nodes.forEach((root) => visit(root, []));
    return found;
  }

  /** The same file with every view decoded, so that the validator, which cannot decode, sees the data too. */
  decoded() {
    const json = structuredClone(this.json);
    const parts = this.views.map((view) => Buffer.concat([Buffer.from(view)], Math.ceil(view.byteLength / 8) * 8));
    let byteOffset = 0;
    json.bufferViews.forEach((view, index) => {
      Object.assign(view, { buffer: 0, byteOffset, extensions: undefined });
      byteOffset += parts[index].length;
    });
    json.buffers = [
      {
        byteLength: byteOffset,
        uri: `data:application/octet-stream;base64,${Buffer.concat(parts).toString("base64")}`,
      },
    ];
    for (const list of ["extensionsUsed", "extensionsRequired"])
      json[list] = json[list].filter((name) => name !== "EXT_meshopt_compression");
    return Buffer.from(JSON.stringify(json));
  }

  async validate() {
    for (const bytes of [this.bytes, this.decoded()]) {
      const { issues } = await validator.validateBytes(new Uint8Array(bytes), { maxIssues: 0 });
      assert.deepEqual(issues.messages.filter(({ severity }) => severity === 0).slice(0, 3), []);
    }
  }
}

/** A tileset's JSON, and a list of its tiles, each with its `glb` and its `triangles`. */
export function readTileset(path, key) {
  const json = JSON.parse(readFileSync(path));
  const all = (tile) => [tile, ...(tile.children ?? []).flatMap(all)];
  const tiles = all(json.root);
  for (const tile of tiles) {
    tile.glb = tile.content && new Glb(join(dirname(path), tile.content.uri));
    tile.triangles = tile.glb?.triangles(key) ?? [];
  }
  return { json, tiles, leaves: tiles.filter((tile) => !tile.children) };
}
