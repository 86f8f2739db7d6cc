//! The faces that a section cuts, and the table of their areas.

use std::collections::BTreeMap;

use glam::{DVec2, dvec2};

use crate::output::picture::colour::standing_out;
use crate::output::picture::measure::cut::Cut;
use crate::output::picture::measure::outline::Outline;
use crate::output::picture::paper::drawing::{Group, Mark, Pen};
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::views::board::Board;
use crate::output::picture::views::furniture::SIDE;
use crate::output::picture::views::style::{SURROUNDINGS, tint};
use crate::tessellate::plan::Element;

/// Pixels, at the default size: the line around a solid, and that of a surface.
const SOLID_LINE: f64 = 1.2;
const SURFACE_LINE: f64 = 3.0;
/// In a small picture those lines shrink to this share, and no further.
const THINNEST: f64 = 0.6;
/// Ems: the height of a row of the table.
const ROW: f64 = 1.4;

/// What is cut of one element.
#[derive(Default)]
struct Face {
    /// Square metres.
    area: f64,
    marks: Vec<Mark>,
}

/// Draws the occurrences that count and that reach into `shown`. Returns each element's index and area.
pub(crate) fn draw_faces(
    board: &mut Board<'_>,
    cut: &Cut,
    shown: Rect,
    counts: impl Fn(usize) -> bool,
    place: impl Fn(DVec2) -> DVec2,
) -> Vec<(usize, f64)> {
    let plan = board.survey.plan;
    let zoom = board.view.zoom().max(THINNEST);
    let mut faces = BTreeMap::<usize, Face>::new();
    for (&occurrence, outline) in cut.outlines.iter().filter(|(occurrence, _)| counts(**occurrence)) {
        let Some(outline) = reaching_into(outline, shown) else { continue };
        let lines: Vec<Vec<DVec2>> =
            outline.lines.iter().map(|line| line.iter().map(|&point| place(point)).collect()).collect();
        let colour = board.palette.colour(occurrence);
        let face = faces.entry(plan.occurrences[occurrence].element).or_default();
        if board.survey.is_solid(occurrence) {
            face.area += outline.area();
            let colour = if outline.is_massive() { tint(colour, SURROUNDINGS) } else { colour };
            face.marks.push(Mark::Fill(lines.clone(), colour));
            face.marks.push(Mark::Lines(lines, Pen::new(board.style.ink, SOLID_LINE * zoom)));
        } else {
            let colour = standing_out(colour, board.view.background.is_dark());
            face.marks.push(Mark::Lines(lines, Pen::new(colour, SURFACE_LINE * zoom)));
        }
    }
    let areas = faces.iter().map(|(&element, face)| (element, face.area)).collect();

    // The smaller in front, so that a bar or a duct shows in the concrete that has no void for it.
    let mut faces: Vec<(usize, Face)> = faces.into_iter().collect();
    faces.sort_by(|(_, a), (_, b)| b.area.total_cmp(&a.area));
    for (element, Face { area, marks }) in faces {
        let element = &plan.elements[element];
        let facts = vec![
            ("global-id", element.global_id.clone()),
            ("type", element.ifc_type.clone()),
            ("area", format!("{area:.6}")),
        ];
        let title = format!("{}: {area:.4} m²", name(element));
        board.drawing.marks.push(Mark::Grouped(Group { title, facts }, marks));
    }
    areas
}

/// The lines that reach into a rectangle, with the voids in them. The rest are where the plane meets the road again.
fn reaching_into(outline: &Outline, shown: Rect) -> Option<Outline> {
    let bounds_of = |line: &Vec<DVec2>| Rect::around(line.iter().copied());
    let bounds = outline.lines.iter().map(bounds_of).filter(|line| line.overlaps(shown)).reduce(Rect::union)?;
    let lines = outline.lines.iter().filter(|line| bounds_of(line).overlaps(bounds)).cloned().collect();
    Some(Outline { lines, bounds })
}

fn name(element: &Element) -> &str {
    element.name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(&element.global_id)
}

/// Hangs a table of the cut solids and their areas below a section.
pub(crate) fn add_schedule(board: &mut Board<'_>) {
    let style = board.style;
    let solids: Vec<(usize, f64)> = board.areas.iter().copied().filter(|(_, area)| *area > 0.0).collect();
    if solids.is_empty() || !board.has_labels() {
        return;
    }
    let mut rows = vec![["Element", "Type", "GlobalId", "Area, m²"].map(str::to_owned)];
    for (element, area) in solids {
        let element = &board.survey.plan.elements[element];
        rows.push([
            name(element).to_owned(),
            element.ifc_type.clone(),
            element.global_id.clone(),
            format!("{area:.4}"),
        ]);
    }
    let left = SIDE * style.em;
    let width = board.page.size().x - 2.0 * left;
    // Each column's place and width as shares of the table's, and its anchor.
    let columns = [(0.0, 0.36, 0.0), (0.38, 0.22, 0.0), (0.62, 0.24, 0.0), (1.0, 0.13, 1.0)];
    for (index, row) in rows.iter().enumerate() {
        board.page.low.y -= (ROW * style.em).round();
        let y = board.page.low.y;
        for (words, (place, share, anchor)) in row.iter().zip(columns) {
            let text = style
                .small(words)
                .within(share * width)
                .at(dvec2(left + place * width, y + ROW * style.em / 2.0), anchor);
            board.drawing.text(if index == 0 { text.bold() } else { text });
        }
        board.drawing.rule([left, left + width], y, if index == 0 { style.frame_pen() } else { style.grid_pen() });
    }
    board.page.low.y -= style.em;
}
