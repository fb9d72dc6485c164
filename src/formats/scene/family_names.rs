//! What a file calls each family of a scene.
//!
//! A file knows a family by its name alone. A scene can use two different ones of the same name,
//! such as its own `qct` beside the built-in one, and then one of them is saved under another.

use std::collections::HashSet;

use crate::basis::{Axis, Definition, Family};
use crate::geometry::Shape;
use crate::scene::{Object, Scene};

#[derive(Default)]
pub(super) struct FamilyNames {
    /// The families that the file must define, each with its name there.
    defined: Vec<(Family, String)>,
}

impl FamilyNames {
    pub fn of(scene: &Scene) -> Self {
        let controls = scene.objects.iter().flat_map(Object::controls);
        let used = scene.shapes().chain(controls).flat_map(Shape::all_axes).map(Axis::family);
        let mut families: Vec<&Family> = Vec::new();
        for family in scene.families.iter().chain(used) {
            if !families.iter().any(|it| it.is_like(family)) {
                families.push(family);
            }
        }
        // A family without formulas cannot be defined under another name, so it keeps its own.
        families.sort_by_key(|it| it.definition().is_some());

        let wanted: HashSet<_> = families.iter().map(|it| it.name().to_ascii_lowercase()).collect();
        let (mut taken, mut defined) = (HashSet::new(), Vec::new());
        for family in families {
            let mut name = family.name().to_owned();
            for number in 2.. {
                let key = name.to_ascii_lowercase();
                if (name == family.name() || !wanted.contains(&key)) && taken.insert(key) {
                    break;
                }
                name = format!("{}-{number}", family.name());
            }
            let is_listed = scene.families.iter().any(|it| it.is_like(family));
            let is_known = || name == family.name() && Family::known().any(|it| it.is_like(family));
            if family.definition().is_some() && (is_listed || !is_known()) {
                defined.push((family.clone(), name));
            }
        }
        Self { defined }
    }

    /// The names in the file that a scene was read from, where its own families win.
    pub fn as_read(scene: &Scene) -> Self {
        Self { defined: scene.families.iter().map(|it| (it.clone(), it.name().into())).collect() }
    }

    pub fn name<'a>(&'a self, family: &'a Family) -> &'a str {
        let defined = self.defined.iter().find(|it| it.0.is_like(family));
        defined.map_or(family.name(), |it| &it.1)
    }

    /// Those that the scene lists, and any others that it uses and that no reader would know.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &Definition)> {
        self.defined.iter().filter_map(|(family, name)| Some((&**name, family.definition()?)))
    }
}
