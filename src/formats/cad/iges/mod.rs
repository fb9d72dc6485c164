//! IGES 5.3: surfaces, curves and solids, with their subfigures and colours.

mod boundary;
mod corners;
mod curve;
mod entity;
mod face;
mod gaps;
mod solid;
mod surface;
mod syntax;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::entity::{Entity, File};
use self::syntax::{Entry, Parameters, Sections};
use super::product::{Child, Document, Item, Product};
use super::{Budget, Fault, Result, shell};
use crate::formats::MAX_OBJECTS;
use crate::formats::text::Text;
use crate::progress::Progress;

pub(in crate::formats) use syntax::is_start;

pub(super) fn read(text: Text<'_>, budget: &Budget, progress: &Progress) -> Result<Document> {
    let file = File { sections: Sections::parse(text)?, budget };
    let mut reader = Reader::new(&file, progress)?;
    let name = Path::new(text.name).file_stem().unwrap_or_default();
    reader.products[0].name = name.to_string_lossy().into();
    reader.read_all()?;
    let warnings = reader.hidden_warning().into_iter().collect();
    Ok(Document { products: reader.products, roots: vec![0], unplaced: Vec::new(), warnings })
}

struct Reader<'a> {
    file: &'a File<'a>,
    /// Millimetres in one unit of the file.
    unit: f64,
    /// The first is the file itself.
    products: Vec<Product>,
    /// The product of each subfigure, by its number.
    subfigures: FxHashMap<usize, usize>,
    /// For each entity in a group, the number of that.
    groups: FxHashMap<usize, usize>,
    progress: &'a Progress,
    done: AtomicUsize,
}

/// What an entity of the top level, or of a subfigure, is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Face,
    Curve,
    Solid,
    Instance,
    /// A curve of a type that is not read.
    UnreadCurve,
    /// A constructive solid, an array of instances or a reference to another file.
    UnreadModel,
    Other,
}

/// The type of an entity that stands for one in another file.
const EXTERNAL_REFERENCE: i64 = 416;

fn why_unread(kind: i64) -> String {
    match kind {
        EXTERNAL_REFERENCE => "its shape is in another file".into(),
        _ => format!("entities of the type {kind} are not read"),
    }
}

fn millimetres(global: &Parameters) -> Result<f64> {
    const UNITS: [(usize, &str, f64); 10] = [
        (1, "IN", 25.4),
        (2, "MM", 1.0),
        (4, "FT", 304.8),
        (5, "MI", 1_609_344.0),
        (6, "M", 1e3),
        (7, "KM", 1e6),
        (8, "MIL", 0.0254),
        (9, "UM", 1e-3),
        (10, "CM", 10.0),
        (11, "UIN", 2.54e-5),
    ];
    let (flag, name) =
        (global.whole(13)?.max(1), global.text(14).to_uppercase().replace("INCH", "IN"));
    let unit = UNITS.iter().find(|it| if flag == 3 { it.1 == name } else { it.0 == flag });
    let unit =
        unit.ok_or_else(|| format!("found the unit {flag}, {name:?}, which IGES does not have"))?;
    Ok(unit.2 / Some(global.number(12)?).filter(|it| *it > 0.0).unwrap_or(1.0))
}

impl<'a> Reader<'a> {
    fn new(file: &'a File<'a>, progress: &'a Progress) -> Result<Self> {
        let unit = millimetres(&file.sections.global)?;
        let (products, done) = (vec![Product::default()], AtomicUsize::new(0));
        Ok(Self {
            file,
            unit,
            products,
            subfigures: FxHashMap::default(),
            groups: FxHashMap::default(),
            progress,
            done,
        })
    }

    fn entity(&self, number: usize) -> Result<Entity<'a>> {
        Entity::new(self.file, number, DAffine3::from_scale(DVec3::splat(self.unit)))
    }

    fn numbers_of(&self, kind: i64) -> Vec<usize> {
        let entries = self.file.sections.entries.iter().zip((1..).step_by(2));
        entries.filter(|it| it.0.kind == kind).map(|it| it.1).collect()
    }

    fn role(&self, number: usize) -> Role {
        let entry = &self.file.sections.entries[number / 2];
        match entry.kind {
            _ if entry.is_auxiliary || entry.is_blanked => Role::Other,
            143 | 144 => Role::Face,
            108 if entry.form == 1 => Role::Face,
            106 if ![11, 12, 13, 63].contains(&entry.form) => Role::Other,
            110 if entry.form != 0 => Role::Other,
            186 | 510 | 514 => Role::Solid,
            408 => Role::Instance,
            kind if surface::BOUNDED_KINDS.contains(&kind) => Role::Face,
            kind if curve::KINDS.contains(&kind) => Role::Curve,
            130 => Role::UnreadCurve,
            150..=184 | 412 | 414 | 430 | EXTERNAL_REFERENCE => Role::UnreadModel,
            _ => Role::Other,
        }
    }

    fn read_all(&mut self) -> Result<()> {
        // Writers do not always mark what is part of another entity, so that is found out too.
        let mut is_part: Vec<_> =
            self.file.sections.entries.iter().map(|it| it.is_dependent).collect();
        let mut mark = |number: usize, as_part: bool| {
            is_part.get_mut(number / 2).into_iter().for_each(|it| *it = as_part);
        };
        // Nor is everything that they mark part of anything, and such a shape must not be lost.
        for kind in [143, 144, 186, 510, 514] {
            self.numbers_of(kind).into_iter().for_each(|number| mark(number, false));
        }
        let lists = |kind: i64, first: usize| -> Result<Vec<(usize, Vec<usize>)>> {
            let is_list = |&it: &usize| {
                kind != 402 || [1, 7, 14, 15].contains(&self.file.sections.entries[it / 2].form)
            };
            let list = |number: usize| {
                let values = self.file.sections.parameters(number)?;
                let members = (1..=values.count(first)?)
                    .map(|it| values.whole(first + it))
                    .collect::<Result<Vec<_>>>()?;
                members
                    .iter()
                    .try_for_each(|&it| self.file.sections.entry(it, number).map(drop))?;
                Ok((number, members))
            };
            self.numbers_of(kind).into_iter().filter(is_list).map(list).collect()
        };
        let (groups, subfigures) = (lists(402, 1)?, lists(308, 3)?);
        let groups_of: FxHashMap<_, _> =
            groups.iter().flat_map(|(group, all)| all.iter().map(|&it| (it, *group))).collect();
        groups_of.keys().for_each(|&it| mark(it, false));
        for (kind, index) in [(144, 1), (143, 2), (510, 1), (140, 5)] {
            for number in self.numbers_of(kind) {
                self.file
                    .sections
                    .parameters(number)?
                    .whole(index)
                    .into_iter()
                    .filter(|&it| it > 0)
                    .for_each(|it| mark(it, true));
            }
        }
        for kind in [186, 514] {
            for number in self.numbers_of(kind) {
                let values = self.file.sections.parameters(number)?;
                for index in solid::member_indices(kind, &values).unwrap_or_default() {
                    values.whole(index).into_iter().for_each(|member| mark(member, true));
                }
            }
        }
        self.groups = groups_of;

        let mut members = vec![Vec::new()];
        for (number, mut own) in subfigures {
            own.extend(
                groups
                    .iter()
                    .filter(|it| own.contains(&it.0))
                    .flat_map(|it| it.1.clone())
                    .collect::<Vec<_>>(),
            );
            own.iter().for_each(|&it| mark(it, true));
            self.subfigures.insert(number, self.products.len());
            self.products.push(Product {
                name: self.entity(number)?.values.text(2).into(),
                ..Product::default()
            });
            members.push(own);
        }
        members[0] = (0..is_part.len()).filter(|&it| !is_part[it]).map(|it| 2 * it + 1).collect();
        let count =
            |role: Role| members.iter().flatten().filter(|&&it| self.role(it) == role).count();
        let has_faces = count(Role::Face) + count(Role::Solid) > 0;
        if count(Role::Face) > MAX_OBJECTS {
            return Err(Fault::too_large(format_args!("more than {MAX_OBJECTS} faces")));
        }
        let total = members.iter().map(Vec::len).sum();
        members
            .iter()
            .enumerate()
            .try_for_each(|(product, it)| self.read_product(product, it, has_faces, total))
    }

    fn read_product(
        &mut self,
        product: usize,
        members: &[usize],
        has_faces: bool,
        total: usize,
    ) -> Result<()> {
        /// The share of the work that reading is taken for. Sewing is the rest.
        const READING: f64 = 0.6;

        let item = |&number: &usize| {
            let role = self.role(number);
            let entity = (role == Role::Face || (role == Role::Curve && !has_faces))
                .then(|| self.entity(number))?;
            let color = entity.as_ref().ok().and_then(|it| {
                it.color().or_else(|| it.child(1).ok().filter(|_| it.entry.kind == 144)?.color())
            });
            let shape = entity.and_then(|entity| {
                self.progress.report(
                    READING * self.done.fetch_add(1, Ordering::Relaxed) as f64 / total as f64,
                )?;
                if role == Role::Face {
                    return entity.loose_face().map(Into::into);
                }
                let (curve, range) = entity.curve()?;
                Ok(curve.piece(range)?.to_curve()?.into())
            });
            Some((
                Item::new(format!("#{number}"), color, shape),
                self.groups.get(&number).copied().unwrap_or(0),
            ))
        };
        let (mut items, groups): (Vec<_>, Vec<_>) = members.par_iter().filter_map(item).unzip();
        let resolution = self.unit * self.file.sections.global.number(18).unwrap_or(0.0);
        let companies = groups.into_iter().map(shell::Company::Loose);
        shell::sew_and_orient(items.iter_mut().zip(companies), resolution);
        self.products[product].items = items;

        for &number in members {
            let unread = |reason: String| Item::unread(format!("#{number}"), reason);
            let child = match self.role(number) {
                Role::Solid => {
                    let solid = self.entity(number)?;
                    let (items, end) = solid.solid()?;
                    self.products.push(Product {
                        name: solid.name(end),
                        items,
                        ..Product::default()
                    });
                    Child::new(self.products.len() - 1, DAffine3::IDENTITY)
                }
                Role::Instance => match self.instance(&self.entity(number)?) {
                    Err(Fault::Local(reason)) => {
                        self.products[product].items.push(unread(reason));
                        continue;
                    }
                    instance => instance?,
                },
                Role::UnreadCurve if has_faces => continue,
                Role::UnreadCurve | Role::UnreadModel => {
                    let reason = why_unread(self.file.sections.entries[number / 2].kind);
                    self.products[product].items.push(unread(reason));
                    continue;
                }
                _ => continue,
            };
            self.products[product].children.push(child);
        }
        Ok(())
    }

    fn instance(&mut self, entity: &Entity<'_>) -> Result<Child> {
        /// The form of a reference that stands for all of another file.
        const WHOLE_FILE: i64 = 1;

        let definition = entity.child(1)?;
        let scale = entity.values.number(5).ok().filter(|it| *it > 0.0).unwrap_or(1.0);
        // The subfigure is in millimetres already.
        let own = DAffine3::from_translation(entity.values.point(2)?)
            * DAffine3::from_scale(DVec3::splat(scale / self.unit));
        let product = match (definition.entry.kind, definition.entry.form) {
            (EXTERNAL_REFERENCE, WHOLE_FILE) => {
                let file = Some(definition.values.text(1).into());
                let name = format!("#{}", entity.number());
                self.products.push(Product { name, file, ..Product::default() });
                self.products.len() - 1
            }
            (EXTERNAL_REFERENCE, _) => return Err(why_unread(EXTERNAL_REFERENCE).into()),
            _ => self.subfigures[&definition.expect(&[308], "a subfigure")?.number()],
        };
        Ok(Child::new(product, entity.placement * own))
    }

    fn hidden_warning(&self) -> Option<String> {
        let is_hidden_shape =
            |entry: &&Entry<'_>| entry.is_blanked && [143, 144, 186].contains(&entry.kind);
        let count = self.file.sections.entries.iter().filter(is_hidden_shape).count();
        (count > 0).then(|| format!("left out {count} faces or solids that the file hides"))
    }
}
