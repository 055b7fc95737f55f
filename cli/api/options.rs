//! The settings that a program can give.

use toml::{Table, Value};

/// Settings for a [`Workspace`](crate::Workspace). Like flags, they beat the config file.
///
/// ```
/// let options = mutengine::Options::new().language("python").set("sample", "ten");
/// let error = mutengine::Workspace::open(".", &options).err().unwrap();
/// assert_eq!(error.kind(), mutengine::ErrorKind::Usage);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) table: Table,
}

impl Options {
    /// No settings beyond the config file's.
    pub fn new() -> Options {
        Options::default()
    }

    fn with(mut self, key: &str, value: impl Into<Value>) -> Options {
        self.table.insert(key.into(), value.into());
        self
    }

    fn with_list(self, key: &str, items: impl IntoIterator<Item = impl Into<String>>) -> Options {
        self.with(key, items.into_iter().map(Into::into).collect::<Vec<String>>())
    }

    /// Any key of the config. The value is read as TOML, or else taken as a string.
    pub fn set(self, key: &str, value: &str) -> Options {
        self.with(key, value.parse::<Value>().unwrap_or_else(|_| value.into()))
    }

    /// Only projects in this language.
    pub fn language(self, name: &str) -> Options {
        self.with("lang", name)
    }

    /// Only these operators: names, groups, globs or aliases.
    pub fn operators(self, names: impl IntoIterator<Item = impl Into<String>>) -> Options {
        self.with_list("operators", names)
    }

    /// Leaves out mutants on lines that this coverage file shows as never run. The path is
    /// absolute, or from the root.
    pub fn coverage(self, file: impl AsRef<std::path::Path>) -> Options {
        self.with("coverage", file.as_ref().to_string_lossy().into_owned())
    }

    /// The program and its arguments.
    pub fn test_command(self, words: impl IntoIterator<Item = impl Into<String>>) -> Options {
        self.with_list("test-command", words)
    }
}
