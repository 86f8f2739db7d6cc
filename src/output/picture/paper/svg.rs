//! A drawing as SVG.

use glam::DVec2;

use super::drawing::{Group, Mark, Pen};
use super::rect::Rect;
use super::text::{FONT_SIZE, Text};
use crate::model::Colour;
use crate::output::picture::markup::escaped;

/// A document of one page.
pub(crate) fn document(page: Rect, background: Colour, about: &Group, marks: &[Mark]) -> String {
    let DVec2 { x: width, y: height } = page.size();
    let mut svg = Svg { text: String::new(), top: page.high.y, clips: 0 };
    svg.text += &format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"Ubuntu, Helvetica, Arial, sans-serif\" stroke-linejoin=\"round\""
    );
    svg.describe(about);
    if background[3] > 0.0 {
        svg.text += &format!("<rect width=\"{width}\" height=\"{height}\" {}/>\n", paint("fill", background));
    }
    svg.write(marks);
    svg.text + "</svg>\n"
}

struct Svg {
    text: String,
    /// The picture's y at the top of the page, from which SVG's y runs down.
    top: f64,
    /// Clipping paths so far, each of which needs an id.
    clips: usize,
}

impl Svg {
    fn write(&mut self, marks: &[Mark]) {
        for mark in marks {
            let markup = match mark {
                Mark::Fill(loops, colour) => format!("<path d=\"{}\" {}/>", self.path(loops), paint("fill", *colour)),
                Mark::Lines(lines, pen) => format!("<path d=\"{}\" fill=\"none\" {}/>", self.path(lines), stroke(*pen)),
                Mark::Text(text) => self.words(text),
                Mark::Clipped(rect, marks) => {
                    self.clips += 1;
                    let id = format!("clip{}", self.clips);
                    let outline = self.path(&[rect.corners().into()]);
                    self.text += &format!("<clipPath id=\"{id}\"><path d=\"{outline}\"/></clipPath>\n");
                    self.text += &format!("<g clip-path=\"url(#{id})\">\n");
                    self.write(marks);
                    "</g>".to_owned()
                }
                Mark::Grouped(group, marks) => {
                    self.text += "<g";
                    self.describe(group);
                    self.write(marks);
                    "</g>".to_owned()
                }
            };
            self.text += &markup;
            self.text.push('\n');
        }
    }

    /// Ends a start tag with a group's facts, and gives its title.
    fn describe(&mut self, group: &Group) {
        for (name, value) in &group.facts {
            self.text += &format!(" data-{name}=\"{}\"", escaped(value));
        }
        self.text += &format!(">\n<title>{}</title>\n", escaped(&group.title));
    }

    fn path(&self, lines: &[Vec<DVec2>]) -> String {
        let mut commands = String::new();
        for line in lines {
            for (index, point) in line.iter().enumerate() {
                let command = if index == 0 { 'M' } else { 'L' };
                commands += &format!("{command}{:.3} {:.3}", point.x, self.top - point.y);
            }
            if line.len() > 1 && line.first() == line.last() {
                commands.push('Z');
            }
        }
        commands
    }

    fn words(&self, text: &Text) -> String {
        let anchor = ["start", "middle", "end"][(2.0 * text.anchor).round() as usize];
        let weight = if text.is_bold { " font-weight=\"600\"" } else { "" };
        format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{:.1}\" text-anchor=\"{anchor}\"{weight} {}>{}</text>",
            text.place.x,
            self.top - text.place.y,
            FONT_SIZE * text.em,
            paint("fill", text.colour),
            escaped(&text.words),
        )
    }
}

fn paint(property: &str, colour: Colour) -> String {
    let [red, green, blue, _] = colour.map(|channel| (channel * 255.0).round() as u8);
    let opacity = if colour[3] < 1.0 { format!(" {property}-opacity=\"{:.2}\"", colour[3]) } else { String::new() };
    format!("{property}=\"#{red:02x}{green:02x}{blue:02x}\"{opacity}")
}

fn stroke(pen: Pen) -> String {
    let dashes = pen.dashes.map(|[a, b, c, d]| format!(" stroke-dasharray=\"{a:.1} {b:.1} {c:.1} {d:.1}\""));
    format!("{} stroke-width=\"{:.2}\"{}", paint("stroke", pen.colour), pen.width, dashes.unwrap_or_default())
}
