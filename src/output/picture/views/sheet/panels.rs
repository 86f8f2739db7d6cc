//! Divides a sheet.

use glam::DVec2;

use crate::output::picture::paper::rect::Rect;

/// Of the sheet below its title: the height of the row of sections, and the width of the close view.
const SECTIONS_HEIGHT: f64 = 0.33;
const CLOSE_UP_WIDTH: f64 = 0.36;
/// Of the height that the two share, the plan's.
const PLAN_HEIGHT: f64 = 0.46;
/// On a sheet that is higher than wide, the sections have this share of their usual height.
const UPRIGHT: f64 = 0.7;

/// Where each part of a sheet goes, with its heading.
pub(super) struct Panels {
    pub plan: Rect,
    pub profile: Rect,
    pub close_up: Option<Rect>,
    pub sections: Vec<Rect>,
}

impl Panels {
    pub fn new(mut area: Rect, section_count: usize, gap: f64) -> Self {
        let DVec2 { x: width, y: height } = area.size();
        let is_upright = width < height;
        let mut sections = Vec::new();
        let mut close_up = None;
        if section_count > 1 || section_count == 1 && is_upright {
            let mut row = area.take_bottom(if is_upright { UPRIGHT } else { 1.0 } * SECTIONS_HEIGHT * height);
            area.take_bottom(gap / 2.0);
            let each = (width + gap) / section_count as f64 - gap;
            for _ in 0..section_count {
                sections.push(row.take_left(each));
                row.take_left(gap);
            }
        }
        if section_count > 0 && is_upright {
            close_up = Some(area.take_bottom(area.size().y / 3.0));
            area.take_bottom(gap / 2.0);
        } else if section_count > 0 {
            let mut column = area.take_right(CLOSE_UP_WIDTH * width);
            area.take_right(gap);
            // A lone section stands below the close view, and leaves the whole height to the plan and the long section.
            if section_count == 1 {
                sections.push(column.take_bottom((1.0 - PLAN_HEIGHT) * height - gap / 2.0));
                column.take_bottom(gap / 2.0);
            }
            close_up = Some(column);
        }
        let plan = area.take_top(PLAN_HEIGHT * area.size().y);
        area.take_top(gap / 2.0);
        Self { plan, profile: area, close_up, sections }
    }
}
