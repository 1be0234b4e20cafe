//! What follows `% expect:`.

const KEYWORDS: [&str; 7] = [
    "satisfiable",
    "unsatisfiable",
    "models",
    "cost",
    "always",
    "sometimes",
    "never",
];

#[derive(Debug, PartialEq)]
pub enum Expectation {
    Satisfiable,
    Unsatisfiable,
    Models(usize),
    /// The highest level first.
    Cost(Vec<i64>),
    /// Each with the body of a rule.
    Always(String),
    Sometimes(String),
    Never(String),
}

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

impl Expectation {
    pub fn parse(text: &str) -> Result<Expectation, String> {
        let text = text.trim().trim_end_matches('.');
        let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim();
        let needs = |what: &str| format!("`{keyword}` takes {what}");
        match keyword {
            "satisfiable" | "unsatisfiable" if !rest.is_empty() => Err(needs("nothing after it")),
            "satisfiable" => Ok(Expectation::Satisfiable),
            "unsatisfiable" => Ok(Expectation::Unsatisfiable),
            "models" => rest
                .parse()
                .map(Expectation::Models)
                .map_err(|_| needs("a count, as in `models 2`")),
            "cost" => {
                let costs: Option<Vec<i64>> = rest
                    .split_whitespace()
                    .map(|cost| cost.parse().ok())
                    .collect();
                let costs = costs.filter(|costs| !costs.is_empty());
                costs
                    .map(Expectation::Cost)
                    .ok_or_else(|| needs("a number for each level, as in `cost 3 5`"))
            }
            "always" | "sometimes" | "never" if rest.is_empty() => Err(needs("the body of a rule")),
            "always" => Ok(Expectation::Always(rest.to_owned())),
            "sometimes" => Ok(Expectation::Sometimes(rest.to_owned())),
            "never" => Ok(Expectation::Never(rest.to_owned())),
            _ => {
                let closest = KEYWORDS
                    .into_iter()
                    .min_by_key(|known| strsim::damerau_levenshtein(known, keyword));
                Err(format!(
                    "`{keyword}` is no expectation; did you mean `{}`?",
                    closest.unwrap_or_default()
                ))
            }
        }
    }

    pub fn body(&self) -> Option<&str> {
        match self {
            Expectation::Always(body) | Expectation::Sometimes(body) | Expectation::Never(body) => {
                Some(body)
            }
            _ => None,
        }
    }
}
