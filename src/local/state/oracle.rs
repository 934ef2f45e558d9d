//! What the random models hold against their oracles, and the faults that they plant.

use std::sync::atomic::AtomicBool;

use super::State;
use crate::local::network::{Edge, Id, Input, Network, Node, Op};
use crate::model::IntVar;

impl State {
    /// Gives the searched variables these values. Yields those of all variables, and whether nothing is violated.
    pub(crate) fn evaluate(
        &mut self,
        net: &Network,
        mut value: impl FnMut(IntVar) -> i64,
    ) -> (Vec<(IntVar, i64)>, bool) {
        let nearest = |(index, input): (usize, &Input)| net.nearest(index, value(input.var));
        let inputs: Vec<_> = net.inputs.iter().enumerate().map(nearest).collect();
        self.reset(net, &inputs, &AtomicBool::new(false));
        (self.variables(net), self.violated.is_empty())
    }

    /// The first node that is not as its definition says, from the values of what it reads.
    pub(crate) fn first_wrong_node(&self, net: &Network) -> Option<String> {
        let is_wrong = |&(id, node): &(Id, &Node)| {
            let result = self.function(net, id, node);
            let value = result.clamp(node.min, node.max);
            let is_read = !net.edges(id).is_empty() || net.variables.iter().any(|it| it.1.node == id);
            let is_right = self.excess(id) == result - value && (!is_read || self.value(id) == value);
            !is_right || self.is_violated(id) != self.violated.contains(&id)
        };
        let is_idle = |id, node: &Node| node.is_open_question() && net.edges(id).is_empty();
        let is_exempt = |id, node| {
            net.late_elements.contains(&id) || is_idle(id, node) && net.cost.is_none_or(|it| it.node != id)
        };
        let mut nodes = (0..).zip(&net.nodes).filter(|&(id, node)| !is_exempt(id, node));
        nodes.find(is_wrong).map(|(id, node)| format!("node {id}, {:?}", node.op))
    }
}

impl Network {
    /// The names of the kinds of node that it has.
    pub(crate) fn kinds(&self) -> Vec<String> {
        let name = |node: &Node| match node.op {
            Op::Measure(index) => format!("{:?}", self.measures[index as usize].0),
            Op::Element { is_late: true, .. } => "Late".to_owned(),
            Op::Sum(test) => format!("{test:?}"),
            op => format!("{op:?}"),
        };
        self.nodes.iter().map(|node| name(node).split(['(', ' ']).take(1).collect()).collect()
    }

    /// A fault: sums hear only of half of a change.
    pub(crate) fn plant_wrong_edges(&mut self) {
        for edge in &mut self.edges {
            if let Edge::Add { scale, .. } | Edge::Check { scale, .. } = edge {
                *scale /= 2;
            }
        }
    }

    /// A fault: the constraints that are sums are off by `error`.
    pub(crate) fn plant_wrong_sums(&mut self, error: i64) {
        for edge in &self.edges {
            if let Edge::Check { node, .. } = *edge {
                let node = &mut self.nodes[node as usize];
                (node.min, node.max) = (node.min + error, node.max + error);
            }
        }
    }
}
