//! Any affine transform as glTF nodes, which can translate, rotate and scale but not shear.

use glam::{DAffine3, DMat3, DQuat, DVec3};

#[derive(Clone, Copy, Debug)]
pub(super) struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    pub fn moving(translation: DVec3) -> Self {
        Self { translation, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }

    /// From a matrix whose columns are perpendicular.
    fn of(matrix: DMat3, translation: DVec3) -> Self {
        let lengths = DVec3::new(
            matrix.x_axis.length() * matrix.determinant().signum(),
            matrix.y_axis.length(),
            matrix.z_axis.length(),
        );
        let rotation = DQuat::from_mat3(&(matrix * DMat3::from_diagonal(lengths.recip()))).normalize();
        Self { translation, rotation, scale: if lengths.abs_diff_eq(DVec3::ONE, 1e-12) { DVec3::ONE } else { lengths } }
    }
}

/// Parent first. One node where the transform does not shear, else two: its singular value decomposition.
pub(super) fn decompose(transform: &DAffine3) -> Vec<Trs> {
    // One-sided Jacobi: turn pairs of columns until all are perpendicular.
    let (mut columns, mut turned) = (transform.matrix3, DMat3::IDENTITY);
    for _ in 0..16 {
        let before = turned;
        for (i, j) in [(0, 1), (0, 2), (1, 2)] {
            let (a, b) = (columns.col(i), columns.col(j));
            if a.dot(b).powi(2) > 1e-24 * a.length_squared() * b.length_squared() {
                let (sin, cos) = ((2.0 * a.dot(b)).atan2(a.length_squared() - b.length_squared()) / 2.0).sin_cos();
                for matrix in [&mut columns, &mut turned] {
                    let (a, b) = (matrix.col(i), matrix.col(j));
                    *matrix.col_mut(i) = a * cos + b * sin;
                    *matrix.col_mut(j) = b * cos - a * sin;
                }
            }
        }
        if turned == before {
            break;
        }
    }
    let inner = (turned != DMat3::IDENTITY).then(|| Trs::of(turned.transpose(), DVec3::ZERO));
    [Trs::of(columns, transform.translation)].into_iter().chain(inner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_multiply_back_to_the_transform() {
        let turn = DAffine3::from_rotation_translation(DQuat::from_rotation_z(0.7), DVec3::new(5e5, 7e6, 3.0));
        let stretch = DAffine3::from_scale(DVec3::new(-2.0, 0.5, 3.0));
        for (transform, nodes) in [(turn, 1), (turn * stretch, 1), (turn * stretch * DAffine3::from_rotation_x(1.0), 2)]
        {
            let parts = decompose(&transform);
            let product: DAffine3 = parts.iter().fold(DAffine3::IDENTITY, |product, trs| {
                product * DAffine3::from_scale_rotation_translation(trs.scale, trs.rotation, trs.translation)
            });
            assert_eq!(parts.len(), nodes);
            assert!(product.abs_diff_eq(transform, 1e-10), "{product} is not {transform}");
        }
    }
}
