//! The free-form curves and surfaces of Wavefront OBJ.

use glam::{DVec3, DVec4};

use super::trim::Face;
use super::{Import, axis, blender, count, shape};
use crate::basis::AxisSpec;
use crate::formats::text::{STRAY, Text, number};
use crate::formats::{FileError, MAX_POINTS};
use crate::geometry::{Curve, Shape};
use crate::modelling::reversed;

/// A fault, and the word or line that it is in.
type Fault<'a> = (&'a str, String);
type Read<'a, T = ()> = Result<T, Fault<'a>>;

/// Statements that do not bear on the shape of a spline.
const IGNORED: [&str; 16] = [
    "vt", "vn", "s", "mg", "usemtl", "mtllib", "usemap", "maplib", "ctech", "stech", "lod",
    "bevel", "con", "sp", "scrv", "step",
];

#[derive(Default)]
struct Parser<'a> {
    vertices: Vec<DVec4>,
    /// In the parameters of a surface, with their weights.
    places: Vec<DVec4>,
    /// Each `curv2`.
    trim_curves: Vec<Shape>,
    /// The control points of all loops so far.
    trim_points: usize,
    /// Whether it is `bezier`, and whether it is rational.
    kind: Option<(bool, bool)>,
    degrees: Vec<usize>,
    name: String,
    element: Option<Element<'a>>,
    /// The curves whose knots were taken for Blender's.
    mended: usize,
    has_polygons: bool,
    unknown: Option<&'a str>,
}

/// What stands between `curv`, `curv2` or `surf`, and `end`.
#[derive(Default)]
struct Element<'a> {
    keyword: &'a str,
    /// For each axis.
    ranges: Vec<[f64; 2]>,
    /// With u running fastest.
    indices: Vec<usize>,
    parameters: [Option<Vec<f64>>; 2],
    faces: Vec<Face>,
}

pub(super) fn read(text: Text<'_>, import: &mut Import) -> Result<(), FileError> {
    let (mut parser, mut words) = (Parser::default(), Vec::new());
    let mut lines =
        text.lines().map(|line| line.split('#').next().unwrap_or(line).trim_end()).peekable();
    while let Some(line) = lines.next() {
        words.extend(line.trim_end_matches('\\').split_whitespace().take(MAX_POINTS + 10));
        if words.len() > MAX_POINTS + 5 {
            return Err(text.too_many_points(words[0]));
        }
        // After a stray byte, a backslash is the second half of a letter in an Asian code page.
        let goes_on = line.strip_suffix('\\').is_some_and(|before| !before.ends_with(STRAY));
        if let Some((keyword, rest)) =
            words.split_first().filter(|_| !goes_on || lines.peek().is_none())
        {
            parser
                .statement(keyword, rest, import)
                .map_err(|(place, message)| text.error(place, message))?;
            words.clear();
        }
    }
    if let Some(Element { keyword, .. }) = parser.element {
        return Err(text.error(keyword, format!("found no `end` for this `{keyword}`")));
    }
    if import.scene.objects.is_empty() {
        let found = if parser.has_polygons { "only polygons" } else { "no `curv` or `surf`" };
        return Err(FileError::new(format!(
            "{} holds no spline: found {found}, expected free-form curves or surfaces; export the model as NURBS",
            text.name
        )));
    }
    import.warnings.extend(import.gap_warning(text.name));
    import
        .warnings
        .extend(parser.has_polygons.then(|| format!("the polygons in {} are left out", text.name)));
    import.warnings.extend((parser.mended > 0).then(|| {
        format!(
            "{} has Blender's knots, too few or too many for the degree; clamped, even ones are \
             used for {} of its curves",
            text.name, parser.mended
        )
    }));
    import.warnings.extend(parser.unknown.map(|word| {
        format!("statements such as `{word:.40}` in {} are not understood", text.name)
    }));
    Ok(())
}

fn each<'a, T>(words: &[&'a str], parse: impl Fn(&str) -> Result<T, String>) -> Read<'a, Vec<T>> {
    words.iter().map(|&word| parse(word).map_err(|message| (word, message))).collect()
}

/// From 1, or back from the last if negative. Texture and normal indices are dropped.
fn index(word: &str, known: usize) -> Result<usize, String> {
    let found = match word.split('/').next().unwrap_or(word).parse::<isize>() {
        Ok(back @ ..0) => known.checked_add_signed(back),
        Ok(forward) => (forward as usize).checked_sub(1).filter(|&it| it < known),
        Err(_) => None,
    };
    found.ok_or_else(|| {
        format!("found the index `{word:.40}`, expected one of the {known} listed before it")
    })
}

impl<'a> Parser<'a> {
    fn statement(&mut self, keyword: &'a str, words: &[&'a str], import: &mut Import) -> Read<'a> {
        let refuse = |expected: &str| {
            Err((
                keyword,
                format!("found `{keyword}` with {} values, expected {expected}", words.len()),
            ))
        };
        match keyword {
            "v" => match each(words, number)?[..] {
                [x, y, z, weight] => self.vertices.push(DVec4::new(x, y, z, weight)),
                // Six or seven values end in a colour.
                [x, y, z] | [x, y, z, _, _, _] | [x, y, z, _, _, _, _] => {
                    self.vertices.push(DVec4::new(x, y, z, 1.0));
                }
                _ => return refuse("x, y, z and perhaps a weight"),
            },
            "vp" => match each(words, number)?[..] {
                [u] => self.places.push(DVec4::new(u, 0.0, 0.0, 1.0)),
                [u, v] => self.places.push(DVec4::new(u, v, 0.0, 1.0)),
                [u, v, weight] => self.places.push(DVec4::new(u, v, 0.0, weight)),
                _ => return refuse("u, and perhaps v and a weight"),
            },
            "cstype" => match words.strip_prefix(&["rat"]).unwrap_or(words) {
                [kind @ ("bspline" | "bezier")] => {
                    self.kind = Some((*kind == "bezier", words.len() == 2));
                }
                _ => {
                    return Err((
                        keyword,
                        format!(
                            "found the type `{:.40}`, expected `bspline` or `bezier`, perhaps after `rat`",
                            words.join(" ")
                        ),
                    ));
                }
            },
            "deg" => {
                self.degrees =
                    each(words, |word| count(word).and_then(|it| axis(it, None).map(|_| it)))?;
            }
            "o" | "g" if words.is_empty() || words == ["default"] => {}
            "o" | "g" => self.name = words.join(" "),
            "curv" | "curv2" | "surf" => self.begin(keyword, words)?,
            "parm" | "trim" | "hole" | "end" => {
                let mut element = self
                    .element
                    .take()
                    .ok_or((keyword, format!("found `{keyword}` outside a `curv` or `surf`")))?;
                match keyword {
                    "end" => {
                        let place = element.keyword;
                        return self.finish(element, import).map_err(|message| (place, message));
                    }
                    "parm" => element.set_parameters(keyword, words)?,
                    _ => {
                        let pieces = self.pieces(&element, keyword, words)?;
                        // Each `trim` starts a face, and a `hole` is in the last one.
                        match element.faces.last_mut() {
                            Some(face) if keyword == "hole" => face.holes.push(pieces),
                            None if keyword == "hole" => {
                                element.faces.push(Face { outline: None, holes: vec![pieces] });
                            }
                            _ => element
                                .faces
                                .push(Face { outline: Some(pieces), holes: Vec::new() }),
                        }
                    }
                }
                self.element = Some(element);
            }
            "f" | "l" | "p" => self.has_polygons = true,
            _ if IGNORED.contains(&keyword) => {}
            _ => self.unknown = self.unknown.or(Some(keyword)),
        }
        Ok(())
    }

    fn begin(&mut self, keyword: &'a str, words: &[&'a str]) -> Read<'a> {
        if let Some(Element { keyword, .. }) = self.element {
            return Err((keyword, format!("found no `end` for this `{keyword}`")));
        }
        if self.kind.is_none() {
            return Err((
                keyword,
                format!(
                    "found `{keyword}` with no `cstype` before it, so this is not standard OBJ; expected a line such as `cstype rat bspline`"
                ),
            ));
        }
        let (limits, known) = match keyword {
            "curv2" => (0, self.places.len()),
            "curv" => (2, self.vertices.len()),
            _ => (4, self.vertices.len()),
        };
        let (limits, indices) = words
            .split_at_checked(limits)
            .ok_or((keyword, format!("found no range after `{keyword}`")))?;
        let ranges = each(limits, number)?.as_chunks().0.into();
        self.element = Some(Element {
            keyword,
            ranges,
            indices: each(indices, |word| index(word, known))?,
            ..Element::default()
        });
        Ok(())
    }

    /// The curves of a `trim` or a `hole`.
    fn pieces(
        &mut self,
        element: &Element<'_>,
        keyword: &'a str,
        words: &[&'a str],
    ) -> Read<'a, Vec<Curve>> {
        let ((triples @ [_, ..], []), [_, _]) = (words.as_chunks::<3>(), &element.ranges[..])
        else {
            return Err((
                keyword,
                format!(
                    "found a `{keyword}` that is not a surface's, with a start, an end and a curve for each part"
                ),
            ));
        };
        let mut pieces = Vec::new();
        for triple in triples {
            let ends = each(&triple[..2], number)?;
            let whole = &self.trim_curves
                [each(&triple[2..], |word| index(word, self.trim_curves.len()))?[0]];
            self.trim_points += whole.net().points().len();
            if self.trim_points > MAX_POINTS {
                return Err((
                    keyword,
                    format!(
                        "found more than {MAX_POINTS} control points in trims, which is the limit"
                    ),
                ));
            }
            let [start, end] = whole.u().domain();
            let part = whole
                .within_ranges(&[[ends[0].min(ends[1]).max(start), ends[0].max(ends[1]).min(end)]]);
            let piece = part
                .as_ref()
                .and_then(Shape::as_curve)
                .and_then(|it| if ends[0] < ends[1] { Some(it.clone()) } else { reversed(it) });
            pieces.push(
                piece.ok_or((
                    triple[0],
                    "found a range that is empty or outside the knots".into(),
                ))?,
            );
        }
        Ok(pieces)
    }

    /// An axis, and the number of control points that its knots are for.
    fn axis(&self, element: &Element<'_>, which: usize) -> Result<(AxisSpec, usize), String> {
        let name = ["u", "v"][which];
        let degree = *self
            .degrees
            .get(which)
            .ok_or(format!("found no degree for {name}, expected a `deg` before this"))?;
        let mut knots = element.parameters[which]
            .clone()
            .ok_or(format!("found no `parm {name}` before the `end`"))?;
        if let (Some((true, _)), &[first, .., last]) = (self.kind, &knots[..])
            && knots.len() * degree <= 2 * MAX_POINTS
        {
            knots = [first]
                .into_iter()
                .chain(knots.iter().flat_map(|&it| vec![it; degree]))
                .chain([last])
                .collect();
        }
        let points = knots.len().saturating_sub(degree + 1);
        Ok((axis(degree, Some(knots))?, points))
    }

    fn finish(&mut self, element: Element<'_>, import: &mut Import) -> Result<(), String> {
        let ((mut u, mut rows), points) = (self.axis(&element, 0)?, element.indices.len());
        let is_bspline =
            element.keyword == "curv" && self.kind.is_some_and(|(is_bezier, _)| !is_bezier);
        let knots = u.knots.as_deref().filter(|_| is_bspline && rows != points);
        if let Some(knots) = knots.filter(|knots| blender::may_have_written(knots, points)) {
            blender::check_clamped(knots, points, self.degrees[0])?;
            (u.knots, rows, self.mended) = (None, points, self.mended + 1);
        }
        let v = (element.keyword == "surf").then(|| self.axis(&element, 1)).transpose()?;
        let columns = v.as_ref().map_or(1, |(_, columns)| *columns);
        if rows * columns != element.indices.len() || rows == 0 {
            let size = if v.is_some() { format!("{rows} x {columns}") } else { rows.to_string() };
            return Err(format!(
                "found {} control points, expected {size} for these degrees and `parm` values",
                element.indices.len()
            ));
        }
        let is_trim = element.keyword == "curv2";
        let listed = if is_trim { &self.places } else { &self.vertices };
        let net = (0..rows * columns)
            .map(|it| listed[element.indices[it % columns * rows + it / columns]]);
        let (points, weights): (Vec<DVec3>, Vec<_>) =
            net.map(|vertex| (vertex.truncate(), vertex.w)).unzip();
        let whole = shape(
            &points,
            self.kind.is_some_and(|(_, is_rational)| is_rational).then_some(weights),
            u,
            v,
        )?;
        if is_trim {
            self.trim_curves.push(whole);
            return Ok(());
        }
        let shape = whole
            .restricted(&element.ranges)
            .ok_or("found a range that is empty or outside the knots")?;
        let unnamed = import.numbered(if shape.v().is_some() { "surface" } else { "curve" });
        import.add_faces(
            if self.name.is_empty() { &unnamed } else { &self.name },
            shape,
            element.faces,
        )
    }
}

impl<'a> Element<'a> {
    fn set_parameters(&mut self, keyword: &'a str, words: &[&'a str]) -> Read<'a> {
        match words {
            [_, word @ ("closed" | "open"), ..] => Err((
                word,
                format!("found `{word}`, which is not standard OBJ; expected only knots"),
            )),
            [axis @ ("u" | "v"), values @ ..] => {
                each(values, number).map(|it| self.parameters[usize::from(*axis == "v")] = Some(it))
            }
            _ => Err((keyword, "found no `u` or `v` after `parm`".into())),
        }
    }
}
