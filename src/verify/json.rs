//! A report as JSON.

use serde_json::{Value, json};

use super::report::{Conclusion, Report};
use crate::text::{Sources, Span};

impl Report {
    pub fn json(&self, sources: &Sources) -> Value {
        let coverage = &self.coverage;
        let statement = |&span: &Span| {
            let file = sources.file_of(span)?;
            Some(
                json!({ "file": file.name, "line": file.line_of(span.range().start) + 1, "text": file.slice(span) }),
            )
        };
        let mut object = json!({
            "facts": [],
            "exhaustive": coverage.exhaustive.map(|(size, facts)| json!({ "scope": size, "facts": facts })),
            "sampled": {
                "scopes": coverage.sampled_scopes + coverage.near_instances,
                "instances": coverage.instances,
                "random_sets": coverage.fact_sets,
                "given_up": coverage.given_up,
            },
            "never_mattered": Value::from_iter(coverage.idle.iter().filter_map(statement)),
            "unexamined_statements": coverage.unexamined,
            "remarks": self.remarks,
        });
        match &self.conclusion {
            Conclusion::Same => object["verdict"] = "same".into(),
            Conclusion::Unknown(reason) => {
                (object["verdict"], object["reason"]) = ("unknown".into(), (*reason).into())
            }
            Conclusion::Different(mismatch) => {
                let [only_in_source, only_in_other] = mismatch.unmatched();
                object["verdict"] = "different".into();
                object["facts"] = mismatch.facts.iter().map(ToString::to_string).collect();
                object["only_in_source"] = only_in_source.into();
                object["only_in_other"] = only_in_other.into();
            }
        }
        object
    }
}
