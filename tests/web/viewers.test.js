// CesiumJS and three.js in headless Chromium, with everything served from loopback. Start it with ./run.

/* global Cesium */

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { works } from "./models.js";
import { folder, mesh } from "./program.js";

/** Only a hang reaches it. */
const HANG_MS = 600_000;
const TYPES = { ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };
const PAGE = `<!doctype html><body style="margin: 0"><div id="view" style="width: 640px; height: 400px"></div>
<script type="importmap">{"imports": {"three": "/node_modules/three/build/three.module.js"}}</script>`;

const server = createServer(async (request, response) => {
  const path = normalize(new URL(request.url, "http://localhost").pathname);
  if (path === "/") return response.setHeader("content-type", "text/html").end(PAGE);
  const root = path.startsWith("/node_modules/") ? fileURLToPath(new URL(".", import.meta.url)) : folder;
  const bytes = await readFile(join(root, path)).catch(() => undefined);
  response
    .writeHead(bytes ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" })
    .end(bytes);
});
let browser;

before(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
});
after(async () => {
  await browser?.close();
  server.close();
});

/** The test fails on a script error, or a request to anywhere else. */
async function open(t) {
  const origin = `http://127.0.0.1:${server.address().port}`;
  const page = await browser.newPage({ viewport: { width: 640, height: 400 } });
  const faults = [];
  page.setDefaultTimeout(HANG_MS);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (sent) => [origin, "null"].includes(new URL(sent.url()).origin) || faults.push(sent.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(origin);
  return page;
}

const save = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
const model = works({ map: { epsg: 25832, east: 500_000, north: 5_300_000 } });
const globalIdOf = (name) => [...model.exact].find(([, exact]) => exact.name === name)[0];

test("CesiumJS refines a tileset as the camera nears, and picks elements", { timeout: HANG_MS }, async (t) => {
  mesh(model.text(), "site/tileset.json", "--properties");
  const page = await open(t);
  await page.addScriptTag({ url: "/node_modules/cesium/Build/Cesium/Cesium.js" });
  await page.addStyleTag({ url: "/node_modules/cesium/Build/Cesium/Widgets/widgets.css" });
  await page.evaluate(async () => {
    const bare = { globe: false, baseLayer: false, skyBox: false, skyAtmosphere: false, useDefaultRenderLoop: false };
    const widget = new Cesium.CesiumWidget("view", {
      ...bare,
      msaaSamples: 1,
      contextOptions: { webgl: { preserveDrawingBuffer: true } },
    });
    const { scene } = widget;
    scene.rethrowRenderErrors = true;
    scene.backgroundColor = Cesium.Color.LIGHTSKYBLUE;
    scene.light = new Cesium.DirectionalLight({ direction: new Cesium.Cartesian3(-0.6, -0.5, -0.6) });
    // With its defaults a tileset says that it has loaded while it still holds requests back.
    const tileset = await Cesium.Cesium3DTileset.fromUrl("/site/tileset.json", {
      cullRequestsWhileMoving: false,
      foveatedScreenSpaceError: false,
    });
    scene.primitives.add(tileset);
    let [shown, failure] = [[], undefined];
    tileset.tileVisible.addEventListener((tile) => shown.push(tile.geometricError));
    tileset.tileFailed.addEventListener(({ message }) => (failure = message));

    // The model's origin is on the zone's central meridian, where the map's north is true and its scale is 0.9996.
    const origin = Cesium.Transforms.eastNorthUpToFixedFrame(Cesium.Cartesian3.fromDegrees(9, 47.8533419, 200));
    globalThis.look = async ([x, y, z], range) => {
      const local = new Cesium.Cartesian3((0.8 * x - 0.6 * y) / 0.9996, (0.6 * x + 0.8 * y) / 0.9996, z);
      scene.camera.lookAt(
        Cesium.Matrix4.multiplyByPoint(origin, local, local),
        new Cesium.HeadingPitchRange(-0.3, -0.6, range),
      );
      for (let settled = 0; settled < 3 && !failure; settled = tileset.tilesLoaded ? settled + 1 : 0) {
        shown = [];
        widget.render();
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      const errors = [...shown];
      const feature = scene.pick(new Cesium.Cartesian2(320, 200), 1, 1);
      const picked = Object.fromEntries(feature?.getPropertyIds().map((key) => [key, feature.getProperty(key)]) ?? []);
      return { failure, errors, picked };
    };
  });
  const look = async (name, point, range) => {
    const seen = await page.evaluate(([point, range]) => globalThis.look(point, range), [point, range]);
    await save(page, `cesium-${name}`);
    assert.equal(seen.failure, undefined);
    return seen;
  };

  const far = await look("far", [0, 0, 5], 6000);
  assert.ok(far.errors.length === 1 && far.errors[0] > 0, `${far.errors}`);
  const deck = await look("deck", [0, 0, 5], 40);
  assert.ok(deck.errors.includes(0), `${deck.errors}`);
  const { globalId, ifcType, name, Pset_Deck_Span } = deck.picked;
  assert.deepEqual([globalId, ifcType, name, Pset_Deck_Span], [globalIdOf("Deck"), "IfcSlab", "Deck", 40]);
  assert.equal((await look("pile", [20.123, -8, 4], 25)).picked.globalId, globalIdOf("Pile 61"));
  assert.equal((await look("ring", [0, 30, 11], 30)).picked.name, "Ring <b>&");
});

test(
  "three.js draws a compressed GLB in few calls, and finds an instance's element",
  { timeout: HANG_MS },
  async (t) => {
    mesh(model.text(), "works.glb", "--compress");
    const page = await open(t);
    const seen = await page.evaluate(async () => {
      const three = await import("three");
      const { GLTFLoader } = await import("/node_modules/three/examples/jsm/loaders/GLTFLoader.js");
      const { MeshoptDecoder } = await import("/node_modules/three/examples/jsm/libs/meshopt_decoder.module.js");
      const { scene } = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).loadAsync("/works.glb");
      scene.add(new three.HemisphereLight(0xffffff, 0x303030, 3));
      const renderer = new three.WebGLRenderer({ preserveDrawingBuffer: true });
      renderer.setSize(640, 400);
      document.getElementById("view").append(renderer.domElement);
      const camera = new three.PerspectiveCamera(50, 1.6, 1, 10_000);
      camera.position.set(45, 14, 40);
      camera.lookAt(20.123, 2, 8);
      renderer.render(scene, camera);

      const [context, pixel] = [renderer.getContext(), new Uint8Array(4)];
      context.readPixels(320, 200, 1, 1, context.RGBA, context.UNSIGNED_BYTE, pixel);
      const ray = new three.Raycaster();
      ray.setFromCamera(new three.Vector2(0, 0), camera);
      const [{ object, instanceId }] = ray.intersectObject(scene);
      return { calls: renderer.info.render.calls, red: pixel[0], globalId: object.userData.globalIds[instanceId] };
    });
    await save(page, "three");
    assert.ok(seen.calls <= 24 && seen.red > 30, JSON.stringify(seen));
    assert.equal(seen.globalId, globalIdOf("Pile 61"));
  },
);
