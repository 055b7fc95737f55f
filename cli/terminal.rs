//! Colours, messages on standard error, exit codes and signals.

use std::borrow::Cow;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anstyle::{AnsiColor, Style};
use mutengine_engine::event::Stop;
use mutengine_engine::{Error, ErrorKind, Result};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::Red.on_default();
pub const GREEN: Style = AnsiColor::Green.on_default();
pub const YELLOW: Style = AnsiColor::Yellow.on_default();

/// The exit codes.
pub mod code {
    pub const DONE: u8 = 0;
    pub const GATE_FAILED: u8 = 1;
    pub const USAGE: u8 = 2;
    pub const BASELINE: u8 = 3;
    pub const INCOMPLETE: u8 = 4;
}

static SIGNAL: std::sync::LazyLock<Arc<AtomicUsize>> = std::sync::LazyLock::new(Arc::default);

/// Makes INT, TERM and HUP stop the run cleanly. A second one ends it at once.
pub fn stop_on_signals() -> Result<Stop> {
    let stop = Stop::default();
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register_conditional_shutdown(signal, 128 + signal, stop.flag.clone())
            .and_then(|_| {
                signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize)
            })
            .and_then(|_| signal_hook::flag::register(signal, stop.flag.clone()))
            .map_err(Error::internal)?;
    }
    Ok(stop)
}

/// 128 plus the signal, if one has come.
pub fn interruption() -> Option<u8> {
    Some(SIGNAL.load(Ordering::Relaxed) as u8)
        .filter(|signal| *signal != 0)
        .map(|signal| 128 + signal)
}

/// Users' text with the characters that would steer a terminal made visible.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() && c != '\n' && c != '\t';
    if !text.contains(steers) {
        return text.into();
    }
    text.replace("\r\n", "\n")
        .chars()
        .map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn say(text: impl std::fmt::Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn warn(text: &str) {
    say(format_args!("{YELLOW}warning:{YELLOW:#} {}", harmless(text)));
}

/// Prints the error, and returns its exit code.
pub fn complain(error: &Error) -> u8 {
    say(format_args!("{RED}error:{RED:#} {}", harmless(error.cause())));
    if let Some(fix) = error.fix() {
        say(format_args!("{BOLD}fix:{BOLD:#} {}", harmless(fix)));
    }
    match error.kind() {
        ErrorKind::Usage => code::USAGE,
        ErrorKind::Baseline => code::BASELINE,
        _ => code::INCOMPLETE,
    }
}

/// Writes a result to standard output, with colour only on a terminal. A closed pipe is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    print_to(anstream::stdout().lock(), write)
}

/// Writes to standard output byte for byte.
pub fn print_raw(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    print_to(std::io::stdout().lock(), write)
}

fn print_to(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    let mut out = std::io::BufWriter::with_capacity(1 << 16, stream);
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::internal(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
