//! The title of a sheet.

use glam::dvec2;

use crate::output::picture::measure::route::Route;
use crate::output::picture::paper::rect::Rect;
use crate::output::picture::paper::text::Text;
use crate::output::picture::views::axes::length;
use crate::output::picture::views::board::Board;

/// Of the title's width: what the facts may take, however long the name is.
const FACTS_SHARE: f64 = 0.6;

/// The project and the alignment on the left, and the facts on the right. The area keeps the rest.
pub(super) fn title(board: &mut Board<'_>, area: &mut Rect, route: Route<'_>, [from, to]: [f64; 2], is_roomy: bool) {
    let style = board.style;
    let plan = board.survey.plan;
    let stationing = route.stationing();
    let mut names: Vec<&str> = plan.project_name.as_deref().map(str::trim).into_iter().chain(route.title()).collect();
    names.dedup();
    // A curve that is not the default one is known by its id, which is what a view must name to cut along it.
    if route.title().is_none() && !std::ptr::eq(route.0, &plan.alignments[0]) {
        names.push(&route.0.name);
    }
    let name = if names.is_empty() { "Unnamed project".to_owned() } else { names.join(" · ") };

    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let declared = plan.alignments.iter().filter(|alignment| alignment.global_id.is_some()).count();
    let contents = match plan.elements.len() {
        0 => format!("{}, no bodies", counted(declared, "alignment")),
        count => counted(count, "element"),
    };
    let stations = format!("{} to {}", stationing.short_label(from), stationing.short_label(to));
    let whole_length = length(to - from, stationing.notation);

    let strip = area.take_top(if is_roomy { 2.5 } else { 1.5 } * style.em);
    let y = strip.centre().y + 0.1 * style.em;
    let large = if is_roomy { 1.75 } else { 1.15 } * style.em;
    let name = Text::new(&name, large, style.ink).bold();
    let room = (strip.size().x - name.width() - style.em).max(strip.size().x * FACTS_SHARE);
    let forms =
        [format!("{whole_length} · {stations} · {contents}"), format!("{whole_length} · {contents}"), whole_length];
    let facts = forms.map(|words| Text::new(&words, if is_roomy { 1.3 * style.em } else { style.small_em }, style.ink));
    let facts = facts.iter().find(|facts| facts.width() <= room).unwrap_or(&facts[2]).clone();
    board.drawing.text(name.within(strip.size().x - facts.width() - style.em).at(dvec2(strip.low.x, y), 0.0));
    board.drawing.text(facts.at(dvec2(strip.high.x, y), 1.0));
    board.drawing.rule(strip.across(), strip.low.y, style.pen(style.ink, 2.0 * style.hairline() / style.em));
}
