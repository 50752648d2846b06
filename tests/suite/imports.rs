//! The structure of the source: folders depend one way, no files import each other in a circle, and comments
//! name only files that exist.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::project;

/// The folders of `src`, each of which may import only those before it. Single files in `src` are not ranked.
const LAYERS: [&str; 18] = [
    "platform",
    "scene",
    "motion",
    "almanac",
    "rules",
    "plant",
    "flat",
    "family",
    "figure",
    "formats",
    "environment",
    "shot",
    "world",
    "render",
    "notes",
    "export",
    "viewer",
    "cli",
];
/// Modules that are compiled only for tests.
const TEST_MODULES: [&str; 3] = ["tests", "samples", "reference"];

/// A module's path from the crate's root, such as `["shot", "camera"]`.
type Module = Vec<String>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

fn read_modules(folder: &Path, module: &[String], sources: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own =
            if matches!(name, "mod" | "lib") { module.to_vec() } else { [module, &[name.into()]].concat() };
        if TEST_MODULES.contains(&name) {
            continue;
        }
        if path.is_dir() {
            read_modules(&path, &own, sources);
        } else {
            sources.insert(own, std::fs::read_to_string(path).unwrap());
        }
    }
}

/// The words and the punctuation of a file, without its comments and its unit tests. `::` is two tokens.
fn tokens(source: &str) -> Vec<&str> {
    let is_mark = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let lines = source.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let pieces = lines.flat_map(|line| line.split("//").next().unwrap().split_inclusive(is_mark));
    let split =
        pieces.flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.trim_end_matches(is_mark).len())));
    split.filter(|token| !token.trim().is_empty()).collect()
}

/// Expands the `use` tree or the path at the start of `tokens` into `paths`, and returns the tokens after it.
fn expand<'a, 't>(tokens: &'t [&'a str], prefix: &[&'a str], paths: &mut Vec<Vec<&'a str>>) -> &'t [&'a str] {
    match tokens {
        ["{", rest @ ..] => {
            let mut rest = rest;
            while rest[0] != "}" {
                rest = expand(rest, prefix, paths);
                let end = rest.iter().position(|token| matches!(*token, "," | "}")).unwrap();
                rest = &rest[end + usize::from(rest[end] == ",")..];
            }
            &rest[1..]
        }
        [name, ":", ":", rest @ ..] => expand(rest, &[prefix, &[name]].concat(), paths),
        _ => {
            paths.push([prefix, &tokens[..1]].concat());
            &tokens[1..]
        }
    }
}

/// For each file, the other files that its `use` declarations and its paths from `crate` or `super` name.
fn imports(sources: &BTreeMap<Module, String>) -> Imports {
    let of_file = |(module, source): (&Module, &String)| {
        let (tokens, mut paths) = (tokens(source), Vec::new());
        for (start, three) in (1..).zip(tokens.windows(3)) {
            let is_rooted = matches!(three[1], "crate" | "super") && three[0] != ":";
            if (is_rooted || three[0] == "use") && three[2] == ":" {
                expand(&tokens[start..], &[], &mut paths);
            }
        }
        let file_of = |path: &Vec<&str>| {
            let mut file = module.clone();
            for name in path {
                match *name {
                    "crate" => file.clear(),
                    "super" => drop(file.pop()),
                    name if sources.contains_key(&[&file[..], &[name.into()]].concat()) => {
                        file.push(name.into());
                    }
                    _ => break,
                }
            }
            file
        };
        (module.clone(), paths.iter().map(file_of).filter(|file| file != module).collect())
    };
    sources.iter().map(of_file).collect()
}

/// The files that can reach themselves by imports.
fn in_circles(imports: &Imports) -> Vec<String> {
    let reaches_itself = |start: &&Module| {
        let (mut seen, mut stack) = (BTreeSet::new(), Vec::from_iter(&imports[*start]));
        while let Some(file) = stack.pop() {
            if seen.insert(file) {
                stack.extend(&imports[file]);
            }
        }
        seen.contains(start)
    };
    imports.keys().filter(reaches_itself).map(|module| module.join("/")).collect()
}

fn project_imports() -> Imports {
    let mut sources = BTreeMap::new();
    read_modules(&project("src"), &[], &mut sources);
    imports(&sources)
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_eq!(in_circles(&project_imports()), [""; 0]);
}

#[test]
fn each_folder_imports_only_those_before_it() {
    let (imports, mut upward) = (project_imports(), Vec::new());
    // The list of families and their tables of keys belong to the scene.
    let layer = |module: &Module| match &module[..] {
        [family] | [family, _, _]
            if family == "family" && module.get(2).is_none_or(|name| name == "table") =>
        {
            Some(1)
        }
        _ => LAYERS.iter().position(|layer| module.first().is_some_and(|folder| folder == layer)),
    };
    for (module, imported) in &imports {
        assert!(module.len() < 2 || layer(module).is_some(), "{module:?} is in a folder that has no layer");
        let above = imported
            .iter()
            .filter(|other| layer(module).zip(layer(other)).is_some_and(|(own, other)| other > own));
        upward.extend(above.map(|other| format!("{} imports {}", module.join("/"), other.join("/"))));
    }
    assert_eq!(upward, [""; 0]);
}

#[test]
fn a_circle_is_found_through_every_way_of_naming_a_file() {
    let sources = [
        ("a", "mod b;\nuse b::Thing;"),
        ("a/b", "use crate::{error::Error, c::{self, Other}};"),
        ("c", "fn f() { super::a::g(); }"),
        ("d", "use crate::a; // use crate::d;"),
        ("error", "#[cfg(test)]\nmod tests {\n    use crate::a;\n}"),
    ];
    let sources = sources.map(|(path, source)| (path.split('/').map(String::from).collect(), source.into()));
    assert_eq!(in_circles(&imports(&sources.into())), ["a", "a/b", "c"]);
}

fn missing_files(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return std::fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| missing_files(&entry.unwrap().path()))
            .collect();
    }
    let source = std::fs::read_to_string(path).unwrap();
    let words = source.split(|letter: char| !letter.is_alphanumeric() && !"/_.".contains(letter));
    let mentions = words
        .map(|word| word.trim_end_matches('.'))
        .filter(|word| word.starts_with("src/") || word.starts_with("shaders/"));
    mentions
        .filter(|word| !project(word).exists())
        .map(|word| format!("{word} in {}", path.display()))
        .collect()
}

#[test]
fn every_file_that_the_source_names_exists() {
    assert_eq!(["src", "shaders"].map(|folder| missing_files(&project(folder))).concat(), [""; 0]);
}
