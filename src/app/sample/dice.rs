//! Numbers that look random, and are the same everywhere. A larger model begins as a smaller one does.

/// A linear congruential generator, with its state.
pub(super) struct Dice(pub u64);

impl Dice {
    /// A whole number from `low` to `high`.
    pub fn roll(&mut self, low: u32, high: u32) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        f64::from(low + (self.0 >> 33) as u32 % (high - low + 1))
    }

    /// Whole millimetres from `low` to `high`, in metres.
    pub fn millimetres(&mut self, low: u32, high: u32) -> f64 {
        self.roll(low, high) / 1000.0
    }
}
