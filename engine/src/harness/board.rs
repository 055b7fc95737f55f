//! The board: a file of 32-bit words that we and the tests' processes map or read.
//!
//! We write which mutant is active. They count the hits of each probe, at the probe's own index.
//! Every runtime under `languages/` knows the indexes below.

use std::fs::File;

use camino::Utf8Path;

use crate::Result;
use crate::error::Context;
use crate::platform;

/// The active mutant's index plus one, or 0.
const MUTANT: usize = 0;
/// The probe at which it stands, or 0.
const PLACE: usize = 1;
/// More hits of one probe than this are an endless loop.
const HIT_LIMIT: usize = 2;
/// If set, reaching the place must make the tests fail.
const FAULT: usize = 3;
/// Set by the tests when they reach the place.
const TOUCHED: usize = 4;
/// Set by the tests when they go over the limit.
const OVERRUN: usize = 5;
/// Set by the tests when they start a process in which the mutant is not live.
const SPAWNED: usize = 6;
/// Set by the tests if every such process has counted its hits here too.
const FOLLOWED: usize = 7;
pub const FIRST_PROBE: u32 = 8;

pub struct Board {
    file: File,
    bytes: Vec<u8>,
}

/// What a trial left on the board.
pub struct Reading {
    pub touched: bool,
    pub overrun: bool,
    pub spawned: bool,
    pub followed: bool,
    /// The probes that were hit, in order.
    pub hit: Vec<u32>,
    pub most_hits: u32,
}

impl Reading {
    pub fn add(&mut self, other: Reading) {
        self.touched |= other.touched;
        self.spawned |= other.spawned;
        self.hit.extend(other.hit);
        self.hit.sort_unstable();
        self.hit.dedup();
    }
}

impl Board {
    /// Opens the board at its size. A process may already have it mapped.
    pub fn open(path: &Utf8Path, end: u32) -> Result<Board> {
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .doing("write", path)?;
        file.set_len(u64::from(end) * 4).doing("write", path)?;
        Ok(Board { file, bytes: vec![0; end as usize * 4] })
    }

    /// Clears the counts and sets the stage.
    pub fn set(
        &mut self,
        mutant: Option<usize>,
        place: u32,
        hit_limit: u32,
        fault: bool,
    ) -> Result<()> {
        self.bytes.fill(0);
        for (index, word) in [
            (MUTANT, mutant.map_or(0, |index| index as u32 + 1)),
            (PLACE, place),
            (HIT_LIMIT, hit_limit.min(i32::MAX as u32)),
            (FAULT, fault.into()),
        ] {
            self.bytes[index * 4..][..4].copy_from_slice(&word.to_ne_bytes());
        }
        platform::write_start(&self.file, &self.bytes).doing("write", "the probe board")
    }

    pub fn clear(&mut self) -> Result<()> {
        self.set(None, 0, u32::MAX, false)
    }

    /// Runs `work`, such as the start of a server, on a clear board, and then puts it back.
    pub fn aside<T>(path: &Utf8Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = std::fs::read(path).doing("read", path)?;
        let mut board = Board::open(path, before.len() as u32 / 4)?;
        board.clear()?;
        let result = work();
        platform::write_start(&board.file, &before).doing("write", path)?;
        result
    }

    /// Counts one hit of each of these probes, on a board that is already set.
    pub fn mark(path: &Utf8Path, probes: &[u32]) -> Result<()> {
        let mut bytes = std::fs::read(path).doing("read", path)?;
        for &probe in probes {
            bytes[probe as usize * 4..][..4].copy_from_slice(&1u32.to_ne_bytes());
        }
        let board = Board::open(path, bytes.len() as u32 / 4)?;
        platform::write_start(&board.file, &bytes).doing("write", path)
    }

    pub fn read(&mut self) -> Result<Reading> {
        platform::read_start(&self.file, &mut self.bytes).doing("read", "the probe board")?;
        let words = self.bytes.as_chunks::<4>().0;
        let word = |index: usize| u32::from_ne_bytes(words[index]);
        let hit: Vec<u32> =
            (FIRST_PROBE..words.len() as u32).filter(|&probe| word(probe as usize) != 0).collect();
        let most_hits = hit.iter().map(|&probe| word(probe as usize)).max().unwrap_or(0);
        Ok(Reading {
            touched: word(TOUCHED) != 0,
            overrun: word(OVERRUN) != 0,
            spawned: word(SPAWNED) != 0,
            followed: word(FOLLOWED) != 0,
            hit,
            most_hits,
        })
    }
}
