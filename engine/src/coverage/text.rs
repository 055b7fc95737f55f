//! Reads the coverage formats that are text, each known by its content.

use serde_json::Value;

use super::Report;

/// No source file within the size limit has more lines.
const MOST_LINES: usize = crate::limits::FILE_BYTES as usize;

pub(super) fn read(text: &str) -> Result<Report, String> {
    let text = text.trim_start();
    match text.as_bytes().first() {
        Some(b'{') => json(text),
        Some(b'<') => xml(text),
        _ if text.starts_with("mode:") => blocks(text),
        _ if text.lines().any(|line| line.starts_with("SF:")) => lcov(text),
        _ => Err("its format is unknown".into()),
    }
}

fn json(text: &str) -> Result<Report, String> {
    let whole: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let mut report = Report::new();
    for (name, file) in whole["files"].as_object().ok_or("it has no `files` object")? {
        let lines = report.entry(name.clone()).or_default();
        for (key, ran) in
            [("executed_lines", true), ("excluded_lines", true), ("missing_lines", false)]
        {
            file[key]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_u64)
                .for_each(|line| lines.note(line as usize, ran));
        }
    }
    Ok(report)
}

fn xml(text: &str) -> Result<Report, String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options)
        .map_err(|error| error.to_string())?;
    let folders: Vec<&str> = document
        .descendants()
        .filter(|node| node.has_tag_name("source"))
        .filter_map(|node| node.text())
        .map(str::trim)
        .collect();
    let mut report = Report::new();
    for node in document.descendants() {
        let (folder, name, number, hits) =
            match (node.tag_name().name(), node.attribute("filename"), node.attribute("name")) {
                ("class", Some(name), _) => (
                    folders.first().copied().filter(|_| folders.len() == 1),
                    name,
                    "number",
                    "hits",
                ),
                ("sourcefile", _, Some(name)) => {
                    (node.parent().and_then(|package| package.attribute("name")), name, "nr", "ci")
                }
                _ => continue,
            };
        let lines = report
            .entry(camino::Utf8Path::new(folder.unwrap_or_default()).join(name).into())
            .or_default();
        for line in node.descendants().filter(|line| line.has_tag_name("line")) {
            if let (Some(Ok(number)), Some(hits)) =
                (line.attribute(number).map(str::parse), line.attribute(hits))
            {
                lines.note(number, hits != "0");
            }
        }
    }
    Ok(report)
}

fn lcov(text: &str) -> Result<Report, String> {
    let mut report = Report::new();
    let mut file = "";
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(name) = line.strip_prefix("SF:") {
            file = name.trim();
        } else if let Some(data) = line.strip_prefix("DA:") {
            let mut fields = data.trim().split(',');
            let (line, hits) = fields
                .next()
                .and_then(|line| line.parse().ok())
                .zip(fields.next())
                .ok_or(format!("line {number} is not `DA:line,hits`"))?;
            report.entry(file.to_owned()).or_default().note(line, hits != "0");
        }
    }
    Ok(report)
}

/// Lines of `name:line.column,line.column statements count`.
fn blocks(text: &str) -> Result<Report, String> {
    let mut report = Report::new();
    for (number, line) in (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.starts_with("mode:") && !line.trim().is_empty())
    {
        let block = line.rsplit_once(':').and_then(|(name, rest)| {
            let numbers = rest
                .trim()
                .split(['.', ',', ' '])
                .map(|field| field.parse().ok())
                .collect::<Option<Vec<usize>>>()?;
            let [first, _, last, _, _, count] = numbers[..] else { return None };
            (last <= MOST_LINES).then_some((name, first, last, count))
        });
        let (name, first, last, count) =
            block.ok_or(format!("line {number} is not a block of a profile"))?;
        let lines = report.entry(name.to_owned()).or_default();
        // A block that did not run shares its first line with a condition, which has no counter.
        (first + usize::from(count == 0)..=last).for_each(|line| lines.note(line, count > 0));
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn a_case_condition_is_unknown_and_its_block_is_missed() {
        let report = read("mode: set\nm/a.go:3.9,4.5 1 1\nm/a.go:6.12,7.9 1 0\n").unwrap();
        assert_eq!(report["m/a.go"].ran, [(3, true), (4, true), (7, false)].into());
    }

    #[test]
    fn each_format_is_known_by_its_content_and_one_hit_makes_a_line_run() {
        for text in [
            r#" {"files": {"src/a": {"executed_lines": [1], "missing_lines": [1, 2]}}}"#,
            "TN:\nSF:src/a\nDA:1,3\nDA:1,0\nDA:2,0\n",
            r#"<!DOCTYPE c><c><source> src </source><class filename="a"><line number="1" hits="1"/><line number="2" hits="0"/></class></c>"#,
            r#"<r><package name="src"><sourcefile name="a"><line nr="1" ci="4"/><line nr="2" ci="0"/></sourcefile></package></r>"#,
            "mode: count\nsrc/a:1.1,1.5 1 7\nsrc/a:1.6,2.5 1 0\n",
        ] {
            assert_eq!(read(text).unwrap()["src/a"].ran, [(1, true), (2, false)].into(), "{text}");
        }
        assert!(read("mode: set\nC:/a:1.1,1.5 1 1\n").unwrap().contains_key("C:/a"));
    }

    #[test]
    fn a_refusal_names_the_line() {
        let cause = |text| read(text).err().unwrap();
        assert_eq!(cause("DA:1,1"), "its format is unknown");
        assert!(cause("SF:a\nDA:x").starts_with("line 2 "));
        assert!(cause("mode: set\na:1.1,99999999.1 1 1").starts_with("line 2 "));
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_text_is_read_or_refused_with_a_cause(text in r#"(mode: set\n|SF:a\n|\{"files":|<coverage>|)(DA:|a:|[0-9]{1,3}|,|\.| |\n|é|\{|\}|"a":|<class filename="a">|<line number="1"/>|</class>|</coverage>){0,16}"#) {
            match read(&text) {
                Ok(report) => prop_assert!(report.len() <= text.len()),
                Err(cause) => prop_assert!(!cause.is_empty()),
            }
        }
    }
}
