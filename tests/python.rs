//! Fork and swap, against the plain strategy.

use crate::support::{CALC, Project, TEST_CALC, text};

#[test]
fn a_project_with_no_config_gets_each_status() {
    let project = Project::calc();
    let report = project.fast_equals_plain("--lang python");
    report.expect(&[("+ -> -", "killed"), (">= -> >", "survived"), ("* -> /", "uncovered")]);
    assert_eq!(report.find("+ -> -")["killed_by"][0], "test_calc.py::test_add");
    assert_eq!(report.values("strategy"), ["fast"]);
}

#[test]
fn awkward_code_gets_the_plain_verdicts_in_any_order() {
    let project = Project::copy_of("tests/projects/python-awkward");
    let report = project.fast_equals_plain("");
    report.expect(&[
        ("3 -> 4", "killed"),
        ("Size: 5 -> 6", "killed"),
        ("Box: 2 -> 3", "killed"),
        ("Box.__squared: ** -> *", "killed"),
        ("adder.add: + -> -", "killed"),
        ("10 -> 11", "killed"),
        ("table: 7 -> 8", "killed"),
        ("countdown: -= -> +=", "timeout"),
        ("ticks: \"tick\" -> None", "killed"),
        ("wrapped: 6 -> 7", "killed"),
        ("8 -> 9", "killed"),
        ("20 -> 21", "survived"),
        ("is -> is not", "killed"),
        ("untested: -x -> x", "uncovered"),
        ("@functools.cache ->", "survived"),
    ]);
    assert_eq!(report.values("strategy"), ["fast"], "{}", report.stderr);
    assert_eq!(project.run("--fresh --jobs 1 --budget 1h --seed 5").statuses(), report.statuses());
}

#[test]
fn every_operator_gets_the_plain_verdict() {
    let source = "COUNT = 0\n\n\ndef bump(items, by=1):\n    global COUNT\n    for item in items:\n        if item:\n            COUNT += by\n    return f\"n{COUNT}\"\n\n\ndef outer(n):\n    total = n\n\n    def inner():\n        nonlocal total\n        total = max(n, 2)\n\n    inner()\n    return total\n";
    let project = Project::new(&[
        ("m.py", source),
        (
            "test_m.py",
            "import m\n\n\ndef test_it():\n    assert m.bump([1, 0]) == 'n1'\n    assert m.outer(1) == 2\n",
        ),
    ]);
    project.fast_equals_plain("--preset all --max-per-site 2").expect(&[
        ("outer: total = n -> pass", "unviable"),
        ("bump: global COUNT -> pass", "killed"),
    ]);
}

#[test]
fn a_coverage_threshold_and_xdist_kill_nothing() {
    let project = Project::calc().with_env("PYTEST_ADDOPTS", "");
    project.write("pytest.ini", "[pytest]\naddopts = --cov=calc --cov-fail-under=100 -n 1\n");
    project
        .fast_equals_plain("--operators relational")
        .expect(&[(">= -> >", "survived"), (">= -> <", "killed")]);
}

#[test]
fn the_copy_is_imported_whatever_points_at_the_original() {
    for way in ["path", "editable", "installed"] {
        let project = Project::new(&[
            ("src/calc.py", CALC),
            ("tests/test_calc.py", TEST_CALC),
            ("pyproject.toml", ""),
        ]);
        let packages = project.outside.join("site-packages");
        project.shell("mkdir ../site-packages");
        let finder = "import sys, os, importlib.util as u\nclass F:\n    @staticmethod\n    def find_spec(name, path=None, target=None):\n        if name == 'calc':\n            return u.spec_from_file_location(name, os.environ['OUTSIDE'] + '/project/src/calc.py')\nsys.meta_path.append(F)\n";
        let path = match way {
            "path" => project.root.join("src"),
            "editable" => std::fs::write(packages.join("sitecustomize.py"), finder)
                .map(|()| packages)
                .unwrap(),
            _ => std::fs::write(packages.join("calc.py"), CALC).map(|()| packages).unwrap(),
        };
        project
            .with_env("PYTHONPATH", path)
            .fast_equals_plain("--operators arithmetic")
            .expect(&[("+ -> -", "killed")]);
    }
}

#[test]
fn a_thread_pool_made_at_import_still_works() {
    let source = "from concurrent.futures import ThreadPoolExecutor\n\nPOOL = ThreadPoolExecutor(1)\nPOOL.submit(int).result()\n\n\ndef add(a, b):\n    return POOL.submit(lambda: a + b).result(), a * b\n";
    let project = Project::new(&[
        ("m.py", source),
        ("test_m.py", "import m\n\n\ndef test_it():\n    assert m.add(2, 3)[0] == 5\n"),
    ]);
    let report = project.fast_equals_plain("--operators arithmetic");
    assert_eq!(
        report.expect(&[("+ -> -", "killed"), ("* -> /", "survived")]).values("strategy"),
        ["fast"]
    );
}

#[test]
fn a_mutant_is_active_in_a_child_with_no_environment_and_in_a_script_run_by_path() {
    let test = "import runpy, subprocess, sys\n\n\ndef test_child():\n    out = subprocess.check_output([sys.executable, '-c', 'import calc; print(calc.add(2, 3))'], env={})\n    assert out == b'5\\n'\n\n\ndef test_path():\n    assert runpy.run_path('script.py')['X'] == 6\n";
    let project = Project::new(&[
        ("calc.py", CALC),
        ("script.py", "X = 7 - 1\n"),
        ("never.py", "Y = 4 % 3\n"),
        ("test_it.py", test),
    ]);
    project.fast_equals_plain("--operators arithmetic").expect(&[
        ("+ -> -", "killed"),
        ("- -> +", "killed"),
        ("% -> //", "uncovered"),
    ]);
}

#[test]
fn doctests_a_second_name_and_broken_collection_all_kill() {
    let project = Project::new(&[
        ("pkg/__init__.py", ""),
        (
            "pkg/doc.py",
            "def double(x):\n    \"\"\"\n    >>> double(3)\n    6\n    \"\"\"\n    return x * 2\n",
        ),
        ("pkg/twice.py", "def less(x):\n    return x - 1\n\n\ndef size():\n    return 5 % 3\n"),
        (
            "test_it.py",
            "import sys\nimport pkg.twice\nsys.path.append('pkg')\nimport twice\n\n\ndef test_it():\n    assert twice.less(3) == 2\n",
        ),
        ("test_empty.py", "from pkg.twice import size\n\nassert size() == 2\n"),
    ]);
    project.fast_equals_plain("--operators arithmetic -- pytest --doctest-modules").expect(&[
        ("* -> /", "killed"),
        ("- -> +", "killed"),
        ("% -> //", "killed"),
    ]);
}

#[test]
fn unittest_gets_the_plain_strategy_and_names_its_killer() {
    let test = "import unittest, calc\n\n\nclass T(unittest.TestCase):\n    def test_add(self):\n        self.assertEqual(calc.add(2, 3), 5)\n";
    let project = Project::new(&[("calc.py", CALC), ("test_calc.py", test)]);
    let report = project.run("--operators arithmetic -- python3 -m unittest");
    let mutant = report.find("+ -> -");
    assert_eq!((text(mutant, "status"), text(mutant, "strategy")), ("killed", "plain"));
    assert!(mutant["killed_by"][0].as_str().unwrap().starts_with("test_calc.T"));
    project.mutengine("report").says("2 ran plainly: the command is not a call of pytest");
}

#[test]
fn a_function_of_three_thousand_lines_is_swapped() {
    let body = "    x = x + 0\n".repeat(3000);
    let project = Project::new(&[
        ("m.py", &format!("def f(x):\n{body}    return x * 3\n")),
        ("test_m.py", "import m\n\n\ndef test_it():\n    assert m.f(2) == 6\n"),
    ]);
    project.fast_equals_plain("--operators arithmetic").expect(&[("* -> /", "killed")]);
}

#[test]
fn a_function_that_loses_its_memo_is_slow_but_no_timeout() {
    let source = "import functools\n\n\n@functools.cache\ndef fib(n):\n    return n if n < 2 else fib(n - 1) + fib(n - 2)\n";
    let test = "import m\n\n\ndef test_it():\n    assert m.fib(28) == 317811\n";
    Project::new(&[("m.py", source), ("test_m.py", test)])
        .fast_equals_plain("--operators decorator --timeout-factor 200")
        .expect(&[("@functools.cache ->", "survived")]);
}

#[test]
fn a_counted_loop_keeps_its_meaning() {
    let source = "def drain(items):
    total = 0
    while item := items.pop():
        total += item
    while(total > 9): total -= 2
    while total if items else not total:
        items = items[1:]
    return total
";
    let test = "import m\n\n\ndef test_it():\n    assert m.drain([7, 0, 5, 6]) == 9\n";
    let report = Project::new(&[("m.py", source), ("test_m.py", test)])
        .fast_equals_plain("--operators relational,plain-assign,unary");
    report.expect(&[
        ("+= -> =", "killed"),
        ("> -> >=", "killed"),
        ("not total -> total", "timeout"),
    ]);
    assert_eq!(report.values("strategy"), ["fast"]);
}

#[test]
fn a_start_up_mutant_faces_each_test_that_needs_collecting() {
    let test = "import m, pytest


def test_plain():
    assert m.A


class TestBoth:
    def test_fixture(self, tmp_path):
        assert m.A == 1

    @pytest.mark.parametrize('n', range(m.B))
    def test_many(self, n):
        assert n < 2
";
    let project = Project::new(&[("m.py", "A = 1\nB = 2\nC = 3\n"), ("test_m.py", test)]);
    let verdicts = [("1 -> 2", "killed"), ("2 -> 3", "killed"), ("3 -> 4", "survived")];
    project.fast_equals_plain("").expect(&verdicts);
    // What the workers keep from that run must not outlive an edit of the same length.
    project.write("test_m.py", test.replace("m.A == 1", "m.C == 3"));
    project.run("").expect(&[("1 -> 2", "survived"), ("3 -> 4", "killed")]);
}

#[test]
fn test_cases_of_unittest_mean_what_they_do_under_pytest() {
    let names = "set_up tear_down cleanup subtest skipped expected class_set_up marked".split(' ');
    let source: String =
        names.zip(10..).map(|(name, n)| format!("def {name}():\n    return {n}\n\n\n")).collect();
    let test = "import unittest, m, pytest


class Around(unittest.TestCase):
    def setUp(self):
        self.assertEqual(m.set_up(), 10)
        self.addCleanup(lambda: self.assertEqual(m.cleanup(), 12))

    def tearDown(self):
        self.assertEqual(m.tear_down(), 11)

    def test_subtest(self):
        with self.subTest():
            self.assertEqual(m.subtest(), 13)

    def test_skipped(self):
        if m.skipped() != 14:
            pytest.skip()

    @unittest.expectedFailure
    def test_expected(self):
        self.assertEqual(m.expected(), 16)

    @pytest.mark.slow
    def test_marked(self):
        self.assertEqual(m.marked(), 17)


class Prepared(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.value = m.class_set_up()

    def test_it(self):
        self.assertEqual(self.value, 16)


class Generated(unittest.TestCase):
    pass


for n in range(m.CASES):
    setattr(Generated, f'test_{n}', lambda self, n=n: self.assertEqual(n, 0))
";
    let project = Project::new(&[("m.py", &(source + "CASES = 1\n")), ("test_m.py", test)]);
    let report = project.fast_equals_plain("--operators number");
    report.expect(&[("skipped: 14 -> 15", "survived"), ("1 -> 2", "killed")]);
    assert_eq!(report.json["summary"]["killed"], 8);
}

#[test]
fn a_small_change_is_credited_to_each_file_that_needs_its_memo() {
    let source = "import functools\n\n\n@functools.cache\ndef table():\n    return 1, 2\n";
    let tests = |body: &str| {
        let idle = "def test_a(): pass\ndef test_b(): pass\n";
        format!("import m\n{idle}def test_last(): {body}\n")
    };
    let project = Project::new(&[
        ("m.py", source),
        ("test_1.py", &tests("m.table()")),
        ("test_2.py", &tests("pass")),
        ("test_3.py", &tests("assert m.table()[0] == 1")),
    ]);
    let report = project.fast_equals_plain("--operators number");
    report.expect(&[("1 -> 2", "killed"), ("2 -> 3", "survived")]);
    project.mutengine("report").says("Run by: test_1.py::test_last, test_3.py::test_last\n");
}

#[test]
fn a_child_is_followed_where_it_can_be_and_else_may_reach_anything() {
    let code = "'import calc; assert calc.add(2, 3) == 5'";
    let nested = format!(
        "\"import subprocess, sys; subprocess.check_call([sys.executable, '-c', {code}])\""
    );
    for (words, unused) in [
        (format!("[sys.executable, '-c', {code}]"), "uncovered"),
        (format!("[sys.executable, '-c', {nested}]"), "uncovered"),
        (format!("[sys.executable, '-E', '-c', {code}]"), "survived"),
        (format!("[sys.executable, '-O', '-c', {code} + '; exit(calc.add(1, -1))']"), "survived"),
        (
            format!("['sh', '-c', '$0 -c pass; $0 -E -c \"$1\"', sys.executable, {code}]"),
            "survived",
        ),
        (
            "[sys.executable, '-c', 'exec(open(\"calc.py\").read()); assert add(2, 3) == 5']"
                .into(),
            "survived",
        ),
    ] {
        let test = format!(
            "import subprocess, sys\n\n\ndef test_it():\n    subprocess.check_call({words})\n"
        );
        let report =
            Project::new(&[("calc.py", CALC), ("test_it.py", &test)]).run("--operators arithmetic");
        report.expect(&[("+ -> -", "killed"), ("* -> /", unused)]);
        assert_eq!(report.values("strategy"), ["fast"], "{words}");
    }
}
