//! The keeper: a small process between us and each command, which ends the command's whole tree.
//!
//! It adopts every orphan, so a child cannot escape by detaching. It outlives us by a moment, so
//! nothing is left even when we get KILL. It is this same executable, entered before `main`,
//! so that a program that uses mutengine as a library needs no helper beside it.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use nix::libc;
use nix::sys::resource::{Resource, setrlimit};
use nix::sys::signal::{SigHandler, SigSet, Signal, kill, signal};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{Pid, getppid};
use serde::{Deserialize, Serialize};

use super::Protection;
use super::family::{children, family, stat};

const VARIABLE: &str = "_MUTENGINE_KEEPER";
const OVER_MEMORY: i32 = 251;
const OVER_CPU: i32 = 252;
const NOT_STARTED: i32 = 253;
const TICK: libc::timespec = libc::timespec { tv_sec: 0, tv_nsec: 50_000_000 };

#[derive(Serialize, Deserialize)]
pub struct Orders {
    pub argv: Vec<String>,
    pub cpu: Option<Duration>,
    pub memory: Option<u64>,
    pub protection: Option<Protection>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The command's own code; 128 plus the number of a fatal signal.
    Code(i32),
    OverMemory,
    OverCpu,
    NotStarted,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub cpu: Duration,
    /// The peak memory of the largest process, in bytes.
    pub largest_process: u64,
}

/// Our handle on a keeper. Dropping it ends the command's tree.
pub struct Keeper(Option<Child>);

impl Keeper {
    /// `prepare` sets the folder, the environment and the streams.
    pub fn spawn(orders: &Orders, prepare: impl FnOnce(&mut Command)) -> std::io::Result<Keeper> {
        // Naming the entry keeps the linker from dropping it.
        std::hint::black_box(&ENTRY);
        let mut command = Command::new("/proc/self/exe");
        prepare(&mut command);
        command
            .arg0("mutengine-keeper")
            .env(VARIABLE, serde_json::to_string(&(std::process::id(), orders))?)
            .process_group(0);
        Ok(Keeper(Some(command.spawn()?)))
    }

    fn signal(&self, signal: Signal) {
        if let Some(child) = &self.0 {
            let _ = kill(Pid::from_raw(child.id() as i32), signal);
        }
    }

    /// Ends whatever has detached itself from a command that goes on running.
    pub fn end_strays(&self) {
        self.signal(Signal::SIGUSR1);
    }

    /// Waits for the end. Also gives what the whole tree has used.
    pub fn wait(&mut self) -> (Exit, Usage) {
        let Some(child) = self.0.take() else { return (Exit::NotStarted, Usage::default()) };
        let mut status = 0;
        // SAFETY: `rusage` is plain data, and both pointers are valid during the call.
        let usage = unsafe {
            let mut usage = std::mem::zeroed::<libc::rusage>();
            while libc::wait4(child.id() as i32, &mut status, 0, &mut usage) < 0
                && nix::Error::last() == nix::Error::EINTR
            {}
            usage
        };
        let time =
            |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
        let exit = match libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)) {
            Some(OVER_MEMORY) => Exit::OverMemory,
            Some(OVER_CPU) => Exit::OverCpu,
            Some(NOT_STARTED) | None => Exit::NotStarted,
            Some(code) => Exit::Code(code),
        };
        (
            exit,
            Usage {
                cpu: time(usage.ru_utime) + time(usage.ru_stime),
                largest_process: usage.ru_maxrss as u64 * 1024,
            },
        )
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.signal(Signal::SIGTERM);
        self.wait();
    }
}

#[used]
#[unsafe(link_section = ".init_array")]
static ENTRY: extern "C" fn() = enter;

static TOLD_TO_END: AtomicBool = AtomicBool::new(false);

extern "C" fn enter() {
    if let Some((parent, orders)) = std::env::var(VARIABLE)
        .ok()
        .and_then(|text| serde_json::from_str::<(i32, Orders)>(&text).ok())
    {
        let code = keep(Pid::from_raw(parent), &orders).unwrap_or_else(|error| {
            eprintln!("cannot start `{}`: {error}", orders.argv.first().map_or("", String::as_str));
            NOT_STARTED
        });
        // SAFETY: the process ends here, and the host program's exit handlers must not run.
        unsafe { libc::_exit(code) }
    }
}

extern "C" fn note_signal(_: i32) {
    TOLD_TO_END.store(true, Ordering::Relaxed);
}

fn keep(parent: Pid, orders: &Orders) -> Result<i32, Box<dyn std::error::Error>> {
    nix::sys::prctl::set_child_subreaper(true)?;
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    orders.protection.as_ref().map(Protection::enter).transpose()?;
    // The command would inherit a signal mask, so a handler covers the time until it has started.
    // SAFETY: the handler only stores to an atomic.
    unsafe { signal(Signal::SIGTERM, SigHandler::Handler(note_signal)) }?;
    let (program, arguments) = orders.argv.split_first().ok_or("the command is empty")?;
    let command = Pid::from_raw(
        Command::new(program).args(arguments).env_remove(VARIABLE).process_group(0).spawn()?.id()
            as i32,
    );
    let signals = SigSet::from_iter([Signal::SIGCHLD, Signal::SIGTERM, Signal::SIGUSR1]);
    signals.thread_block()?;
    let code = loop {
        if let Some(code) = reap(command) {
            break code.min(OVER_MEMORY - 1);
        }
        if TOLD_TO_END.load(Ordering::Relaxed) || getppid() != parent {
            break NOT_STARTED;
        }
        // SAFETY: the set and the time are valid, and the null pointer is allowed.
        match unsafe { libc::sigtimedwait(signals.as_ref(), std::ptr::null_mut(), &TICK) } {
            libc::SIGTERM => break NOT_STARTED,
            libc::SIGCHLD => {}
            libc::SIGUSR1 => children(Pid::this())
                .into_iter()
                .filter(|child| *child != command)
                .flat_map(family)
                .for_each(end),
            _ => {
                if let Some(code) = over_a_limit(orders) {
                    break code;
                }
            }
        }
    };
    // A child's own children pass to us when it dies, so this goes on until there are none.
    while let Ok(status) = waitpid(None, Some(WaitPidFlag::WNOHANG)) {
        if status == WaitStatus::StillAlive {
            family(Pid::this()).into_iter().skip(1).for_each(end);
            std::thread::sleep(Duration::from_millis(1));
        }
    }
    Ok(code)
}

fn end(process: Pid) {
    let _ = kill(process, Signal::SIGKILL);
}

/// Collects every child that has ended, and gives the command's code if it is among them.
fn reap(command: Pid) -> Option<i32> {
    loop {
        match waitpid(None, Some(WaitPidFlag::WNOHANG)).ok()? {
            WaitStatus::Exited(process, code) if process == command => return Some(code),
            WaitStatus::Signaled(process, signal, _) if process == command => {
                return Some(128 + signal as i32);
            }
            WaitStatus::StillAlive => return None,
            _ => {}
        }
    }
}

fn over_a_limit(orders: &Orders) -> Option<i32> {
    if orders.cpu.is_none() && orders.memory.is_none() {
        return None;
    }
    // The numbers are those of the fields in proc_pid_stat(5).
    let stats: Vec<Vec<u64>> = family(Pid::this()).into_iter().map(stat).collect();
    let sum = |fields: &[usize]| {
        stats
            .iter()
            .flat_map(|stat| fields.iter().filter_map(|field| stat.get(field - 3)))
            .sum::<u64>()
    };
    // SAFETY: `sysconf` has no preconditions.
    let (page, ticks) = unsafe {
        (libc::sysconf(libc::_SC_PAGESIZE) as u64, libc::sysconf(libc::_SC_CLK_TCK) as u64)
    };
    if orders.memory.is_some_and(|limit| sum(&[24]) * page > limit) {
        return Some(OVER_MEMORY);
    }
    orders
        .cpu
        .is_some_and(|limit| Duration::from_millis(sum(&[14, 15, 16, 17]) * 1000 / ticks) > limit)
        .then_some(OVER_CPU)
}
