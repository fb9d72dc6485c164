//! Keeping the comments of values that a save replaces or removes.

use std::collections::HashMap;

use jsonc_parser::tokens::Token;
use jsonc_parser::{Scanner, ScannerOptions};
use toml_edit::{Decor, DocumentMut, Item, Key, RawString, Table, Value};

use super::patch::Step;
use super::syntax::Syntax;

impl Syntax {
    /// The new text, and at its end any comments of the old one that found no better place.
    pub fn with_all_comments(self, old: &str, mut new: String) -> String {
        let wanted = self.comments(old);
        let mut present = HashMap::<_, usize>::new();
        if !wanted.is_empty() {
            self.comments(&new).into_iter().for_each(|it| *present.entry(it).or_default() += 1);
        }
        for comment in wanted {
            match present.get_mut(&comment) {
                Some(count @ 1..) => *count -= 1,
                _ => new += &format!("{}{comment}\n", if new.ends_with('\n') { "" } else { "\n" }),
            }
        }
        new
    }

    fn comments(self, whole: &str) -> Vec<String> {
        if self == Self::Toml {
            let document = whole.contains('#').then(|| whole.parse::<DocumentMut>().ok()).flatten();
            let Some(document) = document else { return Vec::new() };
            let mut found = within(document.as_item());
            gather(Some(document.trailing()), &mut found);
            return found;
        }
        let mut scanner = Scanner::new(whole, &ScannerOptions::default());
        let comment = |token| match token {
            Token::CommentLine(line) => Some(format!("//{}", line.trim_end())),
            Token::CommentBlock(block) => Some(format!("/*{block}*/")),
            _ => None,
        };
        std::iter::from_fn(|| scanner.scan().ok()?).filter_map(comment).collect()
    }
}

/// All the comments in and around a TOML value or table.
pub(super) fn within(item: &Item) -> Vec<String> {
    let mut found = Vec::new();
    of_entry(None, item, &mut found);
    found
}

/// The comments that would go with the value at a path: those inside it, and if it is removed,
/// those around it too.
pub(super) fn orphans(root: &Item, path: &[Step<'_>], is_removed: bool) -> Vec<String> {
    let (mut key, mut item, mut found) = (None, root, Vec::new());
    for &step in path {
        let next = match step {
            Step::Key(name) => item
                .as_table_like()
                .and_then(|table| table.get_key_value(name))
                .map(|(key, item)| (Some(key), item)),
            Step::Index(index) => item.get(index).map(|item| (None, item)),
        };
        let Some(next) = next else { return found };
        (key, item) = next;
    }
    match item {
        Item::Value(value) if !is_removed => inside(value, &mut found),
        _ => of_entry(key, item, &mut found),
    }
    found
}

/// Puts comments above the line of the value at a path, or of a neighbour if it is gone.
pub(super) fn adopt(item: &mut Item, path: &[Step<'_>], comments: &[String]) -> Option<()> {
    let (&step, rest) = path.split_first()?;
    let child = match step {
        Step::Key(name) => item.as_table_mut()?.get_mut(name),
        Step::Index(index) => item.get_mut(index),
    };
    child.and_then(|child| adopt(child, rest, comments)).or_else(|| {
        let Step::Key(name) = step else { return None };
        let table = item.as_table_mut()?;
        let keeps_its_line = table.get(name).is_some_and(Item::is_value);
        put_above(table, keeps_its_line.then_some(name), comments)
    })
}

/// Without a name, the table's first line takes the comments.
fn put_above(table: &mut Table, name: Option<&str>, comments: &[String]) -> Option<()> {
    table.iter_mut().find_map(|(mut key, item)| match item {
        _ if name.is_some_and(|name| name != key.get()) => None,
        Item::Table(dotted) if dotted.is_dotted() => put_above(dotted, None, comments),
        Item::Value(_) => {
            let prefix = text(key.leaf_decor().prefix());
            let (above, indent) = prefix.split_at(prefix.trim_end_matches([' ', '\t']).len());
            let lines: String = comments.iter().map(|line| format!("{indent}{line}\n")).collect();
            let prefix = format!("{above}{lines}{indent}");
            key.leaf_decor_mut().set_prefix(prefix);
            Some(())
        }
        _ => None,
    })
}

fn of_entry(key: Option<&Key>, item: &Item, found: &mut Vec<String>) {
    gather(key.and_then(|key| key.leaf_decor().prefix()), found);
    match item {
        Item::Value(value) => of_value(value, found),
        Item::Table(table) => of_table(table, found),
        Item::ArrayOfTables(tables) => tables.iter().for_each(|table| of_table(table, found)),
        Item::None => {}
    }
}

fn of_table(table: &Table, found: &mut Vec<String>) {
    around(table.decor(), found, |_| {});
    table.iter().for_each(|(name, item)| of_entry(table.key(name), item, found));
}

fn of_value(value: &Value, found: &mut Vec<String>) {
    around(value.decor(), found, |found| inside(value, found));
}

fn inside(value: &Value, found: &mut Vec<String>) {
    match value {
        Value::Array(list) => {
            list.iter().for_each(|value| of_value(value, found));
            gather(Some(list.trailing()), found);
        }
        Value::InlineTable(table) => {
            for (key, item) in table.iter().filter_map(|(name, _)| table.get_key_value(name)) {
                of_entry(Some(key), item, found);
            }
            gather(Some(table.trailing()), found);
        }
        _ => {}
    }
}

fn around(decor: &Decor, found: &mut Vec<String>, between: impl FnOnce(&mut Vec<String>)) {
    gather(decor.prefix(), found);
    between(found);
    gather(decor.suffix(), found);
}

fn gather(space: Option<&RawString>, found: &mut Vec<String>) {
    found.extend(text(space).lines().map(str::trim).filter(|it| !it.is_empty()).map(String::from));
}

fn text(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or("")
}
