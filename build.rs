//! Rebuilds the binary when the MiniZinc library that it embeds gains, loses or changes a file.

fn main() {
    println!("cargo::rerun-if-changed=mznlib");
}
