//! The command line. It is the program's own, and no part of the library's API.

mod analyze;
mod animate;
mod bench;
mod check;
mod conform;
mod constrain;
mod doctor;
mod edit;
mod eval;
mod export;
mod failure;
mod families;
mod fit;
mod input;
mod output;
mod plot;
mod render;
mod sweep;
mod values;
mod verbose;
#[cfg(feature = "viewer")]
mod view;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::failure::Outcome;

/// Tessellates and renders spline surfaces with shape parameters on the GPU.
#[derive(Parser)]
#[command(name = "sinuate", version, arg_required_else_help = true, after_help = input::gallery_help())]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Show the adapter in use, and the warnings of wgpu and the driver, on standard error
    #[arg(long, global = true, display_order = 900)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Explore and edit a scene in a window. This is what runs when no command is given
    #[cfg(feature = "viewer")]
    View(Box<view::Options>),
    /// Draw a scene into a PNG file
    Render(Box<render::Options>),
    /// Print positions, normals and derivatives as CSV
    Eval(eval::Options),
    /// Check this machine's GPU against the f64 reference
    Conform(conform::Options),
    /// Measure the speed of tessellation
    Bench(bench::Options),
    /// Validate a scene, and report the properties of each axis
    Check(check::Options),
    /// List the spline families, or print the formulas of one
    Families(families::Options),
    /// Write a mesh, STEP, geomdl JSON or a scene
    Export(export::Options),
    /// Find inflections, cusps and loops, and measure size, energy and joins
    Analyze(analyze::Options),
    /// Write a new scene: an empty one, or one with a shape to start from
    New(edit::New),
    /// Change the objects of a scene: their knots, degree and family, or make surfaces from curves
    Edit(Box<edit::Options>),
    /// Make a curve or surface through data
    Fit(fit::Options),
    /// Pass a curve or surface through a point
    Constrain(constrain::Options),
    /// Draw a two-dimensional figure as SVG
    Plot(plot::Options),
    /// List and check this machine's graphics adapters, as for a bug report
    Doctor(doctor::Options),
    /// Print a script that completes this program's commands in a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(&self) -> Outcome {
        match self {
            #[cfg(feature = "viewer")]
            Self::View(options) => options.run(),
            Self::Render(options) => options.run(),
            Self::Eval(options) => options.run(),
            Self::Conform(options) => options.run(),
            Self::Bench(options) => options.run(),
            Self::Check(options) => options.run(),
            Self::Families(options) => options.run(),
            Self::Export(options) => options.run(),
            Self::Analyze(options) => options.run(),
            Self::New(options) => options.run(),
            Self::Edit(options) => options.run(),
            Self::Fit(options) => options.run(),
            Self::Constrain(options) => options.run(),
            Self::Plot(options) => options.run(),
            Self::Doctor(options) => options.run(),
            Self::Completions { shell } => {
                // The generator would panic on a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Arguments::command(), "sinuate", &mut script);
                output::print(String::from_utf8_lossy(&script).trim_end())
            }
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Runs a command line, whose first word is the program's name, and returns the exit status.
pub fn run(mut words: Vec<OsString>) -> u8 {
    if cfg!(feature = "viewer") && words.iter().skip(1).all(|word| word == "--verbose") {
        words.push("view".into());
    }
    let arguments = Arguments::parse_from(words);
    if arguments.verbose {
        verbose::enable();
    }
    crate::gpu::silence_panics_of_lost_devices();
    arguments.command.run().map_or_else(failure::Failure::report, |()| 0)
}
