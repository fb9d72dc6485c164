//! Our tessellators against other programs and against the machine's limits, as ratios of medians
//! in one run. `scripts/compare` builds the peers and runs this.
//!
//! Everything is timed in a shuffled order, round after round, so that a busy spell hits all alike.

mod limits;
mod others;
#[path = "../support/mod.rs"]
mod support;

use std::collections::HashMap;
use std::time::Instant;

use sinuate::{Family, Gpu, Kernel, Shape};

use self::others::{Peer, SIDE};
use self::support::{AnyMesh, family, point_mover, waves};

const ROUNDS: usize = 45;

/// What to divide by what, and the least that the quotient should be.
const RATIOS: [(&str, &str, f64); 12] = [
    ("gpu qct", "OpenSubdiv", 10.0),
    ("gpu qct", "SciPy", 1.3),
    ("gpu qct", "gpu stores alone", 0.45),
    ("cpu, one thread", "OpenSubdiv", 30.0),
    ("cpu qct", "SciPy", 6.0),
    ("cpu 2048²", "memory fill 2048²", 0.5),
    ("gpu patches", "gpu qct", 0.5),
    ("cpu patches", "cpu qct", 0.5),
    ("gpu one point moved", "gpu 256² net", 20.0),
    ("cpu one point moved", "cpu 256² net", 20.0),
    ("cpu, one thread", "Open CASCADE", 1.0),
    ("cpu, one thread", "curvo", 1.0),
];

/// Something to time, which returns the median seconds of a few runs.
struct Entry<'a> {
    name: String,
    vertices: usize,
    time: Box<dyn FnMut() -> f64 + 'a>,
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn entry<'a>(name: &str, vertices: usize, mut run: impl FnMut() + 'a) -> Entry<'a> {
    let time = move || {
        let mut once = || {
            let start = Instant::now();
            run();
            start.elapsed().as_secs_f64()
        };
        let runs = (0.04 / once()).clamp(3.0, 31.0) as usize;
        median((0..runs).map(|_| once()).collect())
    };
    Entry { name: name.into(), vertices, time: Box::new(time) }
}

fn meshed<'a>(name: &str, gpu: Option<&Gpu>, shapes: &[Shape], side: usize) -> Entry<'a> {
    let mut mesh = AnyMesh::new(gpu).with(shapes, side);
    entry(name, shapes.len() * side * side, move || mesh.recompute())
}

fn ours(gpu: &Gpu) -> Vec<Entry<'_>> {
    let (qct, mut entries) = (family("qct"), Vec::new());
    let net = [waves(&qct, 32, 0.0)];
    let patches: Vec<_> = (0..10_000).map(|index| waves(&qct, 4, 0.1 * f64::from(index))).collect();
    for (device, gpu) in [("gpu", Some(gpu)), ("cpu", None)] {
        for family in Family::built_in() {
            entries.push(meshed(
                &format!("{device} {}", family.name()),
                gpu,
                &[waves(family, 32, 0.0)],
                SIDE,
            ));
        }
        entries.push(meshed(&format!("{device} patches"), gpu, &patches, 16));
        entries.push(meshed(&format!("{device} 256² net"), gpu, &[waves(&qct, 256, 0.0)], SIDE));
        let mover = point_mover(AnyMesh::new(gpu), waves(&qct, 256, 0.0), SIDE);
        entries.push(entry(&format!("{device} one point moved"), SIDE * SIDE, mover));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    let mut mesh = AnyMesh::new(None).with(&net, SIDE);
    entries.push(entry("cpu, one thread", SIDE * SIDE, move || pool.install(|| mesh.recompute())));
    entries.push(meshed("cpu 2048²", None, &net, 2 * SIDE));
    entries.push(meshed(
        "gpu, wide kernel",
        Some(&gpu.clone().with_kernel(Kernel::Wide)),
        &net,
        SIDE,
    ));
    entries.push(entry("memory fill 2048²", 4 * SIDE * SIDE, limits::memory_fill(4 * SIDE * SIDE)));
    entries.push(entry("gpu stores alone", SIDE * SIDE, limits::stores_alone(gpu, SIDE * SIDE)));
    entries
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let gpu = Gpu::new()?;
    let threads = rayon::current_num_threads();
    println!(
        "gpu: {}\ncpu: {}, {threads} threads\n",
        gpu.description(),
        sinuate::CpuMesh::instructions()
    );
    let mut entries = ours(&gpu);
    for peer in Peer::all() {
        println!("{} agrees with our bspline to {:.1e}", peer.name, peer.check()?);
        entries.push(Entry {
            name: peer.name.into(),
            vertices: SIDE * SIDE,
            time: Box::new(move || peer.time()),
        });
    }

    let mut times = vec![Vec::new(); entries.len()];
    let (mut order, mut random): (Vec<_>, _) =
        ((0..entries.len()).collect(), fastrand::Rng::with_seed(0));
    for _ in 0..ROUNDS {
        // What runs just after a single-threaded peer can find its threads on one core.
        random.shuffle(&mut order);
        order.iter().for_each(|&index| times[index].push((entries[index].time)()));
    }
    println!("\nMillion vertices a second, median of {ROUNDS} rounds");
    let mut rates = HashMap::new();
    for (entry, times) in entries.iter().zip(times) {
        let rate = entry.vertices as f64 / median(times) / 1e6;
        println!("  {:<24}{rate:>9.1}", entry.name);
        rates.insert(entry.name.clone(), rate);
    }
    println!("\nRatios");
    let families = ["gpu", "cpu"].into_iter().flat_map(|device| {
        let others = Family::built_in().iter().filter(|family| family.degree().is_none());
        others.map(move |family| {
            (format!("{device} {}", family.name()), format!("{device} bspline"), 0.85)
        })
    });
    for (ours, other, goal) in
        RATIOS.map(|(a, b, goal)| (a.into(), b.into(), goal)).into_iter().chain(families)
    {
        let ratio = rates[&ours] / rates[&other];
        let verdict = if ratio >= goal { "reaches" } else { "MISSES" };
        println!("  {ours:<21} / {other:<18}{ratio:>7.2}  {verdict} {goal}");
    }
    Ok(())
}
