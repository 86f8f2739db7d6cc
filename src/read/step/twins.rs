//! Records that say the same but for their numbers. Exporters write one cross section again for every station.

use std::sync::atomic::Ordering::Relaxed;

use super::file::File;
use super::lex::read_id;

/// References below the two records that are followed. A profile has up to eight.
const DEEPEST: usize = 12;

impl File {
    /// Whether two records, and all that they refer to, have the same text but for the numbers of records. `later` is
    /// then as sound as `earlier`, without being decoded.
    ///
    /// Each pair of records takes one from `allowance`. False where that runs out, or anything is unusual.
    pub fn are_twins(&self, earlier: u64, later: u64, allowance: &mut usize) -> bool {
        self.compare(earlier, later, DEEPEST, allowance) == Some(())
    }

    fn compare(&self, earlier: u64, later: u64, depth: usize, allowance: &mut usize) -> Option<()> {
        let first = self.only(earlier)?;
        if earlier == later {
            return Some(());
        }
        let second = self.only(later).filter(|second| second.kind == first.kind)?;
        let depth = depth.checked_sub(1)?;
        *allowance = allowance.checked_sub(1)?;
        let mut ours = first.text.get(first.head()..)?;
        let mut theirs = second.text.get(second.head()..)?;
        let mut is_in_string = false;
        loop {
            // Up to the next byte that can change how the text is read, both must have the same bytes.
            let next = ours.iter().position(|byte| matches!(byte, b'#' | b'\'' | b';' | b'/' | b'\\'))?;
            if theirs.get(..=next)? != &ours[..=next] {
                return None;
            }
            let mut ends = [next + 1; 2];
            match ours[next] {
                // A doubled apostrophe leaves the string and enters it again.
                b'\'' => is_in_string = !is_in_string,
                // An escape or a comment may hide any of the others.
                b'\\' => return None,
                _ if is_in_string => {}
                b'/' => return None,
                b';' => break,
                _ => {
                    let (our_id, our_end) = read_id(ours, next)?;
                    let (their_id, their_end) = read_id(theirs, next)?;
                    self.compare(our_id, their_id, depth, allowance)?;
                    ends = [our_end, their_end];
                }
            }
            ours = &ours[ends[0]..];
            theirs = &theirs[ends[1]..];
        }
        if first.entry.is_sound.load(Relaxed) {
            second.entry.is_sound.store(true, Relaxed);
        }
        Some(())
    }
}
