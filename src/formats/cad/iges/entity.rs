//! An entity, with the way that led to it.

use glam::{DAffine3, DMat3, DVec3};

use super::syntax::{Entry, Parameters, Sections};
use crate::formats::cad::{Budget, DEEPEST, Fault, Result, color};
use crate::scene::Color;

pub(super) struct File<'a> {
    pub sections: Sections<'a>,
    pub budget: &'a Budget,
}

pub(super) struct Entity<'a> {
    file: &'a File<'a>,
    pub entry: &'a Entry<'a>,
    pub values: Parameters,
    /// From its own numbers to the part's millimetres, through the transforms of all above it.
    pub placement: DAffine3,
    depth: usize,
}

impl<'a> Entity<'a> {
    /// One that nothing refers to.
    pub fn new(file: &'a File<'a>, number: usize, placement: DAffine3) -> Result<Self> {
        Self::read(file, [number; 2], placement, 0)
    }

    fn read(
        file: &'a File<'a>,
        [number, from]: [usize; 2],
        placement: DAffine3,
        depth: usize,
    ) -> Result<Self> {
        if depth > DEEPEST {
            return Err(file
                .sections
                .fatal(from, format!("#{from} is part of a circular reference")));
        }
        let (entry, values) =
            (file.sections.entry(number, from)?, file.sections.parameters(number)?);
        file.budget.spend(1 + values.len() / 4)?;
        let mut entity = Self { file, entry, values, placement, depth };
        if entry.transform != 0 {
            // A matrix may have a matrix of its own, which comes after it.
            let matrix = entity
                .other(entry.transform.unsigned_abs() as usize, placement)?
                .expect(&[124], "a matrix")?;
            let rows: [f64; 12] = matrix.values.numbers(1)?;
            let column = |it: usize| DVec3::new(rows[it], rows[it + 4], rows[it + 8]);
            let own = DAffine3::from_mat3_translation(
                DMat3::from_cols(column(0), column(1), column(2)),
                column(3),
            );
            if own.matrix3.determinant().abs() < 1e-20 {
                return Err(format!("the matrix #{} flattens space", matrix.number()).into());
            }
            entity.placement = matrix.placement * own;
        }
        Ok(entity)
    }

    pub fn budget(&self) -> &'a Budget {
        self.file.budget
    }

    pub fn number(&self) -> usize {
        self.values.owner
    }

    pub fn other(&self, number: usize, placement: DAffine3) -> Result<Self> {
        Self::read(self.file, [number, self.number()], placement, self.depth + 1)
    }

    /// The entity that one of its parameters names.
    pub fn child(&self, index: usize) -> Result<Self> {
        self.other(self.values.whole(index)?, self.placement)
    }

    pub fn optional_child(&self, index: usize) -> Result<Option<Self>> {
        (index < self.values.len() && self.values.whole(index)? != 0)
            .then(|| self.child(index))
            .transpose()
    }

    pub fn expect(self, kinds: &[i64], expected: &str) -> Result<Self> {
        if kinds.contains(&self.entry.kind) { Ok(self) } else { Err(self.is_not(expected)) }
    }

    pub fn is_not(&self, expected: &str) -> Fault {
        format!("#{} is of the type {}, expected {expected}", self.number(), self.entry.kind).into()
    }

    pub fn color(&self) -> Option<Color> {
        const NUMBERED: [u32; 8] =
            [0, 0xff_0000, 0x00_ff00, 0x00_00ff, 0xff_ff00, 0xff_00ff, 0x00_ffff, 0xff_ffff];

        let number = self.entry.color.unsigned_abs() as usize;
        if self.entry.color >= 0 {
            return NUMBERED.get(number.checked_sub(1)?).copied().map(Color::rgb);
        }
        let definition =
            self.other(number, self.placement).ok().filter(|it| it.entry.kind == 314)?;
        Some(color(definition.values.numbers(1).ok()?.map(|percent| percent / 100.0)))
    }

    /// That of its name property, or else its label. `first` is the index after its own parameters,
    /// where a list of associations and one of properties may follow.
    pub fn name(&self, first: usize) -> String {
        let property = || {
            let start = first + 1 + self.values.count(first).ok()?;
            let mut properties =
                (1..=self.values.count(start).ok()?).filter_map(|it| self.child(start + it).ok());
            Some(
                properties
                    .find(|it| (it.entry.kind, it.entry.form) == (406, 15))?
                    .values
                    .text(2)
                    .into(),
            )
        };
        let label = Some(self.entry.label).filter(|it| !it.is_empty());
        property().or(label.map(String::from)).unwrap_or_else(|| format!("#{}", self.number()))
    }
}
