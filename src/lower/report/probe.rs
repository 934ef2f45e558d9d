//! Writes a model around one constraint, with arguments of the types that its rule asks for.

use rand::prelude::*;

use super::instance::without_paths;
use crate::lower::table::Rule;

/// A scale and an offset.
const MAPS: [(i64, i64); 6] = [(1, 0), (-1, 0), (1, 1), (-1, 5), (2, -1), (-2, 9)];

pub(super) struct Probe {
    rng: SmallRng,
    declarations: Vec<String>,
    definitions: Vec<String>,
    /// Most rules need their arrays equally long and their constants in range, so arguments mostly
    /// follow these.
    length: usize,
    constant: i64,
    domain: &'static str,
    map: (i64, i64),
    /// The chance that an argument does not.
    variety: f64,
}

impl Probe {
    /// A model whose last constraint is `name`. `None` if a parameter has a type without examples.
    pub(super) fn model(name: &str, rule: &Rule, seed: u64) -> Option<String> {
        let mut rng = SmallRng::seed_from_u64(seed);
        let mut probe = Self {
            length: *[2, 3, 4, 4, 4, 9].choose(&mut rng)?,
            constant: *[1, 1, 2, 2, 7].choose(&mut rng)?,
            domain: ["1..4", "1..4", "0..9", "0..1", "-3..300", "int"].choose(&mut rng)?,
            map: if rng.random_bool(0.4) { MAPS[0] } else { *MAPS.choose(&mut rng)? },
            variety: *[0.0, 0.0, 0.3, 0.7].choose(&mut rng)?,
            declarations: Vec::new(),
            definitions: Vec::new(),
            rng,
        };
        let types = (rule.types)().into_iter().take(rule.arity).map(without_paths);
        let arguments = types.map(|name| probe.argument(&name)).collect::<Option<Vec<_>>>()?.join(", ");
        let strength = ["", "", ":: domain", ":: bounds", ":: value_propagation"].choose(&mut probe.rng)?;
        let (declarations, definitions) = (probe.declarations.concat(), probe.definitions.concat());
        Some(format!(
            "{declarations}{definitions}constraint {name}({arguments}){strength};\nsolve satisfy;\n"
        ))
    }

    fn argument(&mut self, type_name: &str) -> Option<String> {
        if let Some(item) = type_name.strip_prefix("Vec<").and_then(|rest| rest.strip_suffix('>')) {
            let is_matrix = item == "i64" && self.rng.random_bool(0.2);
            let length = if is_matrix { 4 * self.length } else { self.length };
            let are_constant = self.rng.random_bool(0.25);
            let items = (0..length).map(|_| self.item(item, are_constant)).collect::<Option<Vec<_>>>()?;
            return Some(format!("[{}]", items.join(", ")));
        }
        let is_constant = self.rng.random_bool(0.2);
        self.item(type_name, is_constant)
    }

    fn item(&mut self, type_name: &str, prefers_constant: bool) -> Option<String> {
        let varies = self.rng.random_bool(self.variety);
        let constant = if varies { self.rng.random_range(-1..=4) } else { self.constant };
        let map = if varies { *MAPS.choose(&mut self.rng)? } else { self.map };
        Some(match type_name {
            "i64" => constant.to_string(),
            "f64" => format!("{constant}.0"),
            "bool" => self.rng.random::<bool>().to_string(),
            "Ranges" => ["1..2", "{1, 3}", "0..0"].choose(&mut self.rng)?.to_string(),
            "FloatRanges" => "{0.5, 2.5}".to_owned(),
            "Control" if prefers_constant => "false".to_owned(),
            "Lit" if prefers_constant => "true".to_owned(),
            "Lit" | "Control" => self.boolean(map.0 < 0),
            "Offset<Scale<IntVar>>" | "Scalar" if prefers_constant => constant.to_string(),
            "Offset<Scale<IntVar>>" | "Scalar" => self.integer(map),
            "Float" if prefers_constant => format!("{constant}.0"),
            "Float" => self.declare("-4.0..4.0"),
            "Set" if prefers_constant => ["{}", "{1, 3}", "1..4"].choose(&mut self.rng)?.to_string(),
            "Set" => self.set(varies),
            _ => return None,
        })
    }

    fn declare(&mut self, domain: &str) -> String {
        let name = format!("v{}", self.declarations.len());
        self.declarations.push(format!("var {domain}: {name};\n"));
        name
    }

    fn boolean(&mut self, is_negated: bool) -> String {
        let x = self.declare("bool");
        if !is_negated {
            return x;
        }
        let y = self.declare("bool");
        self.definitions.push(format!("constraint bool_not({x}, {y});\n"));
        y
    }

    fn integer(&mut self, (scale, offset): (i64, i64)) -> String {
        // A bare minus view would leave no positive value for an index or a size.
        let x = self.declare(if (scale, offset) == (-1, 0) { "-4..2" } else { self.domain });
        if (scale, offset) == (1, 0) {
            return x;
        }
        let y = self.declare("int");
        self.definitions.push(format!("constraint int_lin_eq([{}, 1], [{x}, {y}], {offset});\n", -scale));
        y
    }

    /// A variable, or the result of an operation on one.
    fn set(&mut self, is_result: bool) -> String {
        let x = self.declare("set of 1..4");
        if !is_result {
            return x;
        }
        let y = if self.rng.random() { self.declare("set of 1..4") } else { "{1, 3}".to_owned() };
        let z = self.declare("set of 1..4");
        let operation = ["intersect", "union", "diff", "symdiff"][self.rng.random_range(0..4)];
        self.definitions.push(format!("constraint set_{operation}({x}, {y}, {z});\n"));
        z
    }
}
