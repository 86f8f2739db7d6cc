//! Any affine transform as glTF nodes, which can translate, rotate and scale but not shear.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::schema::Node;

/// A scale this near to 1 is the rounding of a rotation.
const SCALE_ROUNDING: f64 = 1e-12;
/// Columns count as perpendicular when the cosine between them, squared, is at most this.
const PERPENDICULAR: f64 = 1e-24;
/// Jacobi's method converges quadratically, so a 3 by 3 matrix needs about five sweeps.
const MOST_SWEEPS: usize = 16;

/// Scale first, then rotation, then translation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    pub fn moving(translation: DVec3) -> Self {
        Self { translation, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }

    /// From a matrix whose columns are perpendicular. A mirror becomes a negative scale along x.
    pub fn of(matrix: DMat3, translation: DVec3) -> Self {
        let lengths = DVec3::new(
            matrix.x_axis.length() * matrix.determinant().signum(),
            matrix.y_axis.length(),
            matrix.z_axis.length(),
        );
        let rotation = DQuat::from_mat3(&(matrix * DMat3::from_diagonal(lengths.recip()))).normalize();
        let scale = if lengths.abs_diff_eq(DVec3::ONE, SCALE_ROUNDING) { DVec3::ONE } else { lengths };
        Self { translation, rotation, scale }
    }

    /// A node with this transform, less the parts that do nothing.
    pub fn node<'a>(&self) -> Node<'a> {
        Node {
            translation: (self.translation != DVec3::ZERO).then(|| self.translation.to_array()),
            rotation: (self.rotation.xyz() != DVec3::ZERO).then(|| self.rotation.to_array()),
            scale: (self.scale != DVec3::ONE).then(|| self.scale.to_array()),
            ..Node::default()
        }
    }
}

/// A node, and a child of it if the transform shears.
///
/// This is the singular value decomposition M = (U S) Vᵀ, by the one-sided Jacobi method: pairs of columns are turned
/// until all are perpendicular. They are then U S, a scale and a rotation, and the product of the turns is V.
pub(super) fn decompose(transform: &DAffine3) -> (Trs, Option<Trs>) {
    let mut columns = transform.matrix3;
    let mut turns = DMat3::IDENTITY;
    for _ in 0..MOST_SWEEPS {
        let before = turns;
        for (i, j) in [(0, 1), (0, 2), (1, 2)] {
            let [a, b] = [i, j].map(|index| columns.col(index));
            if a.dot(b).powi(2) > PERPENDICULAR * a.length_squared() * b.length_squared() {
                // Turned by t, their product is a·b cos 2t - (a·a - b·b) sin 2t / 2, which this angle makes zero.
                let angle = (2.0 * a.dot(b)).atan2(a.length_squared() - b.length_squared()) / 2.0;
                turn_columns(&mut columns, [i, j], angle);
                turn_columns(&mut turns, [i, j], angle);
            }
        }
        if turns == before {
            break;
        }
    }
    let inner = (turns != DMat3::IDENTITY).then(|| Trs::of(turns.transpose(), DVec3::ZERO));
    (Trs::of(columns, transform.translation), inner)
}

fn turn_columns(matrix: &mut DMat3, [i, j]: [usize; 2], angle: f64) {
    let (sin, cos) = angle.sin_cos();
    let [a, b] = [i, j].map(|index| matrix.col(index));
    *matrix.col_mut(i) = a * cos + b * sin;
    *matrix.col_mut(j) = b * cos - a * sin;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_multiply_back_to_the_transform() {
        let turn = DAffine3::from_rotation_translation(DQuat::from_rotation_z(0.7), DVec3::new(5e5, 7e6, 3.0));
        let stretched = turn * DAffine3::from_scale(DVec3::new(-2.0, 0.5, 3.0));
        let sheared = stretched * DAffine3::from_rotation_x(1.0);
        let affine = |trs: Trs| DAffine3::from_scale_rotation_translation(trs.scale, trs.rotation, trs.translation);
        for (transform, shears) in [(turn, false), (stretched, false), (sheared, true)] {
            let (outer, inner) = decompose(&transform);
            let product = affine(outer) * inner.map_or(DAffine3::IDENTITY, affine);
            assert_eq!(inner.is_some(), shears);
            assert!(product.abs_diff_eq(transform, 1e-10), "{product} is not {transform}");
        }
    }
}
