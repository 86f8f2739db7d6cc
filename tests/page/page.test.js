// The page in a real browser, against a real server on loopback. Start it with ./run.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

const viaduct = await readFile(new URL("../../assets/viaduct.ifc", import.meta.url), "utf8");
/** Only a hang reaches it. */
const HANG_MS = 180_000;

let browser;

before(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
});
after(() => browser?.close());

/** Starts a server and opens its page. The test fails on a script error, or a request to anywhere else. */
async function open(t, { flags = [], variables = {}, ...context } = {}) {
  const server = spawn(process.env.DIRECTRIX, ["serve", "--listen", "127.0.0.1:0", "--client-timeout", "600", ...flags], {
    env: { ...process.env, ...variables },
    stdio: ["ignore", "pipe", "ignore"],
  });
  t.after(() => server.kill("SIGKILL"));
  const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  const origin = line.replace("Listening on ", "");

  const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, ...context });
  const faults = [];
  page.setDefaultTimeout(HANG_MS);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
  page.on("request", (sent) => new URL(sent.url()).origin === origin || faults.push(sent.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(origin);
  return { page, origin };
}

function drop(page, name, text) {
  const dispatch = ([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  };
  return page.evaluate(dispatch, [name, text]);
}

/** Waits for the picture that has this description, and gives its pixels. */
async function picture(page, description) {
  return page.getByAltText(description).and(page.locator(":visible")).evaluate(async (image) => {
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: image.naturalWidth, height: image.naturalHeight });
    canvas.getContext("2d").drawImage(image, 0, 0);
    return canvas.toDataURL();
  });
}

async function tabTo(page, selector) {
  for (let presses = 0; presses < 30; presses++) {
    await page.keyboard.press("Tab");
    if (await page.locator(`${selector}:focus`).count()) return;
  }
  assert.fail(`Tab does not reach ${selector}`);
}

async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png`, fullPage: true });
}

test("a model is chosen, viewed, cut, filtered and downloaded by keyboard alone", async (t) => {
  const { page, origin } = await open(t);
  const post = (query) => fetch(`${origin}/v1/mesh?${query}`, { method: "POST", body: viaduct });
  await screenshot(page, "empty");
  const choosing = page.waitForEvent("filechooser");
  await tabTo(page, "#choose");
  await page.keyboard.press("Enter");
  await (await choosing).setFiles({ name: "viaduct.ifc", mimeType: "application/x-step", buffer: Buffer.from(viaduct) });

  const pictures = [await picture(page, "3D view")];
  await screenshot(page, "result");
  const { elements } = (await (await post("format=report")).json()).files[0];
  assert.equal(await page.locator("#element-rows tr").count(), elements.length);
  assert.ok(await page.locator("#partial").isHidden());

  await tabTo(page, "[name=view]");
  for (const view of ["Plan", "Elevation", "Cross section"]) {
    await page.keyboard.press("ArrowRight");
    pictures.push(await picture(page, `${view} view`));
  }
  await screenshot(page, "section");
  await tabTo(page, "#station");
  for (const [key, station] of [["End", "230.000"], ["Home", "0.000"], ["ArrowRight", "2.300"]]) {
    await page.keyboard.press(key);
    pictures.push(await picture(page, `at station ${station} m`));
  }
  await tabTo(page, "#station-number");
  await page.keyboard.type("61.25\n");
  pictures.push(await picture(page, "at station 61.250 m"));
  assert.equal(new Set(pictures).size, pictures.length);

  const meshes = {
    glb: ".glb",
    "glb&compress&properties": "-web.glb",
    "tiles&properties": "-tiles.zip",
    obj: ".obj",
    stl: ".stl",
    ifc: "-meshed.ifc",
  };
  for (const [format, suffix] of Object.entries({ ...meshes, "report&report-format=csv": ".csv", report: ".json" })) {
    await tabTo(page, `[value="format=${format}"]`);
    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
    assert.equal(download.suggestedFilename(), `viaduct${suffix}`);
    const saved = await readFile(await download.path());
    assert.ok(saved.equals(Buffer.from(await (await post(`format=${format}`)).arrayBuffer())), format);
  }

  await tabTo(page, "#filter");
  await page.keyboard.type("box girder, span 2");
  const { volume } = elements.find(({ name }) => name === "Box girder, span 2");
  assert.equal(await page.locator("#element-rows tr").count(), 1);
  assert.ok((await page.locator("#element-rows td").allTextContents()).includes(volume.toFixed(3)));
});

/** A straight road of 10 km whose stations start at 3+000, and which widens from 8 to 16 m. */
const longRoad = `ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC4X3_ADD2'));ENDSEC;DATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCCARTESIANPOINT((10000.,0.,0.));#3=IFCPOLYLINE((#1,#2));
#4=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,8.,1.);#5=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,16.,1.);
#6=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.),$,$,$,#3);#7=IFCAXIS2PLACEMENTLINEAR(#6,$,$);
#8=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(10000.),$,$,$,#3);#9=IFCAXIS2PLACEMENTLINEAR(#8,$,$);
#10=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#4,#5),(#7,#9));
#11=IFCSHAPEREPRESENTATION($,'Body','AdvancedSweptSolid',(#10));#12=IFCPRODUCTDEFINITIONSHAPE($,$,(#11));
#13=IFCCOURSE('0000000000000000000013',$,'Base',$,$,$,#12,$,$);
#14=IFCSHAPEREPRESENTATION($,'Axis','Curve3D',(#3));#15=IFCPRODUCTDEFINITIONSHAPE($,$,(#14));
#16=IFCALIGNMENT('0000000000000000000016',$,'Bypass',$,$,$,#15,$);
#17=IFCLINEARPLACEMENT($,#7,$);#18=IFCREFERENT('0000000000000000000018',$,$,$,$,#17,$,.STATION.);
#19=IFCPROPERTYSINGLEVALUE('Station',$,IFCLENGTHMEASURE(3000.),$);
#20=IFCPROPERTYSET('0000000000000000000020',$,'Pset_Stationing',$,(#19));
#21=IFCRELDEFINESBYPROPERTIES('0000000000000000000021',$,$,$,(#18),#20);
ENDSEC;END-ISO-10303-21;`;

test("a road of 10 km opens as a sheet, any 50 m of it can be reached, and the picture is saved", async (t) => {
  const { page } = await open(t);
  await drop(page, "road.ifc", longRoad);
  const pictures = [await picture(page, "Sheet view")];
  await screenshot(page, "sheet");

  await page.getByLabel("Stretch", { exact: true }).selectOption("50 m");
  pictures.push(await picture(page, "Sheet view of the model from 4975 m to 5025 m"));
  await page.getByLabel("Middle of the stretch").press("End");
  pictures.push(await picture(page, "Sheet view of the model from 9950 m to 10000 m"));

  await page.getByText("3D", { exact: true }).click();
  await page.locator("#stretch-from").fill("7+321");
  await page.locator("#stretch-to").fill("7+371");
  await page.keyboard.press("Enter");
  pictures.push(await picture(page, "3D view of the model from 7+321 to 7+371"));
  assert.equal(await page.getByLabel("Middle of the stretch").inputValue(), "4346");
  await screenshot(page, "stretch");
  assert.equal(new Set(pictures).size, pictures.length);

  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save picture").click()]);
  assert.equal(download.suggestedFilename(), "road-iso-7+321-7+371.png");
  const saved = await readFile(await download.path());
  const shown = await page.locator("#image").evaluate((image) => [image.naturalWidth, image.naturalHeight]);
  assert.deepEqual([saved.readUInt32BE(16), saved.readUInt32BE(20)], shown);

  await page.getByText("Long section").click();
  await page.getByLabel("Stretch", { exact: true }).selectOption("Whole");
  await picture(page, /^Long section view of the model$/);
});

test("an alignment without bodies gets a sheet", async (t) => {
  const { page } = await open(t);
  await drop(page, "line.ifc", longRoad.replace(/#13=.*/, ""));
  await picture(page, "Sheet view");
  assert.ok(await page.locator("#failure").isHidden());
});

test("a partial result names what is missing, and markup in a model stays text", async (t) => {
  const { page } = await open(t, { colorScheme: "dark" });
  const name = "<b id=markup>Span</b> &amp; <i>1</i>";
  const damaged = viaduct.replace(/'Box girder, span 1',\$,\$,#\d+/, () => `'${name}',$,$,#999999`);
  // Padded, so that the page compresses it.
  const sent = page.waitForRequest(/v1\/mesh/);
  await drop(page, "<u id=markup>.ifc", damaged + " ".repeat(1 << 18));
  assert.equal((await sent).headers()["content-encoding"], "gzip");
  await picture(page, "3D view");
  await screenshot(page, "partial");
  assert.ok(await page.locator("#partial").isVisible());
  assert.match(await page.locator("#element-rows tr", { hasText: name }).textContent(), /failed/);
  assert.match(await page.locator("#diagnostic-list li", { hasText: name }).textContent(), /MissingEntity/);
  assert.equal(await page.locator("#diagnostic-list li").count(), 1);
  assert.equal(await page.locator("#markup").count(), 0);

  await drop(page, "notes.txt", "no model");
  assert.match(await page.getByRole("alert").textContent(), /not IFC/);
  assert.ok(await page.locator("#result").isHidden());
  await screenshot(page, "refused");
});

test("it asks for the token, and fits a phone", async (t) => {
  const token = "made-up-for-this-test";
  const { page } = await open(t, { variables: { DIRECTRIX_TOKEN: token }, viewport: { width: 390, height: 800 } });
  await drop(page, "viaduct.ifc", viaduct);
  await page.locator("#token:focus").waitFor();
  await page.keyboard.type("wrong\n");
  assert.match(await page.getByRole("alert").textContent(), /did not accept/);
  await page.keyboard.type(`${token}\n`);
  await picture(page, "3D view");
  await screenshot(page, "phone");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

test("it shows progress while the server is busy, can be cancelled, and goes on when there is room", async (t) => {
  const { page, origin } = await open(t, { flags: ["--workers", "1", "--queue", "0"] });
  const holder = request(`${origin}/v1/mesh`, { method: "POST", headers: { Expect: "100-continue", "Content-Length": 1 } });
  holder.on("response", (response) => response.resume());
  await once(holder, "continue");

  await drop(page, "viaduct.ifc", viaduct);
  await page.getByRole("progressbar", { name: "Waiting for the server" }).waitFor();
  await screenshot(page, "waiting");
  await page.getByRole("button", { name: "Cancel" }).click();
  assert.ok(await page.getByRole("progressbar").isHidden());

  await page.getByLabel("Tolerance").selectOption("0.1");
  await page.getByRole("progressbar", { name: "Waiting for the server" }).waitFor();
  const meshed = page.waitForResponse((response) => response.ok() && response.url().includes("tolerance=0.1"));
  holder.end("x");
  const triangles = Number((await meshed).headers()["directrix-triangles"]);
  await page.locator("#summary", { hasText: triangles.toLocaleString("en") }).waitFor();
});
