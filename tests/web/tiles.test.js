// Tilesets, against closed forms and pyproj. Start it with ./run.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { Matrix4, Vector3 } from "three";
import { assertExact, byElement, openEdges, samples, under } from "./measure.js";
import { terrain, works } from "./models.js";
import { directrix, folder, mesh } from "./program.js";
import { readTileset } from "./read.js";

const FROM_EARTH_TO_MAP = `
import array, sys
from pyproj import Transformer
numbers = array.array("d", sys.stdin.buffer.read())
x, y, z = numbers[0::3], numbers[1::3], numbers[2::3]
longitude, latitude, height = Transformer.from_crs(4978, 4979, always_xy=True).transform(x, y, z)
forward = Transformer.from_crs(int(sys.argv[1]), 4326, always_xy=True)
east, north = forward.transform(longitude, latitude, direction="INVERSE")
# A shift of datum in two dimensions does not quite undo itself, so what is left over is taken off.
again = forward.transform(*forward.transform(east, north), direction="INVERSE")
for axis, (first, second) in enumerate(zip((east, north), again)):
    numbers[axis::3] = array.array("d", (2 * a - b for a, b in zip(first, second)))
numbers[2::3] = height
sys.stdout.buffer.write(numbers.tobytes())
`;

/** From a tileset's coordinates back to the project's, through pyproj and the map conversion of models.js. */
function byPyproj(points, transform, { epsg, east, north, metres = 1 }, heightOffset) {
  const toEarth = new Matrix4().fromArray(transform);
  const input = new Float64Array(points.flatMap((point) => new Vector3(...point).applyMatrix4(toEarth).toArray()));
  const bytes = execFileSync(process.env.PYTHON, ["-c", FROM_EARTH_TO_MAP, `${epsg}`], { input, maxBuffer: Infinity });
  const onMap = new Float64Array(new Uint8Array(bytes).buffer);
  return points.map((_, at) => {
    const [x, y] = [(onMap[3 * at] - east) * metres, (onMap[3 * at + 1] - north) * metres];
    return [0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x, onMap[3 * at + 2] - 200 - heightOffset];
  });
}

/** What every tileset must be. */
async function assertSound({ json, tiles }) {
  assert.equal(json.asset.version, "1.1");
  assert.ok(json.geometricError > json.root.geometricError);
  for (const { boundingVolume, geometricError, children = [], glb, triangles } of tiles) {
    const contains = (point) =>
      point.every((along, axis) => Math.abs(along - boundingVolume.box[axis]) <= boundingVolume.box[3 + 4 * axis]);
    assert.ok(triangles.every(({ corners }) => corners.every(contains)));
    for (const child of children) {
      const { box } = child.boundingVolume;
      assert.ok([-1, 1].every((side) => contains([0, 1, 2].map((axis) => box[axis] + side * box[3 + 4 * axis]))));
      assert.ok(child.geometricError <= geometricError);
    }
    assert.equal(geometricError > 0, children.length > 0);
    assert.ok(glb.bytes.length <= 2e6);
    await glb.validate();
  }
}

const MAPS = [
  { epsg: 25832, east: 691_000, north: 5_335_000 },
  { epsg: 27700, east: 430_000, north: 289_000 },
  { epsg: 2056, east: 2_683_000, north: 1_248_000 },
  { epsg: 2277, east: 3_114_000, north: 10_070_000, metres: 1200 / 3937 },
];

for (const map of MAPS) {
  test(`the leaves are closed, and where pyproj puts EPSG:${map.epsg}`, async () => {
    const model = works({ map });
    // The ring would only take time: at this tolerance the deck and the piles show what the projection adds.
    const ring = [...model.exact.keys()][0];
    model.exact.delete(ring);
    const flags = ["--tolerance", "0.0005", "--height-offset", "47.5", "--exclude", ring];
    const tileset = readTileset(mesh(model.text(), `${map.epsg}/tileset.json`, ...flags));
    await assertSound(tileset);
    assert.ok(
      tileset.leaves.length > 1 &&
        tileset.leaves.some(({ glb }) => glb.json.extensionsUsed.includes("EXT_instance_features")),
    );
    const toProject = (points) => byPyproj(points, tileset.json.root.transform, map, 47.5);
    assertExact(
      tileset.leaves.flatMap((leaf) => leaf.triangles),
      model,
      0.0015,
      toProject,
    );
  });
}

test("without a system the leaves keep the tolerance, and each coarser tile its own error", async () => {
  const model = works({ origin: [1234.5, -987.6] });
  const tileset = readTileset(mesh(model.text(), "local/tileset.json"));
  await assertSound(tileset);
  assert.equal(tileset.json.root.transform, undefined);
  assertExact(
    tileset.leaves.flatMap((leaf) => leaf.triangles),
    model,
    0.001,
  );
  for (const { triangles, extras } of tileset.tiles) {
    const strays = (triangle) =>
      samples(triangle).some((point) => Math.abs(model.exact.get(triangle.id).distance(point)) > extras.error);
    assert.ok(!triangles.some(strays));
  }
});

test("on a road no level shows a gap or a lower course, and each takes few draw calls", async () => {
  directrix("generate", "road", "--kilometres", "10", "-o", "road.ifc");
  directrix("mesh", "road.ifc", "-o", "road/tileset.json", "--tolerance", "0.005", "--exclude", "IfcPipeSegment");
  const tileset = readTileset(join(folder, "road/tileset.json"), "name");
  assert.ok(tileset.json.root.children.some((child) => child.children));
  const isTop = ({ id }) => id.startsWith("Surface course");
  const below = (tile) => (tile.children ? tile.children.flatMap(below) : tile.triangles);
  for (const tile of tileset.tiles.filter(({ children }) => children)) {
    assert.ok(tile.glb.json.nodes.length <= 4 && tile.triangles.length < below(tile).length);
    // Well inside the top course, which is 15 m wide: halfway across its lanes.
    const lanes = below(tile).filter((triangle) => isTop(triangle) && triangle.normal[2] > 0.9);
    const isLane = ({ corners }) =>
      corners.every((a, at) => Math.hypot(a[0] - corners[(at + 1) % 3][0], a[1] - corners[(at + 1) % 3][1]) > 3);
    const points = lanes.filter(isLane).map((triangle) => samples(triangle)[6]);
    assert.ok(points.length > 200);
    for (const point of points.filter((_, at) => at % Math.floor(points.length / 200) === 0)) {
      const [highest] = under(tile.triangles, point);
      assert.ok(highest && isTop(highest), `${highest?.id} shows at ${point} in ${tile.content.uri}`);
      assert.ok(Math.abs(highest.height - point[2]) <= tile.extras.error);
    }
  }
});

test("a large terrain is split and simplified, and keeps the vertices where tiles meet", async () => {
  const { model, height } = terrain(150);
  const tileset = readTileset(mesh(model.text(), "terrain/tileset.json", "--tolerance", "0.01"));
  const { root } = tileset.json;
  assert.ok(tileset.leaves.length >= 4 && root.triangles.length < 45_000 / 4 && byElement(root.triangles).size === 1);
  assert.equal(openEdges(tileset.leaves.flatMap((leaf) => leaf.triangles)).length, 4 * 150);
  for (let step = 1; step < 100; step++) {
    const point = [40 * ((step * 37) % 149) + 40, 40 * ((step * 91) % 149) + 40];
    assert.ok(Math.abs(under(root.triangles, point)[0].height - height(...point)) <= root.extras.error);
  }
  // Within the terrain, a tile's rim has only the edges of the fine mesh, whichever level its neighbour shows.
  const isOuter = (edge, margin) =>
    [0, 1].some((axis) => edge.every((end) => Math.abs(end[axis] - 3000) >= 3000 - margin));
  for (const tile of tileset.tiles) {
    const inner = openEdges(tile.triangles).filter((edge) => !isOuter(edge, tile.extras.error));
    assert.ok(inner.every(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]) < 57));
  }
});
