//! Dual reductions: moves each variable in a direction that does not worsen the objective, as far as no
//! constraint could object. Some optimal solution lies beyond that point, so it becomes a bound.

use num_integer::Integer;

use super::Applied;
use super::locks::{self, ByMove, Half, Locks, Move};
use crate::model::{INFINITY, Linear, Lit, Model, Multiple, Unsatisfiable, Variables};

/// The limit of a move that may violate a constraint at its first step.
const NOWHERE: i64 = -INFINITY;

pub(super) fn reduce(model: &mut Model) -> Applied {
    let limits = limits(model);
    let (variables, mut moved) = (&mut model.variables, 0);
    for var in variables.ints() {
        if variables.definition(var).is_none() {
            for direction in Move::both(var) {
                moved += usize::from(advance(variables, direction, limits[direction])?);
            }
        }
    }
    Ok(moved)
}

/// For each move, the value of its [term](Move::term) up to which it is harmless.
fn limits(model: &Model) -> ByMove<i64> {
    let mut limits = ByMove::new(&model.variables, INFINITY);
    for_each_obstacle(model, |obstacle| match obstacle {
        Obstacle::Constraint(half) => limit_by(&model.variables, half, &mut limits),
        Obstacle::Sum(terms) => terms.iter().for_each(|&term| limits[Move::raising(term)] = NOWHERE),
        Obstacle::Locked(locked) => limits[locked] = NOWHERE,
    });
    limits
}

/// What may object when a solution is changed into one that is no worse.
pub(super) enum Obstacle<'a> {
    Constraint(Half<'a>),
    /// These terms must not rise in total. If they fall, a variable that they define makes up for it.
    Sum(&'a [Multiple]),
    Locked(Move),
}

pub(super) fn for_each_obstacle(model: &Model, mut visit: impl FnMut(Obstacle)) {
    let mut locks = Locks::of(model);
    let mut pinned = locks::pinned(model, &locks);
    // Definitions come before their uses, so going backwards meets a sum before the sums within it.
    for constraint in model.constraints.iter().rev() {
        let with_sides = |sum: &Linear| [(sum.clone(), sum.mirrored()), (sum.mirrored(), sum.clone())];
        let has_single_lock =
            |sum: &&Linear| sum.terms.iter().flat_map(|it| Move::both(it.var)).any(|it| locks[it] == 1);
        let mut sides = constraint.equation().filter(has_single_lock).into_iter().flat_map(with_sides);
        match sides.find_map(|(side, other)| Some((dependent(&model.variables, &side, &locks)?, side, other)))
        {
            Some((dependent, side, other)) => {
                let released = side.terms.iter().filter(|term| term.var != dependent.var);
                released.for_each(|&term| locks[Move::raising(term)] -= 1);
                visit(Obstacle::Sum(&other.terms));
                pinned.push(dependent.var);
            }
            None => Half::all_of(constraint).for_each(|half| visit(Obstacle::Constraint(half))),
        }
    }
    let worsening = locks::integer_cost(model).map(Move::raising);
    pinned
        .into_iter()
        .flat_map(Move::both)
        .chain(worsening)
        .for_each(|locked| visit(Obstacle::Locked(locked)));
}

/// A term of an equation that can fall to make up for any rise of the others, so that the equation does not
/// lock those rises. This lets a move that improves the objective through its definition count as harmless.
fn dependent(variables: &Variables, equation: &Linear, locks: &Locks) -> Option<Multiple> {
    let high = variables.sum_bounds(&equation.terms).1?;
    equation.terms.iter().copied().find(|&term| {
        let is_free_to_fall = term.coefficient.abs() == 1 && locks[-Move::raising(term)] == 1;
        let (Some(min), Some(max)) = variables.bounds(term.into()) else { return false };
        let has_room = high.checked_sub(max - min).is_some_and(|others| others <= equation.constant.into());
        is_free_to_fall && has_room && !variables.domain(term.var).has_gaps()
    })
}

/// An inequality allows a move as long as it then holds whatever the other variables are.
fn limit_by(variables: &Variables, half: Half, limits: &mut ByMove<i64>) {
    let Some((terms, bound)) = half.inequality() else {
        return half.for_each_lock(|locked| limits[locked] = NOWHERE);
    };
    if half.condition != Lit::TRUE {
        limits[Move::raising(half.condition)] = NOWHERE;
    }
    let high = |term: Multiple| variables.bounds(term.into()).1;
    let unbounded = terms.clone().filter(|&term| high(term).is_none()).count();
    let slack = terms.clone().filter_map(high).try_fold(bound, i128::checked_sub);
    for term in terms {
        let others_are_bounded = unbounded == usize::from(high(term).is_none());
        let room =
            slack.filter(|_| others_are_bounded).and_then(|slack| slack.checked_add(high(term).unwrap_or(0)));
        let limit = room.map_or(NOWHERE, |room| {
            Integer::div_floor(&room, &term.coefficient.abs().into()).clamp(NOWHERE.into(), INFINITY.into())
                as i64
        });
        let known = &mut limits[Move::raising(term)];
        *known = limit.min(*known);
    }
}

/// Raises the least value of the move's term to its last one within `limit`. Says whether that is a change.
fn advance(variables: &mut Variables, direction: Move, limit: i64) -> Result<bool, Unsatisfiable> {
    if limit == NOWHERE {
        return Ok(false);
    }
    let oriented = |(low, high): (i64, i64)| if direction.is_down { (-high, -low) } else { (low, high) };
    let domain = variables.domain(direction.var);
    let reachable = domain.ranges().map(oriented).filter(|run| run.0 <= limit).map(|run| run.1.min(limit));
    let (least, greatest) = oriented((domain.min(), domain.max()));
    // A variable without a bound must keep room beyond the new one, or search would run into an overflow.
    let is_usable = |target: &i64| {
        *target > least && (greatest != INFINITY && least != -INFINITY || target.abs() < INFINITY / 2)
    };
    match reachable.max().filter(is_usable) {
        Some(target) => variables.confine(direction.term(), target, INFINITY).map(|()| true),
        None => Ok(false),
    }
}
