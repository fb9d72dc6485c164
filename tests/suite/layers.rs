//! The layering rule of `docs/development.md`, read from its table and held against the source.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use sinuate::Family;

use crate::support::in_project;

/// Modules that are single files, and belong to the first row.
const ROOT_MODULES: [&str; 3] = ["progress", "suggest", "xml"];

/// A word, the text of a string, `::` or one other sign, with the number of its line.
#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    line: usize,
}

/// Splits Rust or WGSL, and drops comments.
fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut rest, mut line, mut found) = (source, 1, Vec::new());
    while let Some(first) = rest.chars().next() {
        let through = |from: usize, end: &str| from + rest[from..].find(end).unwrap() + end.len();
        let is_word = |it: char| it.is_alphanumeric() || it == '_';
        let length = match first {
            '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            '/' if rest.starts_with("/*") => through(2, "*/"),
            'r' if rest.starts_with("r#\"") => through(3, "\"#"),
            'r' if rest.starts_with("r\"") => through(2, "\""),
            '"' => string_length(rest),
            // The characters that would otherwise open a string or a block.
            '\'' if rest.starts_with("'\\") => through(3, "'"),
            '\'' if rest.as_bytes().get(2) == Some(&b'\'') => 3,
            ':' if rest.starts_with("::") => 2,
            _ if is_word(first) => rest.find(|it| !is_word(it)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let text;
        (text, rest) = rest.split_at(length);
        if !(first.is_whitespace() || text.starts_with("//") || text.starts_with("/*")) {
            found.push(Token { text, line });
        }
        line += text.matches('\n').count();
    }
    found
}

/// The bytes of the string literal that a text starts with.
fn string_length(text: &str) -> usize {
    let mut end = 1;
    while text.as_bytes()[end] != b'"' {
        end += if text.as_bytes()[end] == b'\\' { 2 } else { 1 };
    }
    end + 1
}

/// What follows a `::`: one name, or the first name of each path in a group.
fn heads<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    if tokens[0].text != "{" {
        return vec![tokens[0]];
    }
    let (mut depth, mut found) = (0, Vec::new());
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0].text == "{") - i32::from(pair[0].text == "}");
        match (depth, pair[0].text, pair[1].text) {
            (0, ..) => break,
            (1, "{" | ",", next) if next != "}" => found.push(pair[1]),
            _ => {}
        }
    }
    found
}

/// The names that a module takes from the crate's root, which is `depth` steps of `super` away.
fn root_names<'a>(tokens: &[Token<'a>], depth: usize) -> Vec<Token<'a>> {
    // For each open brace, whether it opens a module, which is one step further from the root.
    let (mut blocks, mut found) = (Vec::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            "{" => blocks.push(index >= 2 && tokens[index - 2].text == "mod"),
            "}" => drop(blocks.pop()),
            _ => {}
        }
        let steps = depth + blocks.iter().filter(|&&is_module| is_module).count();
        for path in [vec!["crate", "::"], ["super", "::"].repeat(steps)] {
            if tokens[index..].iter().map(|it| it.text).take(path.len()).eq(path.iter().copied()) {
                found.extend(heads(&tokens[index + path.len()..]));
            }
        }
    }
    found
}

/// The source files under a folder of the project, each with its path from there.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let (root, mut found) = (in_project(folder), Vec::new());
    let mut waiting = vec![root.clone()];
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "rs" || it == "wgsl") {
            found.push((
                path.strip_prefix(&root).unwrap().into(),
                fs::read_to_string(path).unwrap(),
            ));
        }
    }
    found.sort();
    found
}

/// The module of the crate's root that a file of `src` belongs to.
fn layer_of(path: &Path) -> &str {
    path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs")
}

/// The row of each layer in the manual's table.
fn rows(manual: &str) -> BTreeMap<&str, usize> {
    let table = manual.lines().skip_while(|line| !line.starts_with("| Folder of `src`")).skip(2);
    let cells = table.map_while(|line| line.strip_prefix('|')?.split('|').next());
    let listed = cells
        .enumerate()
        .flat_map(|(row, cell)| cell.split('`').skip(1).step_by(2).map(move |layer| (layer, row)));
    ROOT_MODULES.map(|it| (it, 0)).into_iter().chain(listed).collect()
}

/// The module that each name which `lib.rs` re-exports comes from.
fn homes(library: &str) -> BTreeMap<&str, &str> {
    let (tokens, mut homes) = (tokens(library), BTreeMap::new());
    for statement in tokens.split(|it| it.text == ";") {
        let words = statement.iter().map(|it| it.text).skip_while(|&it| it != "use").skip(1);
        let mut names = words.filter(|it| it.starts_with(char::is_alphabetic));
        let home = names.find(|it| !["crate", "self"].contains(it)).unwrap_or_default();
        homes.extend(names.map(|name| (name, home)));
    }
    homes
}

#[test]
fn a_folder_imports_only_from_earlier_rows() {
    let [manual, library] =
        ["docs/development.md", "src/lib.rs"].map(|it| fs::read_to_string(in_project(it)).unwrap());
    let (rows, homes) = (rows(&manual), homes(&library));
    assert_eq!(homes["Location"], "basis");
    let mut broken = Vec::new();
    for (path, source) in sources("src") {
        let layer = layer_of(&path);
        if ["lib", "main"].contains(&layer) {
            continue;
        }
        let row = rows.get(layer).unwrap_or_else(|| panic!("the table has no row for `{layer}`"));
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        for Token { text, line } in root_names(&tokens(&source), depth) {
            let home = homes.get(text).copied().unwrap_or(text);
            let is_crate = ["glam", "image", "wgpu"].contains(&home);
            if home != layer && !is_crate && rows.get(home).is_none_or(|other| other >= row) {
                broken.push(format!("src/{}:{line} takes `{text}` from `{home}`", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "not from an earlier row:\n{}", broken.join("\n"));
}

/// The B-spline is not among them: it is also the form in which all shapes are exchanged.
fn family_names() -> Vec<String> {
    let families = Family::built_in().iter().filter(|it| it.degree().is_none());
    families.map(|it| it.name().replace('-', "")).collect()
}

/// Whether a word or a string holds a family's name, in any style of case.
fn names_a_family(text: &str, names: &[String]) -> bool {
    let mut words = vec![String::new()];
    for (previous, letter) in " ".chars().chain(text.chars()).zip(text.chars()) {
        if !previous.is_alphanumeric() || (previous.is_lowercase() && letter.is_uppercase()) {
            words.push(String::new());
        }
        words.last_mut().unwrap().extend(letter.to_lowercase().filter(|it| it.is_alphanumeric()));
    }
    words.iter().any(|it| names.contains(it))
        || words.windows(2).any(|it| names.contains(&it.concat()))
}

#[test]
fn only_basis_and_its_shaders_name_the_families() {
    let (names, mut broken) = (family_names(), Vec::new());
    for folder in ["src", "shaders"] {
        for (path, source) in sources(folder) {
            let is_test = path.iter().any(|part| part == "tests" || part == "tests.rs");
            if path.starts_with("basis") || is_test {
                continue;
            }
            // Tests have to choose some family.
            let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for token in tokens(product).iter().filter(|it| names_a_family(it.text, &names)) {
                broken.push(format!("{folder}/{}:{}: {}", path.display(), token.line, token.text));
            }
        }
    }
    assert!(broken.is_empty(), "a family is named in:\n{}", broken.join("\n"));
}

#[test]
fn every_way_to_reach_the_root_is_seen() {
    let source = r#"
        use crate::{A, b::{Inner, Other}, C as D};
        use super::{Sibling, super_b};
        use super::super::e::Inner;
        // crate::Comment
        fn f<'a>(_: &'a str) { ('"', '{', '\'', "crate::Text \" ", crate::F::new()); }
        mod tests { use super::super::Sibling; use super::super::super::G; }
    "#;
    let found: Vec<_> = root_names(&tokens(source), 2).iter().map(|it| it.text).collect();
    assert_eq!(found, ["A", "b", "C", "e", "F", "G"]);
}

#[test]
fn a_family_is_recognised_in_any_spelling() {
    let names = family_names();
    for text in ["\"han-cubic\"", "HanCubic", "is_han_cubic", "QCT_TAPS", "\"u.family=nuat\""] {
        assert!(names_a_family(text, &names), "{text}");
    }
    assert!(!names_a_family("continuation", &names));
}
