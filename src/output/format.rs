//! The formats of a mesh file.

use std::path::{Path, PathBuf};

use super::obj;

/// What a mesh is written as. docs/formats.md describes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Binary glTF 2.0, Y up.
    #[default]
    Glb,
    /// Wavefront OBJ in double precision, Z up.
    Obj,
    /// Binary STL in single precision, Z up.
    Stl,
    /// The input, with each sectioned item replaced by its triangles.
    Ifc,
    /// 3D Tiles 1.1: a `tileset.json` with a folder of tiles beside it, or else a ZIP of them. It needs the Cargo
    /// feature `tiles`.
    Tiles,
}

impl Format {
    const ALL: [Self; 5] = [Self::Glb, Self::Obj, Self::Stl, Self::Ifc, Self::Tiles];

    /// The usual ending of a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Glb => "glb",
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Ifc => "ifc",
            Self::Tiles => "zip",
        }
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Glb => "model/gltf-binary",
            Self::Obj => "model/obj",
            Self::Stl => "model/stl",
            Self::Ifc => "application/x-step",
            Self::Tiles => "application/zip",
        }
    }

    /// The format that a path's extension names, in any case.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        if Self::is_tileset_folder(path) {
            return Some(Self::Tiles);
        }
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    /// Whether a tileset at this path is a JSON file with a folder of tiles beside it, and not a ZIP.
    pub(crate) fn is_tileset_folder(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
    }

    /// The file that goes beside a mesh at `path`: an OBJ's materials. A device or a pipe has none.
    pub(crate) fn side_file(self, path: &Path) -> Option<PathBuf> {
        let is_wanted = self == Self::Obj && std::fs::metadata(path).map_or(true, |metadata| metadata.is_file());
        is_wanted.then(|| obj::library_path(path))
    }
}
