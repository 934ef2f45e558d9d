//! Draws small models around the patterns that presolve looks for, which blind drawing seldom makes. Most
//! patterns get a flaw now and then, so that a rule also meets what only looks like its case.

use rand::prelude::*;

use crate::flatzinc::Assigned;
use crate::random_models::draft::{Declaration, Draft, Term, Variable, array, call, number, set_of};

/// A pattern is added only while the model has fewer assignments than this, so that brute force finishes.
const ROOM: f64 = 30.0;

const PATTERNS: &[fn(&mut Sketcher)] = &[
    Sketcher::equations,
    Sketcher::one_hot,
    Sketcher::parallel_sums,
    Sketcher::clauses,
    Sketcher::formula,
    Sketcher::nested_sums,
    Sketcher::colouring,
    Sketcher::matrix,
    Sketcher::machine,
    Sketcher::resources,
    Sketcher::packing,
    Sketcher::alike_arguments,
    Sketcher::covering,
    Sketcher::design,
    Sketcher::tour,
    Sketcher::boxes,
];

struct Sketcher {
    rng: SmallRng,
    draft: Draft,
    /// The number of assignments of the variables that are not functions of others.
    assignments: f64,
}

pub(in crate::random_models) fn patterned(seed: u64) -> Draft {
    let mut s = Sketcher { rng: SmallRng::seed_from_u64(seed), draft: Draft::default(), assignments: 1.0 };
    while s.assignments < ROOM {
        s.pick(PATTERNS)(&mut s);
    }
    if s.rng.random_bool(0.3) {
        let xs = s.some_ints(2);
        let (weights, limit) = (s.weights(xs.len()), s.between(0, 3));
        let name = s.pick(&["int_lin_le", "int_lin_ne"]);
        s.post(name, [array(weights), array(xs), limit.into()]);
    }
    if s.draft.objective.is_none() && s.rng.random_bool(0.7) {
        let count = s.pick(&[1, 2, 3, 99]);
        let xs = s.some_ints(count);
        let weights = if count > xs.len() { vec![1; xs.len()] } else { s.weights(xs.len()) };
        s.draft.objective = Some((s.total(&weights, &xs), s.rng.random()));
    }
    s.draft
}

impl Sketcher {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items.choose(&mut self.rng).expect("there is a choice").clone()
    }

    fn between(&mut self, low: i64, high: i64) -> i64 {
        self.rng.random_range(low..=high)
    }

    /// Usually 0, and now and then 1.
    fn flaw(&mut self) -> i64 {
        self.rng.random_bool(0.08).into()
    }

    fn weights(&mut self, count: usize) -> Vec<i64> {
        (0..count).map(|_| self.pick(&[1, 1, -1, -1, 2, -3])).collect()
    }

    fn post(&mut self, name: &str, arguments: impl Into<Vec<Term>>) {
        self.draft.constraints.push((call(name, arguments), ""));
    }

    fn declare(&mut self, values: Vec<Assigned>) -> Term {
        let (planted, declaration) = (values[0].clone(), Declaration::Domain);
        self.draft.variables.push(Variable {
            planted,
            values,
            declaration,
            definition: None,
            is_output: true,
            is_rounded: false,
        });
        Term::Variable(self.draft.variables.len() - 1)
    }

    fn result(&mut self, low: i64, high: i64) -> Term {
        self.declare((low..=high).map(Assigned::Int).collect())
    }

    fn ints(&mut self, count: usize, low: i64, high: i64) -> Vec<Term> {
        self.assignments *= ((high - low + 1) as f64).powi(count as i32);
        let highs: Vec<_> = (0..count).map(|_| high + self.flaw()).collect();
        highs.into_iter().map(|high| self.result(low, high)).collect()
    }

    /// The Boolean of a reified constraint.
    fn reified(&mut self, name: &str, arguments: impl Into<Vec<Term>>) -> Term {
        let flag = self.declare([false, true].map(Assigned::Bool).into());
        self.post(name, [arguments.into(), vec![flag.clone()]].concat());
        flag
    }

    fn bools(&mut self, count: usize) -> Vec<Term> {
        self.assignments *= 2f64.powi(count as i32);
        (0..count).map(|_| self.declare([false, true].map(Assigned::Bool).into())).collect()
    }

    /// Up to `count` different integers among those so far.
    fn some_ints(&mut self, count: usize) -> Vec<Term> {
        let is_int = |&index: &usize| matches!(self.draft.variables[index].planted, Assigned::Int(_));
        let mut indices: Vec<_> = (0..self.draft.variables.len()).filter(is_int).collect();
        indices.shuffle(&mut self.rng);
        indices.into_iter().take(count).map(Term::Variable).collect()
    }

    /// A new variable that is a weighted sum. Its domain may cut off an end of the sum's range.
    fn total(&mut self, weights: &[i64], xs: &[Term]) -> Term {
        let (mut low, mut high) = (0, 0);
        for (weight, x) in weights.iter().zip(xs) {
            let Term::Variable(index) = x else { unreachable!("a term is a variable") };
            let values =
                self.draft.variables[*index].values.iter().filter_map(number).map(|value| weight * value);
            (low, high) = (low + values.clone().min().unwrap_or(0), high + values.max().unwrap_or(0));
        }
        let (low, high) = (low + self.pick(&[0, 0, 0, 2]), high - self.pick(&[0, 0, 0, 2]));
        let total = self.result(low, high.max(low));
        self.post(
            "int_lin_eq",
            [array([weights, &[-1]].concat()), array([xs, std::slice::from_ref(&total)].concat()), 0.into()],
        );
        total
    }

    /// Their sum or difference often has no solution in integers.
    fn equations(&mut self) {
        let xs = self.ints(3, -1, 3);
        for signs in [[1, 1, 1], [1, 1, -1]] {
            let total = self.between(0, 4);
            self.post("int_lin_eq", [array(signs), array(xs.clone()), total.into()]);
        }
    }

    fn one_hot(&mut self) {
        let count = self.pick(&[3, 4]);
        let flags = self.ints(count, 0, 1);
        let (sign, flaw) = (self.pick(&[1, 1, -1]), self.flaw());
        let signs = array([sign].into_iter().chain([1; 3]).take(count));
        self.post("int_lin_eq", [signs, array(flags.clone()), (i64::from(sign > 0) + flaw).into()]);
        let values: Vec<_> = (0..count).map(|_| self.between(-4, 6)).collect();
        self.total(&values, &flags);
    }

    fn parallel_sums(&mut self) {
        let (xs, weights) = (self.ints(2, -1, 2), self.weights(2));
        for _ in 0..3 {
            let (sign, name) = (self.pick(&[1, -1, 2]), self.pick(&["le", "le", "le", "le", "ne", "eq"]));
            let arguments = [
                array(weights.iter().map(|weight| sign * weight)),
                array(xs.clone()),
                self.between(-1, 2).into(),
            ];
            match self.pick(&["", "", "", "_reif", "_imp"]) {
                "" => self.post(&format!("int_lin_{name}"), arguments),
                form => _ = self.reified(&format!("int_lin_{name}{form}"), arguments),
            }
        }
    }

    /// Most are binary and negative, and so make cliques.
    fn clauses(&mut self) {
        let flags = self.bools(5);
        for (a, b) in pairs(&flags) {
            if self.flaw() == 0 {
                self.post("bool_clause", [array([] as [Term; 0]), array([a, b])]);
            }
        }
        for _ in 0..self.between(1, 3) {
            let [positive, negative] = [self.pick(&[2, 3, 4]), self.pick(&[0, 0, 2])]
                .map(|count| array(flags.sample(&mut self.rng, count).cloned()));
            self.post("bool_clause", [positive, negative]);
        }
    }

    /// Nested connectives over comparisons.
    fn formula(&mut self) {
        let (xs, mut flags) = (self.ints(3, 0, 2), Vec::new());
        for _ in 0..3 {
            let (name, weights) = (self.pick(&["le", "le", "eq", "ne"]), self.weights(2));
            let terms = array(xs.sample(&mut self.rng, 2).cloned());
            let arguments = [array(weights), terms, self.between(-1, 2).into()];
            flags.push(self.reified(&format!("int_lin_{name}_reif"), arguments));
        }
        for _ in 0..self.between(0, 2) {
            let (a, b) = (self.pick(&flags), self.pick(&flags));
            let name = self.pick(&["bool_or", "bool_and", "bool_le_reif", "bool_xor"]);
            flags.push(self.reified(name, [a, b]));
        }
        flags.shuffle(&mut self.rng);
        let positive = self.pick(&[1, 2]);
        self.post("bool_clause", [array(flags[..positive].to_vec()), array(flags[positive..3].to_vec())]);
    }

    fn nested_sums(&mut self) {
        let (xs, weights) = (self.ints(3, 0, 2), self.weights(2));
        let inner = self.total(&weights, &xs[..2]);
        let weights = self.weights(2);
        let outer = self.total(&weights, &[inner, xs[2].clone()]);
        let arguments = [
            array(self.weights(2)),
            array([self.pick(&xs), self.pick(&[outer, xs[0].clone()])]),
            self.between(0, 3).into(),
        ];
        self.post("int_lin_le", arguments);
    }

    fn colouring(&mut self) {
        let (first, colours) = (self.between(0, 1), self.between(3, 4));
        let xs = self.ints(4, first, first + colours - 1);
        for (a, b) in pairs(&xs) {
            if self.flaw() == 0 {
                self.post("int_ne", [a, b]);
            }
        }
    }

    /// Rows and columns with the same sums.
    fn matrix(&mut self) {
        let (rows, columns) = self.pick(&[(2, 3), (3, 2), (3, 3), (2, 4)]);
        let cells = self.ints(rows * columns, 0, 1);
        let column = |column| cells.iter().skip(column).step_by(columns).cloned().collect::<Vec<_>>();
        for lines in [
            Vec::from_iter(cells.chunks(columns).map(<[_]>::to_vec)),
            Vec::from_iter((0..columns).map(column)),
        ] {
            let (name, limit) = (self.pick(&["int_lin_le", "int_lin_eq", "int_lin_ne"]), self.between(1, 2));
            for line in lines {
                let limit = limit + self.flaw();
                self.post(name, [array(vec![1; line.len()]), array(line), limit.into()]);
            }
        }
    }

    /// Three tasks that do not overlap, by reified precedences or by a big M.
    fn machine(&mut self) {
        const BIG: i64 = 20;
        let starts = self.ints(3, 0, 4);
        let tasks: Vec<_> = starts.into_iter().map(|start| (start, self.between(1, 3))).collect();
        for ((x, length), (y, other_length)) in pairs(&tasks) {
            let length = length - self.flaw();
            if self.rng.random() {
                let mut before = |x: &Term, y: &Term, length: i64| {
                    self.reified(
                        "int_lin_le_reif",
                        [array([1, -1]), array([x.clone(), y.clone()]), (-length).into()],
                    )
                };
                let orders = [before(&x, &y, length), before(&y, &x, other_length)];
                self.post("bool_clause", [array(orders), array([] as [Term; 0])]);
            } else {
                let terms = array([x, y, self.result(0, 1)]);
                self.post("int_lin_le", [array([1, -1, BIG]), terms.clone(), (BIG - length).into()]);
                self.post("int_lin_le", [array([-1, 1, -BIG]), terms, (-other_length).into()]);
            }
        }
    }

    fn resources(&mut self) {
        let starts = self.ints(4, 0, 4);
        let lengths = array((0..4).map(|_| self.pick(&[1, 1, 2, 2, 0])));
        for _ in 0..2 {
            let (capacity, most) = (self.between(4, 5), self.between(2, 4));
            let demands = array((0..4).map(|_| self.between(most - 2, most)));
            self.post(
                "viewsolve_cumulative",
                [array(starts.clone()), lengths.clone(), demands, array([true; 4]), capacity.into()],
            );
        }
        let gap = self.between(-1, 2);
        self.post("int_lin_le", [array([1, -1]), array(starts[..2].to_vec()), (-gap).into()]);
    }

    /// Copies of some goods cover a few demands at the least cost. Some goods are no better than others.
    fn covering(&mut self) {
        let most = self.between(1, 3);
        let copies = self.ints(4, 0, most);
        for _ in 0..self.between(1, 3) {
            let amounts: Vec<_> = (0..4).map(|_| self.flaw() - self.between(0, 3)).collect();
            let demand = self.between(1, 2 * most);
            self.post("int_lin_le", [array(amounts), array(copies.clone()), (-demand).into()]);
        }
        let prices: Vec<_> = (0..4).map(|_| self.between(1, 3) - 3 * self.flaw()).collect();
        self.draft.objective = Some((self.total(&prices, &copies), false));
    }

    /// Sets that are alike, of elements that are alike, or nearly so.
    fn design(&mut self) {
        let subsets =
            || (0..8).map(|bits| set_of((1..=3).filter(|element| bits >> (element - 1) & 1 == 1))).collect();
        self.assignments *= 512.0;
        let sets: Vec<_> = (0..3).map(|_| self.declare(subsets())).collect();
        let (size, relation) = (self.between(1, 2), self.between(0, 4));
        for set in &sets {
            let size = size + self.flaw();
            self.post("set_card", [set.clone(), size.into()]);
        }
        for (x, y) in pairs(&sets) {
            match relation + self.flaw() {
                0 | 1 => self.post("set_ne", [x, y]),
                2 => self.post("set_subset", [x, y]),
                _ => {
                    let (result, name) =
                        (self.declare(subsets()), if relation == 3 { "set_intersect" } else { "set_diff" });
                    self.post(name, [x, y, result.clone()]);
                    self.post("set_card", [result, 1.into()]);
                }
            }
        }
        let (set, element) = (self.pick(&sets), self.between(1, 3));
        match self.between(0, 6) {
            0 => self.post("set_in", [element.into(), set]),
            1 => self.post("set_subset", [set, Term::Constant(set_of((1..=3).filter(|&it| it != element)))]),
            2 => self.post("set_le", [set, sets[0].clone()]),
            3 => {
                let member = self.result(element, 3);
                self.post("set_in", [member, set]);
            }
            _ => {}
        }
    }

    /// The shortest circuit through a few nodes.
    fn tour(&mut self) {
        let next: Vec<_> = (0..4).map(|_| self.result(1, 4)).collect();
        self.assignments *= 256.0;
        self.post("viewsolve_circuit", [array(next.clone()), 1.into()]);
        let mut legs = Vec::new();
        for successor in next {
            let (row, leg) = (array((0..4).map(|_| self.between(0, 3))), self.result(0, 3));
            self.post("array_int_element", [successor, row, leg.clone()]);
            legs.push(leg);
        }
        self.draft.objective = Some((self.total(&[1; 4], &legs), false));
    }

    fn boxes(&mut self) {
        let (xs, ys) = (array(self.ints(3, 0, 2)), array(self.ints(3, 0, 1)));
        let [widths, heights] = [(); 2].map(|()| array((0..3).map(|_| self.pick(&[1, 1, 2, 0]))));
        let is_strict = self.rng.random::<bool>();
        self.post("viewsolve_diffn", [xs, ys, widths, heights, is_strict.into()]);
    }

    /// Bins that are alike, or nearly so.
    fn packing(&mut self) {
        let bins = array(self.ints(3, 1, 3));
        let weights = array((0..3).map(|_| self.between(1, 3)));
        let limits: Vec<_> = (0..3).map(|_| 3 + self.flaw()).collect();
        match self.between(0, 3) {
            0 => self.post("viewsolve_bin_packing", [limits[0].into(), bins, weights]),
            1 => self.post("viewsolve_bin_packing_capa", [array(limits), bins, weights, 1.into()]),
            2 => {
                let loads = array(limits.into_iter().map(|limit| self.result(0, limit)));
                self.post("viewsolve_bin_packing_load", [loads, bins, weights, 1.into()]);
            }
            _ => {
                let [lows, highs] = [-3, -1].map(|shift| array(limits.iter().map(|limit| limit + shift)));
                self.post(
                    "viewsolve_global_cardinality_low_up",
                    [bins, array([1, 2, 3]), lows, highs, false.into()],
                );
            }
        }
    }

    /// Globals on variables with one domain, which are symmetric in some of them or in some values.
    fn alike_arguments(&mut self) {
        let xs = self.ints(3, 1, 3);
        for _ in 0..self.between(1, 2) {
            let (all, x, value) = (array(xs.clone()), self.pick(&xs), self.between(1, 3));
            let (low, width) = (self.between(0, 2), self.between(0, 1));
            let result = self.result(low, low + width);
            match self.between(0, 8) {
                0 => self.post("viewsolve_all_different", [all]),
                1 => self.post("viewsolve_nvalue", [result, all]),
                2 => self.post("viewsolve_count_eq", [all, value.into(), result]),
                3 => self.post("viewsolve_count_leq", [all, x, result]),
                4 => self.post("array_int_element", [x, array([low, value, low]), result]),
                5 => self.post("array_var_int_element", [x, all, result]),
                6 => self.post("array_int_minimum", [result, all]),
                7 => self.post("int_div", [xs[0].clone(), xs[1].clone(), result]),
                _ => self.post("int_ne", [x, value.into()]),
            }
        }
    }
}

fn pairs<T: Clone>(items: &[T]) -> Vec<(T, T)> {
    let with_earlier = |(index, second): (usize, &T)| {
        Vec::from_iter(items[..index].iter().map(|first| (first.clone(), second.clone())))
    };
    items.iter().enumerate().flat_map(with_earlier).collect()
}
