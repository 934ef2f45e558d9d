//! The Booleans for the order of tasks that cannot overlap, and the rule that reads them.
//!
//! Each Boolean pushes a task past one other. This rule pushes it past all that are before it, which have to run one
//! after another (Laborie, 2003).

use super::task::{Direction, Task, Window};
use crate::kernel::{Conflict, Event, Lit, Mode, Read, Store, Subscriptions, because};
use crate::view::{BoolView, IntView};

/// For each two tasks, a literal that makes the first end before the second starts. It may be a constant.
pub(crate) struct Orders {
    tasks: usize,
    literals: Box<[Lit]>,
}

impl Orders {
    pub(crate) fn new(tasks: usize, precedes: impl Fn(usize, usize) -> Lit) -> Self {
        let literal = |(first, second)| if first == second { Lit::FALSE } else { precedes(first, second) };
        Self {
            tasks,
            literals: (0..tasks * tasks).map(|index| literal((index / tasks, index % tasks))).collect(),
        }
    }

    pub(super) fn subscribe(&self, s: &mut Subscriptions) {
        self.literals.iter().for_each(|lit| s.watch(lit.trigger(Event::Min), None));
    }

    #[inline]
    fn precedes<D: Direction>(&self, first: &Window, second: &Window) -> Lit {
        let (first, second) = if D::IS_MIRRORED { (second, first) } else { (first, second) };
        self.literals[first.task * self.tasks + second.task]
    }

    /// Moves each certain task past those before it. The windows are in order of their earliest start. Returns whether
    /// any has moved.
    pub(super) fn push<D: Direction, M: Mode>(
        &self,
        s: &mut Store<M>,
        tasks: &[Task<impl IntView, impl IntView>],
        windows: &[Window],
    ) -> Result<bool, Conflict> {
        let mut has_moved = false;
        for window in windows.iter().filter(|window| window.is_certain()) {
            let is_before =
                |other: &Window| other.is_certain() && s.is_true(self.precedes::<D>(other, window));
            // The tasks from `first` on run without a pause, and so are all that the reason needs.
            let (mut first, mut end) = (0, i64::MIN);
            for (index, other) in windows.iter().enumerate().filter(|(_, other)| is_before(other)) {
                if other.earliest >= end {
                    (first, end) = (index, other.earliest);
                }
                end += other.length;
            }
            let start = D::start(tasks[window.task].start, window.length);
            if end <= start.min(s) {
                continue;
            }
            has_moved = true;
            let why = because(|s, out| {
                tasks[window.task].push_placed::<D>(window, (None, None), out);
                for other in windows[first..].iter().filter(|other| other.is_certain()) {
                    let precedes = self.precedes::<D>(other, window);
                    if s.is_true(precedes) {
                        out.push(precedes.atom());
                        tasks[other.task].push_placed::<D>(other, (Some(windows[first].earliest), None), out);
                    }
                }
            });
            start.set_min(s, end, why)?;
        }
        Ok(has_moved)
    }
}
