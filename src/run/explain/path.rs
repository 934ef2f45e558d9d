//! Reads the paths that MiniZinc writes with `--keep-paths`.
//!
//! A path is the compiler's stack when it made a constraint, outermost first. Each frame is
//! `file|line|column|last line|last column|what;`, where `what` is such as `ca|forall` or `i=3`.

/// The part of a path that names one constraint as the modeller sees it: an operand of conjunctions, for one value
/// of each loop around it. All that a library makes of it has the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Instance<'a>(&'a str);

#[derive(Clone, Copy)]
struct Frame<'a> {
    file: &'a str,
    /// The line and the column of the first character, and of the last.
    start: (u32, u32),
    end: (u32, u32),
    what: &'a str,
}

impl<'a> Frame<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let mut fields = text.splitn(6, '|');
        let file = fields.next()?;
        let mut number = || fields.next()?.parse().ok();
        let (start, end) = ((number()?, number()?), (number()?, number()?));
        Some(Self { file, start, end, what: fields.next()? })
    }

    fn is_index(self) -> bool {
        self.what.split('|').next().is_some_and(|kind| kind.contains('='))
    }

    fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// Whether the frame only says that each of several constraints holds. `next` is in the same file.
    fn is_conjunction(self, next: Self) -> bool {
        match self.what.split_once('|') {
            _ if self.is_index() => true,
            Some(("bin", operator)) => operator == r"'/\'",
            Some(("ca", name)) => {
                // A typed instance of a function has a prefix such as `\12@`.
                let name = name.rsplit('@').next().unwrap_or(name);
                let is_own_predicate = !self.contains(next);
                is_own_predicate
                    || matches!(name, "forall" | "assert" | "trace")
                    || name.ends_with("_constraint")
            }
            _ => matches!(self.what, "ac" | "al" | "l" | "ite"),
        }
    }
}

impl<'a> Instance<'a> {
    /// `None` if the path does not start in a file.
    pub(super) fn of(path: &'a str) -> Option<Self> {
        let mut frames = path.split(';').map_while(|text| Some((text.len(), Frame::read(text)?)));
        let (mut length, mut frame) = frames.next().filter(|(_, first)| !first.file.is_empty())?;
        for (next_length, next) in frames {
            if next.file != frame.file || !frame.is_conjunction(next) {
                break;
            }
            (length, frame) = (length + 1 + next_length, next);
        }
        Some(Self(&path[..length]))
    }

    fn frames(self) -> impl DoubleEndedIterator<Item = Frame<'a>> {
        self.0.split(';').filter_map(Frame::read)
    }

    fn outermost(self) -> Frame<'a> {
        self.frames().next().expect("an instance has a frame")
    }

    /// The file, line and column of the item that it is a part of.
    pub(super) fn item(self) -> (&'a str, (u32, u32)) {
        (self.outermost().file, self.outermost().start)
    }

    /// Its place in MiniZinc's notation, such as `model.mzn:9.45-57`, and that of the item which calls it.
    pub(super) fn place(self) -> String {
        let outermost = self.outermost();
        let frame = self.frames().rfind(|frame| !frame.is_index()).unwrap_or(outermost);
        let Frame { file, start: (line, column), end: (last_line, last_column), .. } = frame;
        let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
        let end =
            if last_line == line { last_column.to_string() } else { format!("{last_line}.{last_column}") };
        let place = format!("{name}:{line}.{column}-{end}");
        if outermost.contains(frame) {
            place
        } else {
            format!("{place}, called from line {}", outermost.start.0)
        }
    }

    /// The values of the loops around it, such as `i=1, j=3`.
    pub(super) fn indices(self) -> String {
        Vec::from_iter(self.frames().filter(|frame| frame.is_index()).map(|frame| frame.what)).join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOOP: &str = "/a/m.mzn|4|12|5|50|ca|forall;/a/m.mzn|4|12|5|50|ac;/a/m.mzn|4|19|4|19|i=2;";

    fn shown(rest: &str) -> (String, String) {
        let path = format!("{LOOP}{rest}");
        let instance = Instance::of(&path).unwrap();
        (instance.place(), instance.indices())
    }

    #[test]
    fn what_a_library_or_a_disjunction_makes_is_one_constraint() {
        let global = "/a/m.mzn|5|3|5|20|ca|circuit;/std/c.mzn|1|1|9|9|ca|forall;/std/c.mzn|2|2|2|2|k=7;";
        let either = r"/a/m.mzn|5|3|5|20|bin|'\/';/a/m.mzn|5|3|5|20|ca|exists;/a/m.mzn|5|4|5|4|k=7;";
        for rest in [global, either, "/a/m.mzn|5|3|5|20|bin|'>=';|0|0|0|0|il|0;"] {
            assert_eq!(shown(rest), ("m.mzn:5.3-20".to_owned(), "i=2".to_owned()), "{rest}");
        }
    }

    #[test]
    fn the_modeller_s_own_predicates_are_opened() {
        let rest = r"/a/m.mzn|5|3|5|20|ca|before;/a/m.mzn|1|9|2|30|bin|'/\';/a/m.mzn|2|1|2|1|k=1;/a/m.mzn|2|5|3|8|bin|'<';";
        assert_eq!(shown(rest), ("m.mzn:2.5-3.8, called from line 4".to_owned(), "i=2, k=1".to_owned()));
    }

    #[test]
    fn other_text_is_no_path() {
        for text in ["", "p", "|0|0|0|0|ca|forall;", "m.mzn|x|1|1|1|ac;"] {
            assert!(Instance::of(text).is_none(), "{text}");
        }
    }
}
