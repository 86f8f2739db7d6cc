//! Eight vectors at a time.

use std::ops::{Mul, Sub};

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

pub(super) const LANES: usize = 8;

pub(super) type Lanes<S> = f32x8<S>;

#[derive(Clone, Copy)]
pub(super) struct Vectors<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
    pub z: Lanes<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn new(x: Lanes<S>, y: Lanes<S>, z: Lanes<S>) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub fn splat(simd: S, [x, y, z]: [f32; 3]) -> Self {
        Self::new(Lanes::splat(simd, x), Lanes::splat(simd, y), Lanes::splat(simd, z))
    }

    /// From the x, the y and the z of each lane.
    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &[[f32; LANES]; 3]) -> Self {
        Self::new(Lanes::from_slice(simd, x), Lanes::from_slice(simd, y), Lanes::from_slice(simd, z))
    }

    /// One of the vectors, in every lane.
    #[inline(always)]
    pub fn spread(&self, simd: S, lane: usize) -> Self {
        Self::splat(simd, [self.x[lane], self.y[lane], self.z[lane]])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn times_plus(self, factor: Lanes<S>, addend: Self) -> Self {
        Self::new(self.x.mul_add(factor, addend.x), self.y.mul_add(factor, addend.y), self.z.mul_add(factor, addend.z))
    }

    /// `self × other + addend`.
    #[inline(always)]
    pub fn cross_plus(self, other: Self, addend: Self) -> Self {
        let [a, b] = [self, other];
        Self::new(
            a.y.mul_sub(b.z, a.z.mul_sub(b.y, addend.x)),
            a.z.mul_sub(b.x, a.x.mul_sub(b.z, addend.y)),
            a.x.mul_sub(b.y, a.y.mul_sub(b.x, addend.z)),
        )
    }

    #[inline(always)]
    pub fn round(self) -> Self {
        Self::new(self.x.round_ties_even(), self.y.round_ties_even(), self.z.round_ties_even())
    }

    #[inline(always)]
    pub fn normalize(self, simd: S) -> Self {
        self * (Lanes::splat(simd, 1.0) / self.dot(self).sqrt())
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<S: Simd> Mul<Lanes<S>> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Lanes<S>) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}

impl<S: Simd> Mul<f32> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}
