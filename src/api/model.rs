//! Reading a model.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::Error;
use crate::flatzinc::limits::MAX_FILE_BYTES;
use crate::flatzinc::{self, Array, Goal, Value};

/// A FlatZinc model, read from text or JSON. Clones share the same data.
///
/// Reading checks the syntax and the declarations. Constraints are checked when solving starts.
#[derive(Clone)]
pub struct Model(pub(super) Arc<flatzinc::Model>);

impl Model {
    /// Reads a model from memory. `name` labels errors.
    ///
    /// ```
    /// use viewsolve::{Error, Model};
    ///
    /// let text = "var 1..3: x;\nsolve minimize y;";
    /// let Err(Error::Invalid(diagnostic)) = Model::from_bytes(text, "typo.fzn") else { panic!() };
    /// assert_eq!((diagnostic.line(), diagnostic.column()), (2, 16));
    /// ```
    pub fn from_bytes(bytes: impl AsRef<[u8]>, name: &str) -> Result<Self, Error> {
        flatzinc::parse(bytes.as_ref(), name).map(|model| Self(Arc::new(model))).map_err(Error::Invalid)
    }

    /// Reads a model from a stream, up to its end. `name` labels errors.
    pub fn from_reader(reader: impl Read, name: &str) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        // One byte past the limit is enough to refuse an endless stream.
        match reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes) {
            Ok(_) => Self::from_bytes(bytes, name),
            Err(cause) => Err(Error::Read { path: name.into(), cause }),
        }
    }

    /// Reads a model from a file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        let file = File::open(path).map_err(|cause| Error::Read { path: path.into(), cause })?;
        if let Ok(metadata) = file.metadata() {
            flatzinc::check_length(metadata.len(), &name).map_err(Error::Invalid)?;
        }
        Self::from_reader(file, &name)
    }

    /// Whether the model minimises or maximises an objective, or has a hierarchy of goals.
    pub fn has_objective(&self) -> bool {
        let lists_goals =
            |args: &Array| matches!(args.iter().next(), Some(Value::Array(goals)) if !goals.is_empty());
        self.0.goal() != Goal::Satisfy || self.0.goal_hierarchies().iter().any(lists_goals)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Model")
            .field("variables", &self.0.variable_count())
            .field("constraints", &self.0.constraint_count())
            .finish_non_exhaustive()
    }
}
