//! An SVG badge with the score.

use std::io::{self, Write};

use super::{Page, percent};

const LABEL: &str = "mutation score";

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let value =
        percent(page.summary.score) + if page.gaps.is_empty() { "" } else { " (incomplete)" };
    let colour = match page.summary.score.filter(|_| page.gaps.is_empty()) {
        None => "#6b7280",
        Some(80.0..) => "#2e7d32",
        Some(60.0..) => "#b26a00",
        Some(_) => "#c62828",
    };
    let [left, right] = [LABEL, &value].map(|text| text.len() * 7 + 12);
    let (width, label_at, value_at) = (left + right, left / 2, left + right / 2);
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="20" role="img" aria-label="{LABEL}: {value}">
  <rect width="{width}" height="20" rx="3" fill="{colour}"/>
  <path d="M3 0H{left}V20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3z" fill="#444"/>
  <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11" text-anchor="middle">
    <text x="{label_at}" y="14">{LABEL}</text>
    <text x="{value_at}" y="14">{value}</text>
  </g>
</svg>"##
    )
}
