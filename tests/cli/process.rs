//! Runs a program under a deadline, and reads the FlatZinc protocol from its output.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_fzn-viewsolve");

pub const COMPLETE: &str = "==========";
pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";
pub const UNKNOWN: &str = "=====UNKNOWN=====";

/// A process that takes longer than this is taken to hang.
const DEADLINE: Duration = Duration::from_secs(120);
/// What counts as "at once" for an unoptimised build on a busy machine.
pub const PROMPTLY: Duration = Duration::from_secs(2);

/// Says why this test cannot run, or fails it if the environment has the `requirement` set to 1.
pub fn skip(requirement: &str, reason: &str) {
    assert!(
        std::env::var_os(requirement).is_none_or(|value| value != "1"),
        "{requirement} is set, but {reason}"
    );
    let notice = format!("SKIPPED {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    // The test harness would swallow `eprintln!`.
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
}

/// `program`, with all three streams piped.
pub fn piped(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).env_remove("VIEWSOLVE_LOG");
    command
}

/// The binary, with the flags in `words`.
pub fn viewsolve(words: &str) -> Command {
    let mut command = piped(BINARY);
    command.args(words.split_whitespace());
    command
}

/// The binary, set to verify its solutions to a model on standard input.
pub fn solver(flags: &str) -> Command {
    viewsolve(&format!("--verify {flags} -"))
}

pub fn solve(flags: &str, model: impl AsRef<[u8]>) -> Finished {
    Running::start(&mut solver(flags)).given(model).finish()
}

pub fn run(command: &mut Command) -> Finished {
    Running::start(command).given("").finish()
}

/// A process that is killed if a test leaves it behind.
pub struct Process(pub Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}")))
    }

    /// The exit code, unless a signal ended the process.
    pub fn wait(&mut self) -> Option<i32> {
        let start = Instant::now();
        loop {
            if let Some(status) = self.0.try_wait().unwrap() {
                return status.code();
            }
            assert!(start.elapsed() < DEADLINE, "the process does not exit");
            thread::sleep(Duration::from_millis(2));
        }
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail harmlessly if the process has exited.
        let _ = (self.0.kill(), self.0.wait());
    }
}

/// An output stream, read by a thread of its own so that the process never blocks on it.
pub struct Stream {
    lines: Receiver<String>,
    text: String,
    deadline: Instant,
}

impl Stream {
    fn new(pipe: Option<impl Read + Send + 'static>) -> Self {
        let (sender, lines) = mpsc::channel();
        if let Some(mut pipe) = pipe.map(BufReader::new) {
            thread::spawn(move || {
                let mut line = String::new();
                while pipe.read_line(&mut line).unwrap() > 0 && sender.send(line.split_off(0)).is_ok() {}
            });
        }
        Self { lines, text: String::new(), deadline: Instant::now() + DEADLINE }
    }

    fn next_line(&mut self) -> Option<String> {
        let time_left = self.deadline.checked_duration_since(Instant::now());
        match time_left.map_or(Err(RecvTimeoutError::Timeout), |time| self.lines.recv_timeout(time)) {
            Err(RecvTimeoutError::Timeout) => panic!("the output does not end: {:.2000}", self.text),
            line => line.ok().inspect(|line| self.text += line),
        }
    }

    /// Reads up to the next line that contains `phrase`, and returns that line.
    pub fn wait_for(&mut self, phrase: &str) -> String {
        let line = std::iter::from_fn(|| self.next_line()).find(|line| line.contains(phrase));
        line.unwrap_or_else(|| panic!("no `{phrase}` in: {}", self.text))
    }

    fn into_text(mut self) -> String {
        while self.next_line().is_some() {}
        self.text
    }
}

pub struct Running {
    pub process: Process,
    pub stdin: Option<ChildStdin>,
    pub stdout: Stream,
    pub stderr: Stream,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let mut process = Process::start(command);
        let (stdout, stderr) = (Stream::new(process.0.stdout.take()), Stream::new(process.0.stderr.take()));
        Self { stdin: process.0.stdin.take(), process, stdout, stderr }
    }

    /// Writes to standard input. Says whether the process is still there to read it.
    pub fn feed(&mut self, input: impl AsRef<[u8]>) -> bool {
        self.stdin.as_mut().unwrap().write_all(input.as_ref()).is_ok()
    }

    /// Writes to standard input and closes it.
    pub fn given(mut self, input: impl AsRef<[u8]>) -> Self {
        self.feed(input);
        Self { stdin: None, ..self }
    }

    pub fn finish(mut self) -> Finished {
        let start = Instant::now();
        let (stdout, stderr) = (self.stdout.into_text(), self.stderr.into_text());
        Finished { code: self.process.wait(), stdout, stderr, waited: start.elapsed() }
    }
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    /// How long [`Running::finish`] took.
    pub waited: Duration,
}

impl Finished {
    /// The output of a process that must have succeeded.
    #[track_caller]
    pub fn success(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        &self.stdout
    }

    /// The answer of a process that must have succeeded.
    #[track_caller]
    pub fn answer(&self) -> Answer<'_> {
        Answer::read(self.success())
    }

    /// Asserts a failure with this exit code, no output, and all `phrases` in the message.
    #[track_caller]
    pub fn assert_refused(&self, code: i32, phrases: &[&str]) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(code), ""), "{}", self.stderr);
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no `{phrase}` in: {}", self.stderr);
        }
    }
}

#[derive(Debug)]
pub struct Answer<'a> {
    pub solutions: Vec<&'a str>,
    pub status: Option<&'a str>,
    pub statistics: Vec<(&'a str, &'a str)>,
}

impl<'a> Answer<'a> {
    /// Insists on the protocol: whole solutions, perhaps a status line, perhaps statistics, and no more.
    #[track_caller]
    pub fn read(output: &'a str) -> Self {
        assert!(output.is_empty() || output.ends_with('\n'), "the last line is cut off");
        let mut solutions: Vec<_> = output.split("----------\n").collect();
        let mut rest = solutions.pop().unwrap().lines().peekable();
        for line in solutions.iter().flat_map(|solution| solution.lines()) {
            assert!(line.contains(" = ") && line.ends_with(';'), "not an assignment: {line}");
        }
        let status = rest.next_if(|line| [COMPLETE, UNSATISFIABLE, UNKNOWN].contains(line));
        let mut statistics = Vec::new();
        while let Some(line) = rest.next_if(|line| line.starts_with("%%%mzn-stat: ")) {
            statistics.push(line.split_once(' ').unwrap().1.split_once('=').unwrap());
        }
        let end: &[&str] = if statistics.is_empty() { &[] } else { &["%%%mzn-stat-end"] };
        assert_eq!(rest.collect::<Vec<_>>(), end);
        Self { solutions, status, statistics }
    }

    /// The number of solutions and the status line.
    pub fn shape(&self) -> (usize, Option<&'a str>) {
        (self.solutions.len(), self.status)
    }

    /// The value of the integer variable `name` in each solution.
    pub fn values(&self, name: &str) -> Vec<i64> {
        let prefix = format!("{name} = ");
        let lines = self.solutions.iter().flat_map(|solution| solution.lines());
        lines.filter_map(|line| line.strip_prefix(&prefix)?.trim_end_matches(';').parse().ok()).collect()
    }

    #[track_caller]
    pub fn statistic(&self, name: &str) -> f64 {
        let found = self.statistics.iter().find(|statistic| statistic.0 == name);
        found.unwrap_or_else(|| panic!("no `{name}` in {:?}", self.statistics)).1.parse().unwrap()
    }

    /// Asserts the answer of a run that was stopped after it found a solution with this `objective`.
    #[track_caller]
    pub fn assert_best_so_far(&self, objective: &str) {
        assert_eq!(self.status, None);
        assert_eq!(self.values(objective).last().map(|&best| best as f64), Some(self.statistic("objective")));
    }
}
