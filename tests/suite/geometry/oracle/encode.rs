//! A route as each schema version writes it, and the other encodings that several tests share.

use super::*;

/// The parent curves of a change in curvature, each with its SegmentStart and SegmentLength.
fn parents(ifc: &Ifc, length: f64, [from, to]: [f64; 2], law: Law) -> Vec<(Id, f64, f64)> {
    let (origin, change) = (ifc.place_2d([0.0; 2], 0.0), to - from);
    // The schema gives a term c·sⁿ as the length A for which |c| = 1/|A|ⁿ⁺¹.
    let term = |factor: f64, power: i32| {
        (factor != 0.0).then(|| ifc.length(factor.abs().powf(-1.0 / f64::from(power + 1)).copysign(factor)))
    };
    let polynomial = |entity: &str, shares: &[f64]| {
        let factor =
            |power: i32| change * shares[power as usize] / length.powi(power) + if power == 0 { from } else { 0.0 };
        let terms: Vec<String> =
            (0..shares.len() as i32).rev().map(|power| term(factor(power), power).step()).collect();
        add!(ifc, entity, origin, terms.join(","))
    };
    let whole = |parent: Id| vec![(parent, 0.0, length)];
    match law {
        _ if from == 0.0 && to == 0.0 => whole(ifc.line()),
        _ if from == to => {
            vec![(add!(ifc, "Circle", origin, ifc.length(from.abs().recip())), 0.0, length.copysign(from))]
        }
        Law::Linear => vec![(add!(ifc, "Clothoid", origin, term(change / length, 1)), from * length / change, length)],
        Law::Bloss => whole(polynomial("ThirdOrderPolynomialSpiral", &[0.0, 0.0, 3.0, -2.0])),
        Law::Viennese => {
            whole(polynomial("SeventhOrderPolynomialSpiral", &[0.0, 0.0, 0.0, 0.0, 35.0, -84.0, 70.0, -20.0]))
        }
        Law::Cosine => whole(add!(ifc, "CosineSpiral", origin, term(-change / 2.0, 0), term(from + change / 2.0, 0))),
        Law::Sine => {
            whole(add!(ifc, "SineSpiral", origin, term(-change / TAU, 0), term(change / length, 1), term(from, 0)))
        }
        Law::Helmert => vec![
            (polynomial("SecondOrderPolynomialSpiral", &[0.0, 0.0, 2.0]), 0.0, length / 2.0),
            (polynomial("SecondOrderPolynomialSpiral", &[-1.0, 4.0, -2.0]), length / 2.0, length / 2.0),
        ],
    }
}

impl Ifc {
    pub fn line(&self) -> Id {
        add!(self, "Line", self.point([0.0; 2]), add!(self, "Vector", self.direction([1.0, 0.0]), 1.0))
    }

    /// An IfcCurveSegment. The second draft has no SegmentStart.
    pub fn segment(&self, placement: Id, (parent, start, length): (Id, f64, f64)) -> Id {
        if self.schema == "IFC4X3_RC2" {
            return add!(self, "CurveSegment", ".CONTINUOUS.", placement, self.measure(length), parent);
        }
        add!(self, "CurveSegment", ".CONTINUOUS.", placement, self.measure(start), self.measure(length), parent)
    }

    /// An IfcCompositeCurve of whole curves, each with its SameSense.
    pub fn composite(&self, parts: &[(Id, bool)]) -> Id {
        let segment = |&(curve, sense): &(Id, bool)| add!(self, "CompositeCurveSegment", ".CONTINUOUS.", sense, curve);
        add!(self, "CompositeCurve", parts.iter().map(segment).collect::<Vec<_>>(), ".F.")
    }

    /// A conic between two angles.
    pub fn trimmed(&self, conic: Id, angles: [f64; 2], sense: bool) -> Id {
        let [from, to] = angles.map(|angle| format!("(IFCPARAMETERVALUE({}))", self.angle(angle).step()));
        add!(self, "TrimmedCurve", conic, from, to, sense, ".PARAMETER.")
    }

    /// An IfcAxis2Placement3D.
    pub fn rigid(&self, place: DAffine3) -> Id {
        self.place(place.translation.into(), place.z_axis.into(), place.x_axis.into())
    }

    /// A closed profile whose points have tags, unless there are none.
    pub fn tagged(&self, points: &[[f64; 2]], tags: &[&str]) -> Id {
        let indices = format!("(IFCLINEINDEX({}))", (1..=points.len()).chain([1]).collect::<Vec<_>>().step());
        let outline = add!(self, "IndexedPolyCurve", self.point_list(points, tags), indices, ".F.");
        add!(self, "ArbitraryClosedProfileDef", ".AREA.,$", outline)
    }

    pub fn voided(&self, outer: &[[f64; 2]], voids: &[&[[f64; 2]]]) -> Id {
        let voids: Vec<Id> = voids.iter().map(|void| self.polygon(void)).collect();
        add!(self, "ArbitraryProfileDefWithVoids", ".AREA.,$", self.polygon(outer), voids)
    }

    /// An IfcOpenCrossProfileDef through the points.
    pub fn open_cross(&self, points: &[[f64; 2]], tags: &[&str], are_horizontal: bool) -> Id {
        let steps = points.windows(2).map(|pair| DVec2::from(pair[1]) - DVec2::from(pair[0]));
        let width = |step: DVec2| self.length(if are_horizontal { step.x.abs() } else { step.length() });
        let (widths, slopes): (Vec<f64>, Vec<f64>) =
            steps.map(|step| (width(step), self.angle(step.to_angle().rem_euclid(TAU)))).unzip();
        add!(
            self,
            "OpenCrossProfileDef",
            ".CURVE.,$",
            are_horizontal,
            widths,
            slopes,
            labels(tags),
            self.point(points[0])
        )
    }

    /// An IfcSectionedSurface with a profile at each distance.
    pub fn surface(&self, curve: Id, sections: &[(f64, Id)]) -> Id {
        let (positions, profiles): (Vec<Id>, Vec<Id>) =
            sections.iter().map(|&(distance, profile)| (self.station(curve, distance), profile)).unzip();
        add!(self, "SectionedSurface", curve, positions, profiles)
    }

    /// An IfcOffsetCurveByDistances with offsets to the left and up at each distance.
    pub fn offset_curve(&self, basis: Id, offsets: &[(f64, [f64; 2])], tag: &str) -> Id {
        let values: Vec<Id> = offsets.iter().map(|&(at, offsets)| self.along(basis, at, Some(offsets))).collect();
        add!(self, "OffsetCurveByDistances", basis, values, format!("'{tag}'"))
    }

    /// The position of IFC 4.1.
    pub fn distance_expression(&self, distance: f64, [left, up]: [f64; 2], is_in_plan: bool) -> Id {
        add!(self, "DistanceExpression", self.length(distance), self.length(left), self.length(up), "$", is_in_plan)
    }

    /// A straight directrix along x.
    pub fn x_axis(&self, length: f64) -> Id {
        self.polyline(&[[0.0; 3], [length, 0.0, 0.0]])
    }
}

impl Route {
    pub fn plan_curve(&self, ifc: &Ifc) -> Id {
        let mut segments = Vec::new();
        for (&bend, &(_, start)) in self.plan.iter().zip(&self.poses) {
            for (part, parent) in (0..).zip(parents(ifc, bend.0, bend.1, bend.2)) {
                let (point, heading) = bend.advance(start, f64::from(part) * bend.0 / 2.0);
                segments.push(ifc.segment(ifc.place_2d(point.into(), heading), parent));
            }
        }
        let (point, heading) = self.poses[self.plan.len()].1;
        segments.push(ifc.segment(ifc.place_2d(point.into(), heading), (ifc.line(), 0.0, 0.0)));
        add!(ifc, "CompositeCurve", segments, ".F.")
    }

    fn gradient_curve(&self, ifc: &Ifc) -> Id {
        let segment = |(&grade, &(station, height)): (&Grade, &(f64, f64))| {
            let (gradient, curvature) = (grade.at(0.0).1, grade.curvature());
            let length = integral(0.0, grade.length(), |run| grade.at(run).1.hypot(1.0));
            let parent = match grade {
                Grade::Parabola(..) if curvature != 0.0 => {
                    let terms = [ifc.length(height), gradient, curvature / 2.0 * ifc.scale];
                    (add!(ifc, "PolynomialCurve", ifc.place_2d([0.0; 2], 0.0), [0.0, 1.0], terms, "$"), 0.0, length)
                }
                _ => parents(ifc, length, [curvature; 2], Law::Linear)[0],
            };
            ifc.segment(ifc.place_2d([station, height], gradient.atan()), parent)
        };
        let segments: Vec<Id> = self.profile.iter().zip(&self.heights).map(segment).collect();
        match ifc.schema {
            "IFC4X3_RC2" => add!(ifc, "GradientCurve", self.plan_curve(ifc), segments, "$"),
            _ => add!(ifc, "GradientCurve", segments, ".F.", self.plan_curve(ifc), "$"),
        }
    }

    /// An IfcGradientCurve, under an IfcSegmentedReferenceCurve if there is cant.
    pub fn curve(&self, ifc: &Ifc) -> Id {
        let (base, mut station, mut segments) = (self.gradient_curve(ifc), 0.0, Vec::new());
        let Some(last) = self.cant.last() else { return base };
        let place = |station: f64, roll: f64, slope: f64| {
            ifc.place([station, Cant::LIFT * roll, 0.0], [0.0, -roll.sin(), roll.cos()], [1.0, slope, 0.0])
        };
        for &Cant(length, [from, to], law) in &self.cant {
            let shape =
                if from == to { [0.0; 2] } else { [from, to].map(|roll| Cant::LIFT * roll / (length * length)) };
            let slope = if law == Law::Linear { Cant::LIFT * (to - from) / length } else { 0.0 };
            for (half, parent) in [0.0, 0.5].into_iter().zip(parents(ifc, length, shape, law)) {
                segments.push(ifc.segment(place(station + half * length, from + half * (to - from), slope), parent));
            }
            station += length;
        }
        add!(ifc, "SegmentedReferenceCurve", segments, ".F.", base, place(station, last.1[1], 0.0))
    }

    /// The IfcAlignmentCurve of IFC 4.1, which has neither cant nor the Viennese bend.
    pub fn alignment_curve(&self, ifc: &Ifc) -> Id {
        let radius = |curvature: f64| (curvature != 0.0).then(|| ifc.length(curvature.abs().recip()));
        let horizontal = |(&Bend(length, [from, to], law), &(_, (point, heading))): (&Bend, &(f64, Pose))| {
            let start =
                format!("{},{},{}", ifc.point(point.into()), ifc.angle(heading).step(), ifc.length(length).step());
            let kind = match law {
                Law::Linear => ".CLOTHOIDCURVE.",
                Law::Bloss => ".BLOSSCURVE.",
                Law::Helmert => ".BIQUADRATICPARABOLA.",
                Law::Cosine => ".COSINECURVE.",
                Law::Sine => ".SINECURVE.",
                Law::Viennese => unreachable!("IFC 4.1 has no such transition"),
            };
            let geometry = match radius(from) {
                None if from == to => add!(ifc, "LineSegment2D", start),
                radius if from == to => add!(ifc, "CircularArcSegment2D", start, radius, from > 0.0),
                first => add!(ifc, "TransitionCurveSegment2D", start, first, radius(to), from > 0.0, to > 0.0, kind),
            };
            add!(ifc, "Alignment2DHorizontalSegment", ".T.,$,$", geometry)
        };
        let vertical = |(&grade, &(station, height)): (&Grade, &(f64, f64))| {
            let lengths = [station, grade.length(), height].map(|metres| ifc.length(metres).step());
            let (start, curvature) =
                (format!(".T.,$,$,{},{}", lengths.join(","), grade.at(0.0).1.step()), grade.curvature());
            match grade {
                _ if curvature == 0.0 => add!(ifc, "Alignment2DVerSegLine", start),
                Grade::Parabola(..) => {
                    add!(ifc, "Alignment2DVerSegParabolicArc", start, radius(curvature), curvature < 0.0)
                }
                Grade::Circle(..) => {
                    add!(ifc, "Alignment2DVerSegCircularArc", start, radius(curvature), curvature < 0.0)
                }
            }
        };
        let plan: Vec<Id> = self.plan.iter().zip(&self.poses).map(horizontal).collect();
        let profile: Vec<Id> = self.profile.iter().zip(&self.heights).map(vertical).collect();
        add!(
            ifc,
            "AlignmentCurve",
            add!(ifc, "Alignment2DHorizontal", "$", plan),
            add!(ifc, "Alignment2DVertical", profile),
            "$"
        )
    }
}
