//! Keeps the tiles until all are made, and then makes them appear at once: in a folder, or as a ZIP.
//!
//! Tiles go into a folder whose name is a hash of them, and tileset.json is written last. So whoever reads it finds a
//! whole tileset, the old one or the new, and a web cache never mixes the two.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, BufReader, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxBuildHasher;
use zip::write::SimpleFileOptions;

use super::tileset::{Tileset, tiles_listed_in};
use crate::output::whole_file::{WholeFile, WorkFolder};

const FOLDER_PREFIX: &str = "tiles-";
const HASH_DIGITS: usize = 16;

pub(crate) struct Store {
    work: WorkFolder,
    /// The hash of each file, by name.
    files: Mutex<BTreeMap<String, u64>>,
}

/// The folder that a tileset's tiles go into a folder of.
fn folder_of(tileset: &Path) -> &Path {
    tileset.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file of a tile whose path from the root is `path`: a digit for each level.
pub(super) fn file_name(path: &str) -> String {
    format!("r{path}.glb")
}

/// Whether an address is one that we give a tile. No other is followed, wherever an edited tileset points.
fn is_ours(address: &str) -> bool {
    let parts = || address.strip_prefix(FOLDER_PREFIX)?.strip_suffix(".glb")?.split_once("/r");
    parts().is_some_and(|(hash, path)| {
        hash.len() == HASH_DIGITS
            && hash.bytes().all(|byte| byte.is_ascii_hexdigit())
            && path.bytes().all(|byte| byte.is_ascii_digit())
    })
}

impl Store {
    /// For [`Store::into_folder`]. The folder of the tileset is made if need be.
    pub fn beside(tileset: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder_of(tileset))?;
        Ok(Self { work: WorkFolder::create_in(folder_of(tileset), true)?, files: Mutex::default() })
    }

    /// For [`Store::into_zip`].
    pub fn temporary() -> io::Result<Self> {
        Ok(Self { work: WorkFolder::create_in(&std::env::temp_dir(), false)?, files: Mutex::default() })
    }

    pub(super) fn put(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.work.create(name)?.write_all(bytes)?;
        let hash = FxBuildHasher.hash_one(bytes);
        self.files.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned(), hash);
        Ok(())
    }

    /// Writes the tileset to `path`, and then removes the tiles of the one that was there.
    pub fn into_folder(self, tileset: &Tileset, path: &Path) -> io::Result<()> {
        let files = self.files.into_inner().unwrap_or_else(PoisonError::into_inner);
        // With the tileset's own name, so that two in one folder never share tiles.
        let hash = FxBuildHasher.hash_one((path.file_name(), &files));
        let name = format!("{FOLDER_PREFIX}{hash:0HASH_DIGITS$x}");
        let earlier = File::open(path).map(|file| tiles_listed_in(BufReader::new(file))).unwrap_or_default();

        let mut json = WholeFile::create(path)?;
        json.file.write_all(&tileset.json(&name))?;
        self.work.finish_with(&folder_of(path).join(&name), json)?;

        // What cannot be removed does no harm.
        let mut folders = BTreeSet::<PathBuf>::new();
        for address in earlier.iter().filter(|address| is_ours(address) && !address.starts_with(&name)) {
            let tile = folder_of(path).join(address);
            _ = fs::remove_file(&tile);
            folders.extend(tile.parent().map(Path::to_owned));
        }
        folders.iter().for_each(|folder| _ = fs::remove_dir(folder));
        Ok(())
    }

    /// Writes an archive with tileset.json at its top. The tiles are compressed already, and are only stored.
    pub fn into_zip(self, tileset: &Tileset, out: impl Write + Seek) -> io::Result<()> {
        const FOLDER: &str = "tiles";
        let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        let mut archive = zip::ZipWriter::new(out);
        archive.start_file("tileset.json", options)?;
        archive.write_all(&tileset.json(FOLDER))?;
        for name in self.files.into_inner().unwrap_or_else(PoisonError::into_inner).keys() {
            archive.start_file(format!("{FOLDER}/{name}"), options)?;
            archive.write_all(&fs::read(self.work.path().join(name))?)?;
        }
        archive.finish()?;
        Ok(())
    }
}
