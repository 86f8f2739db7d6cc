// What --compress writes, decoded by meshoptimizer's own decoder. Start it with ./run.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExact } from "./measure.js";
import { works } from "./models.js";
import { mesh } from "./program.js";
import { Glb } from "./read.js";

const model = works({ origin: [512_345.678, 5_432_109.876] });

for (const tolerance of [0.001, 0.02]) {
  test(`sweeps, cut solids and instances are closed and within ${tolerance} m`, async () => {
    const glb = new Glb(mesh(model.text(), "works.glb", "--compress", "--tolerance", `${tolerance}`));
    await glb.validate();
    assertExact(glb.triangles(), model, tolerance);
  });
}

test("what is not instanced keeps every bit, in under a third of the bytes", () => {
  const [plain, compressed] = [[], ["--compress"]].map(
    (flags) => new Glb(mesh(model.text(), "own.glb", "--exclude", "IfcPile", ...flags)),
  );
  // The codec may start a triangle at any of its corners.
  const spelled = ({ id, corners }) =>
    corners.map((_, first) => `${id} ${[0, 1, 2].map((at) => corners[(first + at) % 3])}`).sort()[0];
  assert.deepEqual(compressed.triangles().map(spelled).sort(), plain.triangles().map(spelled).sort());
  assert.ok(compressed.bytes.length < plain.bytes.length / 3);
});

test("repeated shapes take few draw calls, and each instance names its element twice alike", async () => {
  const glb = new Glb(mesh(model.text(), "tree.glb", "--compress", "--tree", "--properties"));
  await glb.validate();
  const [flocks, globalIds] = [glb.json.nodes.filter((node) => node.extensions), glb.column("globalId")];
  assert.ok(flocks.length <= 12);
  assert.equal(flocks.flatMap((node) => node.extras.globalIds).length, 120);
  for (const { extensions, extras } of flocks) {
    const rows = glb.items(extensions.EXT_mesh_gpu_instancing.attributes._FEATURE_ID_0);
    assert.deepEqual(
      rows.map((row) => globalIds[row]),
      extras.globalIds,
    );
  }
});
