//! Least squares on a banded matrix, by Givens rotations.
//!
//! Each equation is rotated into a triangle as it comes, so time and memory are linear in
//! their number. A square system is the case with no residual. The last few unknowns may
//! appear in any equation, which is what a closed curve needs.

use std::ops::{Add, Mul};

pub(crate) struct Band<T> {
    width: usize,
    border: usize,
    /// For each unknown: `width` entries from the diagonal on, then those of the border.
    triangle: Vec<f64>,
    /// For each unknown, a value for each right-hand side.
    sides: Vec<T>,
    side_count: usize,
    unknowns: usize,
}

impl<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>> Band<T> {
    pub fn new(unknowns: usize, width: usize, border: usize, side_count: usize) -> Self {
        let border = border.min(unknowns);
        let (triangle, sides) =
            (vec![0.0; unknowns * (width + border)], vec![T::default(); unknowns * side_count]);
        Self { width, border, triangle, sides, side_count, unknowns }
    }

    /// A system in which any equation may have every unknown.
    pub fn dense(unknowns: usize, side_count: usize) -> Self {
        Self::new(unknowns, 0, unknowns, side_count)
    }

    /// Where the diagonal is in the row of an unknown.
    fn pivot(&self, unknown: usize) -> usize {
        (unknown + self.border).checked_sub(self.unknowns).map_or(0, |place| self.width + place)
    }

    /// Adds an equation. Its unknowns before the border must lie within the width, and should
    /// not start before those of the last equation.
    pub fn add(&mut self, terms: impl IntoIterator<Item = (usize, f64)> + Clone, sides: &[T]) {
        let (banded, length) = (self.unknowns - self.border, self.width + self.border);
        let first = terms
            .clone()
            .into_iter()
            .map(|(unknown, _)| unknown)
            .min()
            .unwrap_or(banded)
            .min(banded);
        let (mut row, mut sides) = (vec![0.0; length], sides.to_vec());
        for (unknown, factor) in terms {
            row[if unknown < banded { unknown - first } else { self.pivot(unknown) }] += factor;
        }
        for unknown in first..banded {
            self.eliminate(unknown, &mut row, &mut sides);
            row[..self.width].rotate_left(1);
            if row[..self.width].iter().all(|&factor| factor == 0.0) {
                break;
            }
        }
        (banded..self.unknowns).for_each(|unknown| self.eliminate(unknown, &mut row, &mut sides));
    }

    fn eliminate(&mut self, unknown: usize, row: &mut [f64], sides: &mut [T]) {
        let pivot = self.pivot(unknown);
        let kept = &mut self.triangle[unknown * row.len()..][..row.len()];
        // The border's entries fade with distance, and subnormal numbers are slow.
        if row[pivot].abs() > 1e-100 {
            let radius = kept[pivot].hypot(row[pivot]);
            let (cos, sin) = (kept[pivot] / radius, row[pivot] / radius);
            for (a, b) in kept.iter_mut().zip(&mut *row) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                *b = if b.abs() > 1e-100 { *b } else { 0.0 };
            }
            for (a, b) in self.sides[unknown * self.side_count..].iter_mut().zip(sides) {
                (*a, *b) = (*a * cos + *b * sin, *b * cos + *a * -sin);
            }
        }
        row[pivot] = 0.0;
    }

    /// The values of each unknown in turn, or an unknown whose pivot is not above `least`.
    pub fn solve(mut self, least: f64) -> Result<Vec<T>, usize> {
        let (banded, count) = (self.unknowns - self.border, self.side_count);
        let rows = self.triangle.chunks(self.width + self.border).enumerate();
        if let Some((unknown, _)) =
            rows.clone().find(|(unknown, row)| row[self.pivot(*unknown)].abs() <= least)
        {
            return Err(unknown);
        }
        for (unknown, row) in rows.rev() {
            let pivot = self.pivot(unknown);
            for (place, &factor) in
                row.iter().enumerate().skip(pivot + 1).filter(|(_, it)| **it != 0.0)
            {
                let other =
                    if place < self.width { unknown + place } else { banded + place - self.width };
                for side in 0..count {
                    self.sides[unknown * count + side] = self.sides[unknown * count + side]
                        + self.sides[other * count + side] * -factor;
                }
            }
            self.sides[unknown * count..][..count]
                .iter_mut()
                .for_each(|it| *it = *it * row[pivot].recip());
        }
        Ok(self.sides)
    }
}
