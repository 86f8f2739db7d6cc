//! The program as a user runs it: exit statuses, messages and files.

mod adapters;
mod batch;
mod check;
mod failures;
mod filters;
mod mesh;
mod pictures;
mod resume;

use std::path::PathBuf;

use crate::support::ifc::{Ifc, prism};
use crate::support::run::run_in;

/// A scratch folder that holds `bar.ifc`, a prism of 20 m³.
struct Folder(tempfile::TempDir);

struct Ran {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { status: output.status.code().expect("it was not killed"), stdout: output.stdout, stderr }
    }
}

impl Ran {
    #[track_caller]
    fn says(self, status: i32, words: &str) -> Self {
        assert!(self.status == status && self.stderr.contains(words), "status {}: {}", self.status, self.stderr);
        self
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::Builder::new().prefix("Brücke 1 ").tempdir().unwrap());
        folder.write("bar.ifc", prism(10.0, 2.0, 1.0));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Every file below a folder, hidden ones too, in order.
    fn files(&self, folder: &str) -> Vec<String> {
        let entries = walkdir::WalkDir::new(self.path(folder)).sort_by_file_name().into_iter().map(Result::unwrap);
        let name = |entry: walkdir::DirEntry| {
            entry.path().strip_prefix(self.path(folder)).unwrap().to_str().unwrap().replace('\\', "/")
        };
        entries.filter(|entry| entry.file_type().is_file()).map(name).collect()
    }

    fn run(&self, line: &str) -> Ran {
        run_in(&self.0, &line.split(' ').collect::<Vec<_>>()).into()
    }
}

/// One good element, and so many that have a radius of zero.
fn faulty(broken: usize) -> String {
    let ifc = Ifc::default();
    ifc.element(ifc.extrusion(ifc.rectangle(1.0, 1.0), 1.0));
    (0..broken).for_each(|_| _ = ifc.element(ifc.extrusion(ifc.circle(0.0), 1.0)));
    ifc.text()
}

fn zipped(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
