//! The JSON of NURBS-Python (geomdl).

use super::trim::Face;
use super::{Import, axis, shape};
use crate::formats::FileError;
use crate::formats::scene::reader::Reader;
use crate::formats::scene::tables::Tables;
use crate::formats::scene::tree::{Kind, Node, Source};
use crate::formats::text::Text;
use crate::geometry::{Curve, Shape};

pub(super) fn read(text: Text<'_>, root: &Node, import: &mut Import) -> Result<(), FileError> {
    let source = Source { name: text.name.into(), text: text.whole.into() };
    let reader = Reader::new(vec![&source], Tables::Nothing);
    let kind_node = reader.required(root, "type", "\"surface\"")?;
    let kind = &*reader.text(kind_node)?.trim().to_lowercase();
    if !["curve", "surface"].contains(&kind) {
        return Err(reader.unexpected(kind_node, "`curve` or `surface`"));
    }
    let data = reader.required(root, "data", "[…]")?;
    if reader.list(data, "shapes")?.is_empty() {
        return Err(reader.unexpected(data, "at least one shape"));
    }
    for item in data.items() {
        let shape = spline(&reader, item, kind == "surface")?;
        let name = item
            .get("name")
            .and_then(Node::as_text)
            .map_or_else(|| import.numbered(kind), String::from);
        let trims = item.get("trims").filter(|_| kind == "surface");
        let faces = trims.map_or(Ok(Vec::new()), |it| faces(&reader, it))?;
        let place = trims.filter(|_| !faces.is_empty()).unwrap_or(item).span;
        import.add_faces(&name, shape, faces).map_err(|message| reader.error(place, message))?;
    }
    import.warnings.extend(import.gap_warning(text.name));
    Ok(())
}

fn spline(reader: &Reader<'_>, item: &Node, is_surface: bool) -> Result<Shape, FileError> {
    let spec = |suffix: &str| {
        let degree = reader.required(item, &format!("degree{suffix}"), "3")?;
        let knots = reader.numbers(reader.required(
            item,
            &format!("knotvector{suffix}"),
            "[0, 0, 1, 1]",
        )?)?;
        axis(reader.count(degree)?, Some(knots))
            .map_err(|message| reader.error(degree.span, message))
    };
    let net = reader.required(item, "control_points", "{ \"points\": […] }")?;
    let list = reader.required(net, "points", "[[0, 0, 0], …]")?;
    let points = reader.points(reader.list(list, "points")?, list.items().first(), None)?;
    let (u, v) = if !is_surface {
        (spec("")?, None)
    } else {
        let [rows, columns] =
            ["size_u", "size_v"].map(|key| reader.count(reader.required(item, key, "4")?));
        let (rows, columns) = (rows?, columns?);
        if rows.checked_mul(columns) != Some(points.len()) {
            return Err(reader.error(
                list.span,
                format!("found {} points, expected {rows} x {columns}", points.len()),
            ));
        }
        (spec("_u")?, Some((spec("_v")?, columns)))
    };
    shape(&points, reader.optional(net, "weights", Reader::numbers)?, u, v)
        .map_err(|message| reader.error(item.span, message))
}

/// A loop that is `reversed` keeps its inside, and any other is a hole in all of those.
fn faces(reader: &Reader<'_>, trims: &Node) -> Result<Vec<Face>, FileError> {
    let (mut outlines, mut holes) = (Vec::new(), Vec::new());
    for item in reader.list(reader.required(trims, "data", "[…]")?, "trims")? {
        let is_reversed = |_: &_, node: &Node| match node.kind {
            Kind::Flag(flag) => Ok(flag),
            Kind::Other(_) => Ok(false),
            _ => reader.number(node).map(|it| it != 0.0),
        };
        let pieces = match item.get("type").and_then(Node::as_text) {
            Some(kind) if kind.trim().eq_ignore_ascii_case("container") => {
                reader.list(reader.required(item, "data", "[…]")?, "curves")?
            }
            _ => std::slice::from_ref(item),
        };
        let pieces = pieces.iter().map(|it| piece(reader, it)).collect::<Result<Vec<_>, _>>()?;
        let is_outline = reader.optional(item, "reversed", is_reversed)?.unwrap_or(false);
        if is_outline { &mut outlines } else { &mut holes }.push(Some(pieces));
    }
    if outlines.is_empty() && !holes.is_empty() {
        outlines.push(None);
    }
    let holes: Vec<_> = holes.into_iter().flatten().collect();
    Ok(outlines.into_iter().map(|outline| Face { outline, holes: holes.clone() }).collect())
}

fn piece(reader: &Reader<'_>, item: &Node) -> Result<Curve, FileError> {
    let kind = reader.required(item, "type", "\"spline\"")?;
    let found = match &*reader.text(kind)?.trim().to_lowercase() {
        "spline" => spline(reader, item, false)?,
        "freeform" => {
            let list = reader.required(item, "points", "[[0, 0], …]")?;
            let points = reader.points(reader.list(list, "points")?, list.items().first(), None)?;
            axis(1, None)
                .and_then(|u| shape(&points, None, u, None))
                .map_err(|message| reader.error(list.span, message))?
        }
        _ => {
            return Err(reader.unexpected(kind, "`spline` or `freeform`, perhaps in a `container`"));
        }
    };
    // geomdl reads only the first two coordinates.
    let flat = found.as_curve().map(|curve| curve.moved(|it| it.with_z(0.0)));
    flat.ok_or_else(|| reader.unexpected(item, "a curve"))
}
