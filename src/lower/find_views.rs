//! Finds the variables that are only views: `y = a·x + b`, aliases, negations and atoms.

use crate::flatzinc::{Constraint, Domain, Model, Value, VarId};

/// `scale · root + offset`.
#[derive(Clone, Copy)]
pub(super) struct Image {
    pub(super) root: VarId,
    pub(super) scale: i64,
    pub(super) offset: i64,
}

impl Image {
    fn identity(root: VarId) -> Self {
        Self { root, scale: 1, offset: 0 }
    }

    /// This image, where its root is itself `inner`.
    fn over(self, inner: Self) -> Option<Self> {
        let offset = self.scale.checked_mul(inner.offset)?.checked_add(self.offset)?;
        Some(Self { root: inner.root, scale: self.scale.checked_mul(inner.scale)?, offset })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    AtMost,
}

/// The Boolean `flag` is true exactly if `coefficient · var` compares so with `constant`.
#[derive(Clone, Copy)]
pub(super) struct AtomDefinition {
    pub(super) flag: VarId,
    pub(super) coefficient: i64,
    pub(super) var: VarId,
    pub(super) comparison: Comparison,
    pub(super) constant: i64,
}

/// How a predicate's arguments spell a linear comparison.
#[derive(Clone, Copy)]
enum Spelling {
    /// `x + sign · y`, compared with a constant.
    Pair {
        sign: i64,
        constant: i64,
    },
    Linear,
}

fn classify(name: &str) -> Option<(Spelling, Comparison, bool)> {
    let (name, is_reified) = name.strip_suffix("_reif").map_or((name, false), |name| (name, true));
    let difference = |constant| Spelling::Pair { sign: -1, constant };
    let (spelling, comparison) = match name {
        "int_eq" | "bool_eq" | "bool2int" => (difference(0), Comparison::Equal),
        "bool_not" => (Spelling::Pair { sign: 1, constant: 1 }, Comparison::Equal),
        "int_ne" => (difference(0), Comparison::NotEqual),
        "int_le" => (difference(0), Comparison::AtMost),
        "int_lt" => (difference(-1), Comparison::AtMost),
        "int_lin_eq" => (Spelling::Linear, Comparison::Equal),
        "int_lin_ne" => (Spelling::Linear, Comparison::NotEqual),
        "int_lin_le" => (Spelling::Linear, Comparison::AtMost),
        _ => return None,
    };
    (is_reified || comparison == Comparison::Equal).then_some((spelling, comparison, is_reified))
}

/// The at most two variable terms of a comparison, and the constant on its other side.
type ShortSum = ([Option<(i64, VarId)>; 2], i64);

/// Malformed arguments give `None` here and an error when the constraint is posted.
fn read(constraint: Constraint, spelling: Spelling) -> Option<ShortSum> {
    let argument = |index| (index < constraint.args.len()).then(|| constraint.args.get(index));
    let add = |(mut terms, constant): ShortSum, (coefficient, value): (Value, Value)| {
        let Value::Int(coefficient) = coefficient else { return None };
        let value = match value {
            Value::Var(var) => {
                *terms.iter_mut().find(|term| term.is_none())? = Some((coefficient, var));
                0
            }
            Value::Int(value) => value,
            Value::Bool(value) => value.into(),
            _ => return None,
        };
        Some((terms, constant.checked_sub(coefficient.checked_mul(value)?)?))
    };
    match (spelling, argument(0)?, argument(1)?, argument(2)) {
        (Spelling::Pair { sign, constant }, x, y, _) => {
            [(Value::Int(1), x), (Value::Int(sign), y)].into_iter().try_fold(([None; 2], constant), add)
        }
        (Spelling::Linear, Value::Array(a), Value::Array(xs), Some(Value::Int(constant)))
            if a.len() == xs.len() =>
        {
            a.iter().zip(xs.iter()).try_fold(([None; 2], constant), add)
        }
        _ => None,
    }
}

/// Classes of variables that are affine images of one root, as a union-find forest.
pub(super) struct Views {
    parents: Vec<Image>,
    /// Whether the declared domain is `0..1`. The root of such a variable is one too.
    is_boolean: Vec<bool>,
    pub(super) atoms: Vec<AtomDefinition>,
    path: Vec<VarId>,
}

impl Views {
    /// Every variable is its own root.
    pub(super) fn none(model: &Model) -> Self {
        let ids = model.variable_ids();
        let is_boolean = |id| matches!(model.variable(id).domain, Domain::Bool | Domain::Int([(0, 1)]));
        let parents = ids.clone().map(Image::identity).collect();
        Self { parents, is_boolean: ids.map(is_boolean).collect(), atoms: Vec::new(), path: Vec::new() }
    }

    pub(super) fn find(model: &Model) -> Self {
        let mut views = Self::none(model);
        let is_integral = |id| matches!(model.variable(id).domain, Domain::Bool | Domain::Int(_));
        for id in model.variable_ids() {
            if let Some(Value::Var(other)) = model.variable(id).assigned.filter(|_| is_integral(id)) {
                views.equate((1, other), (-1, id), 0);
            }
        }
        let kinds: Vec<_> = model.predicates().map(classify).collect();
        for constraint in model.constraints() {
            let Some((spelling, comparison, is_reified)) = kinds[constraint.predicate as usize] else {
                continue;
            };
            let Some((terms, constant)) = read(constraint, spelling) else { continue };
            if !terms.iter().flatten().all(|term| term.0 != 0 && is_integral(term.1)) {
                continue;
            }
            match (terms, constraint.args.iter().next_back()) {
                ([Some(x), Some(y)], _) if !is_reified => _ = views.equate(x, y, constant),
                ([Some((coefficient, var)), None], Some(Value::Var(flag)))
                    if is_reified && views.is_boolean[flag.index()] =>
                {
                    views.atoms.push(AtomDefinition { flag, coefficient, var, comparison, constant });
                }
                _ => {}
            }
        }
        views.equate_atoms_of_booleans();
        views
    }

    /// An atom about a Boolean is that Boolean or its negation, if it is not constant.
    fn equate_atoms_of_booleans(&mut self) {
        for atom in std::mem::take(&mut self.atoms) {
            let image = self.image(atom.var);
            if !self.is_boolean[image.root.index()] {
                self.atoms.push(atom);
                continue;
            }
            let truth = |root: i128| {
                let value = (i128::from(image.scale) * root + i128::from(image.offset))
                    .saturating_mul(atom.coefficient.into());
                match atom.comparison {
                    Comparison::Equal => value == atom.constant.into(),
                    Comparison::NotEqual => value != atom.constant.into(),
                    Comparison::AtMost => value <= atom.constant.into(),
                }
            };
            match (truth(0), truth(1)) {
                (false, true) => _ = self.equate((1, image.root), (-1, atom.flag), 0),
                (true, false) => _ = self.equate((1, image.root), (1, atom.flag), 1),
                _ => {}
            }
        }
    }

    pub(super) fn image(&mut self, var: VarId) -> Image {
        let mut root = var;
        while self.parents[root.index()].root != root {
            self.path.push(root);
            root = self.parents[root.index()].root;
        }
        // A variable whose map overflows leaves its class; its defining constraint then stays.
        let mut image = Image::identity(root);
        while let Some(member) = self.path.pop() {
            image = self.parents[member.index()].over(image).unwrap_or(Image::identity(member));
            self.parents[member.index()] = image;
        }
        image
    }

    /// Uses `a·x + b·y = constant` to make one of the two roots an image of the other.
    fn equate(&mut self, (a, x): (i64, VarId), (b, y): (i64, VarId), constant: i64) -> Option<()> {
        let mut scaled = |scale, var| Image { root: var, scale, offset: 0 }.over(self.image(var));
        let (mut first, mut second) = (scaled(a, x)?, scaled(b, y)?);
        let constant = constant.checked_sub(first.offset)?.checked_sub(second.offset)?;
        if first.root > second.root {
            std::mem::swap(&mut first, &mut second);
        }
        let solve = |kept: Image, solved: Image| {
            let exact =
                kept.scale.checked_rem(solved.scale)? == 0 && constant.checked_rem(solved.scale)? == 0;
            let image = Image {
                root: kept.root,
                scale: (kept.scale / solved.scale).checked_neg()?,
                offset: constant / solved.scale,
            };
            let stays_boolean =
                self.is_boolean[kept.root.index()] && matches!((image.scale, image.offset), (1, 0) | (-1, 1));
            let allowed = stays_boolean || !self.is_boolean[solved.root.index()];
            (exact && allowed && kept.root != solved.root).then_some((solved.root, image))
        };
        let (member, image) = solve(first, second).or_else(|| solve(second, first))?;
        self.parents[member.index()] = image;
        Some(())
    }
}
