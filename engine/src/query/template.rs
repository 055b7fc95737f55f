//! Replacement templates: text with `{capture}` and `{capture|rewrite}` holes.

use mutengine_operators::Rewrite;

#[derive(Debug)]
enum Part {
    Text(String),
    Hole(String, Option<Rewrite>),
}

#[derive(Debug)]
pub struct Template(Vec<Part>);

impl Template {
    /// Braces that hold anything but a name are text, and `{{` is one brace.
    pub fn parse(text: &str, is_capture: impl Fn(&str) -> bool) -> Result<Template, String> {
        let mut parts = Vec::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('{') {
            let is_name = |name: &str| {
                name.starts_with(|c: char| c.is_ascii_lowercase() || c == '_')
                    && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.|".contains(c))
            };
            let Some((hole, tail)) = after.split_once('}').filter(|(hole, _)| is_name(hole)) else {
                parts.push(Part::Text(format!("{before}{{")));
                rest = after.strip_prefix('{').unwrap_or(after);
                continue;
            };
            let (name, rewrite) =
                hole.split_once('|').map_or((hole, None), |(name, rewrite)| (name, Some(rewrite)));
            if name != "seed" && !is_capture(name) {
                return Err(format!(
                    "the template names `{{{name}}}`, but the pattern has no capture @{name}"
                ));
            }
            let rewrite = rewrite
                .map(|name| {
                    Rewrite::named(name).ok_or_else(|| {
                        format!("unknown rewrite `{name}`; there are {}", Rewrite::NAMES)
                    })
                })
                .transpose()?;
            parts.extend([Part::Text(before.into()), Part::Hole(name.into(), rewrite)]);
            rest = tail;
        }
        parts.push(Part::Text(rest.into()));
        Ok(Template(parts))
    }

    pub fn literal(text: &str) -> Template {
        Template(vec![Part::Text(text.into())])
    }

    pub fn uses(&self, capture: &str) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Hole(name, _) if name == capture))
    }

    /// `None` where a rewrite does not apply.
    pub fn fill<'a>(
        &self,
        capture: impl Fn(&str) -> Option<&'a str>,
        seed: impl Fn() -> u64,
    ) -> Option<String> {
        let mut text = String::new();
        for part in &self.0 {
            match part {
                Part::Text(own) => text.push_str(own),
                Part::Hole(name, None) if name == "seed" => {
                    text.push_str(&(seed() % 1000).to_string())
                }
                Part::Hole(name, None) => text.push_str(capture(name).unwrap_or_default()),
                Part::Hole(name, Some(rewrite)) => {
                    text.push_str(&rewrite.apply(
                        capture(name)?,
                        if *rewrite == Rewrite::Random { seed() } else { 0 },
                    )?)
                }
            }
        }
        Some(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn filled(template: &str, value: &str) -> Result<Option<String>, String> {
        Ok(Template::parse(template, |name| name == "a")?.fill(|_| Some(value), || 7))
    }

    #[test]
    fn holes_are_filled_and_other_braces_stay() {
        assert_eq!(
            filled("{ {a} } {} {{a} {a|next} {seed}", "1"),
            Ok(Some("{ 1 } {} {a} 2 7".into()))
        );
        assert!(filled("{b}", "").unwrap_err().contains("@b"));
        assert!(filled("{a|up}", "").unwrap_err().contains("unknown rewrite"));
    }

    #[test]
    fn only_a_whole_name_is_a_hole() {
        assert_eq!(filled("{1a} {a b} {A}", ""), Ok(Some("{1a} {a b} {A}".into())));
        assert!(filled("{_b1}", "").unwrap_err().contains("@_b1"));
    }

    #[test]
    fn each_rewrite_has_a_name_and_the_random_one_gets_the_seed() {
        assert_eq!(filled("{a|previous} {a|random}", "5"), Ok(Some("4 9".into())));
        assert_eq!(filled("{a|marked}", "'b'"), Ok(Some("'XXbXX'".into())));
        assert_eq!(filled("{a|boundary}", "<"), Ok(Some("<=".into())));
        assert_eq!(filled("{a|boundary}", "=="), Ok(None));
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn captured_text_is_never_read_as_a_template(value in "[{}a|é ]{0,12}") {
            prop_assert_eq!(filled("<{a}>", &value), Ok(Some(format!("<{value}>"))));
        }

        #[test]
        fn any_template_is_read_or_refused_by_name(template in r"(\{|\}|a|é|\|next|\|marked|\|){0,10}", value in "[0-9xe._'\"é]{0,8}") {
            if let Err(cause) = filled(&template, &value) {
                prop_assert!(cause.contains("capture") || cause.contains("rewrite"));
            }
        }
    }
}
