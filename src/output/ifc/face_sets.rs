//! The records of a mesh, in each version of the schema.

use std::io::{self, Write};

use glam::DVec3;

use super::splice::Splicer;
use super::usage::FreeIds;
use super::weld::Triangles;
use crate::read::step::File;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Before IFC4 there are no face sets.
    Faceted,
    Ifc4,
    /// From IFC 4.1 on, a point list has a TagList.
    Tagged,
    /// Editions of IFC 4.3 under whose names Closed stands both before and after Normals. Unset, it suits both.
    TaggedWithoutClosed,
}

impl Dialect {
    pub fn of(file: &File) -> Self {
        match file.schema().unwrap_or_default().as_str() {
            "IFC4X3" | "IFC4X3_TC1" | "IFC4X3_ADD1" => Self::TaggedWithoutClosed,
            name if name.starts_with("IFC2") => Self::Faceted,
            name if name.starts_with("IFC4") && !name.starts_with("IFC4X") => Self::Ifc4,
            _ => Self::Tagged,
        }
    }

    pub fn entity(self, is_closed: bool) -> &'static str {
        match self {
            Self::Faceted if is_closed => "IFCFACETEDBREP",
            Self::Faceted => "IFCSHELLBASEDSURFACEMODEL",
            _ => "IFCTRIANGULATEDFACESET",
        }
    }
}

/// A STEP real always has a decimal point, and a capital E.
fn put_real(text: &mut Vec<u8>, number: f64) {
    let mut digits = ryu::Buffer::new();
    let digits = digits.format(number);
    match digits.split_once('e') {
        None => text.extend_from_slice(digits.as_bytes()),
        Some((mantissa, exponent)) => {
            let joint = if mantissa.contains('.') { "E" } else { ".E" };
            [mantissa, joint, exponent].iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
        }
    }
}

fn put_triple<T>(text: &mut Vec<u8>, triple: [T; 3], put: impl Fn(&mut Vec<u8>, T)) {
    for (before, value) in b"(,,".iter().zip(triple) {
        text.push(*before);
        put(text, value);
    }
    text.push(b')');
}

fn put_list<T>(out: &mut Splicer<'_, impl Write>, values: &[T], put: impl Fn(&mut Vec<u8>, &T)) -> io::Result<()> {
    out.text()?.push(b'(');
    for (index, value) in values.iter().enumerate() {
        let text = out.text()?;
        text.extend((index > 0).then_some(b','));
        put(text, value);
    }
    out.text().map(|text| text.push(b')'))
}

pub(super) struct Item<'a> {
    pub id: u64,
    pub is_closed: bool,
    pub mesh: &'a Triangles,
    /// Metres in the file's unit of length.
    pub metres: f64,
}

impl Item<'_> {
    pub fn write(&self, dialect: Dialect, ids: &mut FreeIds<'_>, out: &mut Splicer<'_, impl Write>) -> io::Result<()> {
        // Whole decimals of the file's unit, so that the numbers are short.
        let steps = 10f64.powi((self.metres / self.mesh.resolution).log10().ceil().max(0.0) as i32);
        let put_point = |text: &mut Vec<u8>, point: &DVec3| {
            put_triple(text, ((*point / self.metres * steps).round() / steps + 0.0).to_array(), put_real);
        };
        if dialect == Dialect::Faceted {
            return self.write_faceted(put_point, ids, out);
        }
        let points = ids.take();
        write!(out.record()?, "#{points}=IFCCARTESIANPOINTLIST3D(")?;
        put_list(out, &self.mesh.points, put_point)?;
        write!(out.text()?, "{});", if dialect == Dialect::Ifc4 { "" } else { ",$" })?;
        let closed = match dialect {
            Dialect::TaggedWithoutClosed => "$",
            _ if self.is_closed => ".T.",
            _ => ".F.",
        };
        write!(out.record()?, "#{}=IFCTRIANGULATEDFACESET(#{points},$,{closed},", self.id)?;
        let put_index = |text: &mut Vec<u8>, index: u32| text.extend(itoa::Buffer::new().format(index + 1).as_bytes());
        put_list(out, &self.mesh.corners, |text, corners| put_triple(text, *corners, put_index))?;
        write!(out.text()?, ",$);")
    }

    fn write_faceted(
        &self,
        put_point: impl Fn(&mut Vec<u8>, &DVec3),
        ids: &mut FreeIds<'_>,
        out: &mut Splicer<'_, impl Write>,
    ) -> io::Result<()> {
        let points: Vec<u64> = self.mesh.points.iter().map(|_| ids.take()).collect();
        for (id, point) in points.iter().zip(&self.mesh.points) {
            write!(out.record()?, "#{id}=IFCCARTESIANPOINT(")?;
            put_point(out.text()?, point);
            write!(out.text()?, ");")?;
        }
        let mut faces = Vec::with_capacity(self.mesh.corners.len());
        for corners in &self.mesh.corners {
            let [a, b, c] = corners.map(|at| points[at as usize]);
            let [outline, bound, face] = [(); 3].map(|()| ids.take());
            write!(out.record()?, "#{outline}=IFCPOLYLOOP((#{a},#{b},#{c}));")?;
            write!(out.record()?, "#{bound}=IFCFACEOUTERBOUND(#{outline},.T.);")?;
            write!(out.record()?, "#{face}=IFCFACE((#{bound}));")?;
            faces.push(face);
        }
        let shell = ids.take();
        write!(out.record()?, "#{shell}={}(", if self.is_closed { "IFCCLOSEDSHELL" } else { "IFCOPENSHELL" })?;
        put_list(out, &faces, |text, face| _ = write!(text, "#{face}"))?;
        write!(out.text()?, ");")?;
        let shells = if self.is_closed { format!("#{shell}") } else { format!("(#{shell})") };
        write!(out.record()?, "#{}={}({shells});", self.id, Dialect::Faceted.entity(self.is_closed))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn reals_follow_the_step_grammar() {
        for (number, expected) in
            [(2.0, "2.0"), (-0.125, "-0.125"), (1e-7, "1.E-7"), (2.5e-7, "2.5E-7"), (1e17, "1.E17")]
        {
            let mut text = Vec::new();
            super::put_real(&mut text, number);
            assert_eq!(text, expected.as_bytes());
        }
    }
}
