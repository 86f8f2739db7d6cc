//! Users' text in HTML and SVG.

/// Text that stays text, in an element or in a quoted attribute.
pub(crate) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\'' => safe += "&#39;",
            // XML allows these in no form.
            '\0'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => safe.push(' '),
            _ => safe.push(letter),
        }
    }
    safe
}
