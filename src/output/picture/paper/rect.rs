//! Rectangles whose sides follow the axes.

use glam::{DVec2, dvec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub low: DVec2,
    pub high: DVec2,
}

impl Rect {
    pub const EMPTY: Self = Self { low: DVec2::INFINITY, high: DVec2::NEG_INFINITY };

    pub fn new([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Self {
        Self { low: dvec2(left, bottom), high: dvec2(right, top) }
    }

    pub fn centred(centre: DVec2, size: DVec2) -> Self {
        Self { low: centre - size / 2.0, high: centre + size / 2.0 }
    }

    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        points.into_iter().fold(Self::EMPTY, |rect, point| rect.union(Self { low: point, high: point }))
    }

    pub fn is_empty(self) -> bool {
        self.low.cmpgt(self.high).any()
    }

    pub fn size(self) -> DVec2 {
        self.high - self.low
    }

    pub fn centre(self) -> DVec2 {
        (self.low + self.high) / 2.0
    }

    /// The left and the right edge.
    pub fn across(self) -> [f64; 2] {
        [self.low.x, self.high.x]
    }

    /// Anticlockwise.
    pub fn corners(self) -> [DVec2; 4] {
        [self.low, self.high.with_y(self.low.y), self.high, self.low.with_y(self.high.y)]
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn overlaps(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn contains(self, point: DVec2) -> bool {
        self.low.cmple(point).all() && point.cmple(self.high).all()
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn rounded(self) -> Self {
        Self { low: self.low.round(), high: self.high.round() }
    }

    /// Removes a strip from the top, and returns it. So do the other three from their sides.
    pub fn take_top(&mut self, height: f64) -> Self {
        let whole = *self;
        self.high.y = (self.high.y - height).round().max(self.low.y);
        Self { low: whole.low.with_y(self.high.y), ..whole }
    }

    pub fn take_bottom(&mut self, height: f64) -> Self {
        let whole = *self;
        self.low.y = (self.low.y + height).round().min(self.high.y);
        Self { high: whole.high.with_y(self.low.y), ..whole }
    }

    pub fn take_left(&mut self, width: f64) -> Self {
        let whole = *self;
        self.low.x = (self.low.x + width).round().min(self.high.x);
        Self { high: whole.high.with_x(self.low.x), ..whole }
    }

    pub fn take_right(&mut self, width: f64) -> Self {
        let whole = *self;
        self.high.x = (self.high.x - width).round().max(self.low.x);
        Self { low: whole.low.with_x(self.high.x), ..whole }
    }
}
