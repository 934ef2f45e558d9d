//! The flags. The help, the man page, the completions and MiniZinc's solver configuration are all
//! derived from [`Flags`], so a new flag is a field there and a line in [`Flags::options`].
//! Only MiniZinc's standard flags may have a short form.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{io, thread};

use clap::builder::RangedU64ValueParser;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, ValueEnum, ValueHint};
use viewsolve::{Error, Learning, Model, Options, Relaxation, SetDomains, Value};

pub(super) const COMMAND: &str = "fzn-viewsolve";

const OUTPUT: &str = "Output";
const SEARCH: &str = "Search";
const LIMITS: &str = "Limits";
/// The heading of the flags that do not solve, and that MiniZinc is not told about.
pub(super) const SETUP: &str = "Setup";

const MAX_THREADS: usize = 1024;
const MAX_SHARDS: u32 = 10_000;

/// The value of a flag for which the empty string means "not set". That is the default that the solver
/// configuration states for such a flag, and an editor passes it back.
type OrEmpty<T> = Option<T>;

const EXAMPLES: &str = "\
Examples:
  fzn-viewsolve model.fzn                     Print one solution, or the best
  fzn-viewsolve -a -s model.fzn               Print all solutions, then statistics
  fzn-viewsolve -f -i -t 60000 model.fzn      Search freely for a minute, printing improvements
  fzn-viewsolve --install                     Register with MiniZinc, and then:
  minizinc --solver viewsolve model.mzn data.dzn

Exit codes:
  0 any answer, also at a limit or a signal   1 bad model   2 bad flags
  3 output, proof or installation failed      4 a bug in the solver";

/// Solve a FlatZinc model
#[derive(Clone, Debug, Parser)]
#[command(name = COMMAND, version, after_help = EXAMPLES, args_override_self = true, arg_required_else_help = true)]
#[command(override_usage = "fzn-viewsolve [OPTIONS] <FILE>\n       fzn-viewsolve --install[=<DIR>]")]
pub(super) struct Flags {
    /// The model, as FlatZinc text or JSON; `-` reads standard input
    #[arg(required_unless_present = "Setup", conflicts_with = "Setup", value_hint = ValueHint::FilePath)]
    pub(super) file: Option<PathBuf>,

    /// Print all solutions or, with an objective, every improvement
    #[arg(short, long, help_heading = OUTPUT)]
    all_solutions: bool,
    /// With an objective, print every improvement and not only the best
    #[arg(short, long, help_heading = OUTPUT)]
    intermediate: bool,
    /// Without an objective, print at most this many solutions; 0 means all
    #[arg(short, long, value_name = "COUNT", help_heading = OUTPUT)]
    num_solutions: Option<u64>,
    /// With an objective, print all optimal solutions; also written -a-o
    #[arg(long, help_heading = OUTPUT)]
    all_optimal: bool,
    /// With several goals, print a solution for each point that no other dominates
    #[arg(long, help_heading = OUTPUT)]
    pub(super) pareto: bool,
    /// If there is no solution, print a minimal set of constraints that conflict
    #[arg(long, help_heading = OUTPUT)]
    explain_unsat: bool,
    /// Print statistics at the end
    #[arg(short, long, help_heading = OUTPUT)]
    pub(super) statistics: bool,
    /// Log progress to standard error
    #[arg(short, long, help_heading = OUTPUT)]
    pub(super) verbose: bool,
    /// Check each solution against the definitions of the constraints
    #[arg(long, help_heading = OUTPUT)]
    verify: bool,
    /// Write STEM.opb and STEM.pbp, with which VeriPB checks the optimum or that there is no solution
    #[arg(long, value_name = "STEM", value_parser = or_empty(str::parse::<PathBuf>), help_heading = OUTPUT)]
    #[arg(value_hint = ValueHint::FilePath)]
    proof: Option<OrEmpty<PathBuf>>,
    /// Stream the search tree to a CP-Profiler on this machine
    #[arg(long, value_name = "ID,PORT", value_parser = parse_profiler, allow_hyphen_values = true, help_heading = OUTPUT)]
    cp_profiler: Option<(i32, u16)>,
    /// Stop at the first inference that excludes the last solution in this file
    #[arg(long, value_name = "FILE", value_parser = or_empty(read_text), help_heading = OUTPUT)]
    #[arg(value_hint = ValueHint::FilePath)]
    known_solution: Option<OrEmpty<String>>,

    /// Let the solver choose its search, in place of the model's annotation alone
    #[arg(short, long, help_heading = SEARCH)]
    free_search: bool,
    /// Search on this many threads; 0 means one for each core
    #[arg(short, long, value_name = "THREADS", default_value_t = 1, help_heading = SEARCH)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(0..=MAX_THREADS as u64))]
    parallel: usize,
    /// Make a run on several threads the same each time
    #[arg(long, help_heading = SEARCH)]
    deterministic: bool,
    /// Seed the random choices
    #[arg(short, long, value_name = "SEED", default_value_t = 0, help_heading = SEARCH)]
    #[arg(value_parser = parse_seed, allow_negative_numbers = true)]
    random_seed: u64,
    /// Continue from the last solution in this output of an earlier run
    #[arg(long, value_name = "FILE", value_parser = or_empty(read_text), help_heading = SEARCH)]
    #[arg(value_hint = ValueHint::FilePath)]
    start_from: Option<OrEmpty<String>>,
    /// Whether to learn clauses from conflicts
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = SEARCH)]
    learning: When,
    /// Whether to bound and guide the search by a linear relaxation
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = SEARCH)]
    relaxation: When,
    /// Whether to simplify the model as a whole before search, and to break its symmetries
    #[arg(long, value_name = "WHEN", default_value = "on", help_heading = SEARCH)]
    presolve: Switch,
    /// Improve a float objective by at least this much; 0 means by any amount, or by 5e-7 of a continuous one
    #[arg(long, value_name = "STEP", default_value_t = 0.0, value_parser = parse_ratio, help_heading = SEARCH)]
    float_step: f64,
    /// Keep set domains as intervals, or exactly as decision diagrams
    #[arg(long, value_name = "KIND", default_value = "interval", help_heading = SEARCH)]
    set_domains: SetKind,
    /// Run propagators on views, or give each view a variable and a propagator
    #[arg(long, value_name = "WHEN", default_value = "on", help_heading = SEARCH)]
    views: Switch,
    /// For experiments: set one of the numbers that pace search. Their names may change in any release
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_parameter, hide = true, help_heading = SEARCH)]
    parameter: Vec<(String, String)>,

    /// Stop after this many milliseconds of wall time, reading included; 0 means never
    #[arg(short, long, value_name = "MS", allow_negative_numbers = true, help_heading = LIMITS)]
    time_limit: Option<i64>,
    /// Stop at this many megabytes of resident memory; 0 means never
    #[arg(long, value_name = "MB", default_value_t = 0, help_heading = LIMITS)]
    memory_limit: u64,
    /// Stop once |objective - bound| / |objective| is at most this
    #[arg(long, value_name = "RATIO", default_value_t = 0.0, value_parser = parse_ratio, help_heading = LIMITS)]
    gap: f64,
    /// Stop at a solution whose objective is at least as good as this
    #[arg(long, value_name = "VALUE", value_parser = or_empty(parse_number), help_heading = LIMITS)]
    #[arg(allow_negative_numbers = true)]
    stop_at: Option<OrEmpty<Value>>,
    /// Stop this many milliseconds after the latest solution; 0 means never
    #[arg(long, value_name = "MS", default_value_t = 0, help_heading = LIMITS)]
    stall_limit: u64,
    /// Solve only part K of N disjoint parts of the search space
    #[arg(long, value_name = "K/N", value_parser = or_empty(parse_shard), help_heading = LIMITS)]
    shard: Option<OrEmpty<(u32, u32)>>,
    /// Look only for solutions with a better objective than this
    #[arg(long, value_name = "VALUE", value_parser = or_empty(parse_number), help_heading = LIMITS)]
    #[arg(allow_negative_numbers = true)]
    better_than: Option<OrEmpty<Value>>,

    /// Print what the variables and constraints become, and do not solve
    #[arg(long, help_heading = SETUP)]
    pub(super) show_lowering: bool,
    #[command(flatten, next_help_heading = SETUP)]
    pub(super) setup: Setup,
}

#[derive(Clone, Debug, Args)]
#[group(multiple = false)]
pub(super) struct Setup {
    /// Register with MiniZinc, in DIR or else among the user's solvers
    #[arg(long, value_name = "DIR", require_equals = true, value_hint = ValueHint::DirPath)]
    pub(super) install: Option<Option<PathBuf>>,
    /// Remove what --install wrote
    #[arg(long, value_name = "DIR", require_equals = true, value_hint = ValueHint::DirPath)]
    pub(super) uninstall: Option<Option<PathBuf>>,
    /// Print completions for a shell
    #[arg(long, value_name = "SHELL")]
    pub(super) completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long)]
    pub(super) man: bool,
    /// Print every propagator that is derived with views
    #[arg(long)]
    pub(super) list_derivations: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum When {
    Auto,
    On,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SetKind {
    Interval,
    Robdd,
}

impl Flags {
    /// Parses the command line, or exits with its error. MiniZinc's `-a-o` is read as `--all-optimal`.
    pub(super) fn of_this_process() -> Self {
        let flags = Self::parse_from(
            std::env::args_os().map(|word| if word == "-a-o" { "--all-optimal".into() } else { word }),
        );
        if let Some(message) = conflict(&flags.options()) {
            Self::command().error(ErrorKind::ArgumentConflict, message).exit();
        }
        flags
    }

    /// The library's options. They have no time limit, because the supervisor keeps the time.
    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        options.solutions = match self.num_solutions {
            Some(count) => Some(count).filter(|&count| count > 0),
            None => (!self.all_solutions).then_some(1),
        };
        options.relaxation = match self.relaxation {
            When::Auto => Relaxation::Auto,
            When::On => Relaxation::On,
            When::Off => Relaxation::Off,
        };
        options.learning = match self.learning {
            When::Auto => Learning::Auto,
            When::On => Learning::On,
            When::Off => Learning::Off,
        };
        options.set_domains = match self.set_domains {
            SetKind::Interval => SetDomains::Interval,
            SetKind::Robdd => SetDomains::Robdd,
        };
        options.views = self.views == Switch::On;
        options.presolve = self.presolve == Switch::On;
        options.free_search = self.free_search;
        options.threads = self.threads();
        options.deterministic = self.deterministic;
        options.seed = self.random_seed;
        options.gap = Some(self.gap).filter(|&gap| gap > 0.0);
        options.float_step = Some(self.float_step).filter(|&step| step > 0.0);
        options.verify = self.verify;
        options.proof = self.proof.clone().flatten();
        options.all_optimal = self.all_optimal;
        options.profiler = self.cp_profiler;
        options.known_solution = self.known_solution.clone().flatten();
        options.shard = self.shard.flatten();
        options.better_than = self.better_than.clone().flatten();
        options.stop_at = self.stop_at.clone().flatten();
        options.stall_limit = (self.stall_limit > 0).then(|| Duration::from_millis(self.stall_limit));
        options.start_from = self.start_from.clone().flatten();
        options.pareto = self.pareto;
        options.explain_unsat = self.explain_unsat;
        for (name, value) in &self.parameter {
            options.set_parameter(name, value).expect("parsing has tried this setting");
        }
        options
    }

    fn threads(&self) -> usize {
        match self.parallel {
            0 => thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS),
            threads => threads,
        }
    }

    pub(super) fn read_model(&self) -> Result<Model, Error> {
        match self.file.as_deref() {
            Some(path) if path != Path::new("-") => Model::from_path(path),
            _ => Model::from_reader(io::stdin(), "<stdin>"),
        }
    }

    pub(super) fn writes_proof(&self) -> bool {
        matches!(self.proof, Some(Some(_)))
    }

    pub(super) fn prints_improvements(&self) -> bool {
        self.all_solutions || self.intermediate
    }

    /// The most points of a Pareto front that are to be printed.
    pub(super) fn point_limit(&self) -> Option<u64> {
        self.num_solutions.filter(|&count| self.pareto && count > 0)
    }

    /// MiniZinc passes a negative limit when compiling has used up the time.
    pub(super) fn time_limit(&self) -> Option<Duration> {
        self.time_limit.filter(|&ms| ms != 0).map(|ms| Duration::from_millis(ms.try_into().unwrap_or(0)))
    }

    /// In bytes.
    pub(super) fn memory_limit(&self) -> Option<u64> {
        (self.memory_limit > 0).then(|| self.memory_limit.saturating_mul(1 << 20))
    }
}

/// clap would take an empty value or a default for a use of its flag, so these conflicts are checked here.
fn conflict(options: &Options) -> Option<&'static str> {
    if options.known_solution.is_some() && (options.shard.is_some() || options.better_than.is_some()) {
        Some("'--known-solution' cannot be used with '--shard' or '--better-than'")
    } else if options.pareto && (options.all_optimal || options.gap.is_some() || options.stop_at.is_some()) {
        Some("'--pareto' cannot be used with '--all-optimal', '--gap' or '--stop-at'")
    } else if options.explain_unsat && options.shard.is_some() {
        Some("'--explain-unsat' cannot be used with '--shard'")
    } else if options.proof.is_some() && options.threads > 1 {
        Some("'--proof' cannot be used with several threads ('--parallel')")
    } else if options.proof.is_some() && (options.shard.is_some() || options.better_than.is_some()) {
        Some("'--proof' cannot be used with '--shard' or '--better-than'")
    } else if options.proof.is_some() && (options.pareto || options.known_solution.is_some()) {
        Some("'--proof' cannot be used with '--pareto' or '--known-solution'")
    } else {
        None
    }
}

fn or_empty<T, E>(parse: fn(&str) -> Result<T, E>) -> impl Fn(&str) -> Result<OrEmpty<T>, E> + Clone {
    move |text| if text.is_empty() { Ok(None) } else { parse(text).map(Some) }
}

/// A negative seed wraps around, as it does on its way through MiniZinc.
fn parse_seed(text: &str) -> Result<u64, &'static str> {
    text.parse().or_else(|_| text.parse().map(i64::cast_unsigned)).map_err(|_| "expected a 64-bit integer")
}

fn parse_ratio(text: &str) -> Result<f64, &'static str> {
    let ratio = text.parse().ok().filter(|ratio| (0.0..f64::INFINITY).contains(ratio));
    ratio.ok_or("expected a ratio that is not negative, such as 0.05")
}

fn parse_shard(text: &str) -> Result<(u32, u32), String> {
    let pair = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
    let pair = pair.filter(|&(number, count)| (1..=count).contains(&number) && count <= MAX_SHARDS);
    pair.ok_or_else(|| format!("expected K/N with 1 <= K <= N <= {MAX_SHARDS}, such as 3/8"))
}

fn parse_parameter(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as restart_failures=50")?;
    Options::default().set_parameter(name, value)?;
    Ok((name.to_owned(), value.to_owned()))
}

fn parse_profiler(text: &str) -> Result<(i32, u16), &'static str> {
    let pair = text.split_once(',').and_then(|(id, port)| id.parse().ok().zip(port.parse().ok()));
    pair.ok_or("expected an execution number and a port, such as 1,6565")
}

fn parse_number(text: &str) -> Result<Value, &'static str> {
    let float = || text.parse().ok().filter(|value: &f64| value.is_finite()).map(Value::Float);
    text.parse().ok().map(Value::Int).or_else(float).ok_or("expected a number")
}

fn read_text(path: &str) -> io::Result<String> {
    std::fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(words: &[&str]) -> Options {
        Flags::parse_from([COMMAND, "m.fzn"].iter().chain(words)).options()
    }

    #[test]
    fn zero_threads_means_all_cores() {
        assert_eq!(options(&["-p", "0"]).threads, thread::available_parallelism().unwrap().get());
        assert_eq!(options(&["-p", "3"]).threads, 3);
    }

    #[test]
    fn an_empty_value_unsets_a_flag() {
        assert_eq!(options(&["--shard", "", "--shard", "1/2"]).shard, Some((1, 2)));
        assert_eq!(options(&["--shard", "1/2", "--shard", ""]).shard, None);
    }
}
