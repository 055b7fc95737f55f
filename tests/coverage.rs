//! Coverage files, as the real tools write them.

use crate::support::Project;

#[test]
fn each_format_of_coverage_py_rules_out_only_what_never_ran() {
    let project = Project::calc().with_env("PYTEST_ADDOPTS", "");
    project.replace("calc.py", "a + b", "(a\n        + b)");
    project.write("unmeasured.py", "X = 3 - 1\n");
    project.shell("COVERAGE_FILE=../lines pytest --cov=calc --cov-context=test --cov-report=json:../c.json --cov-report=xml:../c.xml --cov-report=lcov:../c.info");
    project.shell("COVERAGE_FILE=../arcs pytest --cov=calc --cov-branch; sed 's#SF:#SF:C:\\\\ci\\\\#' ../c.info > ../foreign.info");
    for file in ["lines", "arcs", "c.json", "c.xml", "c.info", "foreign.info"] {
        project.list(&format!("--coverage ../{file}")).expect(&[
            ("+ -> -", "pending"),
            ("* -> /", "uncovered"),
            ("- -> +", "pending"),
        ]);
    }
    let report = project.run("--coverage ../lines --operators relational --strategy plain");
    project
        .mutengine(&format!("show {}", report.id(">= -> >")))
        .says("Run by: test_calc.py::test_adult");
    project.list("--coverage ../lines --no-coverage").expect(&[("* -> /", "pending")]);
    project.run("--no-coverage --operators arithmetic").expect(&[("* -> /", "survived")]);
}

#[test]
fn a_go_profile_leaves_constants_and_case_conditions_to_be_run() {
    let project = Project::copy_of("examples/monorepo/billing");
    project.append(
        "billing.go",
        "\nconst limit = 7\n\nfunc unused(n int) int {\n\treturn n * limit\n}\n",
    );
    project.replace(
        "billing.go",
        "\treturn price\n",
        "\tswitch {\n\tcase price == 3:\n\t\tprice++\n\t}\n\treturn price\n",
    );
    project.shell("XDG_CACHE_HOME= go test -coverprofile ../profile ./...");
    project.list("--coverage ../profile").expect(&[
        ("* -> /", "uncovered"),
        ("++ -> --", "uncovered"),
        ("7 -> 8", "pending"),
        ("== -> !=", "pending"),
        ("- -> +", "pending"),
    ]);
}

#[test]
fn a_jacoco_report_is_mapped_by_its_packages() {
    let project = Project::copy_of("examples/monorepo/shipping");
    project.replace(
        "src/main/java/shipping/Parcel.java",
        "    private",
        "    static int unused(int n) {\n        return n * n;\n    }\n\n    private",
    );
    project.shell("mvn -q -B -o org.jacoco:jacoco-maven-plugin:0.8.13:prepare-agent test org.jacoco:jacoco-maven-plugin:0.8.13:report");
    project
        .list("--coverage target/site/jacoco/jacoco.xml")
        .expect(&[("* -> /", "uncovered"), (">= -> >", "pending")]);
}

#[test]
fn a_file_that_matches_no_source_is_an_error() {
    let project = Project::calc();
    for (content, cause) in [
        ("SF:other.py\nDA:1,0\n", "matches no source"),
        ("hello", "format is unknown"),
        ("<coverage>", "cannot read"),
    ] {
        project.write("../file", content);
        project.mutengine("run --coverage ../file").exits(2).says(cause);
    }
}
