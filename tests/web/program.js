// Runs the program in a folder that goes when the tests end.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const folder = mkdtempSync(join(tmpdir(), "directrix-web-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export function directrix(...parameters) {
  const { status, stderr } = spawnSync(process.env.DIRECTRIX, parameters, { cwd: folder, encoding: "utf8" });
  assert.equal(status, 0, stderr);
  return stderr;
}

/** Meshes a model's text, and returns the output's path. */
export function mesh(text, output, ...flags) {
  writeFileSync(join(folder, "model.ifc"), text);
  directrix("mesh", "model.ifc", "-o", output, ...flags);
  return join(folder, output);
}
