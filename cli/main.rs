//! The `mutengine` command.

fn main() -> std::process::ExitCode {
    mutengine::main()
}
