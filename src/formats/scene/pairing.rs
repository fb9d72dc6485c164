//! Which object of a file each object of an edited scene has come from.

use std::collections::{HashMap, HashSet};

use crate::scene::Object;

/// For each new object, the index of the old one whose table it takes over. Those indices rise.
///
/// The name decides. An object that has been renamed is known by the control points that it has
/// kept, or else by its place. A wrong guess costs no value, and only puts comments elsewhere.
pub(super) fn pair(old: &[Object], new: &[Object]) -> Vec<Option<usize>> {
    /// Renaming is done by hand, so the search need not go further than this.
    const MOST_COMPARED: usize = 64;

    let by_name: HashMap<_, _> = old.iter().map(|it| it.name.as_str()).zip(0..).collect();
    let named: Vec<_> = new.iter().map(|it| by_name.get(it.name.as_str()).copied()).collect();
    let mut pairs = longest_rising(&named);
    let (mut first_free, mut start) = (0, 0);
    while start < new.len() {
        let count = pairs[start..].iter().take_while(|it| it.is_none()).count();
        let end = pairs.get(start + count).copied().flatten().unwrap_or(old.len());
        let are_as_many = count == end - first_free;
        for index in start..start + count.min(MOST_COMPARED) {
            let mut free = (first_free..end).take(MOST_COMPARED);
            let found = if are_as_many {
                free.next()
            } else {
                free.find(|&it| are_akin(&old[it], &new[index]))
            };
            (pairs[index], first_free) = (found, found.map_or(first_free, |it| it + 1));
        }
        (first_free, start) = (end + 1, start + count + 1);
    }
    pairs
}

/// As many of the indices as can stay in rising order. An object that has left its place in the list
/// loses its table, and is written anew.
fn longest_rising(indices: &[Option<usize>]) -> Vec<Option<usize>> {
    // For each length, where the run with the least last index ends; and each place's predecessor.
    let (mut ends, mut before) = (Vec::<usize>::new(), vec![None; indices.len()]);
    for (place, index) in indices.iter().enumerate().filter(|it| it.1.is_some()) {
        let length = ends.partition_point(|&it| indices[it] < *index);
        before[place] = length.checked_sub(1).map(|it| ends[it]);
        ends.splice(length..(length + 1).min(ends.len()), [place]);
    }
    let mut kept = vec![None; indices.len()];
    std::iter::successors(ends.last().copied(), |&it| before[it])
        .for_each(|it| kept[it] = indices[it]);
    kept
}

/// Whether they have at least a third of their control points in common.
fn are_akin(old: &Object, new: &Object) -> bool {
    let points = |of: &Object| -> HashSet<_> {
        of.control().net().points().iter().map(|it| it.to_array().map(f64::to_bits)).collect()
    };
    let (old, new) = (points(old), points(new));
    3 * old.intersection(&new).count() >= old.len().min(new.len())
}
