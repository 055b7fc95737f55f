//! C, added with no rebuild by following `docs/languages.md` word for word.

use crate::support::{Project, repository};

/// The text of the guide's code block that follows this mention of a file.
fn from_guide(mention: &str) -> String {
    let guide = std::fs::read_to_string(repository().join("docs/languages.md")).unwrap();
    let block = guide.split_once(mention).unwrap().1.split("```").nth(1).unwrap();
    block.split_once('\n').unwrap().1.to_owned()
}

#[test]
fn the_guide_adds_c_and_a_grammar_of_another_abi_is_refused() {
    let project = Project::new(&[
        (
            "age.c",
            "int is_adult(int age) {\n    return age >= 18;\n}\nconst char *next(const char *p) { return 1 + p; }\n",
        ),
        (
            "test_age.c",
            "int is_adult(int);\nint main(void) { return !is_adult(30) || is_adult(3); }\n",
        ),
        ("Makefile", "test:\n\tcc -o tests age.c test_age.c && ./tests\n"),
    ]);
    let metadata = project.shell(&format!("cargo metadata --offline --format-version 1 --filter-platform \"$(rustc -vV | sed -n 's/^host: //p')\" --manifest-path '{}/Cargo.toml'", repository().display()));
    let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap();
    let package = metadata["packages"]
        .as_array()
        .unwrap()
        .iter()
        .find(|package| package["name"] == "tree-sitter-c")
        .unwrap();
    let project = project.with_env(
        "GRAMMAR",
        std::path::Path::new(package["manifest_path"].as_str().unwrap()).parent().unwrap(),
    );
    project.shell(&from_guide("Compile the grammar"));
    for file in ["tools/c/operators.scm", "tools/c/language.toml", "mutengine.toml"] {
        project.write(file, from_guide(&format!("Write `{file}`")));
    }
    project.run("").expect(&[
        ("is_adult: >= -> >", "survived"),
        (">= -> <", "killed"),
        ("+ -> -", "unviable"),
    ]);
    project.write(
        "../old.c",
        "static unsigned language[64] = {9};\nvoid *tree_sitter_c(void) { return language; }\n",
    );
    project.shell("cc -shared -fPIC -o tools/c/grammar.so ../old.c");
    project.mutengine("list").exits(2).says("its ABI version is 9");
}
