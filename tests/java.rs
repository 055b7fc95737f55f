//! Java's switches and warm JVMs, against the plain strategy.

use crate::support::Project;

#[test]
fn every_trap_gets_the_plain_verdict() {
    let project = Project::copy_of("tests/projects/java-modules");
    let terms = " + a".repeat(2500);
    let deep = format!("package app;\nclass Deep {{ int f(int a) {{ return a{terms}; }} }}\n");
    project.write("app/src/test/java/app/Deep.java", deep);
    let report = project.fast_equals_plain(
        "--operators number,arithmetic,increment,statement,relational,unary -- mvn -B -o test",
    );
    report.expect(&[
        ("Traps: 2 -> 3", "killed"),
        ("Traps: 10 -> 11", "killed"),
        ("Traps.narrow: 126 -> 127", "killed"),
        ("Traps.length: * -> /", "killed"),
        ("Traps.count: ++ -> --", "killed"),
        ("Traps.boxed: == -> !=", "survived"),
        ("Traps.close: reader.close(); -> ;", "unviable"),
        ("Traps.sibling: % -> /", "killed"),
    ]);
    assert_eq!(report.values("strategy"), ["fast"], "{}", report.stderr);
    assert_eq!(report.find("Traps.sibling: % -> /")["killed_by"][0], "app.SiblingTest#remainder");
}

/// A script stands for any build tool that we do not know.
#[test]
fn a_script_gets_switches_and_a_huge_method_loses_no_mutant() {
    let huge = format!(
        "class Huge {{\n    static int f(int x) {{\n{}        return x;\n    }}\n}}\n",
        "        x ^= x << 1;\n".repeat(3000)
    );
    let project = Project::new(&[
        ("Huge.java", &huge),
        (
            "Sum.java",
            "class Sum {\n    static int f(int x) {\n        while (x > 0) {\n            x--;\n        }\n        return x;\n    }\n}\n",
        ),
        (
            "SumTest.java",
            "class SumTest {\n    public static void main(String[] a) {\n        System.exit(Sum.f(2) + Huge.f(0));\n    }\n}\n",
        ),
        (
            "check.sh",
            "javac -J-XX:TieredStopAtLevel=1 -d $TMPDIR *.java && java -cp $TMPDIR SumTest\n",
        ),
    ]);
    project.write("mutengine.toml", "operators = ['statement:2', 'increment', 'relational']\n");
    let report = project.fast_equals_plain("-- sh check.sh");
    // Counting up, the int wraps round to a negative number whose low byte is 0.
    report.expect(&[("Sum.f: -- -> ++", "survived"), ("Sum.f: > -> >=", "killed")]);
    assert_eq!(report.count("total"), 5);
}

/// With its build cache on, Gradle would take an earlier pass for the result of every mutant.
#[test]
fn gradle_gets_switches_although_it_caches_test_results() {
    let build = "apply plugin: 'java'\nrepositories { mavenLocal() }\ndependencies { testImplementation 'junit:junit:4.13.2' }\n";
    let source =
        "class Age {\n    static boolean isAdult(int age) {\n        return age >= 18;\n    }\n}\n";
    let test = "public class AgeTest {\n    @org.junit.Test\n    public void thirty() {\n        org.junit.Assert.assertTrue(Age.isAdult(30));\n    }\n}\n";
    let project = Project::new(&[
        ("build.gradle", build),
        ("settings.gradle", "rootProject.name = 'age'\n"),
        (
            "gradle.properties",
            "org.gradle.caching=true\norg.gradle.jvmargs=-XX:TieredStopAtLevel=1\n",
        ),
        ("src/main/java/Age.java", source),
        ("src/test/java/AgeTest.java", test),
    ]);
    let home = project.outside.join("gradle");
    let report = project.with_env("GRADLE_USER_HOME", home).run("--operators relational");
    report.expect(&[(">= -> >", "survived"), (">= -> <", "killed")]);
    assert_eq!(report.values("strategy"), ["fast"], "{}", report.stderr);
    assert_eq!(report.find(">= -> <")["killed_by"][0], "AgeTest > thirty");
}
