//! Builds the tree of tiles: parcels are divided on the way down, and drafts are joined on the way up.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::content::{Content, Encoded};
use super::draft::Draft;
use super::drawing::{Drawing, Fineness};
use super::globe::Globe;
use super::input::{Body, Input, Parcel};
use super::partition::{Located, TILE_BYTES, TILE_TRIANGLES, halves, may_be_a_leaf};
use super::patch::Patch;
use super::placing::{Placing, place};
use super::stacking::Stacking;
use super::store::{Store, file_name};
use super::tileset::{Tile, Tileset};
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::geometry::bounds::Bounds;

/// Each level has twice the error of the one before. A tile, which is about four times as long as its children, starts
/// this many levels above them, and goes higher until it is light enough.
const LEVELS_A_GENERATION: i32 = 2;

/// Makes every tile, and puts it in the store. Each input has a mesh.
pub(crate) fn build(
    inputs: &[Input<'_>],
    placings: &[Placing],
    store: &Store,
    cancel: &Cancel,
    warnings: &mut Vec<String>,
) -> Result<Tileset, Error> {
    let (globe, projections) = place(inputs, placings, warnings)?;
    let parcels = Parcel::all(inputs);
    let stacking = Stacking::probe(inputs, &globe, &parcels, cancel)?;
    let mut projector = globe.projector();
    let locate = |parcel: Parcel| {
        let middle = projector.project(parcel.body.input, parcel.middle(inputs))?;
        Ok(Located { parcel, middle })
    };
    let mut located = parcels.into_iter().map(locate).collect::<Result<Vec<_>, Error>>()?;

    let tolerances = || inputs.iter().map(|input| input.fine.tolerance);
    let tolerance = tolerances().fold(0.0, f64::max);
    let builder = Builder {
        inputs,
        globe: &globe,
        stacking,
        sinkings: Mutex::default(),
        leaves: Fineness::of_leaves(tolerances().fold(tolerance, f64::min), &globe),
        tolerance,
        first_error: 2.0 * inputs.iter().map(|input| input.coarse.tolerance).fold(0.0, f64::max),
        store,
        cancel,
    };
    // Even a lone leaf gets a parent, so that a small model seen from afar costs next to nothing.
    let root = rayon::scope(|_| builder.parent(vec![&mut located], ""))?.tile;
    Ok(Tileset { root, frame: globe.frame, tolerance, projections })
}

struct Builder<'a> {
    inputs: &'a [Input<'a>],
    globe: &'a Globe,
    stacking: Stacking,
    /// By level.
    sinkings: Mutex<BTreeMap<i32, Arc<FxHashMap<Body, f64>>>>,
    leaves: Fineness,
    /// Metres, of the leaves and of level 0.
    tolerance: f64,
    first_error: f64,
    store: &'a Store,
    cancel: &'a Cancel,
}

/// A tile with all below it, and what its parent starts from.
struct Built {
    tile: Tile,
    /// With its level. `None` for a leaf.
    draft: Option<(Draft, i32)>,
}

impl Builder<'_> {
    fn encode(&self, drawings: &[Drawing], fineness: Fineness, has_properties: bool) -> Result<Option<Encoded>, Error> {
        let mut content = Content::new(self.inputs, self.globe, fineness);
        for drawing in drawings {
            self.cancel.check()?;
            content.add(drawing)?;
        }
        content.encode(has_properties)
    }

    fn keep(&self, encoded: Option<Encoded>, path: &str, error: f64, children: Vec<Tile>) -> Result<Tile, Error> {
        let bounds = children.iter().map(|child| child.bounds).fold(Bounds::EMPTY, Bounds::union);
        let Some(encoded) = encoded else { return Ok(Tile { file: None, bounds, error, children }) };
        let file = file_name(path);
        self.store.put(&file, &encoded.glb)?;
        Ok(Tile { file: Some(file), bounds: bounds.union(encoded.bounds), error, children })
    }

    /// `path` has a digit for each step down from the root.
    fn tile(&self, parcels: &mut [Located], path: &str) -> Result<Built, Error> {
        if may_be_a_leaf(parcels, self.inputs) {
            let encoded = self.leaf(parcels)?;
            if parcels.len() == 1 || is_light(&encoded) {
                let mut tile = self.keep(encoded, path, self.tolerance, Vec::new())?;
                if tile.bounds.is_empty() {
                    // Rounding left nothing of it.
                    tile.bounds = Bounds::around([parcels[0].middle]);
                }
                return Ok(Built { tile, draft: None });
            }
        }
        let halves = halves(parcels, self.inputs);
        self.parent(halves.into(), path)
    }

    fn leaf(&self, parcels: &[Located]) -> Result<Option<Encoded>, Error> {
        let mut bodies_of = BTreeMap::<(usize, usize), Vec<(Body, f64)>>::new();
        for Located { parcel, .. } in parcels {
            bodies_of.entry((parcel.body.input, parcel.chunk)).or_default().push((parcel.body, 0.0));
        }
        let drawing = |((input, chunk), bodies): ((usize, usize), Vec<(Body, f64)>)| {
            let vertices = bodies[0].0.vertices(self.inputs);
            let plan = self.inputs[input].fine;
            Drawing { patch: Patch::of_chunk(plan, chunk), colour: plan.chunks[chunk].colour, bodies, vertices }
        };
        self.encode(&bodies_of.into_iter().map(drawing).collect::<Vec<_>>(), self.leaves, true)
    }

    /// The tile above some groups of parcels. Each makes a child, or two if it is too much for a leaf.
    fn parent(&self, groups: Vec<&mut [Located]>, path: &str) -> Result<Built, Error> {
        let mut shares = Vec::new();
        for group in groups {
            match may_be_a_leaf(group, self.inputs) {
                true => shares.push(group),
                false => shares.extend(halves(group, self.inputs)),
            }
        }
        let child = |(index, share): (usize, &mut &mut [Located])| self.tile(share, &format!("{path}{index}"));
        let built = shares.par_iter_mut().enumerate().map(child).collect::<Result<Vec<_>, Error>>()?;

        let mut draft = Draft::default();
        let mut level = 0;
        let mut in_leaves = Vec::new();
        let mut children = Vec::new();
        for (Built { tile, draft: of_child }, share) in built.into_iter().zip(shares) {
            children.push(tile);
            match of_child {
                Some((of_child, child_level)) => {
                    draft.absorb(of_child);
                    level = level.max(child_level + LEVELS_A_GENERATION);
                }
                None => in_leaves.extend(share.iter().map(|located| located.parcel)),
            }
        }
        draft.absorb(Draft::of_parcels(in_leaves, self.inputs));
        self.coarse_tile(draft, level, path, children)
    }

    /// Makes a draft into a tile at the first level, from `level` on, at which it is light enough.
    fn coarse_tile(&self, mut draft: Draft, mut level: i32, path: &str, children: Vec<Tile>) -> Result<Built, Error> {
        let across = children.iter().map(|child| child.bounds).fold(Bounds::EMPTY, Bounds::union).size().length();
        loop {
            self.cancel.check()?;
            let error = self.first_error * 2_f64.powi(level);
            // Past this only pinned rims are left, which no level removes.
            let is_last = error > across;
            draft.coarsen(error, level == 0, self.inputs);
            if draft.triangles() <= TILE_TRIANGLES || is_last {
                let drawings = draft.drawings(&self.sinkings(level, error), self.inputs);
                let mut encoded = self.encode(&drawings, Fineness::of_level(error), true)?;
                // Properties give way before shapes do. The tiles below still have them.
                if !is_light(&encoded) && self.inputs.iter().any(|input| !input.annotations.properties.is_empty()) {
                    encoded = self.encode(&drawings, Fineness::of_level(error), false)?;
                }
                if is_light(&encoded) || is_last {
                    let sinkings = drawings.iter().flat_map(|drawing| &drawing.bodies).map(|(_, sinking)| *sinking);
                    let own_error = error + sinkings.fold(0.0, f64::max);
                    let error = children.iter().map(|child| child.error).fold(own_error, f64::max);
                    return Ok(Built { tile: self.keep(encoded, path, error, children)?, draft: Some((draft, level)) });
                }
            }
            level += 1;
        }
    }

    fn sinkings(&self, level: i32, error: f64) -> Arc<FxHashMap<Body, f64>> {
        let mut known = self.sinkings.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(level).or_insert_with(|| Arc::new(self.stacking.sinkings(error))).clone()
    }
}

fn is_light(encoded: &Option<Encoded>) -> bool {
    encoded.as_ref().is_none_or(|encoded| encoded.glb.len() <= TILE_BYTES)
}
