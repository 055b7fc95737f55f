//! The words and figures that several formats share.

use mutengine_engine::mutant::Mutant;
use mutengine_engine::store::Row;
use mutengine_engine::verdict::{Status, Summary};

/// Text on one line, cut to a length.
pub fn brief(text: &str, length: usize) -> String {
    let mut chars =
        text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1);
    let head: String = chars.by_ref().take(length).collect();
    if chars.next().is_some() { head + "…" } else { head }
}

pub fn change(mutant: &Mutant) -> String {
    let replacement = Some(brief(&mutant.replacement, 40)).filter(|text| !text.is_empty());
    format!("{} → {}", brief(mutant.original(), 40), replacement.as_deref().unwrap_or("(nothing)"))
}

/// One plain sentence on the verdict.
pub fn sentence(row: &Row) -> String {
    let mutant = &row.mutant;
    let place =
        mutant.function.as_ref().map(|function| format!(" in {function}")).unwrap_or_default();
    let fault = match (&mutant.bug, mutengine_operators::named(&mutant.operator)) {
        (Some(name), _) => format!("the declared bug \"{name}\" was switched on"),
        (None, Some(operator)) => operator.fault.to_owned(),
        (None, None) => format!("the operator {} changed the code", mutant.operator),
    };
    let reason =
        row.verdict.reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
    match row.verdict.status {
        Status::Survived => format!("No test noticed that {fault}{place}."),
        Status::Uncovered => {
            format!("No test runs this code{reason}, so none would notice that {fault}{place}.")
        }
        Status::Killed => format!("A test noticed that {fault}{place}{reason}."),
        Status::Timeout => format!("The tests did not end when {fault}{place}."),
        Status::Unviable => format!("The code does not compile when {fault}{place}."),
        status => format!("It is {}{reason}: {fault}{place}.", status.name()),
    }
}

/// All that a mark beside the line has to say.
pub fn finding(row: &Row) -> String {
    let (verdict, change) = (brief(&sentence(row), 500), change(&row.mutant));
    format!("{verdict} Change: {change}. Re-test: mutengine run --only {}", row.mutant.id)
}

/// Rounded down, so that 100% means all.
pub fn percent(value: Option<f64>) -> String {
    value.map_or("n/a".into(), |value| format!("{:.1}%", (value * 10.0 + 1e-9).floor() / 10.0))
}

/// The counts that are not zero.
pub fn counts(summary: &Summary) -> String {
    let parts: Vec<String> = Status::ALL
        .into_iter()
        .filter(|&status| summary.count(status) > 0)
        .map(|status| format!("{} {}", summary.count(status), status.name()))
        .collect();
    format!(
        "{} mutants{}{}",
        summary.total,
        if parts.is_empty() { "" } else { ": " },
        parts.join(", ")
    )
}

pub fn scores(summary: &Summary) -> String {
    format!(
        "Score {}, efficacy {}, coverage {}",
        percent(summary.score),
        percent(summary.efficacy),
        percent(summary.coverage)
    )
}
