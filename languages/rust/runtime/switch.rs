//! The switches and probes of a mutated crate. It is a crate of its own, so that the mutated one
//! may be `no_std` or forbid `unsafe`. It must compile on old toolchains too.

use std::ffi::{c_void, OsString};
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::io::AsRawFd;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicUsize, Ordering::*};

const MUTANT: u32 = 0;
const PLACE: u32 = 1;
const HIT_LIMIT: u32 = 2;
const FAULT: u32 = 3;
const TOUCHED: u32 = 4;
const OVERRUN: u32 = 5;

extern "C" {
    fn mmap(at: *mut c_void, size: usize, prot: i32, flags: i32, fd: i32, from: isize) -> isize;
    fn _exit(code: i32) -> !;
}

static START: AtomicPtr<AtomicU32> = AtomicPtr::new(null_mut());
static WORDS: AtomicUsize = AtomicUsize::new(0);
static TRIED: AtomicU32 = AtomicU32::new(0);

/// A process started with a cleared environment finds the variable in an ancestor's.
fn board_path() -> Option<OsString> {
    let mut process = String::from("self");
    loop {
        let variables = fs::read(format!("/proc/{process}/environ")).unwrap_or_default();
        let mut each = variables.split(|byte| *byte == 0);
        if let Some(path) = each.find_map(|one| one.strip_prefix(b"MUTENGINE_BOARD=")) {
            return Some(OsString::from_vec(path.to_vec()));
        }
        let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        process = stat.rsplit(')').next()?.split_whitespace().nth(1)?.to_owned();
    }
}

#[cold]
fn map_board() -> Option<()> {
    // The project may be the allocator, so code that runs while this thread is here finds no board.
    thread_local!(static INSIDE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    if TRIED.load(Relaxed) != 0 || INSIDE.with(|inside| inside.replace(true)) {
        return None;
    }
    let open = |path| fs::OpenOptions::new().read(true).write(true).open(path).ok();
    let mapped = board_path().and_then(open).and_then(|file| {
        let size = file.metadata().ok()?.len() as usize;
        // SAFETY: a new shared mapping (flag 1), readable and writable (3), of a whole file.
        let start = unsafe { mmap(null_mut(), size, 3, 1, file.as_raw_fd(), 0) };
        (start != -1).then_some((start as *mut AtomicU32, size / 4))
    });
    match mapped {
        Some((start, words)) => {
            WORDS.store(words, Relaxed);
            START.store(start, Release);
        }
        None => TRIED.store(1, Relaxed),
    }
    mapped.map(drop)
}

fn word(index: u32) -> Option<&'static AtomicU32> {
    if START.load(Acquire).is_null() {
        map_board()?;
    }
    // SAFETY: the mapping holds `WORDS` words and is never removed.
    unsafe { std::slice::from_raw_parts(START.load(Acquire), WORDS.load(Relaxed)) }
        .get(index as usize)
}

fn read(index: u32) -> u32 {
    word(index).map_or(0, |word| word.load(Relaxed))
}

fn write(index: u32, value: u32) {
    if let Some(word) = word(index) {
        word.store(value, Relaxed);
    }
}

/// Counts a hit of this probe, and says whether the original code is to run.
pub fn off(probe: u32) -> bool {
    let limit = read(HIT_LIMIT);
    let hits = read(probe).saturating_add(1);
    write(probe, hits);
    if hits > limit && limit != 0 && limit != i32::MAX as u32 {
        write(OVERRUN, 1);
        // SAFETY: `_exit` has no preconditions.
        unsafe { _exit(98) }
    }
    if probe != read(PLACE) {
        return true;
    }
    write(TOUCHED, 1);
    if read(FAULT) != 0 {
        // SAFETY: as above.
        unsafe { _exit(97) }
    }
    read(MUTANT) == 0
}

pub fn on(mutant: u32) -> bool {
    mutant == read(MUTANT)
}

pub fn never() -> ! {
    std::process::abort()
}
