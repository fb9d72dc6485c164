//! Fitting at three sizes each. Equal throughputs mean linear growth.

use criterion::{BenchmarkId, Criterion, Throughput};
use sinuate::glam::DVec3;
use sinuate::{AxisSpec, Ends, Family, FitAxis, Fitted};

fn main() {
    let qct = AxisSpec::new(Family::named("qct").expect("qct is built in"));
    let (open, closed) = (FitAxis::from(qct.clone()), FitAxis::from(qct.with_ends(Ends::Closed)));
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("fit");
    for count in [1_000_u32, 10_000, 100_000] {
        let turns = (0..count).map(|i| std::f64::consts::TAU * f64::from(i) / f64::from(count));
        let data: Vec<_> =
            turns.map(|turn| DVec3::new(turn.cos(), turn.sin(), (9.0 * turn).sin())).collect();
        group.throughput(Throughput::Elements(count.into()));
        for (name, axis) in [("open curve", &open), ("closed curve", &closed)] {
            group.bench_function(BenchmarkId::new(name, count), |timer| {
                timer.iter(|| Fitted::curve(&data, axis).expect("the data suit"));
            });
        }
    }
    for side in [125_u32, 250, 500] {
        let point = |i: f64, j: f64| DVec3::new(i, j, (0.5 * i).sin() * (0.4 * j).cos());
        let data: Vec<_> =
            (0..side * side).map(|k| point((k / side).into(), (k % side).into())).collect();
        group.throughput(Throughput::Elements((side * side).into()));
        let fit = || Fitted::surface(&data, side as usize, &open, &open).expect("the data suit");
        group.bench_function(BenchmarkId::new("grid", side), |timer| timer.iter(fit));
    }
    group.finish();
}
