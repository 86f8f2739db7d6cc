//! Rewrites two rare spellings in place, so that nothing else needs to know them.
//!
//! A statement keeps its length and its number of lines, so the records after it keep their places.

use std::ops::Range;

use super::lex::{skip_blank, splitting_line_ends, string_end, word_end};

/// How many supertypes an entity has at most, given its upper-case name. Any subtype has more.
pub(crate) type Depth = fn(&str) -> usize;

/// Moves the line ends that split a token to the end of the statement, and returns whether there were any.
///
/// The standard has line ends ignored wherever they stand, and some programs wrap lines at a fixed column.
pub(super) fn join_lines(statement: &mut [u8]) -> bool {
    let mut moved = Vec::new();
    let mut joined = Vec::with_capacity(statement.len());
    let mut at = 0;
    while at < statement.len() {
        if let Some(line_ends) = splitting_line_ends(statement, at) {
            at = line_ends.end;
            moved.extend_from_slice(&statement[line_ends]);
        }
        joined.push(statement[at]);
        at += 1;
        // Of a run of line ends, only the first can follow a token.
        while matches!(statement[at - 1..], [b'\r' | b'\n', b'\r' | b'\n', ..]) {
            joined.push(statement[at]);
            at += 1;
        }
    }
    joined.extend_from_slice(&moved);
    statement.copy_from_slice(&joined);
    !moved.is_empty()
}

/// One entity's share of a complex instance.
struct Part {
    depth: usize,
    name: Range<usize>,
    /// Between its parentheses.
    attributes: Range<usize>,
}

/// The offset of the parenthesis that closes the one at `open`.
fn closing_parenthesis(text: &[u8], open: usize) -> Option<usize> {
    let mut depth = 0usize;
    let mut at = open;
    loop {
        match text.get(at)? {
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(at),
            b')' => depth -= 1,
            b'\'' => at = string_end(text, at)? - 1,
            _ => {}
        }
        at = skip_blank(text, at + 1);
    }
}

fn parts(text: &[u8], depth: Depth) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    let mut at = skip_blank(text, 1);
    while *text.get(at)? != b')' {
        let name = at..word_end(text, at);
        let open =
            Some(skip_blank(text, name.end)).filter(|&open| text.get(open) == Some(&b'(') && !name.is_empty())?;
        let close = closing_parenthesis(text, open)?;
        let depth = depth(&String::from_utf8_lossy(&text[name.clone()]).to_ascii_uppercase());
        parts.push(Part { depth, name, attributes: open + 1..close });
        at = skip_blank(text, close + 1);
    }
    (text.get(skip_blank(text, at + 1)) == Some(&b';')).then_some(parts)
}

/// Rewrites `(A(1)B(2));` as `B(1,2);` where B is a subtype of A, and returns whether it could.
///
/// A complex instance lists the attributes that each of its entities adds, in alphabetical order of the entities. The
/// plain form has the name of the last subtype, and the attributes of the supertypes first.
pub(super) fn simplify_complex(text: &mut [u8], depth: Depth) -> bool {
    let Some(mut parts) = parts(text, depth) else { return false };
    parts.sort_by_key(|part| part.depth);
    let is_one_line_of_descent = parts.windows(2).all(|pair| pair[0].depth < pair[1].depth);
    let Some(subtype) = parts.last().filter(|_| is_one_line_of_descent) else { return false };

    let has_attributes = |part: &&Part| skip_blank(text, part.attributes.start) < part.attributes.end;
    let lists: Vec<&[u8]> = parts.iter().filter(has_attributes).map(|part| &text[part.attributes.clone()]).collect();
    let mut plain = [&text[subtype.name.clone()], b"(", &lists.join(&b','), b");"].concat();
    // It is shorter by the other names and parentheses, which leaves room for the line ends that stood between parts.
    let lines = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
    let line_end: &[u8] = if text.contains(&b'\r') { b"\r\n" } else { b"\n" };
    let line_ends = line_end.repeat(lines(text) - lines(&plain));
    plain.extend_from_slice(&line_ends);
    plain.resize(text.len(), b' ');
    text.copy_from_slice(&plain);
    true
}
