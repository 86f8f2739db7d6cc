//! Files that appear whole or not at all.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The temporary files and folders that exist right now, so that a signal handler can remove them.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes every unfinished file and ends the process, with no file begun or finished in between.
pub(crate) fn abandon_and_exit(status: i32) -> ! {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    for path in unfinished.iter() {
        _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
    }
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

/// A folder that is removed with all in it, unless it gets its name from [`finish_with`](Self::finish_with).
pub(crate) struct WorkFolder(tempfile::TempDir);

impl WorkFolder {
    /// One that will stay has the user's usual permissions. Any other is the user's alone.
    pub fn create_in(parent: &Path, #[cfg_attr(not(unix), expect(unused))] will_stay: bool) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".directrix-").suffix(".part");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if will_stay { 0o777 } else { 0o700 }));
        let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
        // The error would name the temporary folder, which means nothing to the user.
        let folder = builder.tempdir_in(parent).map_err(|cause| io::Error::from(cause.kind()))?;
        unfinished.push(folder.path().to_owned());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn create(&self, name: &str) -> io::Result<File> {
        // No file may appear while a signal handler empties the folder.
        let _unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
        File::create(self.path().join(name))
    }

    /// Moves the files into `target`, and then finishes the file that lists them.
    pub fn finish_with(self, target: &Path, index: WholeFile) -> io::Result<()> {
        if target.exists() {
            for entry in std::fs::read_dir(self.path())? {
                let entry = entry?;
                std::fs::rename(entry.path(), target.join(entry.file_name()))?;
            }
            return index.finish();
        }
        std::fs::rename(self.path(), target)?;
        // Moved back, it is removed like any unfinished folder.
        index.finish().inspect_err(|_| _ = std::fs::rename(target, self.path()))
    }
}

impl Drop for WorkFolder {
    fn drop(&mut self) {
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).retain(|path| path != self.path());
    }
}
