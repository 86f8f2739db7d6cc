//! A random sweep, as a file and as its exact surface.

use crate::geometry::oracle::*;

/// SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * ((mixed ^ mixed >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn around(&mut self, reach: f64) -> f64 {
        self.between(-reach, reach)
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.between(0.0, options.len() as f64) as usize]
    }

    pub fn chance(&mut self, odds: f64) -> bool {
        self.between(0.0, 1.0) < odds
    }

    /// Stretches that fill a length, each with the values at its ends. A value often holds, or is zero.
    fn stretches(&mut self, length: f64, reach: f64) -> Vec<(f64, [f64; 2])> {
        let weights: Vec<f64> = (0..self.pick(&[1, 2, 3, 4])).map(|_| self.between(1.0, 3.0)).collect();
        let (total, mut value) = (weights.iter().sum::<f64>(), self.around(reach) * self.pick(&[0.0, 1.0]));
        let stretch = |weight: &f64| {
            let (from, fresh) = (value, self.around(reach));
            value = self.pick(&[from, 0.0, fresh, fresh]);
            (length * weight / total, [from, value])
        };
        weights.iter().map(stretch).collect()
    }
}

#[derive(Clone, Debug)]
enum Outline {
    /// With a void if the second list has points.
    Polygon(Vec<[f64; 2]>, Vec<[f64; 2]>),
    /// Width, height and corner radius.
    Rounded([f64; 3]),
    /// Radius and wall.
    Pipe([f64; 2]),
    /// A radius, and the half angle of the arc that a chord closes.
    Vault([f64; 2]),
}

const TAGS: [&str; 8] = ["A", "B", "C", "D", "E", "F", "G", "H"];

impl Outline {
    fn random(dice: &mut Dice, family: usize, corners: u32) -> Self {
        let mut star = |count: u32, low: f64, high: f64| -> Vec<[f64; 2]> {
            let corner = |index| {
                let angle = (f64::from(index) + dice.around(0.1)) * TAU / f64::from(count);
                (DVec2::from_angle(angle) * dice.between(low, high)).into()
            };
            (0..count).map(corner).collect()
        };
        match family {
            0 => Self::Polygon(star(corners, 1.0, 3.0), Vec::new()),
            1 => Self::Polygon(star(corners, 2.0, 3.0), reversed(&star(4, 0.3, 0.6))),
            2 => Self::Rounded([dice.between(1.0, 4.0), dice.between(1.0, 2.0), dice.between(0.05, 0.45)]),
            3 => Self::Pipe([dice.between(0.4, 0.9), dice.between(0.05, 0.2)]),
            _ => Self::Vault([dice.between(0.5, 1.2), dice.between(0.7, 2.2)]),
        }
    }

    fn ring(&self) -> Ring {
        match *self {
            Self::Polygon(ref outer, ref void) if void.is_empty() => ring(&[outer]),
            Self::Polygon(ref outer, ref void) => ring(&[outer, void]),
            Self::Rounded([width, height, radius]) => {
                let centres = rectangle([0.0; 2], width - 2.0 * radius, height - 2.0 * radius);
                let corner =
                    |(centre, quarter)| arc(centre, radius, [quarter, quarter + 1.0].map(|q| q * FRAC_PI_2), 23);
                ring(&[&centres.into_iter().zip([2.0, 3.0, 0.0, 1.0]).flat_map(corner).collect::<Vec<_>>()])
            }
            Self::Pipe([radius, wall]) => {
                ring(&[&arc([0.0; 2], radius, [0.0, TAU], 97), &arc([0.0; 2], radius - wall, [TAU, 0.0], 97)])
            }
            Self::Vault([radius, half]) => ring(&[&arc([0.0; 2], radius, [-half, half], 97)]),
        }
    }

    fn profile(&self, ifc: &Ifc) -> Id {
        match *self {
            Self::Polygon(ref outer, ref void) if void.is_empty() => ifc.tagged(outer, &TAGS[..outer.len()]),
            Self::Polygon(ref outer, ref void) => ifc.voided(outer, &[void]),
            Self::Rounded(sizes) => {
                let [width, height, radius] = sizes.map(|metres| ifc.length(metres));
                add!(ifc, "RoundedRectangleProfileDef", ".AREA.,$,$", width, height, radius)
            }
            Self::Pipe([radius, wall]) => {
                add!(ifc, "CircleHollowProfileDef", ".AREA.,$,$", ifc.length(radius), ifc.length(wall))
            }
            Self::Vault([radius, half]) => {
                let points = ifc.point_list(&arc([0.0; 2], radius, [-half, half], 2), &[]);
                let outline = add!(ifc, "IndexedPolyCurve", points, "(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),.F.");
                add!(ifc, "ArbitraryClosedProfileDef", ".AREA.,$", outline)
            }
        }
    }
}

#[derive(Debug)]
struct Section {
    station: f64,
    outline: Outline,
    /// The rotation and the two scales of an IfcDerivedProfileDef.
    derived: Option<[f64; 3]>,
    offsets: [f64; 2],
    /// Skew and roll, in the frame.
    turn: Option<DQuat>,
}

impl Section {
    fn ring(&self) -> Ring {
        let [angle, x, y] = self.derived.unwrap_or([0.0, 1.0, 1.0]);
        let derived = DAffine3::from_rotation_x(angle) * DAffine3::from_scale(dvec3(1.0, x, y));
        let plane = DAffine3::from_rotation_translation(
            self.turn.unwrap_or_default(),
            dvec3(0.0, self.offsets[0], self.offsets[1]),
        );
        moved(&self.outline.ring(), plane * derived)
    }

    fn profile(&self, ifc: &Ifc) -> Id {
        let parent = self.outline.profile(ifc);
        let Some([angle, x, y]) = self.derived else { return parent };
        let (axis, origin) = (ifc.direction([angle.cos(), angle.sin()]), ifc.point([0.0; 2]));
        let operator = add!(ifc, "CartesianTransformationOperator2DnonUniform", axis, "$", origin, x, y);
        add!(ifc, "DerivedProfileDef", ".AREA.,$", parent, operator, "$")
    }
}

#[derive(Debug)]
pub struct Model {
    route: Route,
    sections: Vec<Section>,
    is_plumb: bool,
    pub is_in_curve_axes: bool,
    /// Empty, or for each span how far a guide curve draws the first point aside, a third of the way along.
    bulges: Vec<DVec3>,
}

fn random_route(dice: &mut Dice) -> Route {
    let length = dice.between(60.0, 160.0);
    let plan = dice
        .stretches(length, 1.0 / 45.0)
        .into_iter()
        .map(|(run, ends)| Bend(run, ends, dice.pick(&Law::ALL)))
        .collect();
    let grades = dice.stretches(length, 0.15);
    let grade = |(run, ends): (f64, [f64; 2])| match ends[0] != ends[1] && dice.chance(0.4) {
        true => Grade::Circle(run, ends),
        false => Grade::Parabola(run, ends),
    };
    let profile = grades.into_iter().map(grade).collect();
    let reach = dice.pick(&[0.0, 1e3, 1e7]);
    let mut route = Route::new(dvec3(dice.around(reach), dice.around(reach), 100.0), dice.around(PI), plan, profile);
    if dice.chance(0.4) {
        route.cant =
            dice.stretches(length, 0.12).into_iter().map(|(run, ends)| Cant(run, ends, dice.pick(&Law::ALL))).collect();
    }
    route
}

impl Model {
    pub fn random(dice: &mut Dice) -> Self {
        let route = random_route(dice);
        let (family, corners, spans) =
            (dice.pick(&[0, 0, 0, 1, 1, 2, 3, 4]), dice.pick(&[4, 5, 8]), dice.pick(&[1, 1, 2, 3]));
        let [is_constant, is_derived, is_offset, is_turned, is_plumb] =
            [0.3, 0.3, 0.4, 0.4, 0.3].map(|odds| dice.chance(odds));
        let first = Outline::random(dice, family, corners);
        let section = |index: u32| Section {
            station: route.length() * ((f64::from(index) + dice.around(0.2)) / f64::from(spans)).clamp(0.0, 1.0),
            outline: if is_constant { first.clone() } else { Outline::random(dice, family, corners) },
            derived: is_derived.then(|| [dice.around(0.7), dice.between(0.7, 1.3), dice.between(0.7, 1.3)]),
            offsets: if is_offset { [dice.around(8.0), dice.around(3.0)] } else { [0.0; 2] },
            turn: is_turned
                .then(|| DQuat::from_scaled_axis(dvec3(dice.around(0.3), dice.around(0.3), dice.around(0.6)))),
        };
        let sections = (0..=spans).map(section).collect();
        let is_plumb = is_plumb && !is_turned;
        let guided = if family == 0 && !is_turned && !is_plumb { spans } else { 0 };
        let bulges = (0..guided).map(|_| dvec3(0.0, dice.between(0.2, 1.5), dice.around(0.2))).collect();
        Self { route, sections, is_plumb, is_in_curve_axes: !is_plumb && dice.chance(0.5), bulges }
    }

    pub fn voids(&self) -> usize {
        self.sections[0].ring().len() - 1
    }

    /// The sections, and a ring at each bulge.
    fn rings(&self) -> Vec<(f64, Ring)> {
        let mut rings: Vec<(f64, Ring)> =
            self.sections.iter().map(|section| (section.station, section.ring())).collect();
        for (span, bulge) in self.bulges.iter().enumerate().rev() {
            let ((start, from), (end, to)) = (&rings[span], &rings[span + 1]);
            let mut ring = blend(from, to, 1.0 / 3.0);
            ring[0][0] += bulge;
            rings.insert(span + 1, (start + (end - start) / 3.0, ring));
        }
        rings
    }

    pub fn exact(&self, placement: DAffine3) -> Exact {
        Exact::solid(
            |at| placement * if self.is_plumb { self.route.plumb(at) } else { self.route.frame(at) },
            &self.rings(),
        )
    }

    pub fn file(&self, units: Units, placement: DAffine3) -> Ifc {
        let ifc = Ifc::new("IFC4X3_ADD2", units);
        let curve = self.route.curve(&ifc);
        let position = |section: &Section| {
            let axes = if self.is_in_curve_axes { DAffine3::IDENTITY } else { self.route.frame(section.station) };
            let given =
                |axis: DVec3| section.turn.map(|turn| ifc.direction(axes.transform_vector3(turn * axis).into()));
            let axis = if self.is_plumb { Some(ifc.direction([0.0, 0.0, 1.0])) } else { given(DVec3::Z) };
            add!(
                ifc,
                "Axis2PlacementLinear",
                ifc.along(curve, section.station, Some(section.offsets)),
                axis,
                given(DVec3::X)
            )
        };
        let (profiles, positions): (Vec<Id>, Vec<Id>) =
            self.sections.iter().map(|section| (section.profile(&ifc), position(section))).unzip();
        if !self.bulges.is_empty() {
            let offsets: Vec<_> = self.rings().iter().map(|(at, ring)| (*at, [ring[0][0].y, ring[0][0].z])).collect();
            ifc.offset_curve(curve, &offsets, TAGS[0]);
        }
        let body = ifc.body(&[add!(ifc, "SectionedSolidHorizontal", curve, profiles, positions)]);
        ifc.product("Beam", "Random", Some(add!(ifc, "LocalPlacement", "$", ifc.rigid(placement))), &[body]);
        ifc
    }
}
