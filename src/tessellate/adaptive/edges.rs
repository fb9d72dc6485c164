//! The samples of each edge, which all the faces that use it share.

use glam::DVec3;
use rayon::prelude::*;

use super::Setting;
use super::sampler::{Sample, Sampler};
use crate::progress::{Cancelled, Progress};

/// The chord from one sample of an edge to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Segment {
    pub edge: usize,
    /// The index of the sample at which it starts.
    pub start: usize,
}

/// A sample, with the index of its point.
pub(super) struct Numbered {
    pub sample: Sample,
    pub point: u32,
}

pub(super) struct Edges<'a> {
    setting: &'a Setting<'a>,
    /// The samples of each edge, in order from its start to its end.
    pub samples: Vec<Vec<Numbered>>,
    /// The model's vertices, and then the other samples.
    pub points: Vec<DVec3>,
}

impl<'a> Edges<'a> {
    pub fn new(setting: &'a Setting<'a>, progress: &Progress) -> Result<Self, Cancelled> {
        let model = setting.model;
        let sample = |edge| progress.check().map(|()| Sampler { setting, edge }.samples());
        let sampled: Vec<_> = model.edges.par_iter().map(sample).collect::<Result<_, _>>()?;
        let mut edges = Self { setting, samples: Vec::new(), points: model.vertices.clone() };
        for (edge, samples) in model.edges.iter().zip(sampled) {
            let ([start, end], first) = (edge.ends, edges.points.len());
            edges.points.extend(samples[1..samples.len() - 1].iter().map(|sample| sample.position));
            let points = [start].into_iter().chain(first..edges.points.len()).chain([end]);
            let numbered = |(point, sample)| Numbered { sample, point: point as u32 };
            edges.samples.push(points.zip(samples).map(numbered).collect());
        }
        // Twice, since a closed edge needs three segments.
        for _ in 0..2 {
            edges.halve(edges.doubled_segments());
        }
        Ok(edges)
    }

    /// Returns the faces that use the edges which have changed.
    pub fn halve(&mut self, mut segments: Vec<Segment>) -> Vec<usize> {
        segments.sort_unstable();
        segments.dedup();
        let (setting, mut faces) = (self.setting, Vec::new());
        for Segment { edge: index, start } in segments.into_iter().rev() {
            let (edge, samples) = (&setting.model.edges[index], &mut self.samples[index]);
            let ends = [start, start + 1].map(|rank| &samples[rank].sample);
            let sample = Sampler { setting, edge }.between(ends, 0.5);
            self.points.push(sample.position);
            samples.insert(start + 1, Numbered { sample, point: self.points.len() as u32 - 1 });
            faces.extend(edge.uses.iter().map(|&coedge| setting.model.coedges[coedge].face));
        }
        faces
    }

    /// The points at the ends of each segment of each edge, the lesser first.
    pub fn segments(&self) -> impl Iterator<Item = [u32; 2]> {
        self.samples.iter().flat_map(|samples| samples.windows(2)).map(ordered)
    }

    /// Segments that join the same two points as another, or a point to itself.
    fn doubled_segments(&self) -> Vec<Segment> {
        let few = self.samples.iter().enumerate().filter(|(_, samples)| samples.len() <= 3);
        let mut by_ends = Vec::new();
        for (edge, samples) in few {
            let segments = samples.windows(2).enumerate();
            by_ends.extend(segments.map(|(start, ends)| (ordered(ends), Segment { edge, start })));
        }
        by_ends.sort_unstable();
        let mut doubled = Vec::new();
        for group in by_ends.chunk_by(|(own, _), (other, _)| own == other) {
            let (([first, last], _), segments) =
                (group[0], group.iter().map(|&(_, segment)| segment));
            if group.len() > 1 || first == last {
                // One of each group can stay, and that should be a straight one.
                let is_straight = |segment: &Segment| {
                    self.setting.model.edges[segment.edge].trail.course.is_line()
                };
                let kept = segments.clone().find(is_straight).filter(|_| first != last);
                doubled.extend(segments.filter(|&segment| Some(segment) != kept));
            }
        }
        doubled
    }
}

fn ordered(ends: &[Numbered]) -> [u32; 2] {
    [ends[0].point.min(ends[1].point), ends[0].point.max(ends[1].point)]
}
