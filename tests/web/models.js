// Small models whose exact shapes are known. Each element comes with its distance from any point, and its volume.

const real = (number) => (Number.isInteger(number) ? `${number}.` : `${number}`.replace("e", "E"));
const reals = (numbers) => numbers.map(real).join(",");

export class Model {
  records = [];
  /** By GlobalId: `{name, distance, volume}`. */
  exact = new Map();

  /** `map` is an EPSG code, easting and northing in the system's own unit, and metres in that unit. */
  constructor(map) {
    this.up = this.add("DIRECTION", "(0.,0.,1.)");
    const metre = this.add("SIUNIT", "*,.LENGTHUNIT.,$,.METRE.");
    this.context = this.add("GEOMETRICREPRESENTATIONCONTEXT", "$,'Model',3,1.E-5", this.at([0, 0, 0]), "$");
    const units = this.add("UNITASSIGNMENT", `(${metre})`);
    this.add("PROJECT", this.globalId(), "$,'Project',$,$,$,$", `(${this.context})`, units);
    if (!map) return;
    const { epsg, east, north, metres = 1 } = map;
    const factor = this.add("MEASUREWITHUNIT", `IFCLENGTHMEASURE(${real(metres)})`, metre);
    const unit = this.add(
      "CONVERSIONBASEDUNIT",
      this.add("DIMENSIONALEXPONENTS", "1,0,0,0,0,0,0"),
      ".LENGTHUNIT.,'map'",
      factor,
    );
    const crs = this.add("PROJECTEDCRS", `'EPSG:${epsg}',$,$,$,$,$`, unit);
    this.add("MAPCONVERSION", this.context, crs, reals([east, north, 200 / metres, 0.8, 0.6, 1 / metres]));
  }

  add(entity, ...attributes) {
    return `#${this.records.push(`#${this.records.length + 1}=IFC${entity}(${attributes.join(",")});`)}`;
  }

  globalId() {
    return `'${String(this.records.length + 1).padStart(22, "0")}'`;
  }

  point = (point) => this.add("CARTESIANPOINT", `(${reals(point)})`);
  direction = (ratios) => this.add("DIRECTION", `(${reals(ratios)})`);
  at = (point) => this.add("AXIS2PLACEMENT3D", this.point(point), "$,$");
  body = (item) => this.add("SHAPEREPRESENTATION", this.context, "'Body','SolidModel'", `(${item})`);
  extrusion = (profile, base, height) => this.add("EXTRUDEDAREASOLID", profile, this.at(base), this.up, real(height));
  cylinder = (base, radius, height) =>
    this.extrusion(this.add("CIRCLEPROFILEDEF", ".AREA.,$,$", real(radius)), base, height);
  box = (base, [x, y, z]) => this.extrusion(this.add("RECTANGLEPROFILEDEF", ".AREA.,$,$", reals([x, y])), base, z);

  element(entity, name, item, volume, distance) {
    const shape = this.add("PRODUCTDEFINITIONSHAPE", "$,$", `(${this.body(item)})`);
    const globalId = this.globalId();
    this.exact.set(globalId.slice(1, -1), { name, volume, distance });
    return this.add(entity, globalId, `$,'${name}',$,$,$`, shape, "$,$");
  }

  text() {
    const header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4X3_ADD2'));";
    return `ISO-10303-21;\nHEADER;${header}ENDSEC;\nDATA;\n${this.records.join("\n")}\nENDSEC;\nEND-ISO-10303-21;\n`;
  }
}

/** The signed distance from a solid that is the meeting of perpendicular slabs, given that from each. */
const within = (...distances) =>
  Math.hypot(...distances.map((d) => Math.max(d, 0))) + Math.min(Math.max(...distances), 0);
const fromBox = ([x, y, z], base, size) =>
  within(
    Math.abs(x - base[0]) - size[0] / 2,
    Math.abs(y - base[1]) - size[1] / 2,
    Math.abs(z - base[2] - size[2] / 2) - size[2] / 2,
  );
const fromCylinder = ([x, y, z], base, radius, height) =>
  within(Math.hypot(x - base[0], y - base[1]) - radius, Math.abs(z - base[2] - height / 2) - height / 2);

/** A ring, a drilled plate, a deck 5 km long, and 120 piles of one shape, of which every other one is mirrored. */
export function works({ map, origin: [x0, y0] = [0, 0] } = {}) {
  const model = new Model(map);

  const tube = model.add(
    "CIRCLEPROFILEDEF",
    ".AREA.,$",
    model.add("AXIS2PLACEMENT2D", model.point([5, 0]), "$"),
    "0.5",
  );
  const axis = model.add("AXIS1PLACEMENT", model.point([0, 0, 0]), model.direction([0, 1, 0]));
  const ring = model.add("REVOLVEDAREASOLID", tube, model.at([x0, y0 + 30, 6]), axis, real(2 * Math.PI));
  const fromRing = ([x, y, z]) => Math.hypot(Math.hypot(x - x0, z - 6) - 5, y - y0 - 30) - 0.5;
  model.element("MEMBER", "Ring <b>&", ring, 2 * Math.PI ** 2 * 5 * 0.25, fromRing);

  const [plate, hole] = [
    [x0 + 20, y0 + 30, 0],
    [x0 + 20, y0 + 30, -1],
  ];
  const drilled = model.add("BOOLEANRESULT", ".DIFFERENCE.", model.box(plate, [8, 6, 0.5]), model.cylinder(hole, 1, 3));
  const fromPlate = (point) => Math.max(fromBox(point, plate, [8, 6, 0.5]), -fromCylinder(point, hole, 1, 3));
  model.element("PLATE", "Plate", drilled, (48 - Math.PI) * 0.5, fromPlate);

  const [middle, size] = [
    [x0, y0, 4],
    [5000, 12, 1],
  ];
  const line = model.add("POLYLINE", `(${model.point([x0 - 2500, y0, 4.5])},${model.point([x0 + 2500, y0, 4.5])})`);
  const section = model.add("RECTANGLEPROFILEDEF", ".AREA.,$,$,12.,1.");
  const station = (metres) =>
    model.add(
      "AXIS2PLACEMENTLINEAR",
      model.add("POINTBYDISTANCEEXPRESSION", `IFCLENGTHMEASURE(${real(metres)}),$,$,$`, line),
      "$,$",
    );
  const swept = model.add(
    "SECTIONEDSOLIDHORIZONTAL",
    line,
    `(${section},${section})`,
    `(${station(0)},${station(5000)})`,
  );
  const deck = model.element("SLAB", "Deck", swept, 60_000, (point) => fromBox(point, middle, size));
  const span = model.add("PROPERTYSINGLEVALUE", "'Span',$,IFCLENGTHMEASURE(40.),$");
  const set = model.add("PROPERTYSET", model.globalId(), "$,'Pset_Deck',$", `(${span})`);
  model.add("RELDEFINESBYPROPERTIES", model.globalId(), "$,$,$", `(${deck})`, set);

  const pile = model.add("REPRESENTATIONMAP", model.at([0, 0, 0]), model.body(model.cylinder([0, 8, 0], 0.9, 4)));
  for (let index = 0; index < 120; index++) {
    const [x, side] = [x0 + (index - 60) * 20.123, index % 2 ? -1 : 1];
    const axes = [model.direction([1, 0, 0]), model.direction([0, side, 0])];
    const operator = model.add("CARTESIANTRANSFORMATIONOPERATOR3D", ...axes, model.point([x, y0, 0]), "$,$");
    const fromPile = (point) => fromCylinder(point, [x, y0 + 8 * side, 0], 0.9, 4);
    model.element("PILE", `Pile ${index}`, model.add("MAPPEDITEM", pile, operator), Math.PI * 0.81 * 4, fromPile);
  }
  return model;
}

/** Hills of `cells` by `cells` squares of 40 m. Returns the model and the height at a corner of the squares. */
export function terrain(cells) {
  const model = new Model();
  const height = (x, y) => Math.round(8000 * Math.sin(x / 900) * Math.cos(y / 1100)) / 1000;
  const [points, triangles] = [[], []];
  for (let row = 0; row <= cells; row++) {
    for (let column = 0; column <= cells; column++) {
      const corner = points.push(`(${reals([40 * column, 40 * row, height(40 * column, 40 * row)])})`);
      const above = corner + cells + 1;
      if (row < cells && column < cells)
        triangles.push(`(${corner},${corner + 1},${above + 1}),(${corner},${above + 1},${above})`);
    }
  }
  const list = model.add("CARTESIANPOINTLIST3D", `(${points})`, "$");
  model.element("GEOGRAPHICELEMENT", "Ground", model.add("TRIANGULATEDFACESET", list, "$,$", `(${triangles})`, "$"));
  return { model, height };
}
