use crate::lint::context::{Context, Values};
use crate::lint::definition::Lint;
use crate::lint::values::readings;
use crate::plain::Sign;
use crate::syntax::{Formula, Literal, Relation, Rule, Term, variables_of};
use crate::text::Diagnostic;
use crate::text::Span;

pub const LINT: Lint = Lint {
    name: "semicolon-as-or",
    is_default: true,
    summary: "A `;` in a body that seems to be meant as \"or\".",
    reason: "In clingo's dialect it means \"and\" there. The lint reports it where the two sides can never hold together, between two cases of one variable, and where each side would be a whole body in a file that otherwise writes commas.",
    example: "cat(tom). dog(rex).\npet(X) :- cat(X); dog(X).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let with_semicolons = Vec::from_iter(
        context
            .rules()
            .filter_map(|rule| Some((rule, needless_semicolon(rule, context)?))),
    );
    let joining = context.rules().filter(|rule| rule.body.len() > 1).count();
    let writes_commas =
        with_semicolons.len() * 2 <= joining && with_semicolons.len() <= MAX_IN_A_FILE_OF_COMMAS;
    // Some set the guard of a step apart so, as in `…; query(t)`.
    let parameters = context.program.parameters();
    let is_guard = |side: &[Formula]| {
        let is_parameter = |term: &Term| {
            term.as_constant()
                .is_some_and(|name| parameters.contains(name))
        };
        matches!(side, [only] if only.as_positive_atom().is_some_and(|atom| matches!(&atom.arguments[..], [step] if is_parameter(step))))
    };
    let mut findings = Vec::new();
    for (rule, (place, count_before)) in with_semicolons {
        let (before, after) = rule.body.split_at(count_before);
        let message = if never_fires(rule, context) {
            "this rule never fires, since `;` means \"and\" here"
        } else if are_cases(before, after)
            || writes_commas
                && [before, after]
                    .iter()
                    .all(|side| is_whole_body(side, rule) && !is_guard(side))
        {
            "`;` means \"and\" here"
        } else {
            continue;
        };
        let help = "for \"or\", write one rule for each side, or `v` in a nested rule of a `.nfn` file; for \"and\", write `,`";
        findings.push(LINT.finding(message).at(place).help(help));
    }
    findings
}

const MAX_IN_A_FILE_OF_COMMAS: usize = 2;

/// The first, with the number of parts before it. One after a condition is needed to end that.
fn needless_semicolon(rule: &Rule, context: &Context) -> Option<(Span, usize)> {
    if !rule.dialect.covers_clingo()
        || rule.is_nested()
        || rule.body_literals().any(Literal::is_conditional)
    {
        return None;
    }
    (1..).zip(rule.body.windows(2)).find_map(|(count, pair)| {
        let gap = pair[0].span().end().to(pair[1].span().start());
        let text = context.sources.slice(gap);
        let offset = text.len() - text.trim_start().strip_prefix(';')?.len();
        Some((gap.part(offset - 1..offset), count))
    })
}

fn never_fires(rule: &Rule, context: &Context) -> bool {
    let values = Values::of(context);
    let mut cases = values
        .rules
        .iter()
        .filter(|case| case.origin == rule.span)
        .peekable();
    let has_clash = |case| {
        let is_own = |span| rule.body.iter().any(|part| part.span() == span);
        readings(case, |it| it.sign() == Sign::Positive && is_own(it.span))
            .iter()
            .any(|reading| {
                let atom = reading
                    .literal
                    .as_atom()
                    .filter(|atom| atom.arguments.iter().any(|it| it.is_unknown()));
                let domains = atom.map(|atom| values.offered_and_possible(atom, &reading.others));
                domains
                    .into_iter()
                    .flatten()
                    .any(|(offered, possible)| offered.clashes_with(possible))
            })
    };
    // A constraint on the facts is meant never to fire.
    rule.head_literals().next().is_some() && cases.peek().is_some() && cases.all(has_clash)
}

/// As in `D = sat; D = sun` and `W < Low; W > High`.
fn are_cases(before: &[Formula], after: &[Formula]) -> bool {
    let sides = [before.last(), after.first()].map(|part| part?.as_literal()?.links().next());
    let [Some((one, first, _)), Some((other, second, _))] = sides else {
        return false;
    };
    one == other
        && matches!(
            (first, second),
            (Relation::Equal, Relation::Equal)
                | (
                    Relation::Less | Relation::LessOrEqual,
                    Relation::Greater | Relation::GreaterOrEqual
                )
        )
}

/// Whether the side alone could give the head its values.
fn is_whole_body(side: &[Formula], rule: &Rule) -> bool {
    let of_head = variables_of(rule.head_literals().flat_map(Literal::global_terms));
    let own = variables_of(
        side.iter()
            .flat_map(Formula::literals)
            .flat_map(Literal::global_terms),
    );
    let has_atom = side.iter().any(|part| part.as_positive_atom().is_some());
    rule.head_literals().next().is_some() && of_head.is_subset(&own) && (has_atom || own.is_empty())
}
