use rand::prelude::*;

use super::*;
use crate::kernel::{Atom, Conflict, Engine, Learning, Lit, Plain, ROOT, Read, Reason};
use crate::propagator::Throttled;
use crate::propagator::graph::WeightedArc;
use crate::propagator::harness::{Consistency, Spec, check};
use crate::view::{BoolView, IntView};

type Ends = &'static [(usize, usize)];

const NODES: usize = 4;

/// A diamond with a chord, a cycle with a stalk, and a graph with a loop, parallel edges and a node apart.
const GRAPHS: [Ends; 3] = [
    &[(0, 1), (0, 2), (1, 3), (2, 3), (3, 1), (1, 2)],
    &[(0, 1), (1, 2), (2, 3), (3, 1), (2, 1)],
    &[(0, 1), (0, 1), (1, 0), (1, 1), (2, 0)],
];

fn edges<B: Copy>(ends: Ends, chosen: &[B]) -> Vec<Edge<B>> {
    ends.iter().zip(chosen).map(|(&(tail, head), &chosen)| Edge { tail, head, chosen }).collect()
}

/// The nodes that the chosen edges lead to from `start`.
fn closure(edges: &[Edge<bool>], start: usize, direction: Direction) -> [bool; NODES] {
    let mut reached = std::array::from_fn(|node| node == start);
    for edge in edges.iter().cycle().take(NODES * edges.len()).filter(|edge| edge.chosen) {
        reached[edge.head] |= reached[edge.tail];
        reached[edge.tail] |= reached[edge.head] && direction == Direction::BothWays;
    }
    reached
}

/// The nodes come first among the Booleans, and then the edges.
fn spans(ends: Ends, chosen: &[bool], root: usize, direction: Direction) -> bool {
    closure(&edges(ends, &chosen[NODES..]), root, direction) == chosen[..NODES] && is_subgraph(ends, chosen)
}

fn is_subgraph(ends: Ends, chosen: &[bool]) -> bool {
    edges(ends, &chosen[NODES..]).iter().all(|edge| !edge.chosen || chosen[edge.tail] && chosen[edge.head])
}

fn is_connected(ends: Ends, chosen: &[bool]) -> bool {
    let root = chosen[..NODES].iter().position(|&is_chosen| is_chosen);
    root.map_or(is_subgraph(ends, chosen), |root| spans(ends, chosen, root, Direction::BothWays))
}

fn is_acyclic(ends: Ends, chosen: &[bool], direction: Direction) -> bool {
    (0..ends.len()).all(|index| {
        let mut others = edges(ends, chosen);
        let edge = others.remove(index);
        !edge.chosen || !closure(&others, edge.head, direction)[edge.tail]
    })
}

fn clause(e: &mut Engine<Plain>, atoms: [Atom; 2]) -> Result<(), Conflict> {
    let mut literals = atoms.map(|atom| e.store.literal(atom)).to_vec();
    e.store.add_clause(&mut literals)
}

fn post_subgraph<B: BoolView>(e: &mut Engine<Plain>, ends: Ends, b: &[B]) -> Result<Vec<Edge<B>>, Conflict> {
    let edges = edges(ends, &b[NODES..]);
    for edge in &edges {
        clause(e, [edge.chosen.is(false), b[edge.tail].atom()])?;
        clause(e, [edge.chosen.is(false), b[edge.head].atom()])?;
    }
    Ok(edges)
}

fn post_connected<B: BoolView>(e: &mut Engine<Plain>, ends: Ends, b: &[B]) -> Result<(), Conflict> {
    post_subgraph(e, ends, b).map(|edges| e.add(Reachable::connected(&b[..NODES], edges)))
}

/// The root is node 0, which the last Boolean says.
fn post_rooted<B: BoolView>(
    e: &mut Engine<Plain>,
    ends: Ends,
    b: &[B],
    entries: Entries,
) -> Result<(), Conflict> {
    let (edges, is_root) = (post_subgraph(e, ends, b)?, b[b.len() - 1]);
    [b[0], is_root].iter().try_for_each(|lit| clause(e, [lit.atom(); 2]))?;
    for (index, edge) in edges.iter().enumerate().filter(|_| entries == Entries::AtMostOne) {
        let rivals = edges[..index].iter().filter(|other| other.head == edge.head).map(|other| other.chosen);
        for rival in rivals.chain((edge.head == 0).then_some(is_root)) {
            clause(e, [edge.chosen.is(false), rival.is(false)])?;
        }
    }
    e.add(Reachable::from_roots(&b[..NODES], edges, [(0, is_root)], entries));
    Ok(())
}

#[test]
fn a_connected_graph_is_domain_consistent() {
    for ends in GRAPHS {
        let spec = Spec::new(move |_, b| is_connected(ends, b)).bools(NODES + ends.len());
        check!(spec.consistency(Consistency::Domain).rounds(20), |e, _, b| post_connected(e, ends, b));
    }
}

#[test]
fn a_throttled_graph_is_still_checked() {
    for ends in GRAPHS {
        let spec = Spec::new(move |_, b| is_connected(ends, b)).bools(NODES + ends.len());
        check!(spec.order_dependent().rounds(10), |e, _, b| {
            let edges = post_subgraph(e, ends, b);
            edges.map(|edges| e.add(Throttled::dormant(Reachable::connected(&b[..NODES], edges))))
        });
    }
}

#[test]
fn with_a_known_root_reachability_and_trees_are_domain_consistent() {
    for (ends, entries) in
        GRAPHS.into_iter().flat_map(|ends| [(ends, Entries::Any), (ends, Entries::AtMostOne)])
    {
        let count = |chosen: &[bool]| chosen.iter().filter(|&&is_chosen| is_chosen).count();
        let spec = Spec::new(move |_, b| {
            // The Boolean of the root counts as an edge.
            let is_tree = count(&b[..NODES]) == count(&b[NODES..]);
            b[b.len() - 1] && spans(ends, b, 0, Direction::OneWay) && (is_tree || entries == Entries::Any)
        });
        let spec = spec.bools(NODES + ends.len() + 1).consistency(Consistency::Domain).rounds(20);
        check!(spec, |e, _, b| post_rooted(e, ends, b, entries));
    }
}

#[test]
fn several_nodes_may_be_roots() {
    const ROOTS: [usize; 2] = [0, 2];
    for ends in &GRAPHS[1..] {
        let spec = Spec::new(move |_, b| {
            let roots = ROOTS.into_iter().zip(&b[NODES + ends.len()..]).filter(|root| *root.1);
            let reached: Vec<_> =
                roots.map(|root| closure(&edges(ends, &b[NODES..]), root.0, Direction::OneWay)).collect();
            is_subgraph(ends, b) && (0..NODES).all(|node| b[node] == reached.iter().any(|set| set[node]))
        });
        check!(spec.bools(NODES + ends.len() + ROOTS.len()).rounds(20), |e, _, b| {
            let roots = ROOTS.into_iter().zip(b[NODES + ends.len()..].iter().copied());
            roots.clone().try_for_each(|(node, is_root)| clause(e, [is_root.is(false), b[node].atom()]))?;
            let edges = post_subgraph(e, ends, b)?;
            e.add(Reachable::from_roots(&b[..NODES], edges, roots, Entries::Any));
            Ok(())
        });
    }
}

#[test]
fn acyclic_graphs_and_forests_are_domain_consistent() {
    for direction in [Direction::OneWay, Direction::BothWays] {
        for ends in GRAPHS {
            let spec = Spec::new(move |_, b| is_acyclic(ends, b, direction)).bools(ends.len());
            check!(spec.consistency(Consistency::Domain).rounds(20), |e, _, b| {
                e.add(Acyclic::new(NODES, edges(ends, b), direction))
            });
        }
    }
}

/// On random branches, no atom can be left out of a lazy reason.
fn assert_minimal_reasons(
    count: usize,
    holds: impl Fn(&[bool]) -> bool,
    post: impl Fn(&mut Engine<Plain>, &[Lit]) -> Result<(), Conflict>,
) -> usize {
    let mut engine = Engine::<Plain>::default();
    let literals: Vec<_> = (0..count).map(|_| engine.store.new_bool()).collect();
    post(&mut engine, &literals).unwrap();
    let mut engine = engine.into_mode::<Learning>();
    engine.propagate().unwrap();
    let assignments = (0..1 << count).map(|bits| (0..count).map(|i| bits >> i & 1 == 1).collect::<Vec<_>>());
    let true_atoms =
        |values: Vec<bool>| literals.iter().zip(values).map(|(lit, value)| lit.is(value)).collect();
    let solutions: Vec<Vec<_>> = assignments.filter(|values| holds(values)).map(true_atoms).collect();
    let (mut rng, mut checked) = (StdRng::seed_from_u64(0), 0);
    for _ in 0..100 {
        while let Some(lit) =
            literals.iter().filter(|lit| lit.value(&engine.store).is_none()).choose(&mut rng)
        {
            engine.store.decide(lit.is(rng.random()));
            engine.propagate().expect("domain consistency leaves no dead end");
        }
        for position in ROOT + 1..engine.store.next_position() {
            let (change, mut reason) = (*engine.store.change(position), Vec::new());
            if matches!(change.reason, Reason::Lazy { .. }) {
                engine.explain(position, change.atom, &mut reason);
            }
            reason.retain(|&atom| !engine.store.present().root().entails(atom));
            for &dropped in &reason {
                let keeps_others = |atoms: &[Atom]| reason.iter().all(|a| *a == dropped || atoms.contains(a));
                let is_needed =
                    solutions.iter().any(|atoms| keeps_others(atoms) && !atoms.contains(&change.atom));
                assert!(is_needed, "{:?} follows from {reason:?} without {dropped:?}", change.atom);
                checked += 1;
            }
        }
        engine.store.backtrack(0);
    }
    checked
}

#[test]
fn cuts_and_cycles_are_minimal() {
    let mut checked = [0; 4];
    for ends in GRAPHS {
        let count = NODES + ends.len();
        checked[0] +=
            assert_minimal_reasons(count, |b| is_connected(ends, b), |e, b| post_connected(e, ends, b));
        checked[1] += assert_minimal_reasons(
            count + 1,
            |b| b[count] && spans(ends, b, 0, Direction::OneWay),
            |e, b| post_rooted(e, ends, b, Entries::Any),
        );
        for (checked, direction) in checked[2..].iter_mut().zip([Direction::OneWay, Direction::BothWays]) {
            *checked += assert_minimal_reasons(
                ends.len(),
                |b| is_acyclic(ends, b, direction),
                |e, b| {
                    e.add(Acyclic::new(NODES, edges(ends, b), direction));
                    Ok(())
                },
            );
        }
    }
    assert!(checked.iter().all(|&count| count > 50), "{checked:?}");
}

/// The total weight of the flows, if they meet the balances.
fn flow_cost(arcs: &[WeightedArc], balances: &[i64], flows: &[i64]) -> Option<i64> {
    let mut left = balances.to_vec();
    for (arc, flow) in arcs.iter().zip(flows) {
        left[arc.tail] -= flow;
        left[arc.head] += flow;
    }
    left.iter()
        .all(|&rest| rest == 0)
        .then(|| arcs.iter().zip(flows).map(|(arc, flow)| arc.weight * flow).sum())
}

fn random_network(ends: Ends, rng: &mut StdRng) -> (Vec<WeightedArc>, [i64; NODES]) {
    let (mut arcs, mut balances) = (Vec::new(), [0; NODES]);
    for &(tail, head) in ends {
        let flow = rng.random_range(0..=1);
        balances[tail] += flow;
        balances[head] -= flow;
        arcs.push(WeightedArc { tail, head, weight: rng.random_range(-2..=4) });
    }
    (arcs, balances)
}

#[test]
fn flows_keep_their_solutions() {
    let mut rng = StdRng::seed_from_u64(0);
    for ends in GRAPHS {
        let ((arcs, balances), count) = (random_network(ends, &mut rng), ends.len());
        let copy = arcs.clone();
        let spec = Spec::new(move |v, _| flow_cost(&copy, &balances, v).is_some_and(|cost| cost <= v[count]));
        check!(spec.ints(count, -1..=2).ints(1, -2..=8).order_dependent(), |e, x, _| {
            e.add(FlowCost::new(&arcs, &balances, &x[..count], x[count]))
        });
    }
}

#[test]
fn the_least_cost_is_that_of_the_cheapest_flow() {
    const VALUES: i64 = 3;
    let mut rng = StdRng::seed_from_u64(1);
    for ends in GRAPHS.into_iter().cycle().take(60) {
        let (arcs, balances) = random_network(ends, &mut rng);
        let mut engine = Engine::<Plain>::default();
        let flows: Vec<_> = arcs.iter().map(|_| engine.store.new_int(0, VALUES - 1)).collect();
        let cost = engine.store.new_int(-100, 100);
        engine.add(FlowCost::new(&arcs, &balances, &flows, cost));
        let digits = |number: i64| (0..arcs.len() as u32).map(|i| number / VALUES.pow(i) % VALUES).collect();
        let mut assignments: Vec<Vec<_>> = (0..VALUES.pow(arcs.len() as u32)).map(digits).collect();
        loop {
            let cheapest = assignments.iter().filter_map(|values| flow_cost(&arcs, &balances, values)).min();
            assert_eq!(engine.propagate().ok().map(|()| cost.min(&engine.store)), cheapest);
            let free = (0..flows.len()).filter(|&arc| !flows[arc].is_fixed(&engine.store)).choose(&mut rng);
            let Some(arc) = free.filter(|_| cheapest.is_some()) else { break };
            let value = rng.random_range(0..VALUES);
            engine.store.decide(flows[arc].eq(value));
            assignments.retain(|values| values[arc] == value);
        }
    }
}
