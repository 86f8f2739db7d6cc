//! The built-in font, and the system's for the letters that it lacks.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};

use ab_glyph::{Font, FontArc, FontVec};

/// Levels of folders that are searched for fonts, which also ends a loop of links.
const DEEPEST_FOLDER: usize = 6;
/// The system's fonts are searched for so many letters at most that none has. Each search reads them all.
const MOST_FAILED_SEARCHES: usize = 3;

static BUILT_IN: LazyLock<FontArc> =
    LazyLock::new(|| FontArc::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid"));
static SYSTEM: LazyLock<Mutex<Fallbacks>> = LazyLock::new(|| Mutex::new(Fallbacks::new(&system_folders())));

/// The font to draw a letter in. If no font has it, the built-in one draws a box.
pub(super) fn font_for(letter: char) -> FontArc {
    if has(&*BUILT_IN, letter) {
        return BUILT_IN.clone();
    }
    let found = SYSTEM.lock().unwrap_or_else(PoisonError::into_inner).font_for(letter);
    found.unwrap_or_else(|| BUILT_IN.clone())
}

/// Fonts of coloured pictures know many letters for which they have no outline.
fn has(font: &impl Font, letter: char) -> bool {
    let glyph = font.glyph_id(letter);
    glyph.0 != 0 && (letter.is_ascii() || letter.is_whitespace() || font.outline(glyph).is_some())
}

/// Where Linux, macOS and Windows keep fonts.
fn system_folders() -> Vec<PathBuf> {
    let shared = ["/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"];
    let mut folders: Vec<PathBuf> = shared.map(PathBuf::from).into();
    for (variable, below) in [
        ("XDG_DATA_HOME", "fonts"),
        ("HOME", ".local/share/fonts"),
        ("HOME", ".fonts"),
        ("HOME", "Library/Fonts"),
        ("WINDIR", "Fonts"),
        ("LOCALAPPDATA", "Microsoft/Windows/Fonts"),
    ] {
        folders.extend(std::env::var_os(variable).map(|base| Path::new(&base).join(below)));
    }
    folders
}

struct Fallbacks {
    /// Plain sans-serif faces first.
    files: Vec<PathBuf>,
    /// Those that have served so far.
    loaded: Vec<FontArc>,
    /// By block of 256 letters: how often no font had one. A script that no font has must not stop another's search.
    failures: HashMap<u32, usize>,
}

impl Fallbacks {
    fn new(folders: &[PathBuf]) -> Self {
        let mut files = Vec::new();
        for folder in folders {
            list_fonts(folder, DEEPEST_FOLDER, &mut files);
        }
        files.sort_by_cached_key(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            let is_styled =
                ["bold", "italic", "oblique", "mono", "serif", "thin"].iter().any(|word| name.contains(word));
            (is_styled, !name.contains("sans"), path.clone())
        });
        Self { files, loaded: Vec::new(), failures: HashMap::new() }
    }

    fn font_for(&mut self, letter: char) -> Option<FontArc> {
        if let Some(font) = self.loaded.iter().find(|font| has(*font, letter)) {
            return Some(font.clone());
        }
        let failures = self.failures.entry(u32::from(letter) >> 8).or_default();
        if *failures >= MOST_FAILED_SEARCHES {
            return None;
        }
        let load = |path: &PathBuf| FontVec::try_from_vec(std::fs::read(path).ok()?).ok();
        let found = self.files.iter().filter_map(load).find(|font| has(font, letter)).map(FontArc::from);
        *failures += usize::from(found.is_none());
        self.loaded.extend(found.clone());
        found
    }
}

fn list_fonts(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    for path in std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if path.is_file() && ["ttf", "otf", "ttc"].iter().any(|known| extension == *known) {
            files.push(path);
        } else if path.is_dir() && depth > 0 {
            list_fonts(&path, depth - 1, files);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_that_the_built_in_font_lacks_comes_from_a_folder_of_fonts() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("below")).unwrap();
        std::fs::write(folder.path().join("broken.ttf"), "no font").unwrap();
        std::fs::write(folder.path().join("below/other.TTF"), epaint_default_fonts::HACK_REGULAR).unwrap();
        let mut fallbacks = Fallbacks::new(&[folder.path().to_owned()]);
        assert!(!has(&*BUILT_IN, '╬'));
        assert!(fallbacks.font_for('橋').is_none());
        assert!(has(&fallbacks.font_for('╬').unwrap(), '╬'));
    }
}
