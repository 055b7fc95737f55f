//! JUnit XML: a test case for each mutant, which fails if no test noticed it.

use std::io::{self, Write};

use mutengine_engine::store::Row;
use mutengine_engine::verdict::{Status, Summary};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{Diff, Page, change, sentence};
use crate::terminal::harmless;

/// XML 1.0 has no way to write these characters.
fn writable(text: &str) -> String {
    harmless(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn totals(summary: &Summary, more_errors: usize) -> [(&'static str, String); 4] {
    let failures = summary.survived + summary.uncovered;
    let skipped = summary.total - failures - summary.killed - summary.timeout - summary.error;
    [
        ("tests", summary.total + more_errors),
        ("failures", failures),
        ("errors", summary.error + more_errors),
        ("skipped", skipped),
    ]
    .map(|(name, count)| (name, count.to_string()))
}

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let incomplete = page.incomplete();
    let all = totals(&page.summary, incomplete.iter().len());
    xml.create_element("testsuites")
        .with_attribute(("name", "mutengine"))
        .with_attributes(all.iter().map(|(name, count)| (*name, count.as_str())))
        .write_inner_content(|xml| {
            for rows in page.files() {
                let (file, own) = (
                    writable(rows[0].mutant.source.path.as_str()),
                    totals(&Summary::of(rows.iter().map(|row| &row.verdict)), 0),
                );
                let suite = xml
                    .create_element("testsuite")
                    .with_attribute(("name", file.as_str()))
                    .with_attributes(own.iter().map(|(name, count)| (*name, count.as_str())));
                suite.write_inner_content(|xml| {
                    rows.iter().try_for_each(|row| case(xml, row, &file))
                })?;
            }
            incomplete.iter().try_for_each(|text| incomplete_suite(xml, text))
        })?;
    writeln!(xml.into_inner())
}

/// An error, so that no viewer shows a part of the results as green.
fn incomplete_suite(xml: &mut Writer<&mut dyn Write>, why: &str) -> io::Result<()> {
    let suite = [("name", "mutengine"), ("tests", "1"), ("failures", "0"), ("errors", "1")];
    let case = [("name", "the run is complete"), ("classname", "mutengine")];
    let message = [("message", &*writable(why))];
    xml.create_element("testsuite").with_attributes(suite).write_inner_content(|xml| {
        xml.create_element("testcase").with_attributes(case).write_inner_content(|xml| {
            xml.create_element("error").with_attributes(message).write_empty().map(drop)
        })?;
        Ok(())
    })?;
    Ok(())
}

fn case(xml: &mut Writer<&mut dyn Write>, row: &Row, file: &str) -> io::Result<()> {
    let Row { mutant, verdict } = row;
    let name = writable(&format!(
        "{} line {} {}: {}",
        mutant.id,
        mutant.line(),
        mutant.operator,
        change(mutant)
    ));
    let case = xml.create_element("testcase").with_attributes([
        ("name", name.as_str()),
        ("classname", file),
        ("file", file),
        ("time", &format!("{:.3}", verdict.seconds)),
    ]);
    let tag = match verdict.status {
        status if status.detected() => return case.write_empty().map(drop),
        status if status.missed() => "failure",
        Status::Error => "error",
        _ => "skipped",
    };
    case.write_inner_content(|xml| {
        let element =
            xml.create_element(tag).with_attribute(("message", writable(&sentence(row)).as_str()));
        if tag == "skipped" {
            element.write_empty()
        } else {
            element
                .with_attribute(("type", verdict.status.name()))
                .write_text_content(BytesText::new(&writable(&Diff::of(mutant).unified())))
        }
        .map(drop)
    })
    .map(drop)
}
