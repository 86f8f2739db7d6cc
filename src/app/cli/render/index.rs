//! A static page of the pictures of one run.

use std::path::Path;

use super::draw::{Drawn, Verdict};
use crate::app::cli::diagnostics::counted;
use crate::output::picture::markup::escaped;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Pictures</title>
<style>
body { margin: 24px; font: 15px/1.4 system-ui, sans-serif; color: #292e36; background: #f3f4f6 }
h1 { font-size: 22px }
main { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)) }
figure { margin: 0; overflow: hidden; background: white; border: 1px solid #d5d8dc; border-radius: 6px }
img { display: block; width: 100%; border-bottom: 1px solid #d5d8dc }
figcaption { padding: 10px 14px; overflow-wrap: anywhere }
figcaption p { margin: 2px 0 0; color: #565d68 }
.status { float: right; margin-left: 8px; padding: 0 10px; border-radius: 10px }
.complete { color: #14532d; background: #dcf2e3 }
.incomplete { color: #6b4400; background: #fdecc4 }
.failed { color: #8a1710; background: #fbdcd9 }
</style>
"#;

/// `folder` is where the page will lie. The pictures are in it or below it.
pub(super) fn page(results: &[Drawn], folder: &Path) -> String {
    let mut page = format!("{HEAD}<h1>{}</h1>\n<main>\n", counted(results.len(), "model"));
    for drawn in results {
        if drawn.pictures.is_empty() {
            page += &figure(drawn, None, &drawn.name);
        }
        for (path, station) in &drawn.pictures {
            let title =
                station.as_ref().map_or_else(|| drawn.name.clone(), |station| format!("{} at {station}", drawn.name));
            page += &figure(drawn, Some(&address(path.strip_prefix(folder).unwrap_or(path))), &title);
        }
    }
    page + "</main>\n</html>\n"
}

fn figure(drawn: &Drawn, address: Option<&str>, title: &str) -> String {
    let title = escaped(title);
    let image = address
        .map(|address| format!("<a href=\"{address}\"><img src=\"{address}\" alt=\"{title}\" loading=\"lazy\"></a>"));
    let status = match drawn.verdict() {
        Verdict::Complete => "complete",
        Verdict::Incomplete => "incomplete",
        Verdict::Failed => "failed",
    };
    let count = (drawn.diagnostics > 1).then(|| counted(drawn.diagnostics, "diagnostic") + " in all");
    let remarks = [&drawn.contents, &drawn.trouble, &count].into_iter().flatten();
    let remarks: String = remarks.map(|remark| format!("<p>{}</p>", escaped(remark))).collect();
    format!(
        "<figure>{}<figcaption><span class=\"status {status}\">{status}</span><b>{title}</b>{remarks}</figcaption></figure>\n",
        image.unwrap_or_default()
    )
}

/// A relative URL in which no letter of a file's name has a meaning of its own.
fn address(path: &Path) -> String {
    let encoded = |byte: &u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_' | b'.' => char::from(*byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let parts: Vec<String> = path.iter().map(|part| part.as_encoded_bytes().iter().map(encoded).collect()).collect();
    parts.join("/")
}
