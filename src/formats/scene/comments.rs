//! Keeping the comments of TOML values that a save replaces or removes.

use toml_edit::{Decor, Item, Key, RawString, Table, Value};

use super::patch::Step;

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
        Item::Table(table) => {
            around(table.decor(), found, |_| {});
            table.iter().for_each(|(name, item)| of_entry(table.key(name), item, found));
        }
        Item::ArrayOfTables(_) | Item::None => {}
    }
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
