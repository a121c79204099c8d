//! Imports point one way, so that there is no circle.

use std::fs;
use std::path::{Path, PathBuf};

/// The modules of `src/`. Each may name only those before it.
const LAYERS: &[&str] = &[
    "text",
    "error",
    "options",
    "de",
    "ser",
    "value",
    "stream",
    "syntax",
    "diagnose",
    "formats",
    "format",
    "runtime",
    "edit",
    "convert",
    "file",
    "layers",
    "adapters",
    "doc_comments",
    "validate",
    "fuzz",
    "manual",
];

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some() => vec![path],
        Err(_) => vec![path.with_extension("rs")],
    }
}

/// The first name of each path that starts at the crate's root.
fn names_from_root(code: &str) -> Vec<&str> {
    let name = |text| str::split(text, |c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let names = |path| match str::strip_prefix(path, '{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(str::trim).map(name).collect(),
        None => vec![name(path)],
    };
    code.split("crate::").skip(1).flat_map(names).collect()
}

#[test]
fn each_module_names_only_those_below_it() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(src.join("lib.rs")).unwrap();
    let modules = root
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
    modules.for_each(|module| assert!(LAYERS.contains(&module), "`{module}` has no layer"));

    // What the root exports belongs to the module that it comes from.
    let layer_of = |name: &str| {
        let exports =
            |line: &&str| line.split([':', '{', '}', ',', ' ', ';']).any(|word| word == name);
        let line =
            root.lines().filter_map(|line| line.strip_prefix("pub use self::")).find(exports);
        let layer = |module| LAYERS.iter().position(|layer| *layer == module);
        layer(name).or_else(|| layer(line?.split(':').next()?))
    };
    let mut count = 0;
    for (layer, module) in LAYERS.iter().enumerate() {
        for path in sources(src.join(module)) {
            let text = fs::read_to_string(&path).unwrap();
            let code: Vec<_> =
                text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            for name in names_from_root(&code.join("\n")) {
                assert!(
                    layer_of(name).is_none_or(|other| other <= layer),
                    "{} names `{name}`",
                    path.display()
                );
                count += usize::from(layer_of(name).is_some());
            }
        }
    }
    assert!(count > 300, "only {count} imports were understood");
}
