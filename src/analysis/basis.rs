//! The graphs of an axis's basis functions.

use glam::DVec2;

use crate::basis::Axis;

/// An unbroken piece of the graph of one control point's weight.
pub(crate) struct Graph {
    pub point: usize,
    /// Parameters, each with the weight there.
    pub samples: Vec<DVec2>,
}

/// The graphs over the first `most_spans` spans, with about `segments` steps in all.
pub(crate) fn basis_graphs(
    axis: &Axis,
    weights: Option<&[f64]>,
    segments: usize,
    most_spans: usize,
) -> Vec<Graph> {
    let spans = axis.spans().take(most_spans);
    let each = segments.div_ceil(spans.clone().count());
    let mut graphs: Vec<Graph> = Vec::new();
    // The graph that each point of the span before has got to.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for span in spans {
        let mut current: Vec<(usize, usize)> = Vec::new();
        for place in (0..=each).filter_map(|i| axis.location(span, i as f64 / each as f64)) {
            let (u, taps) = (axis.parameter_at(place), axis.taps(place));
            let factor =
                |point: usize| weights.and_then(|all| all.get(point).copied()).unwrap_or(1.0);
            let total: f64 =
                taps.by_point().map(|(point, weight)| factor(point) * weight.value()).sum();
            for (tap, (point, weight)) in taps.by_point().enumerate() {
                let sample = DVec2::new(u, factor(point) * weight.value() / total);
                if tap == current.len() {
                    let runs_on = |&&(known, graph): &&(usize, usize)| {
                        known == point
                            && graphs[graph]
                                .samples
                                .last()
                                .is_some_and(|it| (it.y - sample.y).abs() < 1e-9)
                    };
                    let graph = open.iter().find(runs_on).map_or(graphs.len(), |&(_, graph)| graph);
                    open.retain(|&(_, other)| other != graph);
                    graphs.extend(
                        (graph == graphs.len()).then(|| Graph { point, samples: Vec::new() }),
                    );
                    current.push((point, graph));
                }
                graphs[current[tap].1].samples.push(sample);
            }
        }
        open = current;
    }
    graphs
}
