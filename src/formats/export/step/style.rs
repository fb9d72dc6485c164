//! The colours of solids, sheets, faces and curves.

use std::collections::hash_map::Entry;
use std::io;

use rustc_hash::FxHashMap;

use super::entities::{Entities, list, real};
use crate::scene::Color;

/// What a colour is applied to. STEP has a style for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Painted {
    Surface,
    Curve,
}

/// The styles of a file. Each is written once, however many items have it.
#[derive(Default)]
pub(super) struct Styles {
    assignments: FxHashMap<([u8; 4], Painted), String>,
    /// The styled items that are not yet in a presentation.
    pending: Vec<String>,
}

impl Styles {
    /// Gives an item a colour, if there is one, and returns the styled item. `overridden` is the styled
    /// item of a body that holds the item.
    pub fn paint(
        &mut self,
        file: &mut Entities<'_>,
        item: &str,
        painted: Painted,
        color: Option<Color>,
        overridden: Option<&str>,
    ) -> io::Result<Option<String>> {
        let Some(Color(channels)) = color else { return Ok(None) };
        let assignment = match self.assignments.entry((channels, painted)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(assignment(file, channels, painted)?),
        };
        let styled = file.add(match overridden {
            None => format!("STYLED_ITEM('color',({assignment}),{item})"),
            Some(body) => format!("OVER_RIDING_STYLED_ITEM('color',({assignment}),{item},{body})"),
        })?;
        self.pending.push(styled.clone());
        Ok(Some(styled))
    }

    /// Lists the items that were painted since the last call, since readers look for styles in such
    /// lists. `space` is the context of those items.
    pub fn present(&mut self, file: &mut Entities<'_>, space: &str) -> io::Result<()> {
        if !self.pending.is_empty() {
            let items = list(self.pending.drain(..));
            file.add(format_args!(
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{items},{space})"
            ))?;
        }
        Ok(())
    }
}

fn assignment(file: &mut Entities<'_>, channels: [u8; 4], painted: Painted) -> io::Result<String> {
    /// STEP requires a curve's style to have a width. This is the one that CAD programs write.
    const CURVE_WIDTH: &str = "POSITIVE_LENGTH_MEASURE(0.1)";

    let [red, green, blue, opacity] = channels.map(|channel| f64::from(channel) / 255.0);
    let color =
        file.add(format_args!("COLOUR_RGB('',{},{},{})", real(red), real(green), real(blue)))?;
    let style = match painted {
        Painted::Surface => surface_style(file, &color, opacity)?,
        Painted::Curve => {
            let font = file.add("DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')")?;
            file.add(format_args!("CURVE_STYLE('',{font},{CURVE_WIDTH},{color})"))?
        }
    };
    file.add(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({style}))"))
}

fn surface_style(file: &mut Entities<'_>, color: &str, opacity: f64) -> io::Result<String> {
    let fill_color = file.add(format_args!("FILL_AREA_STYLE_COLOUR('',{color})"))?;
    let fill = file.add(format_args!("FILL_AREA_STYLE('',({fill_color}))"))?;
    let mut elements = vec![file.add(format_args!("SURFACE_STYLE_FILL_AREA({fill})"))?];
    if opacity < 1.0 {
        let transparency =
            file.add(format_args!("SURFACE_STYLE_TRANSPARENT({})", real(1.0 - opacity)))?;
        elements.push(file.add(format_args!(
            "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{color},({transparency}))"
        ))?);
    }
    let side = file.add(format_args!("SURFACE_SIDE_STYLE('',{})", list(elements)))?;
    file.add(format_args!("SURFACE_STYLE_USAGE(.BOTH.,{side})"))
}
