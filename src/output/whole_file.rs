//! Files that appear whole or not at all.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The temporary files that exist right now, so that a signal handler can remove them.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes every unfinished file and ends the process, with no file begun or finished in between.
pub(crate) fn abandon_and_exit(status: i32) -> ! {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    unfinished.iter().for_each(|path| _ = std::fs::remove_file(path));
    std::process::exit(status)
}

/// A file that takes its name only on [`finish`](Self::finish). Dropping it leaves any earlier file as it was.
pub(crate) struct WholeFile {
    pub file: File,
    /// `None` where the target is a device or a pipe, which cannot be renamed over and gets a copy instead.
    temporary: Option<tempfile::TempPath>,
    /// `None` for standard output.
    target: Option<PathBuf>,
}

impl WholeFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = std::fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| metadata.is_dir()) {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
        } else if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Self::spooled(Some(path.to_owned()));
        }
        // Through a symbolic link, not over it.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::new(
                io::ErrorKind::NotFound,
                format!("the folder {} does not exist", folder.display()),
            ));
        }
        let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
        // Created as any file is, with the user's usual permissions rather than a temporary file's.
        let created = tempfile::Builder::new()
            .prefix(".directrix-")
            .suffix(".part")
            .make_in(folder, |path| File::create_new(path));
        // The error would name the temporary file, which means nothing to the user.
        let (file, temporary) = created.map_err(|cause| io::Error::from(cause.kind()))?.into_parts();
        if let Some(existing) = existing {
            _ = file.set_permissions(existing.permissions());
        }
        unfinished.push(temporary.to_path_buf());
        Ok(Self { file, temporary: Some(temporary), target: Some(target) })
    }

    pub fn standard_output() -> io::Result<Self> {
        Self::spooled(None)
    }

    fn spooled(target: Option<PathBuf>) -> io::Result<Self> {
        let file = tempfile::tempfile().map_err(|cause| {
            let folder = std::env::temp_dir();
            io::Error::new(cause.kind(), format!("no temporary file can be made in {}: {cause}", folder.display()))
        })?;
        Ok(Self { file, temporary: None, target })
    }

    pub fn finish(mut self) -> io::Result<()> {
        let Some(target) = self.target.take() else {
            self.file.rewind()?;
            let mut out = io::stdout().lock();
            return io::copy(&mut self.file, &mut out).and_then(|_| out.flush());
        };
        let Some(temporary) = self.temporary.take() else {
            self.file.rewind()?;
            return io::copy(&mut self.file, &mut File::options().write(true).open(target)?).map(drop);
        };
        let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
        unfinished.retain(|path| *path != *temporary);
        temporary.persist(target).map_err(|failure| failure.error)
    }
}

impl Drop for WholeFile {
    fn drop(&mut self) {
        if let Some(temporary) = self.temporary.take() {
            UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).retain(|path| *path != *temporary);
        }
    }
}
