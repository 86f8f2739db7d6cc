//! Which options go with which format.

use super::options::Options;
use crate::base::error::Error;
use crate::output::Format;

impl Options {
    /// Refuses an option that a format could only ignore.
    pub(crate) fn check_for(&self, format: Format) -> Result<(), Error> {
        use Format::{Glb, Obj, Stl, Tiles};
        const WEB: (&[Format], &str) = (&[Glb, Tiles], "GLB and 3D Tiles");
        const MESHES: (&[Format], &str) = (&[Glb, Obj, Stl, Tiles], "meshes: in IFC every element keeps its placement");
        const GLOBE: (&[Format], &str) = (&[Tiles], "3D Tiles");
        let options = [
            (self.compress, "`Options::compress`", WEB),
            (self.properties, "`Options::properties`", WEB),
            (self.tree, "`Options::tree`", (&[Glb], "GLB")),
            (self.alignments, "`Options::alignments`", (&[Glb, Obj], "GLB and OBJ")),
            (self.map, "`Options::map`", MESHES),
            (self.origin.is_some(), "`Options::origin`", MESHES),
            (self.crs.is_some(), "`Options::crs`", GLOBE),
            (self.height_offset != 0.0, "`Options::height_offset`", GLOBE),
        ];
        for (is_set, name, (formats, in_words)) in options {
            if is_set && !formats.contains(&format) {
                return Err(Error::Usage(format!("{name} applies only to {in_words}")));
            }
        }
        if format == Tiles && !cfg!(feature = "tiles") {
            return Err(missing_feature("tiles"));
        } else if self.compress && !cfg!(feature = "compress") {
            return Err(missing_feature("compress"));
        }
        self.check()
    }
}

fn missing_feature(name: &str) -> Error {
    Error::Usage(format!("this build cannot write that: build it with the Cargo feature `{name}`"))
}
