//! One tree split between threads by work stealing: a busy worker gives away its highest open branch.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::worker::Worker;
use crate::kernel::Atom;
use crate::search::{Guide, Recover, Tree, Verdict};

/// An idle worker looks at the stop flag this often.
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The conjunction of these atoms is a part of the tree.
type Cube = Vec<Atom>;

struct Parts {
    waiting: Vec<Cube>,
    /// How many are being searched.
    taken: usize,
}

/// The parts of the tree that no worker has yet. At first that is the whole tree.
pub(super) struct WorkQueue {
    parts: Mutex<Parts>,
    offered: Condvar,
    /// The number of workers that wait for a part.
    idle: AtomicUsize,
}

impl Default for WorkQueue {
    fn default() -> Self {
        let parts = Mutex::new(Parts { waiting: vec![Cube::new()], taken: 0 });
        Self { parts, offered: Condvar::new(), idle: AtomicUsize::new(0) }
    }
}

impl WorkQueue {
    fn parts(&self) -> MutexGuard<'_, Parts> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a part. There is none once the run is stopped.
    fn take(&self, is_stopped: impl Fn() -> bool) -> Option<Cube> {
        let mut parts = self.parts();
        self.idle.fetch_add(1, Relaxed);
        while parts.waiting.is_empty() && !is_stopped() {
            parts = self
                .offered
                .wait_timeout(parts, STOP_POLL_INTERVAL)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
        }
        self.idle.fetch_sub(1, Relaxed);
        parts.taken += 1;
        parts.waiting.pop().filter(|_| !is_stopped())
    }

    /// A part for a worker that counts as idle, if one is waiting.
    fn take_waiting(&self) -> Option<Cube> {
        let mut parts = self.parts();
        let cube = parts.waiting.pop()?;
        parts.taken += 1;
        self.idle.fetch_sub(1, Relaxed);
        Some(cube)
    }

    /// Notes that a part is finished, and says whether it was the last.
    fn finish(&self) -> bool {
        let mut parts = self.parts();
        parts.taken -= 1;
        parts.taken == 0 && parts.waiting.is_empty()
    }

    /// Calls `split` for a new part if more workers are idle than parts are waiting.
    fn offer_if_wanted(&self, split: impl FnOnce() -> Option<Cube>) {
        if self.idle.load(Relaxed) > 0 {
            let mut parts = self.parts();
            if parts.waiting.len() < self.idle.load(Relaxed) {
                parts.waiting.extend(split());
                self.offered.notify_one();
            }
        }
    }
}

/// Gives away the tree's highest open branch, as a cube. `own` is the cube that the tree is in, and
/// becomes the part of it that is left.
fn split<M: Recover>(tree: &mut Tree<M>, own: &mut Cube) -> Option<Cube> {
    own.extend(tree.give_away_branch()?);
    let (&decision, above) = own.split_last()?;
    Some([above, &[!decision]].concat())
}

/// Searches parts until the whole tree is finished or the run is stopped. All workers of one queue
/// have the same lowering.
pub(super) fn run<M: Recover>(mut worker: Worker<M>, queue: &WorkQueue) {
    worker.strategy = "split tree";
    if worker.courier.is_in_lockstep() {
        return run_in_lockstep(worker, queue);
    }
    let (incumbent, turn) = (worker.incumbent, worker.parameters.work(worker.parameters.split_turn));
    while let Some(mut cube) = queue.take(|| incumbent.is_stopped()) {
        enter(&mut worker.tree, &cube);
        while !finishes_within(turn, &mut worker, &cube) {
            if incumbent.is_stopped() {
                return;
            }
            queue.offer_if_wanted(|| split(&mut worker.tree, &mut cube));
        }
        if queue.finish() {
            incumbent.exhaust(worker.strategy);
        }
    }
}

/// As [`run`], where parts change hands only at meetings.
fn run_in_lockstep<M: Recover>(mut worker: Worker<M>, queue: &WorkQueue) {
    let (incumbent, courier) = (worker.incumbent, worker.courier.clone());
    let turn = worker.parameters.work(worker.parameters.lockstep_split_turn);
    let mut part: Option<Cube> = None;
    queue.idle.fetch_add(1, Relaxed);
    while !incumbent.is_stopped() {
        let has_finished = part.take_if(|cube| finishes_within(turn, &mut worker, cube)).is_some();
        courier.meet(|| {
            if has_finished && queue.finish() {
                incumbent.exhaust(worker.strategy);
            }
            queue.idle.fetch_add(has_finished.into(), Relaxed);
            match &mut part {
                Some(cube) => queue.offer_if_wanted(|| split(&mut worker.tree, cube)),
                None => part = queue.take_waiting().inspect(|cube| enter(&mut worker.tree, cube)),
            }
        });
    }
}

fn enter<M: Recover>(tree: &mut Tree<M>, cube: &Cube) {
    tree.backtrack_to_root();
    tree.assume(cube.iter().copied());
    // What plain search refutes at its top level holds only for its own part. So that level must be an
    // assumption's, and not the root, which later parts start from.
    if cube.is_empty() {
        tree.assume([Atom::TRUE]);
    }
}

/// Searches on in `cube` for so much work, and says whether that has finished it.
fn finishes_within<M: Recover>(work: u64, worker: &mut Worker<M>, cube: &Cube) -> bool {
    let deadline = worker.tree.work() + work;
    // After a backjump, learning may already have listed solutions of a branch that it gives away.
    worker.overlaps_others = M::LEARNING || cube.iter().any(|&atom| worker.tree.is_hidden(atom));
    let is_finished = loop {
        worker.catch_up();
        match worker.search(Guide::Annotation, worker.tree.budget(u64::MAX, deadline)) {
            _ if worker.incumbent.is_stopped() => break false,
            Verdict::Refuted(_) | Verdict::Exhausted => break true,
            Verdict::Paused | Verdict::Stopped => break false,
            Verdict::Solution => {}
        }
    };
    worker.report_work();
    worker.report_omission();
    is_finished
}
