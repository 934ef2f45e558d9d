//! Shrinks a set that has no solution to a minimal one, by trying to drop halves of it and then ever smaller parts.
//!
//! For `k` members that are needed among `n`, that takes about `2k · log(n / k)` questions. A question may be hard,
//! so each has an allowance of work, and a member whose question stays open is asked about again with more.

use rustc_hash::FxHashSet;

/// What is known of a set of members.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Answer {
    /// These of them have no solution. They are in ascending order.
    Conflict(Vec<usize>),
    Solution,
    /// More work might tell.
    Unknown,
    /// More work would not.
    Undecidable,
    /// No more questions are to be asked.
    Stopped,
}

pub(super) struct Shrinker<'a> {
    /// Answers for these members, within so much work.
    ask: &'a mut dyn FnMut(&[usize], u64) -> Answer,
    /// They have no solution, and are in ascending order.
    members: Vec<usize>,
    /// Without any one of these, the members have a solution. That stays so as they get fewer.
    needed: FxHashSet<usize>,
    undecidable: FxHashSet<usize>,
    work: u64,
    /// The share by which each open question raises the allowance.
    growth: f64,
    is_stopped: bool,
}

impl<'a> Shrinker<'a> {
    /// The `members` are known to have no solution.
    pub(super) fn new(
        members: Vec<usize>,
        work: u64,
        growth: f64,
        ask: &'a mut dyn FnMut(&[usize], u64) -> Answer,
    ) -> Self {
        let (needed, undecidable) = Default::default();
        Self { ask, members, needed, undecidable, work, growth, is_stopped: false }
    }

    /// Drops as many of these families of members as it can, each as a whole.
    pub(super) fn drop_families(&mut self, families: &[Vec<usize>]) {
        self.drop_some(families, None);
    }

    /// Drops single members until no more can go, and gives those that are left if they are proved to be minimal.
    pub(super) fn finish(mut self) -> Option<Vec<usize>> {
        loop {
            let is_open =
                |member: &&usize| !self.needed.contains(member) && !self.undecidable.contains(member);
            let open: Vec<_> = self.members.iter().filter(is_open).map(|&member| vec![member]).collect();
            if open.is_empty() || self.is_stopped {
                let is_minimal = self.members.iter().all(|member| self.needed.contains(member));
                return is_minimal.then_some(self.members);
            }
            self.drop_some(&open, None);
            self.work = self.work.saturating_mul(2);
        }
    }

    /// Says whether all the families are gone. `known` is the answer for the members without them, if there is one.
    fn drop_some(&mut self, families: &[Vec<usize>], known: Option<Answer>) -> bool {
        let candidates: FxHashSet<_> = families.iter().flatten().collect();
        let (dropped, rest): (Vec<_>, Vec<_>) =
            self.members.iter().partition(|member| candidates.contains(member));
        if dropped.is_empty() || self.is_stopped {
            return dropped.is_empty();
        }
        let answer = known.unwrap_or_else(|| self.answer(&rest));
        match (&answer, &dropped[..], families) {
            (Answer::Conflict(fewer), ..) => {
                self.members.clone_from(fewer);
                return true;
            }
            (Answer::Stopped, ..) => self.is_stopped = true,
            (Answer::Solution, &[member], _) => _ = self.needed.insert(member),
            (Answer::Undecidable, &[member], _) => _ = self.undecidable.insert(member),
            (_, [_], _) | (_, _, [_]) => {}
            _ => {
                let (first, second) = families.split_at(families.len() / 2);
                // Once the first half is gone, dropping the second is the question that was just answered.
                let is_gone = self.drop_some(first, None);
                self.drop_some(second, is_gone.then_some(answer));
            }
        }
        false
    }

    fn answer(&mut self, members: &[usize]) -> Answer {
        let answer = (self.ask)(members, self.work);
        if answer == Answer::Unknown {
            self.work = self.work.saturating_add((self.work as f64 * self.growth) as u64);
        }
        answer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CONFLICT: [usize; 3] = [3, 500, 501];

    /// The last conflict, whether it is called minimal, and the number of questions.
    fn shrink(mut answer_for_solutions: impl FnMut(u64) -> Answer) -> (Vec<usize>, bool, usize) {
        let (mut last, mut questions) = (Vec::new(), 0);
        let mut ask = |members: &[usize], work| {
            questions += 1;
            if !CONFLICT.iter().all(|member| members.contains(member)) {
                return answer_for_solutions(work);
            }
            last = members.to_vec();
            Answer::Conflict(last.clone())
        };
        let is_minimal = Shrinker::new((0..1000).collect(), 100, 0.1, &mut ask).finish().is_some();
        (last, is_minimal, questions)
    }

    #[test]
    fn a_small_conflict_takes_few_questions() {
        let (conflict, is_minimal, questions) = shrink(|_| Answer::Solution);
        assert_eq!((conflict, is_minimal), (CONFLICT.to_vec(), true));
        assert!(questions <= 2 * 3 * 9, "{questions}");
    }

    #[test]
    fn a_hard_question_is_asked_again_with_more_work() {
        let (conflict, is_minimal, _) =
            shrink(|work| if work < 1 << 40 { Answer::Unknown } else { Answer::Solution });
        assert_eq!((conflict, is_minimal), (CONFLICT.to_vec(), true));
    }

    #[test]
    fn only_solutions_prove_a_conflict_minimal() {
        let (conflict, is_minimal, _) = shrink(|_| Answer::Undecidable);
        assert_eq!((conflict, is_minimal), (CONFLICT.to_vec(), false));
        assert_eq!(shrink(|_| Answer::Stopped), (Vec::new(), false, 1));
    }
}
