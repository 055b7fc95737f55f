//! Reads what Surefire told the JVM of one module: class path, options and properties.

use std::collections::BTreeMap;

use camino::{Utf8Path, Utf8PathBuf};
use mutengine_engine::error::Context;
use mutengine_engine::harness::Job;
use mutengine_engine::{Error, Result};

use crate::recorded::{self, Record};

pub struct Module {
    pub record: Record,
    /// The folder with Surefire's `settings` and system `properties`.
    pub note: Utf8PathBuf,
    /// The project's own classes, in the first slot.
    pub folders: Vec<String>,
    pub libraries: Vec<String>,
    /// The class of ours that runs its tests.
    pub framework: &'static str,
    pub options: Vec<String>,
}

impl Module {
    pub fn read(job: &Job<'_>, note: &Utf8Path) -> Result<Module> {
        let mut record = recorded::read(note).doing("read", note)?;
        // The recorder names the JVM as the shell would find it.
        record.program =
            recorded::read_list(&note.join("arguments")).doing("read", note)?.swap_remove(0).into();
        let settings = properties(
            &std::fs::read(note.join("settings")).doing("read Surefire's settings in", note)?,
        );
        let numbered = |prefix: &str| {
            (0..)
                .map_while(|number| settings.get(&format!("{prefix}.{number}")).cloned())
                .collect::<Vec<_>>()
        };
        if settings.get("requestedTest").is_some_and(|filter| filter.contains('#'))
            || settings.get("rerunFailingTestsCount").is_some_and(|count| count != "0")
        {
            return Err(Error::internal(
                "Surefire is set to pick single methods, or to run failing tests again",
            ));
        }
        let own = [numbered("modulePathUrl"), numbered("classPathUrl")].concat();
        let (folders, mut libraries): (Vec<_>, Vec<_>) = own.into_iter().partition(|entry| {
            Utf8Path::new(entry).starts_with(&job.fast_slots[0].root) && !entry.ends_with(".jar")
        });
        libraries.extend(
            numbered("surefireClassPathUrl")
                .into_iter()
                .filter(|entry| !crate::program(entry).contains("surefire")),
        );
        let has =
            |name: &str| libraries.iter().any(|entry| crate::program(entry).starts_with(name));
        let framework = match settings.get("providerConfiguration").map_or("", String::as_str) {
            provider if provider.contains("Platform") && has("junit-platform-launcher") => {
                "PlatformFramework"
            }
            provider if provider.contains("JUnit4") || provider.contains("JUnitCore") => {
                "Junit4Framework"
            }
            provider => {
                return Err(Error::internal(format!(
                    "Surefire's provider is not one for JUnit 4 or 5: {provider}"
                )));
            }
        };
        let is_option = |word: &&String| {
            !matches!(word.as_str(), "-jar" | "-classpath" | "-cp")
                && !word.starts_with('@')
                && !word.contains("surefire.booter")
        };
        let mut options: Vec<String> =
            record.arguments.iter().take_while(is_option).cloned().collect();
        options.extend(
            settings.get("enableAssertions").is_none_or(|on| on == "true").then(|| "-ea".into()),
        );
        Ok(Module { record, note: note.to_owned(), folders, libraries, framework, options })
    }
}

/// Reads what `java.util.Properties.store` writes: Latin-1, one entry a line, with escapes.
fn properties(bytes: &[u8]) -> BTreeMap<String, String> {
    let unescape = |text: &str| {
        let (mut units, mut rest) = (Vec::new(), text.chars());
        while let Some(c) = rest.next() {
            units.push(match (c == '\\').then(|| rest.next()).flatten() {
                None => c as u16,
                Some('n') => 10,
                Some('t') => 9,
                Some('u') => u16::from_str_radix(&rest.by_ref().take(4).collect::<String>(), 16)
                    .unwrap_or(0xfffd),
                Some(other) => other as u16,
            });
        }
        String::from_utf16_lossy(&units)
    };
    let text: String = bytes.iter().map(|&byte| char::from(byte)).collect();
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once('='))
        .map(|(name, value)| (name.to_owned(), unescape(value)))
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_in_properties_are_undone() {
        let read = super::properties(b"#a=b\npath=C\\:\\\\caf\\u00E9 \\=x\n");
        assert_eq!(read, [("path".to_owned(), "C:\\café =x".to_owned())].into());
    }
}
