//! The models that the tests share.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// Has three solutions.
pub const PAIRS: &str = "var 1..3: x :: output_var;
var 1..3: y :: output_var;
constraint int_lt(x, y);
solve satisfy;
";

/// Has no solution, which takes search to see.
pub const ODD_CYCLE: &str = "var 1..2: x :: output_var; var 1..2: y; var 1..2: z;
constraint int_ne(x, y); constraint int_ne(y, z); constraint int_ne(z, x);
solve satisfy;
";

/// The optimum of `usefulness` is 24, and the first solution is worse.
pub const RUCKSACK: &str = include_str!("../../examples/rucksack.fzn");

/// Has `10^count` solutions.
pub fn digits(count: usize) -> String {
    (0..count).map(|i| format!("var 0..9: x{i} :: output_var;\n")).collect::<String>() + "solve satisfy;\n"
}

/// Neither a solution nor a proof is in reach.
pub fn hopeless() -> String {
    market_split(0, "") + "solve satisfy;\n"
}

/// Minimises `miss`. Solutions come at once, but a proof is out of reach.
pub fn unfinishable() -> String {
    market_split(100_000, "") + "solve minimize miss;\n"
}

/// Like [`hopeless`], and slow to parse and to post.
pub fn bulky() -> String {
    market_split(0, &"constraint int_lin_le([2, 3, 5, 7], [x0, x1, x2, x3], 16);\n".repeat(100_000))
        + "solve satisfy;\n"
}

/// Splits 90 shops so that ten products are each halved, to within `miss` (Cornuéjols and Dawande,
/// "A class of hard small 0-1 programs"). No known method solves it quickly.
fn market_split(max_miss: u32, more_constraints: &str) -> String {
    let mut rng = StdRng::seed_from_u64(1);
    let shops: Vec<_> = (0..90).map(|i| format!("x{i}")).collect();
    let mut text: String = shops.iter().map(|shop| format!("var 0..1: {shop};\n")).collect();
    let shops = shops.join(",");
    text += &format!("var 0..{max_miss}: miss :: output_var;\n");
    text += &format!("array [1..90] of var int: x :: output_array([1..90]) = [{shops}];\n");
    for _ in 0..10 {
        let sales: Vec<i64> = (0..90).map(|_| rng.random_range(1..100)).collect();
        for sign in [1, -1] {
            let coefficients: Vec<_> = sales.iter().map(|sale| sign * sale).chain([-1]).collect();
            let half = sign * sales.iter().sum::<i64>() / 2;
            text += &format!("constraint int_lin_le({coefficients:?}, [{shops},miss], {half});\n");
        }
    }
    text + more_constraints
}

/// Both engines, free search and threads.
pub const MODES: [&str; 6] = ["", "--learning on", "--learning off", "-f", "-p 3", "-f -p 2 --learning off"];
