//! `sinuate eval`

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use glam::DVec3;

use super::failure::{Failure, Outcome};
use super::input::{Device, Selection};
use super::output;
use super::values::{self, Numbers};
use crate::{Evaluator, Grid, GridPoint, Object, Scene};

const COLUMNS: [&str; 17] = [
    "u",
    "v",
    "x",
    "y",
    "z",
    "nx",
    "ny",
    "nz",
    "xu",
    "yu",
    "zu",
    "xv",
    "yv",
    "zv",
    "gaussian",
    "mean",
    "curvature",
];
/// The columns that are printed without `--derivatives`.
const PLAIN_COLUMNS: usize = 8;
/// Samples evaluated at a time, so that a grid of any size streams in little memory.
const BAND: usize = 1 << 17;

#[derive(Args)]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    /// Parameters along u, separated by commas
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = values::numbers, required_unless_present = "grid")]
    u: Option<Numbers>,
    /// Parameters along v, for surfaces
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = values::numbers, requires = "u")]
    v: Option<Numbers>,
    /// Exactly N x M samples, evenly over the domain. A curve gets N
    #[arg(long, value_name = "NxM", value_parser = values::grid, conflicts_with_all = ["u", "v"])]
    grid: Option<[usize; 2]>,
    /// Add first derivatives and curvature
    #[arg(long)]
    derivatives: bool,
    #[command(flatten)]
    selection: Selection,
    /// What evaluates; auto is the reference
    #[arg(long, value_enum, default_value = "auto")]
    device: Device,
    /// Print a JSON list of rows instead of CSV
    #[arg(long)]
    json: bool,
}

/// An object with the parameters to print, and their places.
struct Request<'a> {
    object: &'a Object,
    u: Vec<f64>,
    v: Vec<f64>,
    grid: Grid,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let scene = self.selection.whole(&self.selection.open(&self.scene)?)?;
        output::warn(self.selection.narrow(scene.clone())?.warnings());
        Selection::check_filled(&scene)?;
        let (placed, names) = (scene.flattened(), self.chosen_names(&scene)?);
        let objects = placed.objects.iter().filter(|object| names.contains(&object.name));
        // Everything that can be refused is, before the first row is printed.
        objects.clone().try_for_each(|object| self.request(object).map(drop))?;
        let evaluator = self.device.evaluator(Device::Reference)?;

        let columns = &COLUMNS[..if self.derivatives { COLUMNS.len() } else { PLAIN_COLUMNS }];
        let mut table = Table {
            out: BufWriter::new(io::stdout().lock()),
            columns,
            json: self.json,
            has_inside: objects.clone().any(|object| object.shape.is_cut()),
            is_empty: true,
        };
        for object in objects {
            self.print(&self.request(object)?, &evaluator, &mut table)?;
        }
        Ok(table.finish()?)
    }

    /// The names that the chosen objects have in the flattened scene, at each chosen instance.
    fn chosen_names(&self, scene: &Scene) -> Outcome<HashSet<String>> {
        let chosen = self.selection.chosen(scene)?;
        let is_chosen = |object: usize| chosen.is_none_or(|index| index == object);
        let is_within = self.selection.part.as_ref().map(|name| scene.assembly.within(name));
        let mut names = HashSet::new();
        for (index, object) in scene.objects.iter().enumerate() {
            if object.part.is_none() && is_within.is_none() && is_chosen(index) {
                names.insert(object.name.clone());
            }
        }
        let members = scene.members();
        for (index, placed_names) in scene.placed_names().into_iter().enumerate() {
            let is_wanted = is_within.as_ref().is_none_or(|flags| flags[index]);
            let Some(part) = scene.instances()[index].part.filter(|_| is_wanted) else { continue };
            let named = members[part].iter().zip(placed_names);
            names.extend(named.filter_map(|(&object, name)| is_chosen(object).then_some(name)));
        }
        Ok(names)
    }

    fn request<'a>(&self, object: &'a Object) -> Outcome<Request<'a>> {
        let (shape, name) = (&object.shape, &object.name);
        let given =
            |list: &Option<Numbers>| list.clone().map(|Numbers(list)| list).unwrap_or_default();
        let (u, v) = match (self.grid, shape.v()) {
            (Some(counts), v) => {
                values::check_grid(shape, counts)?;
                (
                    shape.u().even_parameters(counts[0]).collect(),
                    v.iter().flat_map(|v| v.even_parameters(counts[1])).collect(),
                )
            }
            (None, None) => (given(&self.u), Vec::new()),
            (None, Some(_)) if self.v.is_some() => (given(&self.u), given(&self.v)),
            (None, Some(_)) => {
                return Err(Failure::refused(format!(
                    "{name:?} is a surface, so it needs --v as well as --u"
                )));
            }
        };
        let grid = Grid::at(shape, &u, &v).map_err(|error| {
            let axis = if u.iter().all(|&u| shape.u().locate(u).is_ok()) { "v" } else { "u" };
            Failure::refused(format!("in {name:?}, {axis} = {error}"))
        })?;
        Ok(Request { object, u, v, grid })
    }

    fn print(
        &self,
        request: &Request<'_>,
        evaluator: &Evaluator,
        table: &mut Table<impl Write>,
    ) -> Outcome {
        let Request { object, u, v, grid } = request;
        let name = if self.json {
            serde_json::Value::from(&*object.name).to_string()
        } else {
            csv_text(&object.name)
        };
        let surface = object.shape.as_surface().filter(|_| table.has_inside);
        let is_inside = surface.map(|surface| surface.inside_test());
        let mut places =
            u.iter().flat_map(|&u| (0..v.len().max(1)).map(move |j| (u, v.get(j).copied())));
        for band in grid.bands(BAND) {
            for (point, (u, v)) in
                evaluator.evaluate(&object.shape, &band, self.derivatives)?.iter().zip(&mut places)
            {
                let cells = cells(u, v, point);
                if cells.iter().flatten().any(|value| !value.is_finite()) {
                    return Err(Failure::refused(format!(
                        "{:?} has no finite value at u = {u}; its weights, knots or shape parameters are too extreme",
                        object.name
                    )));
                }
                let test = is_inside.as_ref().zip(v);
                table.row(
                    &name,
                    &cells,
                    test.is_none_or(|(test, v)| test(glam::DVec2::new(u, v))),
                )?;
            }
        }
        Ok(())
    }
}

fn cells(u: f64, v: Option<f64>, point: &GridPoint) -> [Option<f64>; COLUMNS.len()] {
    let split = |vector: Option<DVec3>| [0, 1, 2].map(|axis| vector.map(|vector| vector[axis]));
    let [[x, y, z], [nx, ny, nz], [xu, yu, zu], [xv, yv, zv]] =
        [Some(point.position), point.normal, point.du, point.dv].map(split);
    [
        Some(u),
        v,
        x,
        y,
        z,
        nx,
        ny,
        nz,
        xu,
        yu,
        zu,
        xv,
        yv,
        zv,
        point.gaussian,
        point.mean,
        point.curvature,
    ]
}

/// A name as a CSV cell that a spreadsheet will take as text, never as a formula.
fn csv_text(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if name.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

/// Rows on their way out, as CSV or as a JSON list.
struct Table<W> {
    out: W,
    columns: &'static [&'static str],
    /// Whether a last column says if the trims leave each point.
    has_inside: bool,
    json: bool,
    is_empty: bool,
}

impl<W: Write> Table<W> {
    /// `name` is already quoted for the format.
    fn row(&mut self, name: &str, cells: &[Option<f64>], is_inside: bool) -> io::Result<()> {
        match (self.json, std::mem::take(&mut self.is_empty)) {
            (true, is_first) => {
                write!(self.out, "{}\n{{\"object\": {name}", if is_first { '[' } else { ',' })?;
            }
            (false, true) => {
                let last = if self.has_inside { ",inside" } else { "" };
                write!(self.out, "object,{}{last}\n{name}", self.columns.join(","))?;
            }
            (false, false) => write!(self.out, "{name}")?,
        }
        for (column, cell) in self.columns.iter().zip(cells) {
            // `{:?}` reads back exactly, and adding zero drops the sign of −0.
            match (self.json, cell.map(|value| value + 0.0)) {
                (true, Some(value)) => write!(self.out, ", \"{column}\": {value:?}")?,
                (true, None) => write!(self.out, ", \"{column}\": null")?,
                (false, Some(value)) => write!(self.out, ",{value:?}")?,
                (false, None) => self.out.write_all(b",")?,
            }
        }
        match (self.has_inside, self.json) {
            (true, true) => write!(self.out, ", \"inside\": {is_inside}")?,
            (true, false) => write!(self.out, ",{}", u8::from(is_inside))?,
            (false, _) => {}
        }
        self.out.write_all(if self.json { b"}" } else { b"\n" })
    }

    fn finish(mut self) -> io::Result<()> {
        if self.json {
            self.out.write_all(b"\n]\n")?;
        }
        self.out.flush()
    }
}
