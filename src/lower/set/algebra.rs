//! Functions of sets. Union and difference are intersection over complement views.

use super::argument::{MAX_UNIVERSE, Set, card};
use super::ranges::{self, Operation};
use super::{contains, exact};
use crate::kernel::INFINITY;
use crate::lower::{Builder, Control, Int, Lowered, Refusal};
use crate::propagator::set::{
    Count, Differ, Intersection, Minimum, Overlap, SetElement, SymmetricDifference, array_frame,
};
use crate::view::IntView;
use crate::view::set::{Complement, ConstantSet, Counted, Empty, Hull, Mirror, Size};

pub(super) fn combine(b: &mut Builder, operation: Operation, x: Set, y: Set, z: Set) -> Lowered {
    match (operation, &z) {
        // This constraint is the formula's definition.
        (_, Set::Formula(..)) => Ok(()),
        (Operation::Intersect, Set::Constant(elements)) if elements.is_empty() => disjoint(b, x, y),
        _ => b.hulls_of([x, y, z]).and_then(|[x, y, z]| combine_variables(b, operation, x, y, z)),
    }
}

pub(super) fn combine_variables(b: &mut Builder, operation: Operation, x: Hull, y: Hull, z: Hull) -> Lowered {
    let (universe, s) = (b.universe_for_complements(&[x, y, z]), b.store());
    match operation {
        Operation::Union | Operation::Diff if let Some(universe) = universe => {
            let mut not = |set| b.plain_complement(set, &universe);
            let [x, y, z] =
                if operation == Operation::Union { [not(x)?, not(y)?, not(z)?] } else { [x, not(y)?, z] };
            b.add(Intersection::new(b.store(), x, y, z))
        }
        Operation::Intersect => b.add(Intersection::new(s, x, y, z)),
        Operation::Union => b.add(Intersection::new(s, Complement(x), Complement(y), Complement(z))),
        Operation::Diff => b.add(Intersection::new(s, x, Complement(y), z)),
        Operation::Symdiff => b.add(SymmetricDifference::new(s, x, y, z)),
    }?;
    count(b, operation, x, y, z.size(0))
}

pub(super) fn disjoint(b: &mut Builder, x: Set, y: Set) -> Lowered {
    let [x, y] = b.hulls_of([x, y])?;
    b.add(Intersection::new(b.store(), x, y, Empty))?;
    count(b, Operation::Intersect, x, y, Empty.size(0))
}

/// `|x operation y| = n`.
pub(super) fn count(b: &mut Builder, operation: Operation, x: Hull, y: Hull, n: Size) -> Lowered {
    exact::absorb_size(b, operation, x, y, n)?;
    let (universe, s) = (b.universe_for_complements(&[x, y]), b.store());
    match operation {
        Operation::Union | Operation::Diff if let Some(universe) = universe => {
            let y = b.plain_complement(y, &universe)?;
            let (x, n) = match operation {
                Operation::Union => {
                    (b.plain_complement(x, &universe)?, n.subtracted_from(ranges::size(&universe)))
                }
                _ => (x, n),
            };
            let n = b.plain_offset(n);
            b.add(Overlap::new(b.store(), x, y, |_| n))
        }
        Operation::Intersect => b.add(Overlap::new(s, x, y, |_| n)),
        Operation::Union => b.add(Overlap::new(s, Complement(x), Complement(y), |blocks| {
            n.subtracted_from(64 * blocks as i64)
        })),
        Operation::Diff => b.add(Overlap::new(s, x, Complement(y), |_| n)),
        Operation::Symdiff => {
            b.add(Count::new(s, Differ(x, y), n))?;
            // The sets differ by what they do not share.
            let shared = b.new_int(0, card(x).max(b.store()))?;
            let n = Int::new(Int::from(n.inner).inner, n.offset);
            b.sum_equal([(1, card(x)), (1, card(y)), (-2, shared), (-1, n)], 0, Control::TRUE)?;
            count(b, Operation::Intersect, x, y, Size::new(shared.var(), 0))
        }
    }
}

pub(super) fn cardinality(b: &mut Builder, set: Set, n: Int) -> Lowered {
    match set {
        Set::Variable(x) => b.equal(card(x), n, Control::TRUE),
        Set::Constant(elements) if ranges::size(&elements) >= INFINITY => {
            Err(Refusal::Invalid(format!("this set has more elements than the limit of {}", INFINITY - 1)))
        }
        Set::Constant(elements) => b.require(n.eq(ranges::size(&elements))),
        Set::Formula(operation, operands) => {
            let n = as_size(b, n)?;
            match (operation, &*operands) {
                (
                    Operation::Intersect,
                    [Set::Variable(x), Set::Constant(c)] | [Set::Constant(c), Set::Variable(x)],
                ) if x.exact.is_none() => b.add(Overlap::new(b.store(), *x, ConstantSet::new(c), |_| n)),
                _ => b.hulls_of((*operands).clone()).and_then(|[x, y]| count(b, operation, x, y, n)),
            }
        }
    }
}

/// The size of a formula as the one kind of view that sizes are, with an offset that is safe to add to.
fn as_size(b: &mut Builder, n: Int) -> Lowered<Size> {
    b.restrict(n, &[(0, 2 * MAX_UNIVERSE)])?;
    if let Some(size) = n.unscaled().filter(|size| i32::try_from(size.offset).is_ok()) {
        return Ok(size);
    }
    let copy = b.new_int(n.min(b.store()), n.max(b.store()))?;
    b.equal(copy, n, Control::TRUE)?;
    Ok(Size::new(copy.var(), 0))
}

/// `xs[index] = z`, counting from 1.
pub(super) fn element(b: &mut Builder, index: Int, mut xs: Vec<Set>, z: Set) -> Lowered {
    b.require(index.ge(1))?;
    b.require(index.le(xs.len() as i64))?;
    let place = b.affine(1, index, -1)?;
    xs.push(z);
    let mut xs = b.thinned(xs)?;
    let z = xs.pop().expect("it was pushed");
    let table: Option<Vec<_>> =
        xs.iter().map(|x| if let Set::Constant(elements) = x { Some(&**elements) } else { None }).collect();
    let (sizes, z): (Vec<_>, _) = if let Some(table) = table {
        let [z] = b.hulls_of([z])?;
        let constants: Vec<_> = table.iter().map(|elements| ConstantSet::new(elements)).collect();
        b.reserve(table.len(), array_frame(b.store(), &constants, &z).len())?;
        exact::absorb_choice(b, z, place.values(b.store()).map(|place| table[place as usize]).collect())?;
        b.add(SetElement::new(b.store(), place, &constants, z))?;
        (table.iter().map(|elements| Int::constant(ranges::size(elements))).collect(), z)
    } else {
        let (xs, z) = b.hulls_and(xs, z)?;
        b.add(SetElement::new(b.store(), place, &xs, z))?;
        (xs.into_iter().map(card).collect(), z)
    };
    b.element(index, 1, &sizes, card(z))
}

pub(super) fn minimum(b: &mut Builder, set: Set, m: Int) -> Lowered {
    let x = with_member(b, &set, m)?;
    b.add(Minimum::new(b.store(), x, m))
}

pub(super) fn maximum(b: &mut Builder, set: Set, m: Int) -> Lowered {
    let x = with_member(b, &set, m)?;
    let mirrored = b.affine(-1, m, -1)?;
    b.add(Minimum::new(b.store(), Mirror(x), mirrored))
}

fn with_member(b: &mut Builder, set: &Set, m: Int) -> Lowered<Hull> {
    let x = b.set_variable(set)?;
    contains(b, m, Set::Variable(x), Control::TRUE).map(|()| x)
}
