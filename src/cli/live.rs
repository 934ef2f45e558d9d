//! The line on a terminal that shows how a long run is going.
//!
//! It is drawn with nothing but carriage returns and spaces, so any terminal will do. The cursor rests at its start.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use log::Level;
use viewsolve::{Handle, Statistics, Value};

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_secs(2);
const PERIOD: Duration = Duration::from_millis(200);
/// A line that wraps cannot be drawn over.
const MAX_WIDTH: usize = 79;

/// The width of the line that is on the terminal now.
static WIDTH: Mutex<usize> = Mutex::new(0);

fn draw(line: &str) {
    let mut width = WIDTH.lock().unwrap_or_else(PoisonError::into_inner);
    if *width > 0 || !line.is_empty() {
        // A terminal that has gone away is no reason to end the run.
        let _ = io::stderr().write_all(format!("\r{line:0$}\r", *width).as_bytes());
        *width = line.len();
    }
}

/// To be called before anything else is written where the line may be.
pub(super) fn erase() {
    draw("");
}

pub(super) struct LiveLine {
    next_update: Duration,
}

impl LiveLine {
    /// `None` unless standard error is a terminal, and warnings are wanted there.
    pub(super) fn on_terminal() -> Option<Self> {
        (io::stderr().is_terminal() && log::log_enabled!(Level::Warn)).then_some(Self { next_update: DELAY })
    }

    /// There is no `solver` while the model is being read.
    pub(super) fn update(&mut self, elapsed: Duration, solver: Option<&Handle>) {
        if elapsed >= self.next_update {
            self.next_update = elapsed + PERIOD;
            let state = match solver {
                None => "reading the model".to_owned(),
                Some(handle) if handle.explanation().is_some() => {
                    "no solution; looking for the reason".to_owned()
                }
                Some(handle) => state(&handle.statistics()),
            };
            let mut line = format!("{:.1} s  {state}", elapsed.as_secs_f64());
            line.truncate(MAX_WIDTH);
            draw(&line);
        }
    }
}

fn state(statistics: &Statistics) -> String {
    // A goal gets its first bound when its turn comes.
    let (name, value, bound) = match statistics.goals.iter().enumerate().rfind(|(_, goal)| goal.1.is_some()) {
        Some((index, (value, bound))) => (format!("goal {}:", index + 1), value, bound),
        None => ("objective".to_owned(), &statistics.objective, &statistics.objective_bound),
    };
    if value.is_none() && bound.is_none() || !statistics.goals.is_empty() && bound.is_none() {
        return format!("solutions {}  failures {}", statistics.solutions, statistics.failures);
    }
    let (value, bound) = (value.as_ref().and_then(number), bound.as_ref().and_then(number));
    let gap = value.as_ref().zip(bound.as_ref()).map(|(value, bound)| {
        if value.0 == bound.0 { 0.0 } else { 100.0 * ((value.0 - bound.0) / value.0).abs() }
    });
    let gap = gap.filter(|gap| gap.is_finite()).map_or("-".to_owned(), |gap| format!("{gap:.2} %"));
    let text = |number: Option<(f64, String)>| number.map_or("-".to_owned(), |number| number.1);
    format!("{name} {}  bound {}  gap {gap}", text(value), text(bound))
}

/// A finite value, with its text.
fn number(value: &Value) -> Option<(f64, String)> {
    match *value {
        Value::Bool(truth) => Some((truth.into(), u8::from(truth).to_string())),
        Value::Int(value) => Some((value as f64, value.to_string())),
        // Seven digits are enough to watch.
        Value::Float(value) if value.is_finite() => Some((value, format!("{:?}", value as f32))),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_shows_what_is_known() {
        let mut statistics = Statistics::default();
        assert_eq!(state(&statistics), "solutions 0  failures 0");
        statistics.objective_bound = Some(Value::Int(150));
        assert_eq!(state(&statistics), "objective -  bound 150  gap -");
        statistics.objective = Some(Value::Int(200));
        assert_eq!(state(&statistics), "objective 200  bound 150  gap 25.00 %");
        let proved = (Some(Value::Int(3)), Some(Value::Int(3)));
        statistics.goals =
            vec![proved, (Some(Value::Float(0.5)), Some(Value::Float(1.0 / 3.0))), (None, None)];
        assert_eq!(state(&statistics), "goal 2: 0.5  bound 0.33333334  gap 33.33 %");
    }
}
