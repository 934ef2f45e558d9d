//! Reads the name of a propagator's type as a base propagator over views.

use crate::kernel::Posted;

/// A derived propagator. The mode and the width of integers are no part of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Instance {
    pub(super) variable_type: &'static str,
    pub(super) base: String,
    pub(super) views: String,
    /// Some argument has its sign bit set, which is the one view that no type shows.
    has_negation: bool,
}

impl Instance {
    pub(super) fn all_views(&self) -> String {
        if self.has_negation { format!("{} + negation", self.views) } else { self.views.clone() }
    }

    /// The same instance, whatever the signs of its arguments.
    pub(super) fn compiled_type(&self) -> Self {
        Self { has_negation: false, ..self.clone() }
    }
}

impl From<Posted> for Instance {
    fn from(Posted { name, has_negation }: Posted) -> Self {
        let short = without_paths(name)
            .replace("WideTerm", "Scale<IntVar>")
            .replace("Offset<Scale<IntVar>>", "Affine");
        let guarded = short.strip_prefix("Implies<Lit, ").and_then(|rest| rest.strip_suffix('>'));
        let throttled = short.strip_prefix("Throttled<").and_then(|rest| rest.strip_suffix('>'));
        let inner = guarded.or(throttled).unwrap_or(&short);
        let (base, views) =
            inner.strip_suffix('>').and_then(|rest| rest.split_once('<')).unwrap_or((inner, ""));
        // Each curve is an algorithm of its own, and not a view.
        let (base, views) = match views.split_once(", ") {
            Some((curve, views)) if base == "Graph" => (curve, views),
            _ => (base, views),
        };
        let variable_type = match name {
            _ if name.contains("propagator::set::") => "set",
            _ if name.contains("propagator::float::") => "float",
            _ if name.contains("propagator::boolean::")
                || matches!(base, "Clause" | "Acyclic" | "Reachable") =>
            {
                "Boolean"
            }
            _ => "integer",
        };
        let mut views = if views.is_empty() { "identity".to_owned() } else { views.to_owned() };
        views.extend(guarded.map(|_| " + control"));
        Self { variable_type, base: base.to_owned(), views, has_negation }
    }
}

/// `a::B<c::D>` as `B<D>`.
fn without_paths(name: &str) -> String {
    let mut short = String::new();
    for part in name.split("::") {
        short.truncate(short.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len());
        short.push_str(part);
    }
    short
}
