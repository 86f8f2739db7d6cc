//! One record's text to a flat list of tokens. No recursion, so nesting cannot overflow the stack.

use super::scan::{read_id, skip_blank, string_end, word_end};
use crate::base::diagnostic::{Fault, Outcome, Rule};

/// Ranges are byte offsets into the record's text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    /// `$` or `*`.
    Null,
    Number(f64),
    Reference(u64),
    /// Between the quotes.
    Text(u32, u32),
    /// Between the dots.
    Enumeration(u32, u32),
    /// The name in `IFCLENGTHMEASURE(1.)`. A list follows.
    Typed(u32, u32),
    /// `count` items, which take the next `tokens` tokens.
    List {
        count: u32,
        tokens: u32,
    },
}

fn unexpected(text: &[u8], at: usize, wanted: &str) -> Fault {
    let found = match text.get(at) {
        Some(_) => format!("`{}`", super::text::clipped(&text[at..], 16)),
        None => "the end of the record".to_owned(),
    };
    Fault::of_file(Rule::Syntax, format!("the record is damaged: expected {wanted}, found {found}"))
}

/// Decodes the parenthesised attributes at `at` into `tokens`, the first of which is their list.
pub(super) fn decode(text: &[u8], at: usize, most_nesting: usize, tokens: &mut Vec<Token>) -> Outcome<()> {
    let mut at = skip_blank(text, at);
    if text.get(at) != Some(&b'(') {
        return Err(unexpected(text, at, "an opening parenthesis"));
    }
    // While a list is open, its `tokens` field holds the index of the list around it.
    let (mut open, mut depth) = (0, 0);
    loop {
        let token = match text.get(at) {
            Some(b'(') => {
                if depth > most_nesting {
                    let cause = format!("lists nest more than {most_nesting} deep (`Limits::nesting`)");
                    return Err(Fault::of_file(Rule::LimitExceeded, cause));
                }
                tokens.push(Token::List { count: 0, tokens: open as u32 });
                (open, depth) = (tokens.len() - 1, depth + 1);
                at = skip_blank(text, at + 1);
                if text.get(at) != Some(&b')') {
                    continue;
                }
                None
            }
            Some(b'A'..=b'Z' | b'a'..=b'z') => {
                let (start, end) = (at, word_end(text, at));
                at = skip_blank(text, end);
                if text.get(at) != Some(&b'(') {
                    return Err(unexpected(text, start, "a finite number or another value"));
                }
                tokens.push(Token::Typed(start as u32, end as u32));
                continue;
            }
            _ => {
                let (token, end) = simple_value(text, at).ok_or_else(|| unexpected(text, at, "a value"))?;
                at = skip_blank(text, end);
                Some(token)
            }
        };
        let mut finished_items = u32::from(token.is_some());
        tokens.extend(token);
        loop {
            let inside = (tokens.len() - open - 1) as u32;
            let Token::List { count, tokens: link } = &mut tokens[open] else { unreachable!("open is a list") };
            *count += finished_items;
            match text.get(at) {
                Some(b',') => break,
                Some(b')') => (open, depth) = (std::mem::replace(link, inside) as usize, depth - 1),
                _ => return Err(unexpected(text, at, "a comma or a closing parenthesis")),
            }
            at = skip_blank(text, at + 1);
            if depth == 0 {
                return if text.get(at) == Some(&b';') { Ok(()) } else { Err(unexpected(text, at, "a semicolon")) };
            }
            finished_items = 1;
        }
        at = skip_blank(text, at + 1);
    }
}

#[inline]
fn simple_value(text: &[u8], at: usize) -> Option<(Token, usize)> {
    let first = at as u32 + 1;
    match text.get(at)? {
        b'#' => read_id(text, at).map(|(id, end)| (Token::Reference(id), end)),
        b'$' | b'*' => Some((Token::Null, at + 1)),
        b'\'' => string_end(text, at).map(|end| (Token::Text(first, end as u32 - 1), end)),
        b'"' => memchr::memchr(b'"', &text[at + 1..]).map(|n| (Token::Text(first, first + n as u32), at + n + 2)),
        b'.' if !text.get(at + 1)?.is_ascii_digit() => {
            let end = word_end(text, at + 1);
            (text.get(end) == Some(&b'.')).then_some((Token::Enumeration(first, end as u32), end + 1))
        }
        b'0'..=b'9' | b'-' | b'+' | b'.' => {
            let (number, length) = fast_float2::parse_partial::<f64, _>(&text[at..]).ok()?;
            Some((Token::Number(number), at + length))
        }
        _ => None,
    }
}
