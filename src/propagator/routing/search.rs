//! One depth-first search from a required root, and what its tree says about circuits (Francis and
//! Stuckey, "Explaining circuit propagation", 2014).
//!
//! No arc leads from a subtree of the root to a later one. A circuit that enters the first `k`
//! subtrees therefore stays in them until it is back at the root, so it has to go through the
//! subtrees from the last to the first. Every set of nodes that a rule speaks of is a range of the
//! order of visits.

use std::ops::Range;

use super::node_sets::{NodeSets, contains, difference, empty_set, insert, intersection};

/// The arcs that are missing from some nodes to the rest of the graph, apart from those to a door.
#[derive(Clone, Default)]
pub(super) struct Fence {
    /// A range of [`Search::order`].
    pub(super) nodes: Range<usize>,
    pub(super) door: Option<usize>,
}

/// Why some arcs are forced or forbidden.
pub(super) struct Proof {
    pub(super) fences: [Fence; 2],
    pub(super) required: [Option<usize>; 2],
}

pub(super) struct Deduction {
    pub(super) tail: usize,
    pub(super) head: usize,
    pub(super) is_forced: bool,
    /// An index into [`Search::proofs`]. The proof may rest on earlier deductions.
    pub(super) proof: usize,
}

/// A subtree of the root that holds a required node.
#[derive(Clone)]
struct Stage {
    nodes: Range<usize>,
    witness: usize,
}

pub(super) struct Search {
    /// The input. No arc leads to a node that is known to be skipped.
    pub(super) arcs: NodeSets,
    pub(super) required: Box<[u64]>,
    pub(super) skipped: Box<[u64]>,
    /// The output.
    pub(super) order: Vec<usize>,
    pub(super) proofs: Vec<Proof>,
    pub(super) deductions: Vec<Deduction>,
    visited: Box<[u64]>,
    /// By node: those visited before it, and the heads of all arcs from its subtree.
    earlier: NodeSets,
    reached: NodeSets,
    /// The nodes from the root to the current one, as indices into `order`.
    path: Vec<usize>,
    node_count: usize,
}

impl Search {
    pub(super) fn new(node_count: usize) -> Self {
        Self {
            arcs: NodeSets::new(node_count),
            required: empty_set(node_count),
            skipped: empty_set(node_count),
            order: Vec::new(),
            proofs: Vec::new(),
            deductions: Vec::new(),
            visited: empty_set(node_count),
            earlier: NodeSets::new(node_count),
            reached: NodeSets::new(node_count),
            path: Vec::new(),
            node_count,
        }
    }

    pub(super) fn run(&mut self, root: usize) {
        self.order.clear();
        self.path.clear();
        self.proofs.clear();
        self.deductions.clear();
        self.visited.fill(0);
        self.visit(root);
        let mut last_stage = None;
        while let Some(child) = self.unvisited_successor(root) {
            let start = self.order.len();
            if let Err(trap) = self.explore(child) {
                return self.skip_trap(trap);
            }
            last_stage = self.examine_subtree(start..self.order.len(), last_stage.as_ref()).or(last_stage);
        }
        if let Some(stage) = last_stage {
            self.enter_last_stage(&stage);
        }
        self.skip_unreached();
    }

    #[inline]
    fn unvisited_successor(&self, node: usize) -> Option<usize> {
        difference(&self.arcs[node], &self.visited).next()
    }

    #[inline]
    fn visit(&mut self, node: usize) {
        self.earlier[node].copy_from_slice(&self.visited);
        self.reached[node].copy_from_slice(&self.arcs[node]);
        insert(&mut self.visited, node);
        self.path.push(self.order.len());
        self.order.push(node);
    }

    /// Visits a subtree of the root. It stops at a *trap*: a part of it that no arc leaves.
    fn explore(&mut self, child: usize) -> Result<(), Range<usize>> {
        self.visit(child);
        while let [.., parent_index, index] = self.path[..] {
            let (parent, node) = (self.order[parent_index], self.order[index]);
            if let Some(successor) = self.unvisited_successor(node) {
                self.visit(successor);
                continue;
            }
            let subtree = index..self.order.len();
            let exits = {
                let mut exits = intersection(&self.reached[node], &self.earlier[node]);
                (exits.next(), exits.next())
            };
            match exits {
                (None, _) => return Err(subtree),
                // Coming from the parent and going back to it would leave out the root.
                (Some(exit), None) if exit == parent && parent_index != 0 => {
                    self.prove(Fence { nodes: subtree, door: Some(parent) }, [Some(self.order[0]), None]);
                    self.deduce(parent, node, false);
                }
                _ => {}
            }
            self.reached.merge(node, parent);
            self.path.pop();
        }
        Ok(())
    }

    /// Prunes the arcs that leave a subtree of the root, and returns it if it is a stage.
    fn examine_subtree(&mut self, nodes: Range<usize>, last_stage: Option<&Stage>) -> Option<Stage> {
        if let Some(stage) = last_stage {
            self.forbid_bypass(nodes.clone(), stage);
        }
        let witness =
            self.order[nodes.clone()].iter().copied().find(|&node| contains(&self.required, node))?;
        let stage = Stage { nodes, witness };
        self.force_only_exit(&stage);
        Some(stage)
    }

    /// An arc from `tails` to a node before `stage` would leave no way to visit the stage.
    fn forbid_bypass(&mut self, tails: Range<usize>, stage: &Stage) {
        let fences = [stage.nodes.start, stage.nodes.end].map(|end| self.subtrees_before(end));
        self.proofs.push(Proof { fences, required: [Some(stage.witness), None] });
        let (proof, before) = (self.proofs.len() - 1, &self.earlier[self.order[stage.nodes.start]]);
        for &tail in &self.order[tails] {
            let heads = intersection(&self.arcs[tail], before);
            self.deductions.extend(heads.map(|head| Deduction { tail, head, is_forced: false, proof }));
            self.arcs[tail].iter_mut().zip(before).for_each(|(arcs, before)| *arcs &= !before);
        }
    }

    /// The circuit has to get from a stage back to the root.
    fn force_only_exit(&mut self, stage: &Stage) {
        let exits = {
            let (arcs, outside) = (&self.arcs, &self.earlier[self.order[stage.nodes.start]]);
            let mut exits = self.order[stage.nodes.clone()]
                .iter()
                .flat_map(|&tail| intersection(&arcs[tail], outside).map(move |head| (tail, head)));
            (exits.next(), exits.next())
        };
        match exits {
            (None, _) => self.skip_trap(stage.nodes.clone()),
            (Some((tail, head)), None) => {
                let fence = Fence { nodes: stage.nodes.clone(), door: None };
                self.prove(fence, [Some(self.order[0]), Some(stage.witness)]);
                self.deduce(tail, head, true);
            }
            _ => {}
        }
    }

    /// An arc from the root to a subtree before the last stage would leave out that stage.
    fn enter_last_stage(&mut self, stage: &Stage) {
        self.prove(self.subtrees_before(stage.nodes.start), [Some(stage.witness), None]);
        let (tail, proof) = (self.order[0], self.proofs.len() - 1);
        let heads = intersection(&self.arcs[tail], &self.earlier[self.order[stage.nodes.start]]);
        self.deductions.extend(heads.map(|head| Deduction { tail, head, is_forced: false, proof }));
    }

    fn skip_trap(&mut self, trap: Range<usize>) {
        self.prove(Fence { nodes: trap.clone(), door: None }, [Some(self.order[0]), None]);
        trap.for_each(|index| self.deduce(self.order[index], self.order[index], true));
    }

    fn skip_unreached(&mut self) {
        if self.order.len() == self.node_count {
            return;
        }
        self.prove(Fence { nodes: 0..self.order.len(), door: None }, [Some(self.order[0]), None]);
        for node in 0..self.node_count {
            if !contains(&self.visited, node) && !contains(&self.skipped, node) {
                self.deduce(node, node, true);
            }
        }
    }

    /// The root's subtrees up to an index of `order`, whose only way out is the root.
    fn subtrees_before(&self, end: usize) -> Fence {
        Fence { nodes: 1..end, door: Some(self.order[0]) }
    }

    fn prove(&mut self, fence: Fence, required: [Option<usize>; 2]) {
        self.proofs.push(Proof { fences: [fence, Fence::default()], required });
    }

    /// Records a deduction from the latest proof.
    fn deduce(&mut self, tail: usize, head: usize, is_forced: bool) {
        self.deductions.push(Deduction { tail, head, is_forced, proof: self.proofs.len() - 1 });
    }
}
