//! Computed rewrites of literals, which a template calls as `{capture|name}`.

/// A pure function from a literal's text to another literal's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// The number plus one; minus one at the limit of an integer width.
    Next,
    /// The number minus one, if that is not negative.
    Previous,
    /// A small number that follows from the seed.
    Random,
    /// The string with a mark inside each quote.
    Marked,
    /// The comparison that differs only when both sides are equal.
    Boundary,
}

impl Rewrite {
    pub const NAMES: &str = "next, previous, random, marked, boundary";

    pub fn named(name: &str) -> Option<Rewrite> {
        match name {
            "next" => Some(Rewrite::Next),
            "previous" => Some(Rewrite::Previous),
            "random" => Some(Rewrite::Random),
            "marked" => Some(Rewrite::Marked),
            "boundary" => Some(Rewrite::Boundary),
            _ => None,
        }
    }

    /// The rewritten literal, or `None` where the text is not of the right kind.
    pub fn apply(self, text: &str, seed: u64) -> Option<String> {
        match self {
            Rewrite::Next => {
                renumber(text, |n| if at_limit(n) { Some(n - 1) } else { Some(n + 1) }, |x| x + 1.0)
            }
            Rewrite::Previous => renumber(text, |n| n.checked_sub(1), |x| x - 1.0),
            Rewrite::Random => {
                let chosen = 2 + (seed % 98) as u8;
                renumber(text, |_| Some(chosen.into()), |_| chosen.into())
            }
            Rewrite::Marked => mark(text),
            Rewrite::Boundary => match text {
                "<" | ">" => Some(format!("{text}=")),
                "<=" | ">=" => Some(text[..1].to_owned()),
                _ => None,
            },
        }
    }
}

fn at_limit(number: u128) -> bool {
    [7, 8, 15, 16, 31, 32, 63, 64, 127, 128].iter().any(|bits| number == u128::MAX >> (128 - bits))
}

/// Changes the value and keeps the radix and the type suffix.
fn renumber(
    text: &str,
    whole: impl Fn(u128) -> Option<u128>,
    real: impl Fn(f64) -> f64,
) -> Option<String> {
    let lower = text.to_ascii_lowercase();
    let octal = lower.len() > 1
        && lower.starts_with('0')
        && lower.trim_end_matches('l').bytes().all(|b| b.is_ascii_digit())
        && lower.bytes().any(|b| matches!(b, b'1'..=b'7'));
    let (prefix, radix) = match lower.get(..2) {
        Some("0x") => (2, 16),
        Some("0o") => (2, 8),
        Some("0b") => (2, 2),
        _ if octal => (1, 8),
        _ => (0, 10),
    };
    let rest = &text[prefix..];
    let end = rest.find(|c: char| !c.is_digit(radix) && c != '_').unwrap_or(rest.len());
    let (digits, suffix) = rest.split_at(rest[..end].trim_end_matches('_').len());
    if suffix.starts_with(['.', 'e', 'E', 'p', 'P']) {
        return if radix == 10 { refloat(text, real) } else { None };
    }
    let value = whole(u128::from_str_radix(&digits.replace('_', ""), radix).ok()?)?;
    let digits = match radix {
        16 if digits.bytes().any(|b| b.is_ascii_uppercase()) => format!("{value:X}"),
        16 => format!("{value:x}"),
        8 => format!("{value:o}"),
        2 => format!("{value:b}"),
        _ => value.to_string(),
    };
    Some(format!("{}{digits}{suffix}", &text[..prefix]))
}

fn refloat(text: &str, real: impl Fn(f64) -> f64) -> Option<String> {
    let end =
        text.find(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E')).unwrap_or(text.len());
    let before: f64 = text[..end].replace('_', "").parse().ok()?;
    let after = real(before);
    (after >= 0.0 && after != before).then(|| format!("{after:?}{}", &text[end..]))
}

fn mark(text: &str) -> Option<String> {
    let open = text.find(['"', '\'', '`'])?;
    let quote = &text[open..=open];
    let close = text.rfind(quote).filter(|&close| close > open)? + 1;
    let raw_with_hashes = text.ends_with('#');
    let triple =
        !raw_with_hashes && close - open >= 6 && text[open..].starts_with(&quote.repeat(3));
    let width = if triple { 3 } else { 1 };
    let (start, end) = (open + width, close - width);
    let content = text.get(start..end)?;
    // A text block's opening quotes must be followed by a line break.
    let lead = if content.is_empty() || triple { "" } else { "XX" };
    Some(format!("{}{lead}{content}XX{}", &text[..start], &text[end..]))
}

#[cfg(test)]
mod tests {
    use super::Rewrite::*;

    #[test]
    fn each_rewrite_keeps_the_form_of_its_literal() {
        for (rewrite, before, after) in [
            (Next, "9", "10"),
            (Next, "0", "1"),
            (Next, "00", "1"),
            (Next, "1_000u32", "1001u32"),
            (Next, "3_u8", "4_u8"),
            (Next, "0x1F", "0x20"),
            (Next, "0xA9", "0xAA"),
            (Next, "0xa9L", "0xaaL"),
            (Next, "0b11", "0b100"),
            (Next, "0o17", "0o20"),
            (Next, "0777", "01000"),
            (Next, "07L", "010L"),
            (Next, "07.5", "8.5"),
            (Next, "1.5f32", "2.5f32"),
            (Next, "1e3", "1001.0"),
            (Next, ".5", "1.5"),
            (Next, "2j", "3j"),
            (Previous, "10L", "9L"),
            (Previous, "2.5", "1.5"),
            (Previous, "1.0", "0.0"),
            (Marked, "\"a\"", "\"XXaXX\""),
            (Marked, "b''", "b'XX'"),
            (Marked, "r#\"a\"b\"#", "r#\"XXa\"bXX\"#"),
            (Marked, "'''é'''", "'''éXX'''"),
            (Marked, "\"\"\"\"\"\"", "\"\"\"XX\"\"\""),
            (Marked, "rb'''a'''", "rb'''aXX'''"),
            (Marked, "\"a longer one\"", "\"XXa longer oneXX\""),
            (Marked, "r#\"\"\"a\"\"\"#", "r#\"XX\"\"a\"\"XX\"#"),
            (Boundary, ">", ">="),
            (Boundary, "<=", "<"),
        ] {
            assert_eq!(rewrite.apply(before, 0).as_deref(), Some(after), "{before}");
        }
    }

    #[test]
    fn a_rewrite_that_would_change_nothing_or_the_sign_is_refused() {
        for (rewrite, text) in [
            (Previous, "0"),
            (Previous, "0.5"),
            (Next, "1e300"),
            (Next, "0x1.8p1"),
            (Next, "x"),
            (Marked, "'"),
            (Marked, "x"),
        ] {
            assert_eq!(rewrite.apply(text, 0), None, "{text}");
        }
    }

    #[test]
    fn a_number_at_the_limit_of_any_width_steps_down() {
        for limit in [
            127,
            255,
            32767,
            65535,
            i32::MAX as u128,
            u32::MAX.into(),
            i64::MAX as u128,
            u64::MAX.into(),
            i128::MAX as u128,
            u128::MAX,
        ] {
            assert_eq!(Next.apply(&limit.to_string(), 0), Some((limit - 1).to_string()));
        }
    }

    #[test]
    fn a_random_number_follows_the_seed() {
        assert_eq!(Random.apply("7u8", 100).as_deref(), Some("4u8"));
        assert_eq!(Random.apply("7.5", 0).as_deref(), Some("2.0"));
    }
}
