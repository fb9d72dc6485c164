//! The solids, sheets and curves that some shapes make up, with their colours.

use std::io;

use super::entities::{Entities, list, text};
use super::faces;
use super::product::{Contexts, Form, Item};
use super::style::{Painted, Styles};
use super::topology::{Brep, Shell, WrittenFace};
use crate::analysis::topology::usual_sewing_distance;
use crate::geometry::Shape;
use crate::scene::{Color, Object};

/// A shape as NURBS, with the object that has its name and colour.
#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub object: &'a Object,
    pub nurbs: &'a Shape,
}

/// A solid, a sheet or a curve that has been written.
pub(super) struct Body<'a> {
    /// The name of its first object.
    pub name: &'a str,
    pub item: Item,
    pub voids: usize,
}

/// The bodies that share a space of coordinates.
pub(super) struct Group<'a> {
    pub bodies: Vec<Body<'a>>,
    /// The context of that space.
    pub space: String,
}

/// Writes shapes that may be sewn to each other, as those of one part may.
pub(super) fn write<'a>(
    file: &mut Entities<'_>,
    contexts: &Contexts,
    styles: &mut Styles,
    members: &[Member<'a>],
    sew: Option<f64>,
) -> io::Result<Group<'a>> {
    let [surfaces, faces] = [false, true].map(|are_faces| {
        let all = members.iter().map(|member| member.nurbs.as_surface());
        all.map(|surface| surface.filter(|surface| surface.face().is_some() == are_faces))
            .collect::<Vec<_>>()
    });
    let usual = usual_sewing_distance(surfaces.iter().flatten().copied());
    let brep = Brep::new(&surfaces, sew.unwrap_or(usual))?;
    let closeness = members.iter().map(|member| member.nurbs.net().closeness());
    let space = contexts.space(file, closeness.fold(brep.gap(), f64::max))?;

    let name_of = |index: usize| text(&members[index].object.name);
    let mut shells = brep.write(file, &contexts.plane, name_of)?;
    shells.extend(faces::write(file, &faces, name_of)?);
    let mut bodies = Vec::new();
    for shell in &shells {
        let name = &members[shell.first].object.name;
        let item = write_shell(file, shell, &text(name))?;
        paint_shell(file, styles, shell, &item, members)?;
        bodies.push(Body { name, item, voids: shell.voids.len() });
    }
    for Member { object, nurbs } in members {
        let Some(curve) = nurbs.as_curve() else { continue };
        let curve = file.curve(&text(&object.name), curve, 3)?;
        styles.paint(file, &curve, Painted::Curve, object.color, None)?;
        let entity = file.add(format_args!("GEOMETRIC_CURVE_SET('',({curve}))"))?;
        bodies.push(Body {
            name: &object.name,
            item: Item { form: Form::Curve, entity },
            voids: 0,
        });
    }
    styles.present(file, &space)?;
    Ok(Group { bodies, space })
}

fn write_shell(file: &mut Entities<'_>, shell: &Shell, quoted_name: &str) -> io::Result<Item> {
    let listed = |faces: &[WrittenFace]| list(faces.iter().map(|face| &face.entity));
    if !shell.is_closed {
        let open = file.add(format_args!("OPEN_SHELL('',{})", listed(&shell.faces)))?;
        let entity = file.add(format_args!("SHELL_BASED_SURFACE_MODEL({quoted_name},({open}))"))?;
        return Ok(Item { form: Form::Sheet, entity });
    }
    let mut voids = Vec::new();
    for faces in &shell.voids {
        let outward = file.add(format_args!("CLOSED_SHELL('',{})", listed(faces)))?;
        voids.push(file.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{outward},.F.)"))?);
    }
    let outer = file.add(format_args!("CLOSED_SHELL('',{})", listed(&shell.faces)))?;
    let entity = if voids.is_empty() {
        file.add(format_args!("MANIFOLD_SOLID_BREP({quoted_name},{outer})"))?
    } else {
        file.add(format_args!("BREP_WITH_VOIDS({quoted_name},{outer},{})", list(voids)))?
    };
    Ok(Item { form: Form::Solid, entity })
}

/// Gives a body the colour that most of its faces have, and the other faces theirs. A face cannot
/// take its body's colour off again, so a body with an unpainted face gets no colour.
fn paint_shell(
    file: &mut Entities<'_>,
    styles: &mut Styles,
    shell: &Shell,
    item: &Item,
    members: &[Member<'_>],
) -> io::Result<()> {
    let color_of = |face: &WrittenFace| members[face.surface].object.color;
    let faces = shell.faces.iter().chain(shell.voids.iter().flatten());
    let commonest = faces.clone().map(color_of).collect::<Option<_>>().and_then(commonest);
    let of_body = styles.paint(file, &item.entity, Painted::Surface, commonest, None)?;
    for face in faces.filter(|face| color_of(face) != commonest) {
        styles.paint(file, &face.entity, Painted::Surface, color_of(face), of_body.as_deref())?;
    }
    Ok(())
}

fn commonest(mut colors: Vec<Color>) -> Option<Color> {
    colors.sort_unstable_by_key(|&Color(channels)| channels);
    colors.chunk_by(Color::eq).max_by_key(|run| run.len()).map(|run| run[0])
}
