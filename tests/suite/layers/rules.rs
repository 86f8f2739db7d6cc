//! Follows each path to the file that it ends in, and judges the imports that result.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::source::{Path, Source};

/// Lowest first.
const LAYERS: [&str; 10] =
    ["base", "geometry", "model", "read", "tessellate", "kernels", "cut", "output", "engine", "app"];
/// Re-exports that are followed in a row. Only one that names itself, as that of a macro does, has more.
const MOST_HOPS: usize = 8;

/// For each member of a folder, the siblings that it imports, each with one import as evidence.
type Siblings = BTreeMap<String, BTreeMap<String, String>>;

struct Crate {
    /// By module path: the file's name, and what it holds. lib.rs has the empty path.
    files: BTreeMap<Path, (String, Source)>,
}

fn module_of(file: &str) -> Path {
    let segments = file.trim_end_matches(".rs").split('/');
    segments.filter(|segment| !matches!(*segment, "mod" | "lib")).map(str::to_owned).collect()
}

fn child(module: &[String], name: &str) -> Path {
    [module, &[name.to_owned()]].concat()
}

impl Crate {
    fn new(sources: &[(String, String)]) -> Self {
        let library = sources.iter().filter(|(name, _)| name != "main.rs");
        let mut files: BTreeMap<Path, (String, Source)> =
            library.map(|(name, text)| (module_of(name), (name.clone(), Source::parse(text)))).collect();
        let mut unit_tests = Vec::new();
        for (module, (_, source)) in &files {
            unit_tests.extend(source.test_modules.iter().map(|name| child(module, name)));
        }
        files.retain(|module, _| !unit_tests.iter().any(|tests| module.starts_with(tests)));
        Self { files }
    }

    fn is_module(&self, module: &Path) -> bool {
        self.files.range(module.clone()..).next().is_some_and(|(found, _)| found.starts_with(module))
    }

    fn source(&self, module: &Path) -> Option<&Source> {
        self.files.get(module).map(|(_, source)| source)
    }

    /// The modules whose names `module` takes with a glob.
    fn globs(&self, module: &Path, hops: usize) -> Vec<Path> {
        let paths = self.source(module).into_iter().flat_map(|source| &source.paths);
        let globs = paths.filter(|path| path.last().is_some_and(|last| last == "*"));
        globs.map(|path| self.resolve(module, &path[..path.len() - 1], hops + 1)).collect()
    }

    /// The module that declares what `path` means in `from`. That is `from` itself for a path into another crate.
    fn resolve(&self, from: &Path, path: &[String], hops: usize) -> Path {
        let Some((name, rest)) = path.split_first().filter(|_| hops < MOST_HOPS) else { return from.clone() };
        let next = match name.as_str() {
            "crate" => Path::new(),
            "self" => from.clone(),
            "super" => from[..from.len() - 1].to_vec(),
            _ if self.is_module(&child(from, name)) => child(from, name),
            // The re-exports of lib.rs are not followed, since to use them is a violation of its own.
            _ if from.is_empty() || name == "*" => return from.clone(),
            _ => {
                if let Some(bound) = self.source(from).and_then(|source| source.bindings.get(name)) {
                    return self.resolve(from, &[bound, rest].concat(), hops + 1);
                }
                let declares = |module: &Path| self.source(module).is_some_and(|source| source.items.contains(name));
                return self.globs(from, hops).into_iter().find(declares).unwrap_or_else(|| from.clone());
            }
        };
        self.resolve(&next, rest, hops)
    }

    /// Each path of a file as it is written, with the module that it leads to.
    fn imports(&self, module: &Path, source: &Source) -> Vec<(String, Path)> {
        let mut imports: Vec<_> =
            source.paths.iter().map(|path| (path.join("::"), self.resolve(module, path, 0))).collect();
        // A glob also brings in what the other module has imported or re-exported.
        for other in self.globs(module, 0) {
            let names = self.source(&other).into_iter().flat_map(|theirs| theirs.bindings.keys());
            for name in names.filter(|name| source.words.contains(*name)) {
                imports.push((name.clone(), self.resolve(&other, std::slice::from_ref(name), 0)));
            }
        }
        imports
    }
}

/// The shortest way from a member back to itself, with that member at both ends.
fn cycle_through<'a>(start: &'a str, siblings: &'a Siblings) -> Option<Vec<&'a str>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for next in siblings.get(way[way.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&way[..], &[next.as_str()]].concat();
            if next == start {
                return Some(longer);
            }
            if seen.insert(next) {
                ways.push_back(longer);
            }
        }
    }
    None
}

fn cycles(folder: &Path, siblings: &Siblings) -> Vec<String> {
    let mut named = BTreeSet::new();
    let mut found = Vec::new();
    for start in siblings.keys() {
        let Some(cycle) = cycle_through(start, siblings).filter(|_| !named.contains(start.as_str())) else { continue };
        let evidence: Vec<&str> = cycle.windows(2).map(|pair| siblings[pair[0]][pair[1]].as_str()).collect();
        found.push(format!("a cycle in {}: {} ({})", folder.join("/"), cycle.join(" -> "), evidence.join("; ")));
        named.extend(cycle);
    }
    found
}

/// What is wrong with the imports of a crate, given each file's name under src/ and its text.
pub fn violations(sources: &[(String, String)]) -> Vec<String> {
    let library = Crate::new(sources);
    let layer = |module: &Path| LAYERS.iter().position(|layer| *layer == module[0]);
    let mut found = BTreeSet::new();
    let mut folders = BTreeMap::<Path, Siblings>::new();
    for (module, (file, source)) in library.files.iter().filter(|(module, _)| !module.is_empty()) {
        if layer(module).is_none() {
            found.insert(format!("{file} is in no layer"));
            continue;
        }
        for (written, target) in library.imports(module, source) {
            let import = format!("{file} imports {written}");
            let shared = module.iter().zip(&target).take_while(|(ours, theirs)| ours == theirs).count();
            if target.is_empty() {
                found.insert(format!("{import} through lib.rs"));
            } else if layer(&target) > layer(module) {
                found.insert(format!("{import}, from the higher layer {}", target[0]));
            } else if let (1.., Some(ours), Some(theirs)) = (shared, module.get(shared), target.get(shared)) {
                let siblings = folders.entry(module[..shared].to_vec()).or_default();
                siblings.entry(ours.clone()).or_default().entry(theirs.clone()).or_insert(import);
            }
        }
    }
    found.into_iter().chain(folders.iter().flat_map(|(folder, siblings)| cycles(folder, siblings))).collect()
}
