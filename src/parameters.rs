//! Every number that paces search, with its reason. They change the order of search and never an answer.
//!
//! The hidden flag `--parameter name=value` sets one, so that an experiment needs no rebuild. Names and
//! defaults may change in any release.
//!
//! *Work* is counted, not timed, in units of very roughly a nanosecond. A *descent* is the work that it
//! takes to fix every variable once, which makes a span scale with the model.
//!
//! Three kinds of number are elsewhere. The strategies' shares are a table in `portfolio/recipes.rs`,
//! which `weight.<strategy>` scales. What a step is charged in work is an estimate of its time, and
//! stands beside that step. How shards divide a problem must be the same in all runs, so it is fixed.

use std::ops::RangeInclusive;

/// The values that a parameter may take. The upper ends keep products with counted work within 64 bits.
type Range = RangeInclusive<f64>;

const COUNT: Range = 0.0..=1e9;
const POSITIVE: Range = 1.0..=1e9;
const WORK: Range = 1.0..=1e12;
const FACTOR: Range = 1.0..=1e4;
const WEIGHT: Range = 0.0..=1e4;
const SHARE: Range = 0.0..=1.0;
const PROPER_SHARE: Range = 1e-6..=0.999_999;
const DECAY: Range = 0.5..=1.0;

/// Declares [`Parameters`], its defaults and its setter from one list.
macro_rules! parameters {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr, $range:expr;)*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct Parameters {
            $($(#[$doc])* pub(crate) $name: $type,)*
            /// Factors on the shares of the named strategies. The last entry for a name counts.
            weights: Vec<(&'static str, f64)>,
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($name: $default,)* weights: Vec::new() }
            }
        }

        impl Parameters {
            const NAMES: &[&str] = &[$(stringify!($name)),*];

            pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => self.$name = parse(text, $range)?,)*
                    _ => return Err(unknown(name)),
                }
                Ok(())
            }
        }
    };
}

parameters! {
    /// With 0, a run with a proof searches as it would but writes nothing. That measures the cost of writing.
    proof_logging: u32 = 1, SHARE;

    // Scaling. Tests raise the divisors, so that a small model meets all that a large one does.

    /// Divides the spans of work that pass through [`Self::work`].
    work_divisor: u64 = 1, POSITIVE;
    /// Divides the allowances of failures, runs and solutions that pass through [`Self::count`].
    count_divisor: u64 = 1, POSITIVE;
    /// Domains with more values than this keep their holes as sorted gaps. `None` leaves it to the kernel.
    bitset_limit: Option<u16> = None, 0.0..=65_535.0;
    /// The work of a descent, for each variable and each propagator.
    descent_work_per_item: u64 = 100, FACTOR;

    // Presolve.

    /// Bit `i` turns off the rule in row `i` of the table in `presolve/rules/mod.rs`.
    skipped_presolve_rules: u32 = 0, COUNT;
    /// With more constraints than this, a model whose annotation is obeyed is only normalised. Such a search is
    /// as a rule one greedy descent, which takes less time than the rules would.
    max_annotated_presolve: usize = 300_000, COUNT;
    /// A larger model is not probed in presolve, since that means lowering it once more.
    max_probed_constraints: usize = 100_000, COUNT;
    /// The work of that probing. Search goes on with it later, where it need not delay a first solution.
    presolve_probing_work: u64 = 20_000_000, WORK;

    // Branching.

    /// What is left of a variable's activity after a conflict. Lower values follow recent conflicts
    /// more closely.
    activity_decay: f64 = 0.95, DECAY;
    /// The weight of the latest decision in a variable's mean impact.
    impact_rate: f64 = 0.25, SHARE;
    /// Conflict ordering remembers this many variables, which bounds the cost of a decision.
    conflict_order_capacity: usize = 256, COUNT;
    /// `outdomain_*` halves a domain with more values than this. Removing one value at a time would
    /// make the tree as deep as the domain is large.
    max_outdomain_size: u64 = 4096, COUNT;
    /// The least step from the finite bound of an unbounded integer. Steps double from there.
    unbounded_step: i64 = 16, POSITIVE;

    // Learned clauses.

    /// Once search has made more literals than this, those that no clause has any more are used again.
    literal_limit: usize = 100_000, COUNT;
    /// The number of learned clauses at which some are first deleted.
    clause_limit: usize = 4000, POSITIVE;
    /// The database is also full at this many literals for each clause of the limit, which bounds its
    /// memory when clauses are long.
    literals_per_clause: usize = 500, FACTOR;
    /// The share of the learned clauses that a full database deletes.
    deleted_share: f64 = 0.5, SHARE;
    /// Each deletion raises the limit by this many times its square root. It grows slowly because every
    /// clause slows propagation.
    clause_limit_growth: usize = 3, FACTOR;
    /// The limit rises no further than this, so that memory levels off.
    max_clause_limit: usize = 100_000, POSITIVE;
    /// Clauses with at most this glue outlive the others, while they are under half of all.
    protected_glue: u32 = 3, COUNT;
    /// What is left of a clause's activity after a conflict. It fades more slowly than a variable's,
    /// since it decides a deletion thousands of conflicts later.
    clause_decay: f32 = 0.999, DECAY;
    /// A fixed order of search meets the same subproblems again, and its clauses are their cache. So
    /// none is deleted while all work is more than this many times that of watching them.
    cache_work_ratio: u64 = 5, FACTOR;
    /// The share by which the limit rises in place of such a deletion.
    cache_growth: f64 = 0.25, SHARE;
    /// The cache stops growing at this many clauses, to bound its memory.
    max_cached_clauses: usize = 100_000, COUNT;
    /// The cache also stops growing at this many literals.
    max_cached_literals: usize = 5_000_000, COUNT;
    /// The share of the learned clauses that is deleted when memory runs short.
    shed_share: f64 = 0.9, SHARE;

    // Sharing between workers. Every worker pays for watching what it receives, so little is sent.

    /// Nogoods with more atoms than this are not exported.
    max_exported_length: usize = 12, COUNT;
    /// Nogoods with more glue than this are not exported.
    max_exported_glue: u32 = 3, COUNT;
    /// An imported nogood has no glue in this tree, so its length stands in, up to this. The default is
    /// just above `protected_glue`.
    max_imported_glue: u32 = 4, POSITIVE;
    /// A worker without learning never deletes a clause, so it imports only those up to this length.
    max_plain_import_length: usize = 2, COUNT;
    /// A worker that falls more nogoods behind than this misses the oldest.
    exchange_capacity: usize = 1 << 15, COUNT;
    /// In a split tree, the work between two looks at whether a thread is idle.
    split_turn: u64 = 300_000, WORK;

    /// The same in lockstep, where each look is a meeting of all threads.
    lockstep_split_turn: u64 = 3_000_000, WORK;
    /// In lockstep, the least work between two meetings. Each makes all threads wait for the slowest.
    least_round: u64 = 10_000_000, WORK;
    /// It is at least the work so far divided by this, so that a round holds several turns.
    rounds_per_run: u64 = 30, POSITIVE;
    /// Threads divide a proof only after so many failures, by when the activities show what to split on.
    failures_before_split: u64 = 2000, COUNT;
    /// They also wait until this share of the run has passed without a better solution.
    least_staleness_to_split: f64 = 0.5, SHARE;
    /// There are two to this power cubes for each thread, since cubes differ greatly in their work.
    extra_split_depth: usize = 3, 0.0..=16.0;

    // The scheduler.

    /// The least work of a turn, so that changing strategies costs little.
    shortest_turn: u64 = 3_000_000, WORK;
    /// A turn lasts at least this many descents, so that it can reach a solution.
    turn_descents: u64 = 4, FACTOR;
    /// A turn lasts at least the work so far divided by this, so that any strategy could in the end
    /// finish within one.
    turns_per_run: u64 = 200, POSITIVE;
    /// The factor on the share of the annotation while an optimisation problem has no solution.
    constructing_promise: f64 = 8.0, FACTOR;
    /// The same for repair.
    repairing_promise: f64 = 3.0, FACTOR;
    /// Until there is a solution, the annotation searches on for so many times the work of returning to its position.
    work_per_return: u64 = 3, COUNT;
    /// The greatest factor on those of the relaxation's strategies during that time, unless its rows are the whole model.
    premature_relaxation_promise: f64 = 0.5, PROPER_SHARE;
    /// A proof seems near if the usual glue of learned clauses is at most this.
    hopeful_glue: f64 = 15.0, FACTOR;
    /// It seems out of reach from this glue on.
    hopeless_glue: f64 = 60.0, FACTOR;
    /// The factor on the share of neighbourhood search if a proof seems near and the solution has long been the same.
    least_improving_promise: f64 = 0.3, PROPER_SHARE;
    /// The factor if a proof seems out of reach.
    greatest_improving_promise: f64 = 5.0, FACTOR;
    /// How much the hope of a proof counts just after a better solution. It counts fully once that is long past.
    fresh_hope: f64 = 0.3, SHARE;
    /// The least work that a turn is charged, so that a strategy with nothing to do falls behind.
    least_turn_charge: u64 = 300_000, WORK;
    /// The extra share of a strategy that gains on every turn, beside base shares that add up to about 1.
    reward_share: f64 = 3.0, WEIGHT;
    /// The weight of the latest turn in a strategy's mean gain.
    gain_rate: f64 = 0.2, SHARE;
    /// The gain of a first solution, which has no earlier cost to be compared with.
    first_solution_gain: f64 = 0.5, SHARE;
    /// The weight of the latest improvement in the mean that improvements are compared with.
    improvement_rate: f64 = 0.3, SHARE;
    /// A thread's second engine waits for this many descents, so that lowering the model again is a
    /// small part of the run.
    second_engine_descents: u64 = 100, FACTOR;

    // The choice of an engine for annotated search, with `--learning auto`.

    /// The least work of the first trial of both engines.
    first_trial: u64 = 8_000_000, WORK;
    /// A trial lasts at least this many descents, so that it measures search and not the first descent.
    trial_descents: u64 = 10, FACTOR;
    /// Learning runs alone for this many trials' work, so that a short run never makes a second engine.
    opening_trials: u64 = 3, FACTOR;
    /// The winner of a trial then runs alone for this many times its work, which bounds the waste.
    winner_trials: u64 = 8, FACTOR;
    /// Each trial is longer than the last by this share, as learning gains more in larger subtrees.
    trial_growth: f64 = 0.5, SHARE;
    /// The work between two reports of progress.
    report_interval: u64 = 20_000_000, WORK;
    /// Two engines must remember their solutions to list none twice. At this many, listing goes on in
    /// the plain engine alone.
    max_remembered_solutions: u64 = 5000, POSITIVE;
    /// The learning engine is told what plain search has refuted under at most this many decisions.
    /// The size of those nogoods is quadratic in the depth.
    handover_depth: usize = 1000, COUNT;
    /// The plain engine is told the root's holes in domains narrower than this, which are quick to scan.
    handover_domain_width: u64 = 64, COUNT;

    // Goals, starts and explanations.

    /// A goal hands on this many of its latest short nogoods to the next. They are never deleted there.
    max_kept_nogoods: usize = 4096, COUNT;
    /// The work of completing a solution from its printed values. Those that take more are only hints.
    completion_work: u64 = 2_000_000_000, WORK;
    /// The first allowance for deciding a part of an unsatisfiable model, beyond the work of the whole one.
    explanation_work: u64 = 30_000_000, WORK;
    /// Each part that is not decided raises the allowance by this share, so that a hard proof gets its turn.
    explanation_growth: f64 = 0.1, SHARE;
    /// The work of finding a small core of assumptions. Nobody has asked to wait for it, so it is limited.
    core_work: u64 = 300_000_000, WORK;
    /// That limit grows by so many times the work of the proof that there is no solution.
    core_proofs: u64 = 10, FACTOR;

    // Restarts.

    /// The unit of the Luby sequence, in failures. Each thread of a portfolio scales it differently.
    restart_failures: u64 = 100, POSITIVE;
    /// The recent glue is a mean over about so many clauses.
    recent_glue_span: f64 = 32.0, FACTOR;
    /// So is the usual glue.
    usual_glue_span: f64 = 8000.0, FACTOR;
    /// Focused search restarts when the recent glue is this many times the usual one.
    glue_restart_margin: f64 = 1.1, FACTOR;
    /// It looks at the glue after each so many failures.
    glue_restart_failures: u64 = 10, POSITIVE;
    /// The failures of the first mode of search by activity. Each later mode has so many more.
    mode_failures: u64 = 1000, POSITIVE;
    /// Without learning, a restart keeps what was refuted under at most this many decisions. Longer
    /// nogoods prune little.
    restart_nogood_depth: usize = 32, COUNT;
    /// After this many restarts only units are kept, since such nogoods are never deleted.
    restarts_with_nogoods: u64 = 2000, COUNT;

    // Large neighbourhood search and repair.

    /// With fewer decision variables than this, there is nothing to keep and to free.
    min_neighbourhood_variables: usize = 3, POSITIVE;
    /// An attempt may overrun its turn by this many descents. A large model would otherwise never
    /// finish one, while a descent into a huge domain might never fail.
    overtime_descents: u64 = 4, FACTOR;
    /// Keeping values as assumptions stops after more than this many have failed, as each costs a propagation.
    max_refused_values: u64 = 20, COUNT;
    /// A neighbourhood is given up after so many.
    max_neighbourhood_refusals: u64 = 4, COUNT;
    /// The failures of an attempt. Many short attempts find more than a few long ones.
    neighbourhood_failures: u64 = 50, POSITIVE;
    /// An attempt gets one more failure for each so many that have not improved the solution.
    neighbourhood_attempts_per_failure: u64 = 4, POSITIVE;
    /// It never gets more than this, since it deletes no clause.
    max_neighbourhood_failures: u64 = 2000, POSITIVE;
    /// The work of an attempt, beside its overtime.
    neighbourhood_work: u64 = 20_000_000, WORK;
    /// The share of its candidates that each kind of neighbourhood frees at first.
    neighbourhood_first_share: f64 = 0.2, PROPER_SHARE;
    /// It frees no more than this at first, since a large model has time for few attempts.
    max_first_neighbourhood: f64 = 60.0, POSITIVE;
    /// The share of the attempts that are to be searched to their end.
    complete_neighbourhood_share: f64 = 0.5, PROPER_SHARE;
    /// A region is so many times as large as the neighbourhoods within it.
    region_factor: usize = 6, FACTOR;
    /// It stays in force for so many more attempts.
    region_attempts: u32 = 12, COUNT;
    /// After so many attempts without a new best solution, one that is only as good as the base is accepted.
    attempts_before_equal: u64 = 10, COUNT;
    /// After so many, a worse one is.
    attempts_before_worse: u64 = 100, COUNT;
    /// The share of the attempts that then ask only for another solution.
    other_solution_share: f64 = 0.5, SHARE;
    /// The share of those that are to end in a worse one.
    worsening_share: f64 = 0.05, SHARE;
    /// How fast the tolerance for worse solutions follows that share.
    tolerance_rate: f64 = 0.5, SHARE;
    /// The least tolerance, as a share of a usual improvement. It is above zero, from where it could not grow.
    least_tolerance: f64 = 0.01, PROPER_SHARE;
    /// The unit of the Luby sequence by which episodes end, in attempts without a new best solution.
    episode_attempts: u64 = 500, POSITIVE;
    /// The number of solutions from which an episode may start.
    pool_size: usize = 5, FACTOR;
    /// Two of them differ in more than this share of the decision variables.
    pool_distance: f64 = 0.1, SHARE;
    /// The greatest share that is freed. Beyond it an attempt is only a restart.
    neighbourhood_max_share: f64 = 0.95, PROPER_SHARE;
    /// The first relative change in the size of a neighbourhood. It shrinks with the square root of
    /// the attempts, so that the size settles.
    neighbourhood_first_step: f64 = 0.5, WEIGHT;
    /// The least such change, so that the size still follows the search.
    neighbourhood_min_step: f64 = 0.07, WEIGHT;
    /// The improvements that each kind is credited with in advance, so that none starves.
    neighbourhood_prior_gain: f64 = 0.1, PROPER_SHARE;
    /// What is left of each kind's record after an attempt, since the best kind changes during a run.
    neighbourhood_decay: f64 = 0.995, DECAY;
    /// A neighbourhood of consecutive variables has up to this many segments, so that values can move
    /// between rows or periods.
    max_segments: usize = 3, FACTOR;
    /// A walk through the constraints goes on from one of this many oldest variables of its frontier.
    /// Nearly breadth first, it stays close to its start.
    walk_window: usize = 4, FACTOR;
    /// It follows at most this many constraints of a variable, so that no variable floods it.
    walk_constraints: usize = 8, FACTOR;
    /// It follows a constraint on more variables than this in inverse proportion to their number, as
    /// such a constraint says little about which are close.
    walk_small_scope: u32 = 8, FACTOR;
    /// It takes at most this many variables of a constraint, so that no constraint floods it.
    walk_variables: usize = 12, FACTOR;
    /// The failures of an attempt at repair. It only has to get further than the last.
    repair_failures: u64 = 20, POSITIVE;
    /// The greatest share of the partial assignment that an attempt drops. Most drop far less.
    repair_max_dropped: f64 = 0.5, SHARE;
    /// Repair accepts one value fewer for each so many attempts without a change, to leave a dead end.
    repair_attempts_per_value: usize = 50, POSITIVE;

    // The strategies that the linear relaxation guides.

    /// The factors on their shares if the relaxation has no merit, and if it has all.
    least_relaxation_promise: f64 = 0.04, PROPER_SHARE;
    greatest_relaxation_promise: f64 = 8.0, FACTOR;
    /// At the greatest promise, a turn of branch and cut is longer by this work, and by this share of all work so
    /// far. Each turn starts from the root, and its first nodes are the dearest.
    cut_turn: u64 = 300_000_000, WORK;
    cut_turn_share: f64 = 1.0, WEIGHT;
    /// At any promise, the turn is longer by this many times what solving the root took, so that it gets further.
    cut_turn_roots: u64 = 4, COUNT;
    /// The failures of a dive, and of the search in a neighbourhood of the point.
    dive_failures: u64 = 10, POSITIVE;
    dive_neighbourhood_failures: u64 = 60, POSITIVE;
    /// By how much a neighbourhood that is refuted raises the share of values that the next one frees.
    dive_freeing_step: f64 = 0.07, SHARE;
    /// A dive may pass its turn's end by this share of all work so far, since it is wasted unless it ends.
    dive_overtime: f64 = 0.2, SHARE;
    /// The least step above the bound that is assumed, as a share of the bound's magnitude.
    bound_least_step: f64 = 1e-4, SHARE;
    /// The factor on the share of that strategy in a mixed-integer program, whose floats no reduced cost fixes.
    bound_share_if_mixed: f64 = 0.1, PROPER_SHARE;
    /// The step doubles after a refutation that took fewer failures, and is halved after more without one.
    bound_failures: u64 = 300, POSITIVE;

    // Small values.

    /// A decision variable with more values than this is also searched in boxes round zero. The first box reaches
    /// `unbounded_step` to each side.
    vast_width: u64 = 1 << 24, WORK;
    /// Each box is this many times as wide as the last.
    box_growth: i64 = 4, 2.0..=1e4;
    /// An attempt is longer than its turn by the work of those before it that came to no end, divided by this.
    box_patience: u64 = 4, POSITIVE;
    /// The factor on the strategy's share once there is a solution, near which other strategies can search.
    late_box_promise: f64 = 0.1, PROPER_SHARE;

    // Objective probing.

    /// The failures of a probe. It is worth while only if it ends quickly.
    probe_failures: u64 = 200, POSITIVE;
    /// A solution multiplies the next probe's step by this.
    probe_step_growth: u64 = 2, FACTOR;
    /// A probe without a result divides the step by this, so that hard targets are soon left.
    probe_step_shrinkage: u64 = 4, FACTOR;
    /// One probe in this many follows the annotation, since the best solution may be far from the target.
    probe_annotation_period: u64 = 3, POSITIVE;

    // Leaps over solutions that improve by a hair.

    /// A leap is considered after so many solutions.
    streak_solutions: u64 = 40, POSITIVE;
    /// It is made if the gap to the bound is over so many times what those have gained.
    least_streaks_ahead: f64 = 2.0, WEIGHT;
    /// Each of its searches may take so many times what one of those took, and has to gain so many times as much.
    leap_allowance: u64 = 4, FACTOR;
    /// It may also take so many more failures.
    leap_failures: u64 = 50, COUNT;

    // Core-guided search.

    /// The failures between two restarts in the search for a core.
    core_failures: u64 = 300, POSITIVE;
    /// The failures of a test of whether a core needs an assumption. There is one for each assumption.
    core_trim_failures: u64 = 30, COUNT;
    /// Larger cores are not trimmed, as that takes work quadratic in their size.
    max_trimmed_core: usize = 40, COUNT;
    /// At most this many terms are probed for exclusive groups, which takes quadratic work too.
    max_probed_terms: usize = 2000, COUNT;
    /// Each stratum's least weight is at most the last one's divided by this, so that strata are few.
    stratum_ratio: i64 = 2, FACTOR;

    // Local search.

    /// It is built once the thread has done this much work and so many descents, so that a short run goes without.
    local_delay: u64 = 30_000_000, WORK;
    local_delay_descents: u64 = 2, COUNT;
    /// The least work of its turn, and how many times a turn is repeated while it gains.
    local_turn: u64 = 20_000_000, WORK;
    local_extra_turns: u32 = 7, COUNT;
    /// The factor on its share halves once it has gone without a gain for this much work, and for so many times the
    /// work that it had done at its last gain.
    local_trial: u64 = 150_000_000, WORK;
    local_trial_growth: f64 = 1.0, WEIGHT;
    /// The least that this factor becomes with a solution, and without one, when there is no proof to delay yet.
    local_least_promise: f64 = 0.04, PROPER_SHARE;
    local_least_unsolved_promise: f64 = 0.5, PROPER_SHARE;
    /// The failures and the descents of the search that completes one of its solutions.
    local_completion_failures: u64 = 100, POSITIVE;
    local_completion_descents: u64 = 100, FACTOR;
    /// The work of its first rounds. Later ones take this share of all its work so far, as slow cooling finds more.
    local_first_round: u64 = 20_000_000, WORK;
    local_round_share: f64 = 0.3, PROPER_SHARE;
    /// The wins that each regime is credited with in advance, and what is left of its wins after a round.
    local_prior_wins: f64 = 0.3, PROPER_SHARE;
    local_record_decay: f64 = 0.6, DECAY;
    /// The least share of a shape of move, relative to that of the best.
    local_least_shape_share: f64 = 0.04, PROPER_SHARE;
    /// The share of the moves that start from a violation, while weighting and while annealing.
    local_weighting_focus: f64 = 0.9, SHARE;
    local_annealing_focus: f64 = 0.5, SHARE;
    /// The share of the other moves that start from the cost. The rest start anywhere.
    local_cost_focus: f64 = 0.3, SHARE;
    /// The most repairs in a chain, the changes that each is the best of, and how many may make the score worse.
    local_chain_length: u32 = 24, FACTOR;
    local_chain_choices: u32 = 3, FACTOR;
    local_chain_setbacks: u32 = 2, COUNT;
    /// Weights are raised after this many moves without a gain. Each round divides it by up to this spread, since
    /// models differ widely in what suits them.
    local_patience: u64 = 120, POSITIVE;
    local_patience_spread: f64 = 30.0, FACTOR;
    /// Without a solution, a round that ends with at most so many violations is followed by a fresh start this often.
    local_trap_violations: usize = 4, COUNT;
    local_trap_chance: f64 = 0.25, SHARE;
    /// After each so many raises, this much is left of every weight.
    local_fading_period: u64 = 12, POSITIVE;
    local_weight_decay: f64 = 0.9, DECAY;
    /// The chance of a move uphill at the start of annealing, in the cost and in the violations alone. Each round
    /// divides it by up to this spread.
    local_first_chance: f64 = 0.05, PROPER_SHARE;
    local_first_unsolved_chance: f64 = 0.015, PROPER_SHARE;
    local_chance_spread: f64 = 10.0, FACTOR;
    /// That chance at the end of a round.
    local_last_chance: f64 = 0.0005, PROPER_SHARE;
    /// At first, a violation counts this many times the temperature.
    local_first_penalty: f64 = 5.0, FACTOR;
    /// After so many moves of annealing, or this share of a round if that is sooner, the weights change by this share.
    local_balance_period: u64 = 100, POSITIVE;
    local_balance_interval: f64 = 0.002, SHARE;
    local_balance_step: f64 = 0.045, SHARE;

    // Reasoning at the root.

    /// Wider domains are not probed, as each probe removes only one value.
    max_probed_width: u64 = 1000, COUNT;
    /// Clauses with more glue than this are seldom kept, so they are not worth shortening.
    max_vivified_glue: u32 = 6, COUNT;
    /// The failures between two rounds of vivification, which give it new clauses to work on.
    vivification_failures: u64 = 2000, COUNT;
}

impl Parameters {
    /// A span of work, scaled for tests.
    pub(crate) fn work(&self, usual: u64) -> u64 {
        usual.div_ceil(self.work_divisor)
    }

    /// An allowance of failures, runs or solutions, scaled for tests.
    pub(crate) fn count(&self, usual: u64) -> u64 {
        usual.div_ceil(self.count_divisor)
    }

    /// The factor on the shares of a strategy.
    pub(crate) fn weight(&self, strategy: &str) -> f64 {
        self.weights.iter().rfind(|(name, _)| *name == strategy).map_or(1.0, |&(_, weight)| weight)
    }

    pub(crate) fn set_weight(&mut self, strategy: &'static str, text: &str) -> Result<(), String> {
        self.weights.push((strategy, parse(text, WEIGHT)?));
        Ok(())
    }
}

/// The type of a parameter. Every value in a [`Range`] is exact as an `f64`.
trait Number {
    const IS_WHOLE: bool;

    fn of(value: f64) -> Self;
}

macro_rules! numbers {
    ($is_whole:literal: $($type:ty),*) => {$(
        impl Number for $type {
            const IS_WHOLE: bool = $is_whole;

            fn of(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}
numbers!(true: u16, u32, u64, i64, usize);
numbers!(false: f32, f64);

impl<T: Number> Number for Option<T> {
    const IS_WHOLE: bool = T::IS_WHOLE;

    fn of(value: f64) -> Self {
        Some(T::of(value))
    }
}

fn parse<T: Number>(text: &str, range: Range) -> Result<T, String> {
    let fits = |value: &f64| range.contains(value) && (!T::IS_WHOLE || value.fract() == 0.0);
    text.parse().ok().filter(fits).map(T::of).ok_or_else(|| {
        let kind = if T::IS_WHOLE { "an integer" } else { "a number" };
        format!("expected {kind} from {} to {}", range.start(), range.end())
    })
}

fn unknown(name: &str) -> String {
    let nearest = Parameters::NAMES.iter().min_by_key(|known| strsim::levenshtein(name, known));
    format!("there is no parameter `{name}`; the nearest is `{}`", nearest.expect("there are parameters"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_sets_its_own_field() {
        let mut parameters = Parameters::default();
        for (name, text) in [("shortest_turn", "5e6"), ("gain_rate", "0.5"), ("bitset_limit", "0")] {
            assert_eq!(parameters.set(name, text), Ok(()));
        }
        let expected = Parameters {
            shortest_turn: 5_000_000,
            gain_rate: 0.5,
            bitset_limit: Some(0),
            ..Default::default()
        };
        assert_eq!(parameters, expected);
    }

    #[test]
    fn a_bad_setting_is_explained_and_changes_nothing() {
        let mut parameters = Parameters::default();
        for (name, text, phrase) in [
            ("work_divisor", "0", "an integer from 1 to"),
            ("clause_limit", "2.5", "an integer"),
            ("gain_rate", "NaN", "a number from 0 to 1"),
            ("gain_rate", "", "a number"),
            ("clause_limt", "2", "the nearest is `clause_limit`"),
        ] {
            assert!(parameters.set(name, text).unwrap_err().contains(phrase), "{name}={text}");
        }
        assert_eq!(parameters, Parameters::default());
    }
}
