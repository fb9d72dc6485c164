//! Adding and removing the tables of objects, and leaving the rest of a file alone.

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table};

use super::comments;
use super::object::{KINDS, Listed};
use super::patch::{Change, Patch, Step};
use super::syntax::Syntax;
use super::tree::{Kind, Node};

/// The table of one object of the edited scene.
pub(super) struct Slot<'a> {
    /// `surface` or `curve`.
    pub kind: &'static str,
    /// The table that it takes over.
    pub old: Option<&'a Listed<'a>>,
    /// What is written if it has none.
    pub table: &'a Node,
}

impl Syntax {
    /// The text with one table for each slot, in their order as far as the syntax allows.
    pub fn arranged(self, text: &str, root: &Node, slots: &[Slot<'_>]) -> Option<String> {
        if self == Self::Json {
            return self.spliced(text, root, slots, &KINDS);
        }
        let mut document: DocumentMut = text.parse().ok()?;
        let (inline, headed): (Vec<_>, Vec<_>) =
            KINDS.into_iter().partition(|kind| document.get(kind).is_some_and(Item::is_value));
        arrange_headers(&mut document, slots, &headed)?;
        self.spliced(&document.to_string(), root, slots, &inline)
    }

    /// For the kinds whose objects are the items of a list.
    fn spliced(
        self,
        text: &str,
        root: &Node,
        slots: &[Slot<'_>],
        kinds: &[&'static str],
    ) -> Option<String> {
        let of_kind = |kind| slots.iter().filter(move |it| it.kind == kind);
        let whole: Vec<_> =
            kinds.iter().map(|&it| Node::list(of_kind(it).map(|it| it.table.clone()))).collect();
        let mut patches = Vec::new();
        for (&kind, whole) in kinds.iter().zip(&whole) {
            let kept = |slot: &Slot<'_>| slot.old.filter(|it| it.kind == kind).map(|it| it.index);
            let staying: Vec<_> = of_kind(kind).filter_map(kept).collect();
            let at =
                |index, change| Patch { path: vec![Step::Key(kind), Step::Index(index)], change };
            let all = |change| Patch { path: vec![Step::Key(kind)], change };
            match root.get(kind) {
                None if whole.items().is_empty() => {}
                Some(_) if whole.items().is_empty() => patches.push(all(Change::Remove)),
                Some(Node { kind: Kind::List(old), .. }) => {
                    let gone = (0..old.len()).rev().filter(|it| staying.binary_search(it).is_err());
                    patches.extend(gone.map(|it| at(it, Change::Remove)));
                    let new = of_kind(kind).enumerate().filter(|it| kept(it.1).is_none());
                    patches.extend(new.map(|(index, slot)| at(index, Change::Insert(slot.table))));
                }
                Some(_) if staying.len() == 1 && whole.items().len() == 1 => {}
                _ => patches.push(all(Change::Set(whole))),
            }
        }
        self.patched(text, &patches)
    }
}

/// For the kinds whose objects have headers such as `[[curve]]`. Each table has a position, by which
/// it is printed.
fn arrange_headers(
    document: &mut DocumentMut,
    slots: &[Slot<'_>],
    kinds: &[&'static str],
) -> Option<()> {
    // Leaves room for all new tables between any two.
    let pitch = slots.len() as isize + 1;
    for_each_header(document, &mut |it| it.set_position(it.position().map(|it| it * pitch)));
    let mut end = last_position(document);
    let take = |kind: &&str| -> Vec<Option<Table>> {
        match document.remove(kind) {
            Some(Item::ArrayOfTables(tables)) => tables.into_iter().map(Some).collect(),
            Some(Item::Table(only)) => vec![Some(only)],
            _ => Vec::new(),
        }
    };
    let mut old: Vec<_> = kinds.iter().map(take).collect();
    let first = old.iter().flatten().flatten().filter_map(Table::position).min();
    let (mut lists, mut position) =
        (vec![ArrayOfTables::new(); kinds.len()], first.map_or(end, |it| it - pitch));
    for slot in slots {
        let list_of = |kind| kinds.iter().position(|&it| it == kind);
        let Some(list) = list_of(slot.kind) else { continue };
        let kept = slot.old.and_then(|it| old[list_of(it.kind)?].get_mut(it.index)?.take());
        let mut table = kept.map_or_else(|| new_table(slot, position + 1), Some)?;
        position = last_position(&mut table);
        if first.is_none() && position == end + 1 {
            // What the file ends with was written before this.
            let lines = document.trailing().as_str().unwrap_or_default().trim_end().lines();
            table
                .decor_mut()
                .set_prefix(lines.chain([""]).map(|it| format!("{it}\n")).collect::<String>());
            document.set_trailing("");
        }
        lists[list].push(table);
    }
    for (kind, list) in kinds.iter().zip(lists).filter(|it| !it.1.is_empty()) {
        document.insert(kind, list.into());
    }
    end = last_position(document);
    let mut removed: Vec<_> = old.into_iter().flatten().flatten().collect();
    removed.sort_by_key(|it| std::cmp::Reverse(it.position()));
    removed.into_iter().for_each(|it| leave_comments(document, it, end));
    Some(())
}

fn new_table(slot: &Slot<'_>, position: isize) -> Option<Table> {
    let root = Node::table([(slot.kind, Some(Node::list([slot.table.clone()])))]);
    let mut document: DocumentMut = Syntax::Toml.document(&root).parse().ok()?;
    let mut table = document.remove(slot.kind)?.into_array_of_tables().ok()?.into_iter().next()?;
    table.set_position(Some(position));
    Some(table)
}

/// Puts the comments of a table that is gone above the header that followed it.
fn leave_comments(document: &mut DocumentMut, removed: Table, end: isize) {
    let position = removed.position().unwrap_or(end);
    let is_apart = removed
        .decor()
        .prefix()
        .and_then(|it| it.as_str())
        .is_some_and(|it| it.starts_with(['\r', '\n']));
    let found = comments::within(&removed.into());
    if found.is_empty() {
        return;
    }
    let lines = format!("{}{}\n", if is_apart { "\n" } else { "" }, found.join("\n"));
    let mut next = None::<isize>;
    for_each_header(document, &mut |it| {
        next = next.into_iter().chain(it.position().filter(|&it| it > position)).min();
    });
    for_each_header(document, &mut |it| {
        if next.is_some() && it.position() == next {
            let prefix = format!(
                "{lines}{}",
                it.decor().prefix().and_then(|it| it.as_str()).unwrap_or("\n")
            );
            it.decor_mut().set_prefix(prefix);
        }
    });
    if next.is_none() {
        document
            .set_trailing(format!("{lines}{}", document.trailing().as_str().unwrap_or_default()));
    }
}

fn last_position(table: &mut Table) -> isize {
    let mut last = table.position().unwrap_or(0);
    for_each_header(table, &mut |it| last = last.max(it.position().unwrap_or(last)));
    last
}

/// Visits the tables below one that have a header of their own.
fn for_each_header(table: &mut Table, visit: &mut impl FnMut(&mut Table)) {
    for (_, item) in table.iter_mut() {
        let children: Vec<_> = match item {
            Item::Table(child) => vec![child],
            Item::ArrayOfTables(children) => children.iter_mut().collect(),
            _ => continue,
        };
        for child in children {
            if !child.is_dotted() && !child.is_implicit() {
                visit(child);
            }
            for_each_header(child, visit);
        }
    }
}
