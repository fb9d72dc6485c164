//! Scenes that version 0.1 saved in Windows-1252.
//!
//! That version saved a scene in the encoding in which it had read it. Such a scene must open with
//! its names and comments whole. No other kind of file is ever read in a code page.

use super::syntax::Syntax;
use super::tree::{Kind, Node, Source};
use crate::formats::format::Format;
use crate::formats::text::{STRAY, Text};

/// The text of such a scene, or `None` for any other file. `source` holds the bytes as they are
/// usually decoded.
pub(super) fn from_windows_1252(bytes: &[u8], source: &Source) -> Option<String> {
    let text = Text { name: &source.name, whole: &source.text };
    let is_unicode =
        str::from_utf8(bytes).is_ok() || encoding_rs::Encoding::for_bom(bytes).is_some();
    if is_unicode || Format::of(text) != Ok(Format::Scene) {
        return None;
    }
    // A scene in UTF-8 with a stray byte in a comment must keep the letters of its names and formulas.
    let tree = Syntax::of(&source.text).parse(source);
    if tree.is_ok_and(|tree| letters_less_strays(&tree) > 0) {
        return None;
    }
    Some(encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}

/// The number of letters beyond ASCII in a tree's keys and texts, less the number of stray bytes there.
fn letters_less_strays(node: &Node) -> isize {
    let of_text = |text: &str| -> isize {
        let beyond_ascii = text.chars().filter(|letter| !letter.is_ascii());
        beyond_ascii.map(|letter| if letter == STRAY { -1 } else { 1 }).sum()
    };
    match &node.kind {
        Kind::Text(text) => of_text(text),
        Kind::List(items) => items.iter().map(letters_less_strays).sum(),
        Kind::Table(entries) => entries
            .iter()
            .map(|entry| of_text(&entry.key) + letters_less_strays(&entry.value))
            .sum(),
        _ => 0,
    }
}
