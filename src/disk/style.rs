//! The table `[fmt]` of `nfn2dlp.toml`.

use std::ops::RangeInclusive;

use serde::Deserialize;

use crate::api::{Neck, Style};

const WIDTHS: RangeInclusive<usize> = 20..=10_000;
const INDENTS: RangeInclusive<usize> = 1..=16;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct StyleSettings {
    line_width: Option<usize>,
    indent: Option<usize>,
    space_after_comma: bool,
    neck: NeckSetting,
    keep_layout: bool,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum NeckSetting {
    #[default]
    AfterHead,
    BeforeBody,
}

impl StyleSettings {
    pub fn style(&self) -> Result<Style, String> {
        let usual = Style::default();
        Ok(Style {
            width: within(WIDTHS, "line-width", self.line_width.unwrap_or(usual.width))?,
            indent: within(INDENTS, "indent", self.indent.unwrap_or(usual.indent))?,
            spaces_arguments: self.space_after_comma,
            neck: match self.neck {
                NeckSetting::AfterHead => Neck::AfterHead,
                NeckSetting::BeforeBody => Neck::BeforeBody,
            },
            keeps_layout: self.keep_layout,
        })
    }
}

fn within(range: RangeInclusive<usize>, key: &str, value: usize) -> Result<usize, String> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(format!(
        "`{key}` is {value}, and must lie between {} and {}",
        range.start(),
        range.end()
    ))
}
