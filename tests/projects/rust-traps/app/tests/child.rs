#[test]
fn the_program_runs_with_no_environment() {
    assert!(std::path::Path::new("src/main.rs").exists());
    assert_eq!(std::env::var("CARGO_PKG_NAME").unwrap(), "app");
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_app"));
    assert_eq!(program.env_clear().output().unwrap().stdout, b"7");
}
