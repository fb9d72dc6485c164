//! STEP's syntax, and its B-splines.

use std::fmt::Display;
use std::io::{self, Write};

use glam::{DAffine3, DVec3};

use crate::basis::Axis;
use crate::geometry::{Curve, Surface};

pub(super) struct Entities<'a> {
    out: &'a mut dyn Write,
    count: u64,
}

/// A real must have a decimal point.
pub(super) fn real(value: f64) -> String {
    let text = format!("{:E}", value + 0.0);
    if text.contains('.') { text } else { text.replace('E', ".E") }
}

/// In quotes, with all but plain ASCII escaped.
pub(super) fn text(content: &str) -> String {
    let escaped = content.chars().take(200).map(|letter| match letter {
        // A quote could be doubled, but some readers end the string there if a bracket follows.
        ' '..='~' if !"'\\".contains(letter) => letter.into(),
        ..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    });
    format!("'{}'", escaped.collect::<String>())
}

/// In brackets, with a line break now and then.
pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items = items
        .into_iter()
        .enumerate()
        .map(|(index, item)| format!("{}{item}", if index % 8 == 7 { "\n" } else { "" }));
    format!("({})", items.collect::<Vec<_>>().join(","))
}

/// The degree, the multiplicities and the distinct knots.
fn knots(axis: &Axis) -> (usize, String, String) {
    let runs = || axis.knots().chunk_by(|a, b| a == b);
    (axis.family().taps() - 1, list(runs().map(<[f64]>::len)), list(runs().map(|run| real(run[0]))))
}

fn reals(values: &[f64]) -> String {
    list(values.iter().map(|&value| real(value)))
}

impl<'a> Entities<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, count: 0 }
    }

    /// Returns the reference to it.
    pub fn add(&mut self, entity: impl Display) -> io::Result<String> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count).map(|()| format!("#{}", self.count))
    }

    pub fn point(&mut self, coordinates: &[f64]) -> io::Result<String> {
        self.add(format_args!("CARTESIAN_POINT('',{})", reals(coordinates)))
    }

    pub fn direction(&mut self, direction: DVec3) -> io::Result<String> {
        self.add(format_args!("DIRECTION('',{})", reals(&direction.to_array())))
    }

    /// A frame whose axes are right-handed, at right angles and of unit length.
    pub fn placement(&mut self, frame: DAffine3) -> io::Result<String> {
        let origin = self.point(&frame.translation.to_array())?;
        let (z, x) = (self.direction(frame.z_axis)?, self.direction(frame.x_axis)?);
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    fn points(&mut self, points: &[DVec3], dimensions: usize) -> io::Result<String> {
        points
            .iter()
            .map(|point| self.point(&point.to_array()[..dimensions]))
            .collect::<io::Result<Vec<_>>>()
            .map(list)
    }

    /// A B-spline in space, or with two dimensions in the parameters of a surface.
    pub fn curve(&mut self, name: &str, curve: &Curve, dimensions: usize) -> io::Result<String> {
        let ((degree, multiplicities, knots), net) = (knots(curve.u()), curve.net());
        let spline =
            format!("{degree},{},.UNSPECIFIED.,.U.,.U.", self.points(net.points(), dimensions)?);
        let knots = format!("{multiplicities},{knots},.UNSPECIFIED.");
        match net.weights().map(reals) {
            None => self.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS({name},{spline},{knots})")),
            Some(weights) => self.add(format_args!(
                "(BOUNDED_CURVE() B_SPLINE_CURVE({spline}) B_SPLINE_CURVE_WITH_KNOTS({knots}) CURVE() \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({weights}) REPRESENTATION_ITEM({name}))"
            )),
        }
    }

    pub fn surface(&mut self, surface: &Surface) -> io::Result<String> {
        let (net, width) = (surface.net(), surface.v().point_count());
        let [(u_degree, u_counts, u_knots), (v_degree, v_counts, v_knots)] =
            [surface.u(), surface.v()].map(knots);
        let rows = net
            .points()
            .chunks(width)
            .map(|row| self.points(row, 3))
            .collect::<io::Result<Vec<_>>>()?;
        let spline = format!("{u_degree},{v_degree},{},.UNSPECIFIED.,.U.,.U.,.U.", list(rows));
        let knots = format!("{u_counts},{v_counts},{u_knots},{v_knots},.UNSPECIFIED.");
        match net.weights().map(|weights| list(weights.chunks(width).map(reals))) {
            None => self.add(format_args!("B_SPLINE_SURFACE_WITH_KNOTS('',{spline},{knots})")),
            Some(weights) => self.add(format_args!(
                "(BOUNDED_SURFACE() B_SPLINE_SURFACE({spline}) B_SPLINE_SURFACE_WITH_KNOTS({knots}) \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE({weights}) REPRESENTATION_ITEM('') SURFACE())"
            )),
        }
    }
}
