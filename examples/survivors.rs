//! Prints the survivors of a file or folder: `cargo run --example survivors -- examples/age`

use mutengine::{Event, Options, Workspace};

fn main() -> mutengine::Result<()> {
    let path = std::env::args().nth(1).unwrap_or_else(|| ".".into());
    let workspace = Workspace::open(path, &Options::new())?;
    println!("{} sites", workspace.sites()?.len());
    let report = workspace.run(|event| {
        if let Event::Warning(text) = event {
            eprintln!("{text}");
        }
    })?;
    for (mutant, _) in report.verdicts().filter(|(_, verdict)| verdict.status().missed()) {
        println!(
            "{}:{}: {} -> {}",
            mutant.file(),
            mutant.line(),
            mutant.original(),
            mutant.replacement()
        );
    }
    println!("score: {:?}", report.summary().score);
    Ok(())
}
