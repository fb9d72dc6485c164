//! Every test that uses the library or the program from outside, in one binary.

mod support;

mod analysis;
mod angle_modes;
mod bodies;
mod cad_files;
mod cad_solids;
mod catalogue;
mod check;
mod commands;
mod completeness;
mod constraints;
mod constructions;
mod degenerate;
#[cfg(target_os = "linux")]
mod device_loss;
mod drawing;
mod editing;
mod export;
mod facts;
mod fairness;
mod faults;
mod field;
mod figures;
mod films;
mod fit_quality;
mod fitting;
mod formulas;
mod importing;
mod language;
mod layers;
mod library;
mod limits;
#[cfg(all(target_os = "linux", feature = "viewer"))]
mod making;
mod mesh;
mod meshing;
mod messages;
mod no_adapter;
mod nurbs;
mod pictures;
mod pools;
mod precision;
mod printing;
mod processor;
mod properties;
mod readers;
mod released;
mod replacing;
mod revolution;
mod saving;
mod spaces;
mod structure;
mod studio;
mod tables;
mod tolerance;
mod translation;
mod trimmed_files;
mod trimmed_pictures;
mod trims;
mod units;
mod vectors;
mod views;
mod walls;
#[cfg(all(target_os = "linux", feature = "viewer"))]
mod window;
