//! Gives each point one vertex for each smooth group of faces around it, or for each normal that is supplied.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::soup::{Soup, TASK_ITEMS};
use crate::geometry::faces::Faces;
use crate::tessellate::triangulate::Triangle;

/// Faces that meet within 25 degrees share their normals.
const SMOOTH_COSINE: f32 = 0.906;
/// Supplied normals within a quarter of a degree are one.
const SAME_COSINE: f32 = 0.99999;
/// A supplied normal that lies within 5 degrees of its face's plane is a placeholder, and is not used.
const GRAZING_COSINE: f32 = 0.087;
/// Normals at one point that a face is compared with. It bounds the work at the tip of a jagged cone.
const RECENT_NORMALS: usize = 16;
/// Each task passes over all triangles, so more of them gain little.
const MOST_TASKS: usize = 8;
/// Triangles whose normals are worked out at a time: few enough to stay in the nearest cache.
const BLOCK_TRIANGLES: usize = 256;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub point: u32,
    /// Not of unit length.
    pub normal: Vec3,
}

/// The corners at one point that share a normal.
struct Group {
    point: u32,
    /// The unit normal of its first corner, with which later ones are compared.
    first: Vec3,
    /// Weighted by area, so that a large flat face stays flat beside a small bevel.
    sum: Vec3,
    is_supplied: bool,
    /// An earlier group at the same point, or `NONE`.
    earlier: u32,
}

/// The normal of one triangle.
struct Facet {
    index: usize,
    /// As long as twice its area.
    weighted: Vec3,
    /// Of unit length.
    own: Vec3,
}

/// A normal of unit length. The square of a tiny or a huge area does not fit f32, and takes f64.
#[inline]
pub(super) fn unit(normal: Vec3) -> Vec3 {
    let square = normal.length_squared();
    if square.is_normal() { normal * square.sqrt().recip() } else { normal.as_dvec3().normalize_or(DVec3::Y).as_vec3() }
}

/// The supplied normal for a corner of a face with the unit normal `own`, if it is of use.
fn usable(supplied: DVec3, own: Vec3, is_oriented: bool) -> Option<Vec3> {
    let supplied = supplied.try_normalize()?.as_vec3();
    let cosine = supplied.dot(own);
    // The face was turned if need be, so it is right about which side is the outside.
    if is_oriented { Some(supplied) } else { (cosine.abs() > GRAZING_COSINE).then(|| supplied * cosine.signum()) }
}

/// Groups the corners at some of the points, and notes in `group_of` the group of each such corner.
///
/// A point's groups depend only on the order of its own triangles, not on how the points are shared among tasks.
fn group_corners(soup: &Soup, faces: &Faces, points: Range<u32>, group_of: &[[AtomicU32; 3]]) -> Vec<Group> {
    let mut groups = Vec::<Group>::with_capacity(points.len());
    let mut latest = vec![NONE; points.len()];
    let is_ours = |[a, b, c]: &Triangle| points.contains(a) | points.contains(b) | points.contains(c);
    let mut facets = Vec::with_capacity(BLOCK_TRIANGLES);
    for (first, block) in (0..).step_by(BLOCK_TRIANGLES).zip(soup.triangles.chunks(BLOCK_TRIANGLES)) {
        // Apart from the grouping, whose branches would keep one normal from being worked out beside the next.
        let ours = (first..).zip(block).filter(|(_, triangle)| is_ours(triangle));
        facets.extend(ours.map(|(index, triangle)| Facet {
            index,
            weighted: soup.facing(triangle).as_vec3(),
            own: Vec3::ZERO,
        }));
        facets.iter_mut().for_each(|facet| facet.own = unit(facet.weighted));
        for Facet { index, weighted, own } in facets.drain(..) {
            let unwelded = soup.unwelded.get(index);
            for (corner, &point) in soup.triangles[index].iter().enumerate() {
                let Some(latest) = latest.get_mut(point.wrapping_sub(points.start) as usize) else { continue };
                let supplied =
                    unwelded.and_then(|at| usable(faces.normals[at[corner] as usize], own, faces.is_oriented));
                let is_supplied = supplied.is_some();
                let normal = supplied.unwrap_or(own);
                let least_cosine = if is_supplied { SAME_COSINE } else { SMOOTH_COSINE };
                let suits = |group: &Group| group.first.dot(normal) > least_cosine && group.is_supplied == is_supplied;
                let found = find_group(&groups, *latest, suits).unwrap_or_else(|| {
                    let earlier = std::mem::replace(latest, groups.len() as u32);
                    groups.push(Group { point, first: normal, sum: Vec3::ZERO, is_supplied, earlier });
                    *latest
                });
                groups[found as usize].sum += weighted;
                group_of[index][corner].store(found, Relaxed);
            }
        }
    }
    groups
}

/// The latest of a point's groups that `suits`.
#[inline]
fn find_group(groups: &[Group], latest: u32, suits: impl Fn(&Group) -> bool) -> Option<u32> {
    let mut at = latest;
    for _ in 0..RECENT_NORMALS {
        let group = groups.get(at as usize)?;
        if suits(group) {
            return Some(at);
        }
        at = group.earlier;
    }
    None
}

/// Returns the vertices, and makes the triangles refer to those in place of points.
pub(super) fn shade(soup: &mut Soup, faces: &Faces) -> Vec<Vertex> {
    let tasks = (soup.triangles.len() / TASK_ITEMS).clamp(1, rayon::current_num_threads().min(MOST_TASKS));
    let points_a_task = soup.points.len().div_ceil(tasks) as u32;
    let group_of: Vec<[AtomicU32; 3]> =
        soup.triangles.par_iter().with_min_len(TASK_ITEMS).map(|_| Default::default()).collect();
    let vertices_of_task = |task: u32| {
        let groups = group_corners(soup, faces, task * points_a_task..(task + 1) * points_a_task, &group_of);
        let vertex = |group: Group| {
            let keeps_first = group.is_supplied || group.sum == Vec3::ZERO;
            Vertex { point: group.point, normal: if keeps_first { group.first } else { group.sum } }
        };
        groups.into_iter().map(vertex).collect::<Vec<_>>()
    };
    let parts: Vec<Vec<Vertex>> = (0..tasks as u32).into_par_iter().map(vertices_of_task).collect();

    // Each task counted its groups from zero, so a corner is moved past those of the tasks before its own.
    let earlier: Vec<[u32; 2]> =
        (1..tasks).map(|task| [task as u32 * points_a_task, parts[task - 1].len() as u32]).collect();
    let renumber = |(corners, groups): (&mut [u32], &[AtomicU32])| {
        let mut shifts = vec![0; corners.len()];
        for &[first_point, count] in &earlier {
            shifts
                .iter_mut()
                .zip(&*corners)
                .for_each(|(shift, &point)| *shift += count * u32::from(point >= first_point));
        }
        for ((corner, group), shift) in corners.iter_mut().zip(groups).zip(shifts) {
            *corner = group.load(Relaxed) + shift;
        }
    };
    let corners = soup.triangles.as_flattened_mut().par_chunks_mut(TASK_ITEMS);
    corners.zip(group_of.as_flattened().par_chunks(TASK_ITEMS)).for_each(renumber);
    drop(group_of);
    soup.unwelded = Vec::new();
    let mut parts = parts.into_iter();
    let mut vertices = parts.next().unwrap_or_default();
    parts.for_each(|part| vertices.extend(part));
    vertices
}
