//! The kinds of neighbourhood that a model has, and how each has fared.

use rand::prelude::*;
use rand::rngs::SmallRng;

use super::values::{Basis, Choice, Keep, Relatedness};
use super::{Plan, schedules, tours};
use crate::parameters::Parameters;
use crate::search::Guide;

/// The model may know a good way to complete a solution. Failing that, conflicts do.
const GUIDES: [Guide; 2] = [Guide::BestSolution, Guide::Annotation];

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// Keeps the order of tasks.
    Order(schedules::Choice),
    /// Keeps arcs of the tour with this index.
    Arcs(usize, tours::Choice),
    /// Keeps the values of variables.
    Values(Choice),
}

/// Improvements and work, in which old attempts fade.
#[derive(Clone, Copy, Default)]
struct Record {
    gain: f64,
    work: f64,
}

impl Record {
    fn price(self, parameters: &Parameters) -> f64 {
        self.work / (parameters.neighbourhood_prior_gain + self.gain)
    }
}

struct Entry {
    kind: Kind,
    /// The number of tasks, nodes or variables among which it chooses.
    candidates: usize,
    /// How many to free. It seeks the size at which half of the attempts are complete.
    size: f64,
    attempts: u32,
    by_guide: [Record; GUIDES.len()],
}

impl Entry {
    fn record(&self) -> Record {
        let [first, second] = self.by_guide;
        Record { gain: first.gain + second.gain, work: first.work + second.work }
    }
}

pub(super) struct Kinds(Vec<Entry>);

impl Kinds {
    pub(super) fn new(plan: &Plan, parameters: &Parameters) -> Self {
        let entry = |(kind, candidates): (Kind, usize)| {
            let size = (parameters.neighbourhood_first_share * candidates as f64)
                .min(parameters.max_first_neighbourhood);
            Entry { kind, candidates, size, attempts: 0, by_guide: Default::default() }
        };
        Self(suitable(plan, parameters).into_iter().map(entry).collect())
    }

    /// The kind that has lately had the least work for what it has gained.
    pub(super) fn next(&self, parameters: &Parameters) -> usize {
        let price = |&index: &usize| self.0[index].record().price(parameters);
        (0..self.0.len()).min_by(|a, b| price(a).total_cmp(&price(b))).expect("there are kinds")
    }

    /// A kind, and how much it is to free.
    pub(super) fn get(&self, index: usize) -> (Kind, usize) {
        (self.0[index].kind, self.0[index].size.ceil() as usize)
    }

    /// The guide that has cost this kind less, or now and then the other.
    pub(super) fn guide(&self, index: usize, rng: &mut SmallRng, parameters: &Parameters) -> Guide {
        let [first, second] = self.0[index].by_guide.map(|record| record.price(parameters));
        GUIDES[if first == second { rng.random_range(0..GUIDES.len()) } else { usize::from(second < first) }]
    }

    /// Frees more after a neighbourhood that was searched to its end, and less after any other.
    pub(super) fn record(
        &mut self,
        index: usize,
        guide: Guide,
        (gain, work): (f64, u64),
        is_complete: bool,
        parameters: &Parameters,
    ) {
        for record in self.0.iter_mut().flat_map(|entry| &mut entry.by_guide) {
            record.gain *= parameters.neighbourhood_decay;
            record.work *= parameters.neighbourhood_decay;
        }
        let entry = &mut self.0[index];
        let record = &mut entry.by_guide[usize::from(guide == GUIDES[1])];
        (record.gain, record.work) = (record.gain + gain, record.work + work as f64);
        entry.attempts += 1;
        let step = (parameters.neighbourhood_first_step / f64::from(entry.attempts).sqrt())
            .max(parameters.neighbourhood_min_step);
        let share = parameters.complete_neighbourhood_share;
        let size = entry.size * (2.0 * step * (f64::from(is_complete) - share)).exp();
        entry.size = size.min(parameters.neighbourhood_max_share * entry.candidates as f64).max(1.0);
    }
}

/// The kinds with their numbers of candidates. Those that see most of the model come first, and so are tried first.
fn suitable(plan: &Plan, parameters: &Parameters) -> Vec<(Kind, usize)> {
    use Relatedness::{Band, Block, Constraints, Costly, Lines, NearValues, Random, SameValues, Segments};
    let (outline, mut kinds) = (&plan.outline, Vec::new());
    let activities = outline.schedule.starts.len();
    if activities >= parameters.min_neighbourhood_variables {
        kinds.extend(schedules::Choice::ALL.map(|choice| (Kind::Order(choice), activities)));
    }
    for (index, tour) in outline.tours.iter().enumerate() {
        kinds.extend(tours::Choice::ALL.map(|choice| (Kind::Arcs(index, choice), tour.next.len())));
    }
    let mut add = |basis: Basis, keep, relatedness| {
        let has_terms = plan.objective.summands.is_some();
        if relatedness != Costly || has_terms {
            kinds.push((Kind::Values(Choice { basis, relatedness, keep }), basis.variables(plan).len()));
        }
    };
    for (index, matrix) in outline.matrices.iter().enumerate() {
        let axes = (0..matrix.shape.len()).filter(|&axis| matrix.shape[axis] > 2);
        let ways = axes.flat_map(|axis| [Lines(axis), Band(axis)]).chain([Block]);
        ways.for_each(|relatedness| add(Basis::Matrix(index), Keep::Exactly, relatedness));
    }
    for basis in (0..outline.bases.len()).map(Basis::Part).chain([Basis::Decisions]) {
        [Costly, Constraints, Random, Segments, SameValues, NearValues]
            .into_iter()
            .for_each(|it| add(basis, Keep::Exactly, it));
    }
    [Random, NearValues].into_iter().for_each(|it| add(Basis::Decisions, Keep::AtMost, it));
    [Random, Segments, Constraints].into_iter().for_each(|it| add(Basis::Decisions, Keep::UnlessLeast, it));
    kinds
}
