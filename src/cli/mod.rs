//! The command line: does what the flags ask, and turns the result into an exit code.

mod allocator;
mod configuration;
mod failure;
mod flags;
mod install;
mod live;
mod memory;
mod printer;
mod signals;
mod supervisor;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::CommandFactory;
use log::{Level, LevelFilter};

use failure::Failure;
use flags::Flags;

pub(crate) fn main() -> ExitCode {
    let start = Instant::now();
    allocator::return_large_blocks();
    let flags = Flags::of_this_process();
    start_logging(flags.verbose);
    match act(flags, start) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn act(flags: Flags, start: Instant) -> Result<(), Failure> {
    let setup = &flags.setup;
    let mut text = Vec::new();
    if let Some(directory) = &setup.install {
        text = install::install(directory.as_deref())?.into();
    } else if let Some(directory) = &setup.uninstall {
        text = install::uninstall(directory.as_deref())?.into();
    } else if let Some(shell) = setup.completions {
        clap_complete::generate(shell, &mut Flags::command(), flags::COMMAND, &mut text);
    } else if setup.man {
        clap_mangen::Man::new(Flags::command()).render(&mut text).map_err(Failure::Output)?;
    } else if setup.list_derivations {
        text = viewsolve::list_derivations().into();
    } else if flags.show_lowering {
        let report = flags.read_model().and_then(|model| viewsolve::show_lowering(&model, &flags.options()));
        text = report.map_err(Failure::Solver)?.into();
    } else {
        return supervisor::solve(flags, start);
    }
    io::stdout().write_all(&text).and_then(|()| io::stdout().flush()).map_err(Failure::Output)
}

/// Sends warnings, and with `verbose` progress too, to standard error.
fn start_logging(verbose: bool) {
    env_logger::Builder::new()
        .filter_level(if verbose { LevelFilter::Info } else { LevelFilter::Warn })
        .parse_env("VIEWSOLVE_LOG")
        .format(|out, record| {
            live::erase();
            match record.level() {
                Level::Error => writeln!(out, "error: {}", record.args()),
                Level::Warn => writeln!(out, "warning: {}", record.args()),
                _ => writeln!(out, "% {}", record.args()),
            }
        })
        .init();
}
