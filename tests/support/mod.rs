//! Scratch projects.

mod output;

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub use output::{Output, Report, text};

pub const MUTENGINE: &str = env!("CARGO_BIN_EXE_mutengine");

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// What `tests/install` has installed.
pub fn tools() -> PathBuf {
    let folder = repository().join("target/tools");
    assert!(folder.join("python/bin/pytest").exists(), "run tests/install first, or use tests/run");
    folder
}

pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(240), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn signal(child: &Child, signal: nix::sys::signal::Signal) {
    nix::sys::signal::kill(nix::unistd::Pid::from_raw(child.id() as i32), signal).unwrap();
}

pub const CALC: &str = "def add(a, b):\n    return a + b\n\n\ndef is_adult(age):\n    return age >= 18\n\n\ndef unused(x):\n    return x * 2\n";
pub const TEST_CALC: &str = "from calc import add, is_adult\n\n\ndef test_add():\n    assert add(2, 3) == 5\n\n\ndef test_adult():\n    assert is_adult(30) is True\n    assert is_adult(3) is False\n";

/// A folder with a project in `root`, beside a cache and scratch space of its own.
pub struct Project {
    _folder: tempfile::TempDir,
    pub outside: PathBuf,
    pub root: PathBuf,
    env: Vec<(String, String)>,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let folder = tempfile::tempdir().unwrap();
        let outside = folder.path().canonicalize().unwrap();
        let project =
            Project { root: outside.join("project"), outside, _folder: folder, env: Vec::new() };
        std::fs::create_dir(&project.root).unwrap();
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    /// Three functions under pytest: one tested well, one weakly, one not at all.
    pub fn calc() -> Project {
        Project::new(&[("calc.py", CALC), ("test_calc.py", TEST_CALC)])
    }

    /// The same under a script, which gets the plain strategy and starts quickly.
    pub fn script() -> Project {
        let check = "import test_calc\ntest_calc.test_add()\ntest_calc.test_adult()\n";
        Project::new(&[
            ("calc.py", CALC),
            ("test_calc.py", TEST_CALC),
            ("test_all.py", check),
            ("mutengine.toml", "test-command = ['python3', 'test_all.py']\n"),
        ])
    }

    /// A copy of a folder of the repository.
    pub fn copy_of(folder: &str) -> Project {
        let project = Project::new(&[]);
        project.shell(&format!(
            "cp -r '{}/.' . && rm -rf .mutengine target",
            repository().join(folder).display()
        ));
        project
    }

    pub fn with_env(mut self, name: &str, value: impl AsRef<Path>) -> Project {
        self.env.push((name.into(), value.as_ref().to_str().unwrap().into()));
        self
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn append(&self, path: &str, text: &str) {
        self.write(path, std::fs::read_to_string(self.root.join(path)).unwrap_or_default() + text);
    }

    pub fn replace(&self, path: &str, old: &str, new: &str) {
        assert!(self.read(path).contains(old), "{path} lacks {old}");
        self.write(path, self.read(path).replacen(old, new, 1));
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let own = Path::new(MUTENGINE).parent().unwrap();
        let path = format!(
            "{}:{}:{}:{}",
            own.display(),
            tools().join("bin").display(),
            tools().join("python/bin").display(),
            std::env::var("PATH").unwrap()
        );
        command
            .current_dir(&self.root)
            .env("PATH", path)
            .env("XDG_CACHE_HOME", self.outside.join("cache"))
            .env("OUTSIDE", &self.outside);
        command.env("PYTHONDONTWRITEBYTECODE", "1").env("MUTENGINE_JOBS", "2").env("NO_COLOR", "1");
        // The tools' other plugins would only slow each start of pytest.
        command.env("PYTEST_ADDOPTS", "-p no:xdist -p no:cov -p no:pytest_cov -p no:cacheprovider");
        for name in ["AUTHOR", "COMMITTER"] {
            command
                .env(format!("GIT_{name}_NAME"), "test")
                .env(format!("GIT_{name}_EMAIL"), "test@example.invalid");
        }
        command
            .env_remove("CARGO_TARGET_DIR")
            .env_remove("RUSTFLAGS")
            .envs(self.env.clone())
            .stdin(Stdio::null());
        command
    }

    pub fn try_shell(&self, line: &str) -> Output {
        Output::of(self.command("sh").args(["-c", line]))
    }

    #[track_caller]
    pub fn shell(&self, line: &str) -> String {
        self.try_shell(line).exits(0).stdout
    }

    pub fn commit(&self) {
        self.shell("git init -q -b main . 2>/dev/null; git add -A && git commit -qm change");
    }

    /// The arguments are split as a shell would.
    pub fn mutengine(&self, arguments: &str) -> Output {
        Output::of(self.command(MUTENGINE).args(shell_words::split(arguments).unwrap()))
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        self.command(MUTENGINE)
            .args(shell_words::split(arguments).unwrap())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Report {
        self.mutengine(&format!("run --format json {arguments}")).exits(0).report()
    }

    #[track_caller]
    pub fn list(&self, arguments: &str) -> Report {
        self.mutengine(&format!("list --format json {arguments}")).exits(0).report()
    }

    #[track_caller]
    pub fn report(&self) -> Report {
        self.mutengine("report --format json").report()
    }

    /// Runs by the fast strategy, has every verdict checked by the plain one, and leaves the tree alone.
    #[track_caller]
    pub fn fast_equals_plain(&self, arguments: &str) -> Report {
        let before = self.files();
        let report = self.run(arguments);
        assert!(
            report.mutants().any(|mutant| mutant["strategy"] == "fast"),
            "nothing ran fast:\n{}",
            report.stderr
        );
        assert!(
            !report.stderr.contains("spot check") && !report.stderr.contains("is now off"),
            "{}",
            report.stderr
        );
        self.mutengine("verify").exits(0);
        assert_eq!(before, self.files());
        report
    }

    /// Every file but our own folder's.
    pub fn files(&self) -> String {
        self.shell("find . -name .mutengine -prune -o -print | sort; find . -name .mutengine -prune -o -type f -print0 | sort -z | xargs -0r cksum")
    }

    /// The processes that have one of this project's folders as their own.
    pub fn processes(&self) -> Vec<PathBuf> {
        let all = std::fs::read_dir("/proc").unwrap().flatten().map(|item| item.path());
        all.filter(|process| {
            process.join("cwd").read_link().is_ok_and(|folder| folder.starts_with(&self.outside))
        })
        .collect()
    }
}
