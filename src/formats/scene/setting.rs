//! `--set KEY=VALUE`: changes to the tree before it is read.

use super::axis::{keys_of, split_index};
use super::construction::CONSTRUCTIONS;
use super::object::list_objects;
use super::reader::{Reader, Result};
use super::syntax::parse_value;
use super::tree::{Entry, Kind, Node, Span};
use crate::scene::Choice;

const SCENE_KEYS: [&str; 3] = ["camera", "display", "light"];
const OBJECT_KEYS: [&str; 16] = [
    "u",
    "v",
    "color",
    "transform",
    "points",
    "weights",
    "size",
    "revolve",
    "outline",
    "hole",
    "extrude",
    "ruled",
    "loft",
    "sweep",
    "swing",
    "hidden",
];

struct Setting<'a> {
    key: &'a str,
    key_span: Span,
    value: Node,
}

/// An object's kind, and its index among those of the kind.
type Address = (&'static str, usize);

impl Reader<'_> {
    /// Applies every source but the first. `choice` limits settings that name no object.
    pub fn apply_settings(&self, root: &mut Node, choice: &Choice) -> Result<()> {
        let mut settings: Vec<_> =
            (1..self.sources.len()).map(|source| self.setting(source)).collect::<Result<_>>()?;
        // A new family drops the old one's parameters, so it must come before its own.
        settings.sort_by_key(|setting| !setting.key.ends_with(".family"));
        for setting in &settings {
            let path: Vec<_> = setting.key.split('.').collect();
            if setting.key == "unit" || is_of_the_look(setting.key) {
                assign(root, &path, setting);
                continue;
            }
            let (targets, key) = self.targets(root, setting, choice)?;
            let path: Vec<_> = key.split('.').collect();
            for (kind, index) in targets {
                let Some(objects) = root.get_mut(kind) else { continue };
                self.set_in_object(&mut objects.items_mut()[index], &path, setting);
            }
        }
        Ok(())
    }

    pub fn sets_only_the_look(&self) -> bool {
        (1..self.sources.len())
            .all(|source| self.setting(source).is_ok_and(|it| is_of_the_look(it.key)))
    }

    /// The size of a net, if a setting states one.
    pub fn size_setting(&self) -> Result<Option<[usize; 2]>> {
        let mut settings = (1..self.sources.len()).filter_map(|source| self.setting(source).ok());
        settings.rfind(|it| it.key == "size").map(|it| self.size(&it.value)).transpose()
    }

    fn setting(&self, source: usize) -> Result<Setting<'_>> {
        let text = &self.sources[source].text;
        let Some((key, value)) = text.split_once('=') else {
            let message = "found no `=`, expected KEY=VALUE such as u.lambda=0.5";
            return Err(self.error(Span::new(source, 0..text.len()), message));
        };
        let value_span = Span::new(source, text.len() - value.trim_start().len()..text.len());
        Ok(Setting {
            key: key.trim(),
            key_span: Span::new(source, 0..key.len()),
            value: parse_value(value.trim(), value_span),
        })
    }

    /// The objects that a setting is for, and its key within them.
    fn targets<'s>(
        &self,
        root: &Node,
        setting: &Setting<'s>,
        choice: &Choice,
    ) -> Result<(Vec<Address>, &'s str)> {
        let mut objects = list_objects(root);
        let starts_object_key =
            |key: &str| OBJECT_KEYS.contains(&key.split('.').next().unwrap_or(""));
        for object in &objects {
            let rest =
                setting.key.strip_prefix(&object.name).and_then(|rest| rest.strip_prefix('.'));
            if let Some(key) = rest.filter(|key| starts_object_key(key)) {
                return Ok((vec![(object.kind, object.index)], key));
            }
        }
        let (head, tail) = setting.key.split_once('.').unwrap_or((setting.key, ""));
        if !starts_object_key(setting.key) {
            if objects.iter().any(|object| object.name == head) {
                return Err(self.unknown(
                    setting.key_span,
                    &format!("key `{tail}` in an object"),
                    tail,
                    OBJECT_KEYS,
                ));
            }
            let names = objects.iter().map(|object| object.name.as_str());
            let known = OBJECT_KEYS.into_iter().chain(SCENE_KEYS).chain(["unit"]).chain(names);
            return Err(self.unknown(
                setting.key_span,
                &format!("start of a key, `{head}`"),
                head,
                known,
            ));
        }

        objects.retain(|object| choice.object.as_ref().is_none_or(|name| *name == object.name));
        if let Some(name) = &choice.part {
            let assembly = self.optional(root, "assembly", Self::assembly)?.unwrap_or_default();
            let is_chosen = assembly.parts_within(name);
            let part_of =
                |table: &Node| self.index(table.get("part")?, is_chosen.len(), "a part").ok();
            objects.retain(|object| part_of(object.table).is_some_and(|part| is_chosen[part]));
        }
        let takes_key = |table: &Node| match head {
            "v" if tail == "family" && table.get("loft").is_some() => true,
            "u" | "v" => table.get(head).is_some_and(|axis| {
                let name = split_index(tail).map_or(tail, |(name, _)| name);
                self.family(axis).is_ok_and(|family| keys_of(&family).contains(&name))
                    || name == "family"
            }),
            _ if CONSTRUCTIONS.contains(&head) => table.get(head).is_some(),
            _ => true,
        };
        // If no object takes the key, all get it, and reading the first explains why not.
        if objects.iter().any(|object| takes_key(object.table)) {
            objects.retain(|object| takes_key(object.table));
        }
        Ok((objects.iter().map(|object| (object.kind, object.index)).collect(), setting.key))
    }

    fn set_in_object(&self, object: &mut Node, path: &[&str], setting: &Setting<'_>) {
        let old = object.get(path[0]).and_then(|axis| self.family(axis).ok());
        keep_base(object);
        assign(object, path, setting);
        let (Some(old), Some(axis), [_, "family"]) = (old, object.get_mut(path[0]), path) else {
            return;
        };
        // Parameters of the same name mean other things in another family.
        if let Ok(new) = self.family(axis)
            && !new.is_like(&old)
            && let Kind::Table(entries) = &mut axis.kind
        {
            let kept = &["family", "ends", "knots"][..if new.takes_knots() { 3 } else { 2 }];
            entries.retain(|entry| kept.contains(&entry.key.as_str()));
        }
    }
}

fn is_of_the_look(key: &str) -> bool {
    let mut path = key.split('.');
    path.next().is_some_and(|it| SCENE_KEYS.contains(&it))
        && !path.next().is_some_and(|it| OBJECT_KEYS.contains(&it))
}

/// Has a face remember the surface that its edges lie on, before a setting changes that.
fn keep_base(object: &mut Node) {
    if object.get("face").is_none_or(|it| it.get("base").is_some()) {
        return;
    }
    let value = Node::table(
        ["u", "v", "points", "weights", "size", "transform"]
            .map(|key| (key, object.get(key).cloned())),
    );
    if let Some(Node { kind: Kind::Table(entries), span }) = object.get_mut("face") {
        entries.push(Entry { key: "base".into(), key_span: *span, value });
    }
}

/// Puts a value at a path of keys, making tables on the way. An empty value removes the key.
fn assign(node: &mut Node, path: &[&str], setting: &Setting<'_>) {
    /// Deeper than any key of the format, which reading will say.
    const DEEPEST: usize = 8;

    let Some((&key, rest)) = path[..path.len().min(DEEPEST)].split_first() else {
        *node = setting.value.clone();
        return;
    };
    if rest.is_empty()
        && setting.value.as_text() == Some("")
        && let Kind::Table(entries) = &mut node.kind
    {
        return entries.retain(|entry| entry.key != key);
    }
    let empty = || Node { kind: Kind::Table(Vec::new()), span: setting.key_span };
    if !matches!(node.kind, Kind::Table(_)) {
        *node = empty();
    }
    if node.get(key).is_none()
        && let Kind::Table(entries) = &mut node.kind
    {
        entries.push(Entry { key: key.into(), key_span: setting.key_span, value: empty() });
    }
    if let Some(child) = node.get_mut(key) {
        assign(child, rest, setting);
    }
}
