//! What the model is about, as far as its global constraints and its arrays show. Neighbourhoods follow this.

use crate::kernel::{IntVar, Lit};
use crate::view::Affine;

#[derive(Default)]
pub(crate) struct Outline {
    /// Parts of the decision variables that may well determine the others.
    pub(crate) bases: Vec<Vec<IntVar>>,
    pub(crate) matrices: Vec<Matrix>,
    pub(crate) tours: Vec<Tour>,
    pub(crate) schedule: Schedule,
}

/// An array of the model that has several dimensions.
pub(crate) struct Matrix {
    /// The length of each axis.
    pub(crate) shape: Vec<usize>,
    /// The variables that are not fixed.
    pub(crate) cells: Vec<IntVar>,
    /// For each of them, its place in the array, row by row.
    pub(crate) places: Vec<usize>,
}

impl Matrix {
    /// The index along `axis` of a cell.
    pub(crate) fn line(&self, cell: usize, axis: usize) -> usize {
        self.places[cell] / self.shape[axis + 1..].iter().product::<usize>() % self.shape[axis]
    }
}

/// Nodes that each have a successor.
pub(crate) struct Tour {
    pub(crate) next: Vec<Affine>,
    /// For each node, the nearest nodes first. It is empty if the model has no distances from there.
    pub(crate) nearest: Vec<Vec<u32>>,
}

/// The tasks of all resources. One that uses several is one *activity*, which is known by its start.
#[derive(Default)]
pub(crate) struct Schedule {
    pub(crate) starts: Vec<IntVar>,
    pub(crate) resources: Vec<Resource>,
    /// Each is a set of boxes that do not overlap.
    pub(crate) packings: Vec<Vec<Placement>>,
}

pub(crate) struct Resource {
    pub(crate) capacity: Affine,
    pub(crate) uses: Vec<Use>,
}

pub(crate) struct Use {
    pub(crate) activity: usize,
    pub(crate) time: Span,
    pub(crate) demand: Affine,
    pub(crate) present: Lit,
}

/// A box. Its first axis is time.
pub(crate) struct Placement {
    pub(crate) activity: usize,
    pub(crate) extents: Vec<Span>,
}

#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) start: Affine,
    pub(crate) length: Affine,
}
