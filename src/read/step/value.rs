//! A decoded record, and typed access to its attributes.

use std::borrow::Cow;

use super::decode::Token;
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};

/// The token after that of the list of all attributes.
const FIRST_ATTRIBUTE: usize = 1;
/// The token of an attribute that the record does not have.
const UNSET: usize = usize::MAX;

pub(crate) struct Record<'a> {
    pub id: u64,
    /// The entity's name, in upper case.
    pub kind: &'a str,
    pub(super) text: &'a [u8],
    pub(super) tokens: Vec<Token>,
}

impl Record<'_> {
    /// The attribute at `index`, from 0. One past the end reads as unset, as later schema versions append.
    #[inline]
    pub fn get(&self, index: usize) -> Value<'_> {
        let at = if index < self.len() { (0..index).fold(FIRST_ATTRIBUTE, |at, _| self.after(at)) } else { UNSET };
        Value { record: self, at, attribute: index }
    }

    /// The first `N` attributes, to be named by a pattern: `let [position, radius] = circle.attributes();`.
    /// Those past the end read as unset.
    #[inline]
    pub fn attributes<const N: usize>(&self) -> [Value<'_>; N] {
        let count = self.len();
        let mut next = FIRST_ATTRIBUTE;
        std::array::from_fn(|attribute| {
            let at = if attribute < count { next } else { UNSET };
            if attribute + 1 < count.min(N) {
                next = self.after(next);
            }
            Value { record: self, at, attribute }
        })
    }

    /// The number of attributes.
    #[inline]
    pub fn len(&self) -> usize {
        match self.tokens.first() {
            Some(Token::List { count, .. }) => *count as usize,
            _ => 0,
        }
    }

    /// A measure of what decoding cost.
    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    /// Every id that the record refers to, at any depth.
    pub fn references(&self) -> impl Iterator<Item = u64> + '_ {
        self.tokens.iter().filter_map(|token| if let Token::Reference(id) = token { Some(*id) } else { None })
    }

    /// The index of the token after the value that starts at `at`.
    #[inline]
    fn after(&self, at: usize) -> usize {
        let at = at + usize::from(matches!(self.tokens[at], Token::Typed(..)));
        at + 1 + if let Token::List { tokens, .. } = self.tokens[at] { tokens as usize } else { 0 }
    }
}

/// An attribute, or an item of a list. A typed value such as `IFCLABEL('a')` reads as what it wraps.
#[derive(Clone, Copy)]
pub(crate) struct Value<'r> {
    record: &'r Record<'r>,
    /// Index into the record's tokens.
    at: usize,
    /// The attribute that it is, or is part of, for messages.
    attribute: usize,
}

impl<'r> Value<'r> {
    /// The token that holds the value, and its index. `NAME(x)` stands for x, and `NAME(x, y)` for their list.
    #[inline(always)]
    fn unwrapped(self) -> (usize, Token) {
        let tokens = &self.record.tokens;
        match tokens.get(self.at) {
            None => (self.at, Token::Null),
            Some(Token::Typed(..)) => match tokens[self.at + 1] {
                Token::List { count: 1, .. } => (self.at + 2, tokens[self.at + 2]),
                several => (self.at + 1, several),
            },
            Some(token) => (self.at, *token),
        }
    }

    fn bytes(self, start: u32, end: u32) -> &'r [u8] {
        &self.record.text[start as usize..end as usize]
    }

    /// The id of the record that holds this value.
    pub fn owner(self) -> u64 {
        self.record.id
    }

    /// How a message refers to this value.
    pub fn place(self) -> String {
        format!("attribute {} of {}", self.attribute + 1, self.record.kind)
    }

    #[cold]
    fn wrong(self, wanted: &str) -> Fault {
        let found = match self.unwrapped().1 {
            Token::Null => "no value",
            Token::Number(_) => "a number",
            Token::Reference(_) => "a reference",
            Token::Text(..) => "a string",
            Token::Enumeration(..) => "an enumeration",
            Token::Typed(..) | Token::List { .. } => "a list",
        };
        fault!(WrongType, self.owner(), "{} has {found} where {wanted} belongs", self.place())
    }

    #[cold]
    fn not_finite(self) -> Fault {
        fault!(Degenerate, self.owner(), "{} is not a finite number", self.place())
    }

    /// `None` for an unset value.
    #[inline]
    pub fn given(self) -> Option<Self> {
        (!matches!(self.unwrapped().1, Token::Null)).then_some(self)
    }

    /// Applies `read` unless the value is unset.
    #[inline]
    pub fn optional<T>(self, read: impl FnOnce(Self) -> Outcome<T>) -> Outcome<Option<T>> {
        self.given().map(read).transpose()
    }

    /// A finite number.
    #[inline(always)]
    pub fn number(self) -> Outcome<f64> {
        match self.unwrapped().1 {
            Token::Number(number) if number.is_finite() => Ok(number),
            Token::Number(_) => Err(self.not_finite()),
            _ => Err(self.wrong("a number")),
        }
    }

    /// A STEP index (from 1) into a list of `count` items, as an index from 0.
    #[inline]
    pub fn index(self, count: usize) -> Outcome<usize> {
        let number = self.number()?;
        let index = number as usize;
        if index as f64 != number || index == 0 || index > count {
            refuse!(Degenerate, self.owner(), "{} has index {number}, allowed are 1 to {count}", self.place());
        }
        Ok(index - 1)
    }

    #[inline]
    pub fn as_reference(self) -> Option<u64> {
        if let Token::Reference(id) = self.unwrapped().1 { Some(id) } else { None }
    }

    #[inline]
    pub fn reference(self) -> Outcome<u64> {
        self.as_reference().ok_or_else(|| self.wrong("a reference"))
    }

    pub fn text(self) -> Option<Cow<'r, str>> {
        match self.unwrapped().1 {
            Token::Text(start, end) => Some(super::text::unescape(self.bytes(start, end))),
            _ => None,
        }
    }

    pub fn enumeration(self) -> Option<String> {
        match self.unwrapped().1 {
            Token::Enumeration(start, end) => Some(String::from_utf8_lossy(self.bytes(start, end)).to_uppercase()),
            _ => None,
        }
    }

    /// Whether this is the enumeration value `.NAME.`.
    #[inline]
    pub fn is(self, name: &str) -> bool {
        matches!(self.unwrapped().1, Token::Enumeration(s, e) if self.bytes(s, e).eq_ignore_ascii_case(name.as_bytes()))
    }

    pub fn boolean(self) -> Option<bool> {
        let is_true = self.is("T") || self.is("TRUE");
        (is_true || self.is("F") || self.is("FALSE")).then_some(is_true)
    }

    /// Whether the value is written as `NAME(...)`.
    #[inline]
    pub fn is_typed(self, name: &str) -> bool {
        let token = self.record.tokens.get(self.at);
        matches!(token, Some(&Token::Typed(s, e)) if self.bytes(s, e).eq_ignore_ascii_case(name.as_bytes()))
    }

    pub fn is_list(self) -> bool {
        matches!(self.unwrapped().1, Token::List { .. })
    }

    #[inline]
    pub fn list(self) -> Outcome<impl ExactSizeIterator<Item = Value<'r>> + Clone> {
        let (at, Token::List { count, .. }) = self.unwrapped() else { return Err(self.wrong("a list")) };
        let mut next = at + 1;
        Ok((0..count).map(move |_| {
            let item = Value { at: next, ..self };
            next = self.record.after(next);
            item
        }))
    }
}
