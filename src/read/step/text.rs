//! STEP strings, with their escapes and code pages, to Unicode.

use std::borrow::Cow;

/// Raw bytes are UTF-8 where they can be, else Windows-1252.
fn characters(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// At most `most` characters on one line, for a message.
pub(super) fn clipped(bytes: &[u8], most: usize) -> String {
    // A character takes at most four bytes, and the cut must not fall inside one.
    let mut end = bytes.len().min(most * 4);
    while end < bytes.len() && end > most && bytes[end] & 0xC0 == 0x80 {
        end -= 1;
    }
    let text = characters(&bytes[..end]);
    let line = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let line = line.collect::<Vec<_>>().join(" ");
    let mut shown: String = line.chars().take(most).collect();
    if shown.len() < line.len() || end < bytes.len() {
        shown.push('…');
    }
    shown
}

/// Decodes what stands between a string's quotes. A backslash that starts no escape stays, as in a Windows path.
pub(super) fn unescape(bytes: &[u8]) -> Cow<'_, str> {
    let raw = characters(bytes);
    if !bytes.iter().any(|c| matches!(c, b'\\' | b'\'' | b'\r' | b'\n')) {
        return raw;
    }
    // Line breaks belong to the file's layout, not to the string.
    let raw = raw.replace(['\r', '\n'], "").replace("''", "'");
    let mut text = String::new();
    let mut rest = raw.as_str();
    // The part of ISO 8859 that \S\ refers to, as a letter: A is part 1.
    let mut page = b'A';
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = escape(escaped, &mut page, &mut text).unwrap_or_else(|| {
            text.push('\\');
            escaped
        });
    }
    Cow::Owned(text + rest)
}

/// Appends the escape that `rest` starts with (after its backslash), and returns what follows it.
fn escape<'t>(rest: &'t str, page: &mut u8, text: &mut String) -> Option<&'t str> {
    let hex = |digits: &[u8]| u32::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok();
    let length = match rest.as_bytes() {
        [b'\\', ..] => {
            text.push('\\');
            1
        }
        // One character of ISO 8859-1, in two hexadecimal digits.
        [b'X' | b'x', b'\\', high, low, ..] => {
            text.push(char::from_u32(hex(&[*high, *low])?)?);
            4
        }
        // A run of UTF-16 units or of code points, closed by \X0\.
        [b'X' | b'x', width @ (b'2' | b'4'), b'\\', digits @ ..] => {
            let end = digits.iter().position(|c| !c.is_ascii_hexdigit())?;
            digits.get(end..end + 4).filter(|close| close.eq_ignore_ascii_case(b"\\X0\\"))?;
            let codes = digits[..end].chunks(if *width == b'2' { 4 } else { 8 }).filter_map(hex);
            if *width == b'2' {
                text.push_str(&String::from_utf16_lossy(&codes.map(|code| code as u16).collect::<Vec<_>>()));
            } else {
                text.extend(codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)));
            }
            "X2\\".len() + end + "\\X0\\".len()
        }
        // The character that stands 128 places after the next one.
        [b'S', b'\\', low @ b' '..=b'~', ..] => {
            let part = encoding_rs::Encoding::for_label(format!("iso-8859-{}", *page - b'A' + 1).as_bytes())?;
            text.push_str(&part.decode_without_bom_handling(&[low + 128]).0);
            3
        }
        // Directives for a printer, which are no part of the string.
        [b'N' | b'F', b'\\', ..] => 2,
        [b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = *part;
            3
        }
        _ => return None,
    };
    rest.get(length..)
}
