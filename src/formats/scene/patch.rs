//! Changing some values of a file, and leaving its comments and layout alone.

use jsonc_parser::ParseOptions;
use jsonc_parser::cst::{CstContainerNode, CstInputValue, CstLeafNode, CstNode, CstRootNode};
use toml_edit::{DocumentMut, Item, Table};

use super::syntax::Syntax;
use super::tree::{Kind, Node};
use super::{comments, print, splice};

#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

pub(super) struct Patch<'a> {
    pub path: Vec<Step<'a>>,
    pub change: Change<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Change<'a> {
    Set(&'a Node),
    /// Into a list, before the item that the path names.
    Insert(&'a Node),
    Remove,
}

/// The least changes to a file that stands for `old`, so that it stands for `new`.
pub(super) fn between<'a>(file: &Node, old: &'a Node, new: &'a Node) -> Vec<Patch<'a>> {
    let mut patches = Vec::new();
    compare(Some(file), [Some(old), Some(new)], &mut Vec::new(), &mut patches);
    // A file's CAD faces imply its unit. An edit may remove them, so an edited file states the unit.
    if let Some(unit) = new.get("unit")
        && old.get("unit") == Some(unit)
        && file.get("unit").is_none()
        && !patches.is_empty()
    {
        patches.push(Patch { path: vec![Step::Key("unit")], change: Change::Set(unit) });
    }
    patches
}

fn compare<'a>(
    file: Option<&Node>,
    [old, new]: [Option<&'a Node>; 2],
    path: &mut Vec<Step<'a>>,
    patches: &mut Vec<Patch<'a>>,
) {
    if old == new || (file.is_none() && new.is_none()) {
        return;
    }
    let mut descend = |step, file, pair| {
        path.push(step);
        compare(file, pair, path, patches);
        path.pop();
    };
    match (file, old.zip(new).map(|(old, new)| (old, &old.kind, new, &new.kind))) {
        (_, Some((old, Kind::Table(before), new, Kind::Table(after))))
            if file.is_none_or(|it| matches!(it.kind, Kind::Table(_))) =>
        {
            let removed = before.iter().filter(|entry| new.get(&entry.key).is_none());
            for key in removed.chain(after).map(|entry| entry.key.as_str()) {
                descend(
                    Step::Key(key),
                    file.and_then(|it| it.get(key)),
                    [old.get(key), new.get(key)],
                );
            }
        }
        (
            Some(Node { kind: Kind::List(items), .. }),
            Some((_, Kind::List(before), _, Kind::List(after))),
        ) if items.len() == before.len() => {
            // Items come or go just before the end that both lists have in common.
            let ends =
                before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
            let (old_end, new_end) = (before.len() - ends, after.len() - ends);
            for index in 0..old_end.min(new_end) {
                descend(
                    Step::Index(index),
                    items.get(index),
                    [before.get(index), after.get(index)],
                );
            }
            let at =
                |index, change| Patch { path: [&path[..], &[Step::Index(index)]].concat(), change };
            patches.extend((new_end..old_end).rev().map(|it| at(it, Change::Remove)));
            patches.extend((old_end..new_end).map(|it| at(it, Change::Insert(&after[it]))));
        }
        // `[surface]` stands for a list of one.
        (
            Some(Node { kind: Kind::Table(_), .. }),
            Some((_, Kind::List(before), _, Kind::List(after))),
        ) if before.len() == 1 && after.len() == 1 => {
            compare(file, [before.first(), after.first()], path, patches);
        }
        _ => patches
            .push(Patch { path: path.clone(), change: new.map_or(Change::Remove, Change::Set) }),
    }
}

impl Syntax {
    /// The text after the patches, or `None` if it has no place for one of them.
    pub fn patched(self, text: &str, patches: &[Patch<'_>]) -> Option<String> {
        match self {
            _ if patches.is_empty() => Some(text.into()),
            Self::Toml => {
                let mut document: DocumentMut = text.parse().ok()?;
                patches.iter().try_for_each(|patch| patch_toml(document.as_item_mut(), patch))?;
                Some(document.to_string())
            }
            Self::Json => {
                let root = CstRootNode::parse(text, &ParseOptions::default()).ok()?;
                patches.iter().try_for_each(|patch| patch_json(root.value()?, patch))?;
                Some(root.to_string())
            }
        }
    }
}

fn patch_toml(root: &mut Item, patch: &Patch<'_>) -> Option<()> {
    let orphans = match (patch.change, patch.path.last()?) {
        (Change::Insert(_), _) => Vec::new(),
        // Those around an item of a list keep their lines.
        (change, step) => comments::orphans(
            root,
            &patch.path,
            matches!((change, step), (Change::Remove, Step::Key(_))),
        ),
    };
    change_toml(root, patch)?;
    if !orphans.is_empty() {
        comments::adopt(root, &patch.path, &orphans);
    }
    Some(())
}

fn change_toml(mut item: &mut Item, patch: &Patch<'_>) -> Option<()> {
    let (&last, parents) = patch.path.split_last()?;
    for &step in parents {
        item = match step {
            Step::Key(key) => item.as_table_like_mut()?.entry(key).or_insert(Table::new().into()),
            Step::Index(index) => item.get_mut(index)?,
        };
    }
    let (slot, value) = match (last, patch.change) {
        (Step::Key(key), Change::Remove) => {
            item.as_table_like_mut()?.remove(key);
            item.as_inline_table_mut().into_iter().for_each(tidy);
            return Some(());
        }
        (Step::Key(key), Change::Set(value)) if item.get(key).is_none() => {
            item.as_table_like_mut()?.insert(key, Item::Value(toml_value(value)?));
            // The space before an inline table's brace belongs to what was its last value.
            item.as_inline_table_mut().into_iter().for_each(tidy);
            return Some(());
        }
        (Step::Key(key), Change::Set(value) | Change::Insert(value)) => {
            (item.get_mut(key)?, toml_value(value))
        }
        (Step::Index(index), Change::Set(value)) => (item.get_mut(index)?, toml_item(value)),
        (Step::Index(index), change) => return splice_toml(item, index, change),
    };
    let mut value = value?;
    if let Some(old) = slot.as_value() {
        value.decor_mut().clone_from(old.decor());
    }
    *slot = Item::Value(value);
    Some(())
}

fn splice_toml(list: &mut Item, index: usize, change: Change<'_>) -> Option<()> {
    match (list, change) {
        (Item::ArrayOfTables(tables), Change::Insert(node)) => {
            let toml_edit::Value::InlineTable(table) = toml_item(node)? else { return None };
            tables.insert(index, table.into_table());
        }
        (Item::ArrayOfTables(tables), _) => drop(tables.remove(index)),
        (list, Change::Insert(node)) => {
            splice::insert(list.as_array_mut()?, index, toml_item(node)?);
        }
        (list, _) => splice::remove(list.as_array_mut()?, index),
    }
    Some(())
}

fn toml_value(node: &Node) -> Option<toml_edit::Value> {
    parse_toml(&Syntax::Toml.value(node, 0))
}

fn toml_item(node: &Node) -> Option<toml_edit::Value> {
    parse_toml(&Syntax::Toml.one_line(node))
}

fn parse_toml(text: &str) -> Option<toml_edit::Value> {
    let mut value: toml_edit::Value = text.parse().ok()?;
    value.decor_mut().clear();
    Some(value)
}

fn tidy(table: &mut toml_edit::InlineTable) {
    if !table.to_string().trim().contains('\n') {
        table.fmt();
    }
}

fn patch_json(mut node: CstNode, patch: &Patch<'_>) -> Option<()> {
    let (&last, parents) = patch.path.split_last()?;
    for &step in parents {
        node = match step {
            Step::Key(key) => {
                let object = node.as_object()?;
                let empty = || object.append(key, CstInputValue::Object(Vec::new()));
                object.get(key).unwrap_or_else(empty).value()?
            }
            Step::Index(index) => node.as_array()?.elements().get(index)?.clone(),
        };
    }
    let value = match patch.change {
        Change::Set(value) | Change::Insert(value) => Some(json_value(value)),
        Change::Remove => None,
    };
    match (last, value) {
        (Step::Index(index), None) => node.as_array()?.elements().get(index)?.clone().remove(),
        (Step::Index(index), Some(value)) if matches!(patch.change, Change::Insert(_)) => {
            node.as_array()?.insert(index, value);
        }
        (Step::Key(key), value) => match (node.as_object()?.get(key), value) {
            (Some(property), Some(value)) => property.set_value(value),
            (None, Some(value)) => drop(node.as_object()?.append(key, value)),
            (property, None) => property?.remove(),
        },
        (Step::Index(index), value) => {
            drop(match node.as_array()?.elements().get(index)?.clone() {
                CstNode::Leaf(CstLeafNode::NumberLit(old)) => old.replace_with(value?),
                CstNode::Leaf(CstLeafNode::StringLit(old)) => old.replace_with(value?),
                CstNode::Container(CstContainerNode::Array(old)) => old.replace_with(value?),
                _ => return None,
            });
        }
    }
    Some(())
}

fn json_value(node: &Node) -> CstInputValue {
    match &node.kind {
        Kind::Number(number) => CstInputValue::Number(print::number(*number)),
        Kind::Flag(flag) => CstInputValue::Bool(*flag),
        Kind::Text(text) => CstInputValue::String(text.to_string()),
        Kind::List(items) => CstInputValue::Array(items.iter().map(json_value).collect()),
        Kind::Table(entries) => CstInputValue::Object(
            entries.iter().map(|entry| (entry.key.clone(), json_value(&entry.value))).collect(),
        ),
        Kind::Other(_) => CstInputValue::Null,
    }
}
