// Measures of triangles as read.js gives them.

import assert from "node:assert/strict";
import { Triangle, Vector3 } from "three";

const between = (points) =>
  [0, 1, 2].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);

/** The corners, the middles of the edges, and the middle. */
export const samples = ({ corners: [a, b, c] }) => [
  a,
  b,
  c,
  ...[
    [a, b],
    [b, c],
    [c, a],
    [a, b, c],
  ].map(between),
];

export function byElement(triangles) {
  const groups = new Map();
  for (const triangle of triangles)
    (groups.get(triangle.id) ?? groups.set(triangle.id, []).get(triangle.id)).push(triangle);
  return groups;
}

/** Directed edges that no opposite edge answers, bit for bit. */
export function openEdges(triangles) {
  const open = new Map();
  for (const { corners } of triangles) {
    corners.forEach((from, at) => {
      const to = corners[(at + 1) % 3];
      if (!open.delete(`${to} ${from}`)) open.set(`${from} ${to}`, [from, to]);
    });
  }
  return [...open.values()];
}

/** Asserts that each element of a model is there, closed, facing outward, and within `allowed` of its exact shape. */
export function assertExact(triangles, model, allowed, toProject = (points) => points) {
  const groups = byElement(triangles);
  assert.deepEqual([...groups.keys()].sort(), [...model.exact.keys()].sort());
  const inProject = toProject([...groups.values()].flat().flatMap(samples)).values();
  for (const [id, own] of groups) {
    const exact = model.exact.get(id);
    assert.equal(openEdges(own).length, 0, `${exact.name} is open`);
    let [farthest, volume, area, apex] = [0, 0, 0, undefined];
    for (const triangle of own) {
      const points = samples(triangle).map(() => inProject.next().value);
      farthest = Math.max(farthest, ...points.map((point) => Math.abs(exact.distance(point))));
      apex ??= new Vector3(...points[0]);
      const [a, b, c] = points.map((point) => new Vector3(...point).sub(apex));
      area += new Triangle(a, b, c).getArea();
      volume += a.dot(b.cross(c)) / 6;
      const facing = new Triangle(...triangle.corners.map((corner) => new Vector3(...corner))).getNormal(new Vector3());
      assert.ok(facing.dot(new Vector3(...triangle.normal)) > 0.98, `a normal of ${exact.name} is off`);
    }
    assert.ok(farthest <= allowed, `${exact.name} is ${farthest} m off`);
    assert.ok(Math.abs(volume - exact.volume) <= allowed * area, `${exact.name} has ${volume} m³`);
  }
}

/** The triangles over a point of the plan, as `{id, height}`, highest first. */
export function under(triangles, [x, y]) {
  const hits = [];
  for (const { id, corners } of triangles) {
    const shares = corners.map((_, at) => {
      const [p, q] = [corners[(at + 1) % 3], corners[(at + 2) % 3]];
      return (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x);
    });
    const whole = shares[0] + shares[1] + shares[2];
    if (shares.every((share) => share / whole >= 0)) {
      hits.push({ id, height: shares.reduce((sum, share, at) => sum + share * corners[at][2], 0) / whole });
    }
  }
  return hits.sort((a, b) => b.height - a.height);
}
