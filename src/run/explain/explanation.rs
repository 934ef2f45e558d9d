//! What a user is told about a model without a solution.

use std::fmt;

/// Why a model has no solution.
///
/// It displays as the comment lines that go before `=====UNSATISFIABLE=====`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Explanation {
    /// If there are assumptions: the names of some that cannot all hold, and none if the model fails without them.
    /// It need not be minimal. A [value to beat](crate::Options::better_than) comes last, as in `cost < 12`.
    pub core: Option<Vec<String>>,
    /// With [`explain_unsat`](crate::Options::explain_unsat): constraints that cannot all hold within the declared
    /// domains. Each entry is a line for people, with all instances of one constraint of the source.
    pub conflict: Option<Vec<String>>,
    /// It is proved that without any one member of the conflict, the others have a solution.
    pub is_minimal: bool,
    /// Sentences on what the conflict takes as given, and on how to get a better one.
    pub(super) remarks: Vec<String>,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(conflict) = &self.conflict {
            let heading = match self.is_minimal {
                _ if conflict.is_empty() => {
                    "No constraint is to blame: the declared domains leave no solution."
                }
                true => "These constraints conflict, and each of them is needed for that:",
                false => "These constraints conflict, but the set may not be minimal:",
            };
            writeln!(f, "% {heading}")?;
            conflict.iter().try_for_each(|line| writeln!(f, "%   {line}"))?;
            self.remarks.iter().try_for_each(|remark| writeln!(f, "% {remark}"))?;
        }
        self.core.iter().try_for_each(|core| writeln!(f, "%%%mzn-core: [{}]", core.join(", ")))
    }
}
