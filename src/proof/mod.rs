//! Proofs for VeriPB, about the [encoding](crate::opb) of a file. Nothing here has to be trusted.
//!
//! The solver is not told how to prove anything. It gives its inferences as it always does, each as a nogood, and
//! the *prover* derives that from the rows of the constraint behind it. A view is a linear term over the bits of
//! its variable, so whatever justifies a base propagator justifies every derived one.
//!
//! | part | job |
//! |---|---|
//! | `files`, `log` | the two files and the conclusion; the text of a step |
//! | `prover` | derives nogoods and inequalities from rows |
//! | `decomposition` | the model that is solved: rows take the place of what the prover cannot follow |
//! | `presolve` | follows what reading and presolve conclude |
//! | `engine` | follows an engine: its root, its learned clauses and its relaxation |

mod decomposition;
mod engine;
mod files;
mod log;
mod presolve;
mod prover;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) use decomposition::{Decomposition, decompose};
pub(crate) use engine::Certifier;
pub(crate) use files::{Failure, Files};
use presolve::Dictionary;
use prover::{Proved, Prover};

use crate::model::Model;
use crate::opb::{Encoding, Layout};

/// A proof that is being written. Clones refer to the same one.
#[derive(Clone)]
pub(crate) struct Proof(Rc<RefCell<(Prover, Dictionary)>>);

impl Proof {
    /// The `files` have the encoding already. The proof ends early once `stop` is raised, and raises it if it fails.
    pub(crate) fn new(
        mut encoding: Encoding,
        layout: Layout,
        decomposition: Decomposition,
        files: Arc<Files>,
        stop: Arc<AtomicBool>,
    ) -> Self {
        let dictionary = Dictionary::new(&mut encoding, decomposition);
        let proof = Self(Rc::new(RefCell::new((Prover::new(encoding, layout, files, stop), dictionary))));
        proof.extend(|_, _| Ok(()));
        proof
    }

    /// Justifies the entries that the model's journal has got since the last call.
    pub(crate) fn follow_presolve(&self, model: &Model) {
        self.extend(|prover, dictionary| dictionary.follow(prover, model));
    }

    /// Derives the contradiction of a search that is exhausted, if no inference of the engine has given it.
    pub(crate) fn follow_exhaustion(&self) {
        self.extend(|prover, _| prover.refute(&[]));
    }

    /// Adds steps, unless the proof has ended. `None` if it has ended now or before.
    fn extend<T>(&self, steps: impl FnOnce(&mut Prover, &mut Dictionary) -> Proved<T>) -> Option<T> {
        let (prover, dictionary) = &mut *self.0.borrow_mut();
        prover.extend(|prover| steps(prover, dictionary))
    }
}
