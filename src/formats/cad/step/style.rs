//! The colours of solids, faces and curves, and which of them are hidden.
//!
//! A style that cannot be read is no loss worth a message.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Value};
use super::occurrences::Contexts;
use super::syntax::Exchange;
use crate::formats::cad::color;
use crate::formats::cad::product::Look;
use crate::scene::Color;

/// Later kinds override earlier ones.
const STYLED_ITEMS: [&str; 3] =
    ["STYLED_ITEM", "OVER_RIDING_STYLED_ITEM", "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"];

/// Entities are named by their indices.
#[derive(Default)]
pub(super) struct Styles {
    colors: FxHashMap<usize, Color>,
    hidden: FxHashSet<usize>,
    pub overrides: Vec<Override>,
}

/// A style that holds in only one occurrence of a part.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Override {
    /// The entities that place the occurrence and the assemblies above it, in any order.
    pub path: Vec<usize>,
    /// The solid, shell or face that it styles. Without one, it styles the whole occurrence.
    pub target: Option<usize>,
    pub channels: Option<[u8; 4]>,
    pub is_hidden: bool,
}

impl Styles {
    pub fn of(file: &Exchange<'_>) -> Self {
        let (mut styles, contexts) =
            (Self { hidden: invisible(file), ..Self::default() }, Contexts::of(file));
        // For each item, whether all its styles are invisible.
        let mut is_unseen = FxHashMap::default();
        for styled in STYLED_ITEMS.into_iter().flat_map(|kind| file.of_kind(kind)) {
            let Ok(item) = styled.field(2).entity() else { continue };
            let is_hidden = styles.hidden.contains(&styled.index);
            let mut path: Vec<_> =
                styled.field(4).items().filter_map(|step| step.entity().ok()).collect();
            path.extend((item.kind() == "MAPPED_ITEM").then_some(item));
            let path: Vec<_> = path.into_iter().flat_map(|step| contexts.path(step)).collect();
            let assignments: Vec<_> = referred(styled.field(1)).map(Some).collect();
            // An item may be styled with nothing, only so that it can be hidden.
            let nothing = assignments.is_empty().then_some(None);
            for assignment in assignments.into_iter().rev().chain(nothing) {
                let color = assignment.and_then(|assignment| color_of(assignment, item));
                let context = assignment.and_then(|assignment| assignment.field(1).entity().ok());
                let path =
                    [path.clone(), context.map_or(Vec::new(), |context| contexts.path(context))]
                        .concat();
                if path.is_empty() {
                    styles.colors.extend(color.map(|color| (item.index, color)));
                    *is_unseen.entry(item.index).or_insert(true) &= is_hidden;
                } else if color.is_some() || is_hidden {
                    let target = (!stands_for_occurrence(item)).then_some(item.index);
                    let channels = color.map(|Color(channels)| channels);
                    styles.overrides.push(Override { path, target, channels, is_hidden });
                }
            }
        }
        styles.hidden.extend(is_unseen.into_iter().filter_map(|(item, is)| is.then_some(item)));
        for item in file.of_kind("MAPPED_ITEM").filter(|item| styles.hidden.contains(&item.index)) {
            let path = vec![item.index];
            styles.overrides.push(Override { path, target: None, channels: None, is_hidden: true });
        }
        styles
    }

    /// Of a face or a curve. `lineage` is its entity, and then those that contain it.
    ///
    /// The innermost colour wins. An occurrence's colour replaces that of a solid or a shell, and
    /// not the colour that a face has of its own.
    pub fn look(&self, lineage: &[usize], overrides: &[&Override]) -> Look {
        let aimed_at = |target: Option<usize>| {
            overrides.iter().rev().filter(move |special| special.target == target)
        };
        let special = |target| aimed_at(target).find_map(|special| special.channels.map(Color));
        let usual = |entity: &usize| self.colors.get(entity).copied();
        let targets = lineage.iter().copied().map(Some).chain([None]);
        let own = lineage.first().and_then(|face| special(Some(*face)).or(usual(face)));
        Look {
            color: own
                .or_else(|| targets.clone().find_map(special))
                .or_else(|| lineage.iter().find_map(usual)),
            is_hidden: lineage.iter().any(|entity| self.hidden.contains(entity))
                || targets.flat_map(aimed_at).any(|special| special.is_hidden),
        }
    }
}

/// What the file marks as invisible in every view, and what is on the layers that it marks.
fn invisible(file: &Exchange<'_>) -> FxHashSet<usize> {
    let mut found = FxHashSet::default();
    for marked in file.of_kind("INVISIBILITY").flat_map(|mark| mark.field(0).items()) {
        let Ok(marked) = marked.entity() else { continue };
        if found.insert(marked.index) && marked.kind() == "PRESENTATION_LAYER_ASSIGNMENT" {
            let members = marked.field(2).items().filter_map(|member| member.entity().ok());
            found.extend(members.map(|member| member.index));
        }
    }
    found
}

/// Whether a styled item is no shape, but the placement or the representation of an occurrence.
fn stands_for_occurrence(item: Entity<'_>) -> bool {
    ["MAPPED_ITEM", "AXIS2_PLACEMENT_3D"].contains(&item.kind())
        || item.kind().ends_with("REPRESENTATION")
}

/// The colour that an assignment of styles gives an item. Only a curve takes that of a curve's style.
fn color_of(assignment: Entity<'_>, item: Entity<'_>) -> Option<Color> {
    let in_style = |kind: &str| {
        let mut styles = referred(assignment.field(0)).filter(|style| style.kind() == kind);
        styles.find_map(|style| color_in(style, 0))
    };
    let is_curve = item.records().any(|(kind, _)| kind.contains("CURVE"));
    in_style("SURFACE_STYLE_USAGE").or_else(|| in_style("CURVE_STYLE").filter(|_| is_curve))
}

/// The first few entities that a list names, directly or in its own lists.
fn referred(list: Value<'_>) -> impl Iterator<Item = Entity<'_>> {
    let values = list.items().flat_map(|it| [it].into_iter().chain(it.items()));
    values.take(24).filter(|it| it.is_reference()).filter_map(|it| it.entity().ok()).take(4)
}

fn color_in(style: Entity<'_>, depth: usize) -> Option<Color> {
    const NAMED: [(&str, u32); 8] = [
        ("black", 0),
        ("red", 0xff_0000),
        ("green", 0x00_ff00),
        ("blue", 0x00_00ff),
        ("yellow", 0xff_ff00),
        ("magenta", 0xff_00ff),
        ("cyan", 0x00_ffff),
        ("white", 0xff_ffff),
    ];
    /// From a usage, through a side, a fill area and its style, to the colour.
    const DEEPEST: usize = 5;

    match style.simple() {
        ("COLOUR_RGB", values) => {
            let [red, green, blue] = [1, 2, 3].map(|it| values.at(it).number().ok());
            Some(color([red?, green?, blue?]))
        }
        ("DRAUGHTING_PRE_DEFINED_COLOUR", values) => NAMED
            .iter()
            .find(|it| values.at(0).text().eq_ignore_ascii_case(it.0))
            .map(|it| Color::rgb(it.1)),
        (
            "SURFACE_STYLE_BOUNDARY" | "SURFACE_STYLE_PARAMETER_LINE" | "SURFACE_STYLE_SILHOUETTE",
            _,
        ) => None,
        (_, values) => {
            referred(values).take_while(|_| depth < DEEPEST).find_map(|it| color_in(it, depth + 1))
        }
    }
}
