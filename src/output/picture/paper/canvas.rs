//! The picture in memory.

use glam::DVec2;
use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

use super::drawing::Mark;
use super::stencils::Stencils;
use super::surface::Surface;
use crate::base::error::Error;
use crate::output::picture::view::{Background, Size};

pub(crate) struct Canvas {
    size: Size,
    background: Background,
    /// sRGB and straight alpha, the top row first.
    pixels: Vec<[u8; 4]>,
}

impl Canvas {
    /// `pixels` lends its memory, which is quicker to fill again than new memory is.
    pub fn new(size: Size, background: Background, mut pixels: Vec<[u8; 4]>) -> Self {
        pixels.clear();
        pixels.resize(size.width as usize * size.height as usize, background.0);
        Self { size, background, pixels }
    }

    pub fn into_pixels(self) -> Vec<[u8; 4]> {
        self.pixels
    }

    pub fn bytes(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// Replaces part of a row.
    pub fn paste(&mut self, x: u32, y: u32, row: &[u8]) {
        let start = (self.size.height - 1 - y) as usize * self.size.width as usize + x as usize;
        self.pixels[start..].as_flattened_mut()[..row.len()].copy_from_slice(row);
    }

    /// Draws marks over what is there.
    pub fn paint(&mut self, marks: &[Mark], stencils: &mut Stencils) {
        // The rasteriser blends premultiplied colours, which differ from ours only where the picture is not opaque.
        let is_opaque = self.background.0[3] == u8::MAX;
        if marks.is_empty() {
            return;
        } else if !is_opaque {
            self.pixels.iter_mut().for_each(|pixel| *pixel = premultiplied(*pixel));
        }
        let Size { width, height } = self.size;
        if let Some(pixmap) = tiny_skia::PixmapMut::from_bytes(self.pixels.as_flattened_mut(), width, height) {
            Surface { pixmap, top_left: DVec2::new(0.0, height.into()) }.paint(marks, stencils);
        }
        if !is_opaque {
            self.pixels.iter_mut().for_each(|pixel| *pixel = straight(*pixel).unwrap_or(self.background.0));
        }
    }

    /// A flat drawing packs well enough by the fast method, which takes a tenth of the time.
    pub fn png(&self, is_flat: bool) -> Result<Vec<u8>, Error> {
        let (compression, filter) = if is_flat {
            (CompressionType::Fast, FilterType::Up)
        } else {
            (CompressionType::Default, FilterType::Adaptive)
        };
        let mut png = Vec::new();
        PngEncoder::new_with_quality(&mut png, compression, filter)
            .write_image(self.bytes(), self.size.width, self.size.height, image::ExtendedColorType::Rgba8)
            .map_err(std::io::Error::other)?;
        Ok(png)
    }
}

fn premultiplied([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let colour = tiny_skia::ColorU8::from_rgba(red, green, blue, alpha).premultiply();
    [colour.red(), colour.green(), colour.blue(), alpha]
}

/// `None` for a clear pixel, which has no colour.
fn straight([red, green, blue, alpha]: [u8; 4]) -> Option<[u8; 4]> {
    let colour =
        tiny_skia::PremultipliedColorU8::from_rgba(red, green, blue, alpha).filter(|_| alpha > 0)?.demultiply();
    Some([colour.red(), colour.green(), colour.blue(), alpha])
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;
    use crate::output::picture::paper::drawing::Pen;
    use crate::output::picture::paper::rect::Rect;
    use crate::output::picture::paper::text::Text;

    /// The red of each pixel of a white picture of 16 by 16, by x and by y from the bottom.
    fn painted(mark: Mark) -> impl Fn(usize, usize) -> u8 {
        let mut canvas = Canvas::new(Size { width: 16, height: 16 }, Background([u8::MAX; 4]), Vec::new());
        canvas.paint(&[mark], &mut Stencils::default());
        move |x, y| canvas.pixels[16 * (15 - y) + x][0]
    }

    fn assert_inked(red: impl Fn(usize, usize) -> u8, ink: u8, is_inked: impl Fn(usize, usize) -> bool) {
        for (x, y) in (0..16).flat_map(|x| (0..16).map(move |y| (x, y))) {
            assert_eq!(red(x, y), if is_inked(x, y) { ink } else { u8::MAX }, "at {x}, {y}");
        }
    }

    #[test]
    fn a_sharp_line_tints_just_its_pixels() {
        let line = Mark::Lines(vec![vec![dvec2(5.0, 3.0), dvec2(5.0, 40.0)]], Pen::new([0.0, 0.0, 0.0, 0.2], 2.0));
        assert_inked(painted(line), 204, |x, y| (4..6).contains(&x) && y >= 3);
    }

    #[test]
    fn a_text_that_runs_off_the_picture_keeps_the_rest_of_its_ink() {
        let at = |x: f64, y: f64| painted(Mark::Text(Text::new("R", 14.0, [0.0, 0.0, 0.0, 1.0]).at(dvec2(x, y), 0.0)));
        let whole = at(3.0, 8.0);
        let shifted = at(-3.0, 14.0);
        let common = || (0..10).flat_map(|x| (0..10).map(move |y| (x, y)));
        assert!(common().any(|(x, y)| whole(x + 6, y) < 128));
        assert!(common().all(|(x, y)| shifted(x, y + 6) == whole(x + 6, y)));
    }

    #[test]
    fn a_clip_keeps_what_lies_in_it() {
        let square = Mark::Fill(vec![Rect::new([6.0, 9.0], [6.0, 9.0]).corners().into()], [0.0, 0.0, 0.0, 1.0]);
        for right in [7, 15] {
            let clipped = Mark::Clipped(Rect::new([1.0, right as f64], [1.0, 15.0]), vec![square.clone()]);
            assert_inked(painted(clipped), 0, |x, y| (6..right.min(9)).contains(&x) && (6..9).contains(&y));
        }
    }
}
