//! Whether a text that is about to be saved reads back as the scene that it is to hold.
//!
//! Both scenes are written as trees, and the trees are compared. So every key that the writer knows
//! is covered, and what a file cannot tell apart, such as the order of curves among surfaces in JSON,
//! is no difference.

use super::object::KINDS;
use super::save::{Address, addresses};
use super::tree::{Kind, Node};
use super::writer::Writer;
use crate::scene::{Object, Scene};

/// The parts of a scene that a file does not give back.
#[derive(Default)]
pub(super) struct Differences {
    pub objects: Vec<Address>,
    /// The keys at the top of the file under which something else differs.
    keys: Vec<String>,
}

impl Differences {
    /// `file` is the tree of the text that `read` came from.
    pub fn between(read: &Scene, meant: &Scene, file: &Node) -> Self {
        if read == meant {
            return Self::default();
        }
        let [found, wanted] = [read, meant].map(|scene| Writer::default().scene(scene));
        let is_wrong = |&(address, object): &(Address, &Object)| {
            let (Some(found), Some(wanted)) =
                (table_at(&found, address), table_at(&wanted, address))
            else {
                return true;
            };
            let is_placed =
                table_at(file, address).is_some_and(|own| own.get("transform").is_some());
            let slack = if is_placed { transform_slack(object) } else { 0.0 };
            !keys_of([found, wanted]).all(|key| {
                is_same(
                    [found, wanted].map(|table| table.get(key)),
                    if key == "points" { slack } else { 0.0 },
                )
            })
        };
        let is_kept = |key: &str| match [&found, &wanted].map(|tree| tree.get(key)) {
            lists if KINDS.contains(&key) => {
                let [found, wanted] = lists.map(|list| list.map_or(0, |list| list.items().len()));
                found == wanted
            }
            // A file may define more families than the scene needs.
            [found, wanted] if key == "family" => {
                wanted.iter().flat_map(|table| table.entries()).all(|entry| {
                    is_same(
                        [found.and_then(|table| table.get(&entry.key)), Some(&entry.value)],
                        0.0,
                    )
                })
            }
            values => is_same(values, 0.0),
        };
        let wrong_objects = addresses(meant).zip(&meant.objects).filter(is_wrong);
        Self {
            objects: wrong_objects.map(|(address, _)| address).collect(),
            keys: keys_of([&found, &wanted])
                .filter(|key| !is_kept(key))
                .map(String::from)
                .collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.objects.is_empty() && self.keys.is_empty()
    }

    /// What to call the first difference in a message.
    pub fn first(&self, meant: &Scene) -> Option<String> {
        let mut objects = addresses(meant).zip(&meant.objects);
        let object = objects.find(|(address, _)| self.objects.first() == Some(address));
        object
            .map(|(_, object)| format!("the object {:?}", object.name))
            .or_else(|| self.keys.first().map(|key| format!("this `{key}`")))
    }
}

fn table_at(tree: &Node, (kind, index): Address) -> Option<&Node> {
    tree.get(kind)?.items().get(index)
}

/// The keys of the first table, and then those that only the second has.
fn keys_of([first, second]: [&Node; 2]) -> impl Iterator<Item = &str> {
    let others = second.entries().iter().filter(|entry| first.get(&entry.key).is_none());
    first.entries().iter().chain(others).map(|entry| entry.key.as_str())
}

/// How far an object's coordinates may move when they go through a transform and back.
fn transform_slack(object: &Object) -> f64 {
    /// Such coordinates are saved to 14 digits.
    const SHARE: f64 = 1e-13;

    let bounds = object.shape.net().bounds();
    SHARE * (bounds.center().length() + bounds.diagonal())
}

/// Whether two values are both absent, or equal but for rounding and for `slack` in each number.
fn is_same(values: [Option<&Node>; 2], slack: f64) -> bool {
    /// The reader scales directions to unit length again, which may change their last digit.
    const ROUNDING: f64 = 8.0 * f64::EPSILON;

    let [Some(found), Some(wanted)] = values else { return values == [None, None] };
    match (&found.kind, &wanted.kind) {
        (Kind::Number(a), Kind::Number(b)) => (a - b).abs() <= slack + ROUNDING * b.abs(),
        (Kind::List(a), Kind::List(b)) => {
            a.len() == b.len()
                && a.iter().zip(b.iter()).all(|(a, b)| is_same([Some(a), Some(b)], slack))
        }
        (Kind::Table(_), Kind::Table(_)) => {
            keys_of([found, wanted]).all(|key| is_same([found.get(key), wanted.get(key)], slack))
        }
        (a, b) => a == b,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Primitive;

    #[test]
    fn a_difference_anywhere_in_a_scene_is_named() {
        let meant = Scene::new([Primitive::Sheet.object(), Primitive::Circle.object()]);
        let difference = |change: fn(&mut Scene)| {
            let mut read = meant.clone();
            change(&mut read);
            Differences::between(&read, &meant, &Node::table([])).first(&meant)
        };
        assert_eq!(difference(|read| read.objects.reverse()), None);
        assert_eq!(difference(|read| read.camera.zoom = 2.0).unwrap(), "this `camera`");
        assert_eq!(
            difference(|read| read.objects[1].is_hidden = true).unwrap(),
            "the object \"circle\""
        );
        assert_eq!(difference(|read| _ = read.duplicate(1)).unwrap(), "this `curve`");
        let nudge = |read: &mut Scene| {
            let point = read.objects[0].shape.net().points()[0];
            read.objects[0].shape.set_point(0, point + 1e-12).unwrap();
        };
        assert_eq!(difference(nudge).unwrap(), "the object \"sheet\"");
    }
}
