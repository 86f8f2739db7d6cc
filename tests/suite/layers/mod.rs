//! The source's own structure: imports go down the layers, never through lib.rs, and never round in a circle.

mod rules;
mod source;

use std::path::Path;

use rules::violations;

fn sources_under(root: &Path) -> Vec<(String, String)> {
    let entries = walkdir::WalkDir::new(root).sort_by_file_name().into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().extension().is_some_and(|ending| ending == "rs"));
    let read = |entry: walkdir::DirEntry| {
        let name = entry.path().strip_prefix(root).unwrap().to_string_lossy().replace('\\', "/");
        (name, std::fs::read_to_string(entry.path()).unwrap())
    };
    files.map(read).collect()
}

/// The violations of a made-up crate, given as file names and their texts.
fn found_in(files: &[(&str, &str)]) -> Vec<String> {
    violations(&files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect::<Vec<_>>())
}

#[test]
fn the_library_keeps_to_its_layers() {
    let sources = sources_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(sources.iter().any(|(name, _)| name == "lib.rs"));
    let found = violations(&sources);
    assert!(found.is_empty(), "\n{}\n", found.join("\n"));
}

#[test]
fn an_import_that_goes_up_is_named_however_it_is_written() {
    for text in [
        "use crate::engine::Plan;",
        "use crate::{base::{self, Error}, engine::{Plan as Other}};",
        "use super::super::engine::*;",
        "fn f<'a>(x: &'a u8) { let quote = '\"'; crate::engine::Plan::new() }",
        "macro_rules! m { () => { $crate::engine::Plan } }",
        "mod inner { use super::super::super::engine::Plan; }",
        "#[cfg(test)] mod tests {} #[cfg(not(test))] use crate::engine::Plan;",
    ] {
        let found = found_in(&[("read/a.rs", text), ("base/mod.rs", ""), ("engine/mod.rs", "pub struct Plan;")]);
        assert!(
            matches!(&found[..], [one] if one.contains("read/a.rs") && one.contains("engine")),
            "{text}: {found:?}"
        );
    }
}

#[test]
fn comments_strings_and_unit_tests_import_nothing() {
    let text = r##"
        use crate::base::Error;
        /// [`Plan`](crate::engine::Plan) /* crate::engine */
        const A: [&str; 2] = ["\" crate::engine::Plan", r#"" crate::engine::Plan"#];
        #[cfg(test)] mod tests;
        #[cfg(all(test, feature = "gpu"))] mod more { fn f() {} use crate::engine::Plan; }"##;
    let tests = ("read/tests.rs", "use crate::engine::Plan;");
    assert_eq!(found_in(&[("read/mod.rs", text), tests, ("base/mod.rs", ""), ("engine/mod.rs", "")]), [""; 0]);
}

#[test]
fn an_import_through_the_root_is_named() {
    let root = ("lib.rs", "pub use base::Error;");
    let found = found_in(&[root, ("base/mod.rs", "pub struct Error;"), ("app/a.rs", "use crate::Error;")]);
    assert_eq!(found, ["app/a.rs imports crate::Error through lib.rs"]);
}

#[test]
fn a_folder_that_is_no_layer_is_named() {
    assert_eq!(found_in(&[("helpers/a.rs", "")]), ["helpers/a.rs is in no layer"]);
}

#[test]
fn a_cycle_is_named_at_any_depth_and_behind_re_exports() {
    for (re_export, import) in [("a::A", "super::A"), ("a::*", "super::A"), ("a::A", "super::*")] {
        let parent = format!("pub use {re_export}; pub use b::B;");
        let closing = format!("use {import}; fn c(_: A) {{}}");
        let mut files = vec![
            ("read/ifc/mod.rs", parent.as_str()),
            ("read/ifc/a.rs", "use super::B; pub struct A;"),
            ("read/ifc/b/mod.rs", "pub struct B;"),
            ("read/ifc/b/deep.rs", "fn f() { crate::read::ifc::c::c() }"),
            ("read/ifc/c.rs", &closing),
        ];
        let found = found_in(&files);
        assert!(matches!(&found[..], [one] if one.starts_with("a cycle in read/ifc: a -> b -> c -> a")), "{found:?}");
        files[4].1 = "fn c() {}";
        assert_eq!(found_in(&files), [""; 0]);
    }
}
