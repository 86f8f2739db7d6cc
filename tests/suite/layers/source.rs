//! The paths that one file of Rust names. It works on tokens, so that it also sees into macros.

use std::collections::{BTreeMap, BTreeSet};

/// The segments of a path.
pub type Path = Vec<String>;

#[derive(Default)]
pub struct Source {
    /// Every path of a `use` line or of the code, as seen from the file's own module. A glob ends in `*`.
    pub paths: Vec<Path>,
    /// The names that `use` lines bring in.
    pub bindings: BTreeMap<String, Path>,
    /// The names of the items that it declares.
    pub items: BTreeSet<String>,
    pub words: BTreeSet<String>,
    /// Modules in other files that are declared for tests only.
    pub test_modules: Vec<String>,
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The length of the comment or literal that `rest` starts with, if it does.
fn skipped_length(rest: &str) -> Option<usize> {
    let past = |from: usize, end: &str| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
    let after_prefix = rest.strip_prefix("br").or_else(|| rest.strip_prefix('r'));
    if let Some(raw) = after_prefix.filter(|raw| raw.trim_start_matches('#').starts_with('"')) {
        let hashes = raw.find('"').unwrap();
        return Some(past(rest.len() - raw.len() + hashes + 1, &format!("\"{}", "#".repeat(hashes))));
    }
    match rest.as_bytes() {
        [b'/', b'/', ..] => Some(past(2, "\n")),
        [b'/', b'*', ..] => Some(past(2, "*/")),
        [b'\'', b'\\', ..] => Some(past(3, "'")),
        // Without a closing quote it is a lifetime.
        [b'\'', ..] if rest.chars().nth(2) == Some('\'') => Some(past(1, "'")),
        [b'"', ..] => {
            let mut at = 1;
            while rest.as_bytes()[at] != b'"' {
                at += if rest.as_bytes()[at] == b'\\' { 2 } else { 1 };
            }
            Some(at + 1)
        }
        _ => None,
    }
}

/// Words, `::` and single marks.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = skipped_length(rest).unwrap_or_else(|| {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let length = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&rest[..length]);
            length
        });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The number of tokens in the item, field or statement that `tokens` start with.
fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth == 0 => return at,
            "}" if depth == 1 => return at + 1,
            ")" | "]" | "}" => depth -= 1,
            ";" if depth == 0 => return at + 1,
            _ => {}
        }
    }
    tokens.len()
}

impl Source {
    pub fn parse(text: &str) -> Self {
        let mut source = Self::default();
        source.read_items(&tokens(text), 0);
        source
    }

    /// `nesting` counts the inline modules around the tokens.
    fn read_items(&mut self, mut tokens: &[&str], nesting: usize) {
        while !tokens.is_empty() {
            let length = match tokens {
                ["#", "[", "cfg", "(", "test", ..] | ["#", "[", "cfg", "(", "all", "(", "test", ..] => {
                    let length = item_length(tokens);
                    if let [.., "mod", name, ";"] = tokens[..length] {
                        self.test_modules.push(name.to_owned());
                    }
                    length
                }
                ["mod", _, "{", ..] => {
                    let length = item_length(tokens);
                    self.read_items(&tokens[3..length], nesting + 1);
                    length
                }
                ["use", tree @ ..] => 1 + self.read_use(tree, Vec::new(), nesting),
                ["struct" | "enum" | "fn" | "const" | "static" | "type" | "trait", name, ..] => {
                    self.items.insert((*name).to_owned());
                    1
                }
                [word, ..] if is_word(word) => self.read_path(tokens, nesting),
                _ => 1,
            };
            tokens = &tokens[length..];
        }
    }

    /// Reads `a::b::c`, and returns its number of tokens.
    fn read_path(&mut self, tokens: &[&str], nesting: usize) -> usize {
        let further = tokens[1..].chunks_exact(2).take_while(|pair| pair[0] == "::" && is_word(pair[1])).count();
        let length = 1 + 2 * further;
        self.words.insert(tokens[0].to_owned());
        if further > 0 {
            self.add(tokens[..length].iter().step_by(2).map(|&word| word.to_owned()).collect(), nesting);
        }
        length
    }

    /// Reads one branch of a `use` line, and returns its number of tokens.
    fn read_use(&mut self, tokens: &[&str], mut path: Path, nesting: usize) -> usize {
        let mut at = 0;
        loop {
            match tokens[at] {
                "::" | "$" => {}
                "{" => {
                    while tokens[at] != "}" {
                        at += 1;
                        if tokens[at] != "}" {
                            at += self.read_use(&tokens[at..], path.clone(), nesting);
                        }
                    }
                    return at + 1;
                }
                "self" if !path.is_empty() => {}
                end @ ("as" | "," | "}" | ";") => {
                    let name = if end == "as" { tokens[at + 1].to_owned() } else { path[path.len() - 1].clone() };
                    let path = self.add(path, nesting);
                    self.bindings.insert(name, path);
                    return if end == "as" { at + 2 } else { at };
                }
                segment => path.push(segment.to_owned()),
            }
            at += 1;
        }
    }

    fn add(&mut self, mut path: Path, nesting: usize) -> Path {
        // The first `super`s only leave the inline modules, and stay in this file.
        let inner = path.iter().take(nesting).take_while(|segment| *segment == "super").count();
        path.drain(..inner);
        self.paths.push(path.clone());
        path
    }
}
