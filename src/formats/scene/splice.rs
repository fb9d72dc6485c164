//! Putting an item into a TOML list, or taking one out, so that each comment stays on its line.
//!
//! `toml_edit` gives whatever follows a comma to the next item. So the comment at the end of an
//! item's line is at the start of its successor's prefix, or of the list's trailing space.

use toml_edit::{Array, RawString, Value};

pub(super) fn insert(list: &mut Array, index: usize, mut value: Value) {
    gather_trailing(list);
    let gap = gap_before(list, index);
    let model = gap_before(list, index.min(list.len().saturating_sub(1)));
    let indent = model.rsplit_once('\n').map(|it| it.1);
    let (own, next) = match (gap.split_once('\n'), indent) {
        (Some((comment, rest)), Some(indent)) => {
            (format!("{comment}\n{indent}"), format!("\n{rest}"))
        }
        (None, Some(indent)) if index > 0 => (format!("\n{indent}"), gap),
        _ if index == 0 => (gap, if list.is_empty() { "" } else { " " }.into()),
        _ => (" ".into(), gap),
    };
    value.decor_mut().set_prefix(own);
    set_gap_before(list, index, next);
    list.insert_formatted(index, value);
}

/// The comments inside the item are the caller's to keep.
pub(super) fn remove(list: &mut Array, index: usize) {
    gather_trailing(list);
    let (before, after) = (gap_before(list, index), gap_before(list, index + 1));
    let joined = match (before.rsplit_once('\n'), after.split_once('\n')) {
        // The item had a line to itself, and its comment, if any, keeps that line.
        (Some(_), Some((comment, _))) if comment.contains('#') => {
            format!("{before}{}", after.trim_start())
        }
        (Some((above, _)), Some((_, rest))) => format!("{above}\n{rest}"),
        (None, Some(_)) => after,
        (None, None) if index + 1 == list.len() => after,
        (_, None) => before,
    };
    list.remove(index);
    set_gap_before(list, index, joined);
}

/// Without a last comma, what precedes the bracket belongs to the last item.
fn gather_trailing(list: &mut Array) {
    let trailing = text(Some(list.trailing()));
    if !list.trailing_comma()
        && let Some(last) = list.iter_mut().last()
    {
        let suffix = text(last.decor().suffix());
        last.decor_mut().set_suffix("");
        list.set_trailing(suffix + &trailing);
    }
}

fn gap_before(list: &Array, index: usize) -> String {
    text(list.get(index).map_or(Some(list.trailing()), |it| it.decor().prefix()))
}

fn set_gap_before(list: &mut Array, index: usize, gap: String) {
    match list.get_mut(index) {
        Some(item) => item.decor_mut().set_prefix(gap),
        None => list.set_trailing(gap),
    }
}

fn text(raw: Option<&RawString>) -> String {
    raw.and_then(RawString::as_str).unwrap_or_default().into()
}
