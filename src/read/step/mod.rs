//! ISO 10303-21 text to records: indexed once, decoded on demand. Knows no IFC.
//!
//! | Module | Job |
//! | --- | --- |
//! | `source`, `archive` | bytes as they are stored, to text |
//! | `lex`, `text` | where a blank, a word, a string or a statement ends; what a string says |
//! | `scan`, `blocks`, `ids` | where each record starts, and which one has an id |
//! | `respell` | wrapped lines and complex instances, to the plain form |
//! | `decode`, `value` | a record's attributes, of any form, with a message for each fault |
//! | `cursor` | the same for records of one known form, many times faster |
//! | `twins` | whether two records say the same, without decoding them |
//! | `file`, `lines` | all of it together; line numbers |

mod archive;
mod blocks;
mod cursor;
mod decode;
mod file;
mod ids;
mod lex;
mod lines;
mod respell;
mod scan;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod twins;
mod value;

pub(crate) use cursor::Cursor;
pub(crate) use file::File;
pub use source::Source;
pub(crate) use value::{Record, Value};
