//! Imports flow one way, as the table in `docs/architecture.md` says.

use std::fs;
use std::path::{Path, PathBuf};

/// Each module of `src/`, and those that it may import. A row names only rows above it, so there is no cycle.
const LAYERS: &[(&str, &str)] = &[
    ("parameters", ""),
    ("value", ""),
    ("options", "parameters value"),
    ("estimate", ""),
    ("flatzinc", ""),
    ("check", "estimate flatzinc"),
    ("opb", "flatzinc"),
    ("model", "estimate flatzinc"),
    ("presolve", "estimate model"),
    ("local", "parameters model"),
    ("kernel", ""),
    ("view", "kernel"),
    ("propagator", "kernel view"),
    ("learn", "parameters kernel"),
    ("lp", ""),
    ("ray", "estimate model lp"),
    ("relaxation", "estimate model kernel view propagator lp"),
    ("proof", "flatzinc opb model kernel view learn relaxation"),
    ("search", "parameters estimate model kernel view learn lp relaxation proof"),
    ("lower", "estimate flatzinc model kernel view propagator learn relaxation proof search"),
    ("report", "flatzinc model presolve kernel view lower"),
    ("portfolio", "parameters model local kernel view relaxation search"),
    (
        "run",
        "parameters value options flatzinc check opb model presolve kernel view ray relaxation proof search lower portfolio",
    ),
    ("api", "value options flatzinc proof lower report portfolio run"),
    // The command is a crate of its own, which sees only the library's public items.
    ("cli", ""),
];

/// The crate roots name every module, and the random-model tests may use any.
const EXEMPT: &[&str] = &["lib", "main", "random_models"];

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

/// The first segment of each path in `text`, which is one path or a group in braces.
fn first_segments(text: &str) -> Vec<&str> {
    fn word(text: &str) -> &str {
        text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    }
    if !text.starts_with('{') {
        return vec![word(text)];
    }
    let (mut segments, mut depth) = (Vec::new(), 0);
    for (index, character) in text.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth == 0 {
            break;
        } else if depth == 1 && matches!(character, '{' | ',') {
            segments.push(word(&text[index + 1..]));
        }
    }
    segments.retain(|segment| !segment.is_empty());
    segments
}

/// The items of the crate's root that a module so many levels below it names, outside comments and tests.
fn imports(source: &str, depth: usize) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = lines.join("\n").replace(&"super::".repeat(depth), "crate::");
    code.split("crate::").skip(1).flat_map(first_segments).map(str::to_owned).collect()
}

/// The imports of the files under `path`, each with its file. Tests may use anything.
fn imports_under(path: &Path, depth: usize) -> Vec<(String, PathBuf)> {
    if stem(path).ends_with("tests") {
        Vec::new()
    } else if path.is_dir() {
        entries(path)
            .flat_map(|entry| imports_under(&entry, depth + usize::from(stem(&entry) != "mod")))
            .collect()
    } else {
        let source = fs::read_to_string(path).unwrap();
        imports(&source, depth).into_iter().map(|import| (import, path.to_owned())).collect()
    }
}

#[test]
fn each_module_imports_only_what_its_row_allows() {
    let mut total = 0;
    for path in entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")) {
        let module = stem(&path);
        if EXEMPT.contains(&module) {
            continue;
        }
        let row = LAYERS.iter().find(|(name, _)| *name == module);
        let (_, allowed) = row.unwrap_or_else(|| panic!("`{module}` needs a row in {}", file!()));
        let mut found = imports_under(&path, 1);
        total += found.len();
        found.retain(|(other, _)| other != module && !allowed.split_whitespace().any(|name| name == other));
        assert_eq!(found, [], "{module}");
    }
    assert!(total > 100, "the sources were not read");
}

#[test]
fn the_rows_have_no_cycle() {
    for (index, (module, allowed)) in LAYERS.iter().enumerate() {
        for name in allowed.split_whitespace() {
            assert!(LAYERS[..index].iter().any(|(above, _)| *above == name), "{name} is not above {module}");
        }
    }
}

#[test]
fn an_import_is_found_however_it_is_written() {
    let source =
        "use crate::a::X;\nuse crate::{b::{Y, Z}, c,\n};\n// crate::no\nuse super::super::d;\nuse super::no;";
    assert_eq!(imports(source, 2), ["a", "b", "c", "d"]);
}
