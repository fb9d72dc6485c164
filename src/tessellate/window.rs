//! Which part of a tessellation an edit touches.

use bytemuck::{Pod, Zeroable};

use crate::basis::Axis;

/// A run of indices that may wrap past the end, as an edit near a closed seam does.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
pub(super) struct Window {
    pub start: u32,
    pub count: u32,
}

impl Window {
    pub fn over(range: std::ops::Range<usize>) -> Self {
        Self { start: range.start as u32, count: range.len() as u32 }
    }

    /// The shortest window that covers every marked index.
    pub fn covering(marks: impl ExactSizeIterator<Item = bool>) -> Self {
        let total = marks.len();
        let marked: Vec<_> = marks.enumerate().filter(|&(_, mark)| mark).map(|(i, _)| i).collect();
        let (Some(&first), Some(&last)) = (marked.first(), marked.last()) else {
            return Self::over(0..0);
        };
        let wrapping = marked.windows(2).map(|pair| pair[1]..pair[0] + total + 1);
        let choices = std::iter::once(first..last + 1).chain(wrapping);
        Self::over(choices.min_by_key(ExactSizeIterator::len).unwrap_or_default())
    }

    pub fn len(self) -> usize {
        self.count as usize
    }
}

/// What has changed along one axis of a batch.
#[derive(Clone, Debug)]
pub(super) struct AxisChanges {
    /// The rows or columns of the net in which a point has changed.
    pub points: Vec<bool>,
    /// The spans whose weights have changed.
    pub weights: Vec<bool>,
}

impl AxisChanges {
    /// Everything or nothing. The missing axis of a curve has one point and one span.
    pub fn new(axis: Option<&Axis>, changed: bool) -> Self {
        Self {
            points: vec![changed; axis.map_or(1, Axis::point_count)],
            weights: vec![changed && axis.is_some(); axis.map_or(1, Axis::span_count)],
        }
    }

    pub fn has_new_weights(&self) -> bool {
        self.weights.contains(&true)
    }

    /// Whether the samples of a span, whose taps start at `first_point`, are out of date.
    pub fn touches(&self, span: u32, first_point: u32, taps: usize) -> bool {
        let mut points = (first_point as usize..).take(taps);
        self.weights[span as usize] || points.any(|point| self.points[point % self.points.len()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn covering(marks: &str) -> (u32, u32) {
        let window = Window::covering(marks.bytes().map(|mark| mark == b'x'));
        (window.start, window.count)
    }

    #[test]
    fn a_window_is_the_shortest_cover_and_may_wrap() {
        assert_eq!(covering("....."), (0, 0));
        assert_eq!(covering(".x.x.."), (1, 3));
        assert_eq!(covering("xx...x"), (5, 3));
        assert_eq!(covering("xxx"), (0, 3));
    }
}
