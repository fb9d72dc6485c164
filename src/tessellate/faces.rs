//! The faces of a mesh: their identities, their order, and what has changed in them.
//!
//! Both tessellators keep their faces here. This only takes notes, and a tessellator catches up
//! with them afterwards, in one go.

use std::collections::{HashMap, VecDeque};
use std::ops::{Index, IndexMut};

use slotmap::{DefaultKey, SecondaryMap, SlotMap};

use super::change::{Change, Touched};
use super::orientation::Orientation;
use super::{Frame, Grid, TessellationError};
use crate::basis::Axis;
use crate::geometry::Shape;

/// Names one curve or surface of a mesh, whatever else is added or removed. Once its face is
/// removed, it names nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FaceId(DefaultKey);

/// A curve or surface on its grid, with what a tessellator keeps for it.
#[derive(Debug)]
pub(super) struct Face<T> {
    pub shape: Shape,
    pub grid: Grid,
    pub frame: Frame,
    pub orientation: Orientation,
    /// Whether its rational weights differ by more than [`STEEP_RATIO`].
    pub has_steep_weights: bool,
    pub state: T,
    change: Option<Change>,
}

#[derive(Debug, Default)]
pub(super) struct Faces<T> {
    all: SlotMap<DefaultKey, Face<T>>,
    order: Vec<FaceId>,
    /// Of the shape and grid last given. Kept apart, so that looking through them reads little.
    stamps: SecondaryMap<DefaultKey, Stamps>,
    changed: Vec<FaceId>,
    removed: Vec<T>,
}

/// A heavy weight multiplies the rounding of the basis, which is about 1e-7 in f32. Beyond this ratio
/// of the heaviest weight to the lightest, that could use up the allowance for positions.
const STEEP_RATIO: f64 = 10.0;

fn has_steep_weights(shape: &Shape) -> bool {
    shape.net().weights().is_some_and(|weights| {
        let lightest = weights.iter().copied().fold(f64::INFINITY, f64::min);
        weights.iter().any(|&weight| weight > STEEP_RATIO * lightest)
    })
}

type Stamps = [u64; 2];

fn stamps((shape, grid): (&Shape, &Grid)) -> Stamps {
    [shape.revision().stamp(), grid.revision.stamp()]
}

fn check_fit(index: usize, (shape, grid): (&Shape, &Grid)) -> Result<(), TessellationError> {
    if grid.fits(shape) { Ok(()) } else { Err(TessellationError::StaleGrid { index }) }
}

impl<T: Default> Faces<T> {
    pub fn ids(&self) -> &[FaceId] {
        &self.order
    }

    fn index_of(&self, id: FaceId) -> Option<usize> {
        self.order.iter().position(|&other| other == id)
    }

    pub fn at(&self, index: usize) -> Option<&Face<T>> {
        self.get(*self.order.get(index)?)
    }

    pub fn get(&self, id: FaceId) -> Option<&Face<T>> {
        self.all.get(id.0)
    }

    pub fn get_mut(&mut self, id: FaceId) -> Option<&mut Face<T>> {
        self.all.get_mut(id.0)
    }

    /// In their order.
    pub fn iter(&self) -> impl Iterator<Item = (FaceId, &Face<T>)> + Clone {
        self.order.iter().map(|&id| (id, &self.all[id.0]))
    }

    /// In any order.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Face<T>> {
        self.all.values_mut()
    }

    /// The face of each item, all at once.
    pub fn each_mut<'a, U>(&mut self, items: &'a [(FaceId, U)]) -> Vec<(&mut Face<T>, &'a U)> {
        if let [(id, item)] = items {
            return vec![(&mut self[*id], item)];
        }
        let wanted: SecondaryMap<_, _> = items.iter().map(|(id, item)| (id.0, item)).collect();
        let all = self.all.iter_mut().take_while(|_| !items.is_empty());
        all.filter_map(|(key, face)| Some((face, *wanted.get(key)?))).collect()
    }

    pub fn insert(&mut self, shape: &Shape, grid: &Grid) -> Result<FaceId, TessellationError> {
        check_fit(self.order.len(), (shape, grid))?;
        let id = self.add((shape, grid));
        self.order.push(id);
        Ok(id)
    }

    pub fn set(&mut self, id: FaceId, shape: &Shape, grid: &Grid) -> Result<(), TessellationError> {
        self.get(id).ok_or(TessellationError::NoSuchFace)?;
        if !grid.fits(shape) {
            return Err(TessellationError::StaleGrid {
                index: self.index_of(id).unwrap_or_default(),
            });
        }
        self.follow(id, (shape, grid));
        Ok(())
    }

    pub fn remove(&mut self, id: FaceId) -> Result<(), TessellationError> {
        self.order.remove(self.index_of(id).ok_or(TessellationError::NoSuchFace)?);
        self.drop_face(id);
        Ok(())
    }

    /// Becomes this list.
    ///
    /// A shape that is as it was keeps its face, wherever it now stands. Each other shape takes
    /// the next face that is left over, as an edit of it, or else a new one.
    pub fn update<'a>(
        &mut self,
        items: impl IntoIterator<Item = (&'a Shape, &'a Grid)>,
    ) -> Result<(), TessellationError> {
        let (mut differing, mut count) = (Vec::new(), 0);
        for (index, item) in items.into_iter().enumerate() {
            if self.order.get(index).is_none_or(|id| self.stamps[id.0] != stamps(item)) {
                check_fit(index, item)?;
                differing.push((index, item));
            }
            count += 1;
        }
        let displaced = differing.iter().filter_map(|&(index, _)| self.order.get(index));
        let surplus = self.order.iter().skip(count);
        let mut vacant: Vec<_> = displaced.chain(surplus).copied().map(Some).collect();

        let mut by_shape: HashMap<u64, VecDeque<usize>> = HashMap::new();
        for (rank, id) in vacant.iter().flatten().enumerate() {
            by_shape.entry(self.stamps[id.0][0]).or_default().push_back(rank);
        }
        let mut reclaim = |item| vacant[by_shape.get_mut(&stamps(item)[0])?.pop_front()?].take();
        let kept: Vec<_> = differing.iter().map(|&(_, item)| reclaim(item)).collect();

        let mut left_over = vacant.into_iter().flatten();
        self.order.resize(count, FaceId(DefaultKey::default()));
        for ((index, item), kept) in differing.into_iter().zip(kept) {
            let known = kept.or_else(|| left_over.next()).inspect(|&id| self.follow(id, item));
            self.order[index] = known.unwrap_or_else(|| self.add(item));
        }
        left_over.for_each(|id| self.drop_face(id));
        Ok(())
    }

    /// What was kept for the faces that have been removed since the last call.
    pub fn take_removed(&mut self) -> Vec<T> {
        std::mem::take(&mut self.removed)
    }

    /// The faces that have changed since the last call.
    pub fn take_changes(&mut self) -> Vec<(FaceId, Change)> {
        let changed = std::mem::take(&mut self.changed).into_iter();
        changed.filter_map(|id| Some((id, self.all.get_mut(id.0)?.change.take()?))).collect()
    }

    /// Asks for a face to be laid out, as one that did not find room must be again.
    pub fn mark_new(&mut self, id: FaceId) {
        if self.all[id.0].change.replace(Change::Layout).is_none() {
            self.changed.push(id);
        }
    }

    fn add(&mut self, (shape, grid): (&Shape, &Grid)) -> FaceId {
        let id = FaceId(self.all.insert(Face {
            shape: shape.clone(),
            grid: grid.clone(),
            frame: Frame::around(shape.net().bounds()),
            orientation: Orientation::of(shape, grid),
            has_steep_weights: has_steep_weights(shape),
            state: T::default(),
            change: None,
        }));
        self.stamps.insert(id.0, stamps((shape, grid)));
        self.mark_new(id);
        id
    }

    fn follow(&mut self, id: FaceId, (shape, grid): (&Shape, &Grid)) {
        let new = stamps((shape, grid));
        let is_same_shape = std::mem::replace(&mut self.stamps[id.0], new)[0] == new[0];
        let face = &mut self.all[id.0];
        let was_changed = face.change.is_some();
        face.follow((!is_same_shape).then_some(shape), grid);
        if face.change.is_some() && !was_changed {
            self.changed.push(id);
        }
    }

    fn drop_face(&mut self, id: FaceId) {
        self.stamps.remove(id.0);
        self.removed.extend(self.all.remove(id.0).map(|face| face.state));
    }
}

impl<T> Index<FaceId> for Faces<T> {
    type Output = Face<T>;
    fn index(&self, id: FaceId) -> &Face<T> {
        &self.all[id.0]
    }
}

impl<T> IndexMut<FaceId> for Faces<T> {
    fn index_mut(&mut self, id: FaceId) -> &mut Face<T> {
        &mut self.all[id.0]
    }
}

impl<T> Face<T> {
    /// Whether the host must compute an axis's basis in f64, in place of the shader.
    pub fn needs_exact_basis(&self, axis: &Axis) -> bool {
        axis.needs_f64 || self.has_steep_weights
    }

    fn follow(&mut self, shape: Option<&Shape>, grid: &Grid) {
        let is_laid_out = !matches!(self.change, Some(Change::Layout))
            && self.grid == *grid
            && shape.is_none_or(|shape| {
                are_congruent(&self.shape, shape)
                    && has_steep_weights(shape) == self.has_steep_weights
            });
        if !is_laid_out {
            shape.inspect(|&shape| self.shape.clone_from(shape));
            (self.grid, self.change) = (grid.clone(), Some(Change::Layout));
            self.frame = Frame::around(self.shape.net().bounds());
            self.orientation = Orientation::of(&self.shape, grid);
            self.has_steep_weights = has_steep_weights(&self.shape);
        } else if let Some(shape) = shape {
            let (mut touched, was_touched) = match self.change.take() {
                Some(Change::Values(touched)) => (touched, true),
                _ => (Box::new(Touched::nothing(shape)), false),
            };
            if self.take_values(shape, &mut touched) || was_touched {
                self.change = Some(Change::Values(touched));
            }
        }
    }

    /// Takes over the numbers of a congruent shape, and returns whether any differ.
    fn take_values(&mut self, shape: &Shape, touched: &mut Touched) -> bool {
        let points = shape.net().points();
        let moved: Vec<_> = shape.net().moved_from(self.shape.net()).collect();
        // When everything moves, the net may also have shrunk to a corner of the frame.
        if moved.len() == points.len() || !moved.iter().all(|&i| self.frame.holds(points[i])) {
            (self.frame, touched.has_new_frame) = (Frame::around(shape.net().bounds()), true);
            (0..points.len()).for_each(|index| touched.mark_point(index));
        }
        moved.iter().for_each(|&index| touched.mark_point(index));
        let has_new_axes = touched.mark_axes(&self.shape, shape);
        let is_trimmed = shape.is_cut() || self.shape.is_cut();
        if is_trimmed && !has_new_axes && self.shape.net() == shape.net() {
            return false;
        }
        if has_new_axes || is_trimmed || self.shape.net().weights() != shape.net().weights() {
            self.shape.clone_from(shape);
            return true;
        }
        // Copying a large net would take longer than following one dragged point.
        moved.iter().for_each(|&index| drop(self.shape.set_point(index, points[index])));
        !moved.is_empty()
    }
}

/// Whether two shapes need the same shaders and the same room.
fn are_congruent(a: &Shape, b: &Shape) -> bool {
    let mut axes = a.axes().zip(b.axes());
    a.net().size() == b.net().size()
        && a.net().weights().is_some() == b.net().weights().is_some()
        && axes.all(|((_, a), (_, b))| a.shares_shader(b) && a.is_closed() == b.is_closed())
}
