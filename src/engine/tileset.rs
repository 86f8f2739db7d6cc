//! Runs plans into a tileset.

use std::io::{Seek, Write};
use std::path::Path;

use super::backend::{Engine, Run};
use super::model::Plan;
use super::options::Options;
use crate::base::error::Error;
use crate::output::tiles::{self, Input, Placing, Store, Tileset};
use crate::output::{Format, WholeFile};

impl Engine {
    /// Writes several plans as one tileset of 3D Tiles, which appears whole or not at all.
    ///
    /// If `path` ends in `.json`, the tiles go into a folder beside it, and those of the tileset that was there are
    /// removed. Any other path gets a ZIP. Tiles are always made on the CPU. The first plan's
    /// [`Options::cancel`] stops the work.
    pub fn write_tileset(&self, plans: &[&Plan], path: impl AsRef<Path>) -> Result<Run, Error> {
        let path = path.as_ref();
        if !Format::is_tileset_folder(path) {
            let mut out = WholeFile::create(path)?;
            let run = self.zip_tileset(plans, &mut out.file)?;
            out.finish()?;
            return Ok(run);
        }
        let new_folder = path.parent().filter(|folder| !folder.exists());
        let written = Store::beside(path).map_err(Error::from).and_then(|store| {
            let (tileset, run) = make_tiles(plans, &store)?;
            store.into_folder(&tileset, path)?;
            Ok(run)
        });
        if let Some(folder) = new_folder.filter(|_| written.is_err()) {
            _ = std::fs::remove_dir(folder);
        }
        written
    }

    pub(crate) fn zip_tileset(&self, plans: &[&Plan], out: impl Write + Seek) -> Result<Run, Error> {
        let store = Store::temporary()?;
        let (tileset, run) = make_tiles(plans, &store)?;
        store.into_zip(&tileset, out)?;
        Ok(run)
    }
}

fn make_tiles(plans: &[&Plan], store: &Store) -> Result<(Tileset, Run), Error> {
    let first = plans.first().ok_or_else(|| Error::Usage("a tileset needs at least one plan".to_owned()))?;
    let mut coarse = Vec::with_capacity(plans.len());
    for plan in plans {
        plan.options.check_for(Format::Tiles)?;
        plan.mesh.require_a_mesh()?;
        let tolerance = tiles::coarse_tolerance(plan.options.tolerance).min(*Options::TOLERANCES.end());
        coarse.push((plan.model.plan(&Options { tolerance, ..plan.options.clone() })?, plan.annotations()?));
    }
    let pairs = plans.iter().zip(&coarse);
    let inputs: Vec<Input<'_>> =
        pairs.map(|(fine, (coarse, annotations))| Input::new(&fine.mesh, &coarse.mesh, annotations)).collect();
    let placing = |plan: &&Plan| Placing { crs: plan.options.crs, height_offset: plan.options.height_offset };
    let placings: Vec<Placing> = plans.iter().map(placing).collect();

    let mut run = Run::default();
    let tileset = tiles::build(&inputs, &placings, store, &first.options.cancel, &mut run.warnings)?;
    Ok((tileset, run))
}
