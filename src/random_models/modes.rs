//! The ways in which a model is solved.

use rand::prelude::*;

use super::proofs;
use crate::{Learning, Options, Relaxation, SetDomains};

/// A way to depart from the default options, with its name and its probability.
type Departure = (&'static str, f64, fn(&mut Options));

/// They combine freely.
const DEPARTURES: &[Departure] = &[
    ("-f", 0.4, |options| options.free_search = true),
    ("-p 2", 0.1, |options| options.threads = 2),
    ("-p 3", 0.04, |options| options.threads = 3),
    ("-p 4", 0.04, |options| options.threads = 4),
    ("-p 9", 0.01, |options| options.threads = 9),
    ("--deterministic", 0.3, |options| options.deterministic = true),
    ("-n 1", 0.2, |options| options.solutions = Some(1)),
    ("--set-domains robdd", 0.25, |options| options.set_domains = SetDomains::Robdd),
    ("--relaxation on", 0.4, |options| options.relaxation = Relaxation::On),
    ("--relaxation off", 0.15, |options| options.relaxation = Relaxation::Off),
    ("--views off", 0.25, |options| options.views = false),
    // Presolve finishes many small models, and would leave too few to search.
    ("--presolve off", 0.4, |options| options.presolve = false),
    ("short-turns", 0.7, |options| options.parameters.work_divisor = 500),
    ("tiny-turns", 0.4, |options| options.parameters.work_divisor = 20_000),
    ("short-runs", 0.5, |options| options.parameters.count_divisor = 100),
    ("early-split", 0.5, |options| {
        (options.parameters.failures_before_split, options.parameters.least_staleness_to_split) = (0, 0.0)
    }),
    ("few-clauses", 0.4, |options| {
        (options.parameters.clause_limit, options.parameters.max_cached_clauses) = (2, 0);
        options.parameters.literal_limit = 0;
    }),
    ("no-bitsets", 0.15, |options| options.parameters.bitset_limit = Some(0)),
    ("wide-bitsets", 0.1, |options| options.parameters.bitset_limit = Some(u16::MAX)),
    (proofs::PROOF, 0.0, |options| (options.proof, options.threads) = (Some(proofs::stem()), 1)),
];

const ENGINES: [(&str, Learning); 3] =
    [("on", Learning::On), ("off", Learning::Off), ("auto", Learning::Auto)];

#[derive(Clone)]
pub(super) struct Mode {
    engine: usize,
    seed: u64,
    /// Indices into [`DEPARTURES`].
    pub(super) departures: Vec<usize>,
}

impl Mode {
    /// One mode for each choice of engine.
    pub(super) fn draw(seed: u64) -> Vec<Self> {
        let mut rng = SmallRng::seed_from_u64(seed);
        let mode = |engine| {
            let departures = (0..DEPARTURES.len()).filter(|&i| rng.random_bool(DEPARTURES[i].1)).collect();
            Self { engine, departures, seed: rng.random_range(0..100) }
        };
        (0..ENGINES.len()).map(mode).collect()
    }

    /// Adds the departure with this name. It overrides those that were drawn.
    pub(super) fn add(&mut self, name: &str) {
        let index = DEPARTURES.iter().position(|departure| departure.0 == name);
        self.departures.push(index.unwrap_or_else(|| panic!("there is no departure `{name}`")));
    }

    pub(super) fn options(&self) -> Options {
        let learning = ENGINES[self.engine].1;
        let mut options =
            Options { learning, seed: self.seed, solutions: None, verify: true, ..Options::default() };
        self.departures.iter().for_each(|&i| DEPARTURES[i].2(&mut options));
        options
    }
}

impl std::fmt::Display for Mode {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "--learning {} -r {}", ENGINES[self.engine].0, self.seed)?;
        self.departures.iter().try_for_each(|&i| write!(f, " {}", DEPARTURES[i].0))
    }
}
