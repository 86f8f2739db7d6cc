//! One record's text to a flat list of tokens. No recursion, so nesting cannot overflow the stack.

use super::cursor::{Cursor, read_number};
use super::lex::{read_id, skip_blank, string_end, word_end};
use crate::base::diagnostic::{Fault, Outcome, Rule};

/// Characters of damaged text that a message quotes.
const QUOTED_CHARACTERS: usize = 16;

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

#[cold]
fn unexpected(text: &[u8], at: usize, wanted: &str) -> Fault {
    let found = match text.get(at) {
        Some(_) => format!("`{}`", super::text::clipped(&text[at..], QUOTED_CHARACTERS)),
        None => "the end of the record".to_owned(),
    };
    Fault::of_file(Rule::Syntax, format!("the record is damaged: expected {wanted}, found {found}"))
}

/// Decodes the parenthesised attributes at `at` into `tokens`, the first of which is their list.
///
/// `take` is offered each attribute that is a list, with its index. One that it reads itself becomes an empty list.
#[inline]
pub(super) fn decode<'t>(
    text: &'t [u8],
    at: usize,
    most_nesting: usize,
    tokens: &mut Vec<Token>,
    mut take: impl FnMut(usize, &mut Cursor<'t>) -> bool,
) -> Outcome<()> {
    let mut at = skip_blank(text, at);
    if text.get(at) != Some(&b'(') {
        return Err(unexpected(text, at, "an opening parenthesis"));
    }
    // The token of the innermost open list. While a list is open, its `tokens` holds that of the list around it.
    let mut open = 0;
    let mut depth = 0;
    loop {
        // A value starts here. It gives a token, unless it is an empty list, which has one already.
        let mut cursor = Cursor::new(text, at);
        let token = match (text.get(at), tokens.first()) {
            (Some(b'('), Some(&Token::List { count, .. })) if depth == 1 && take(count as usize, &mut cursor) => {
                at = skip_blank(text, cursor.at);
                Some(Token::List { count: 0, tokens: 0 })
            }
            (Some(b'('), _) => {
                if depth > most_nesting {
                    let cause = format!("lists nest more than {most_nesting} deep (`Limits::nesting`)");
                    return Err(Fault::of_file(Rule::LimitExceeded, cause));
                }
                tokens.push(Token::List { count: 0, tokens: open as u32 });
                open = tokens.len() - 1;
                depth += 1;
                at = skip_blank(text, at + 1);
                if text.get(at) != Some(&b')') {
                    continue;
                }
                None
            }
            (Some(b'A'..=b'Z' | b'a'..=b'z' | b'!'), _) => {
                let name = at..word_end(text, at);
                at = skip_blank(text, name.end);
                if text.get(at) != Some(&b'(') {
                    return Err(unexpected(text, name.start, "a finite number or another value"));
                }
                tokens.push(Token::Typed(name.start as u32, name.end as u32));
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

        // A comma leads to the next value. Each closing parenthesis before it finishes an item of the list around.
        loop {
            let inside = (tokens.len() - open - 1) as u32;
            let Token::List { count, tokens: link } = &mut tokens[open] else { unreachable!("open is a list") };
            *count += finished_items;
            match text.get(at) {
                Some(b',') => break,
                Some(b')') => open = std::mem::replace(link, inside) as usize,
                _ => return Err(unexpected(text, at, "a comma or a closing parenthesis")),
            }
            depth -= 1;
            at = skip_blank(text, at + 1);
            if depth == 0 {
                return if text.get(at) == Some(&b';') { Ok(()) } else { Err(unexpected(text, at, "a semicolon")) };
            }
            finished_items = 1;
        }
        at = skip_blank(text, at + 1);
    }
}

/// A value that holds no other, and where it ends.
#[inline(always)]
fn simple_value(text: &[u8], at: usize) -> Option<(Token, usize)> {
    let inside = at as u32 + 1;
    match text.get(at)? {
        b'#' => read_id(text, at).map(|(id, end)| (Token::Reference(id), end)),
        b'$' | b'*' => Some((Token::Null, at + 1)),
        b'\'' => string_end(text, at).map(|end| (Token::Text(inside, end as u32 - 1), end)),
        // A binary value reads as the text of its digits.
        b'"' => memchr::memchr(b'"', &text[at + 1..])
            .map(|length| (Token::Text(inside, inside + length as u32), at + length + 2)),
        b'.' if !text.get(at + 1)?.is_ascii_digit() => {
            let end = word_end(text, at + 1);
            (text.get(end) == Some(&b'.')).then_some((Token::Enumeration(inside, end as u32), end + 1))
        }
        b'0'..=b'9' | b'-' | b'+' | b'.' => read_number(text, at).map(|(number, end)| (Token::Number(number), end)),
        _ => None,
    }
}
