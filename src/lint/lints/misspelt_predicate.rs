use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::spelling;
use crate::lint::usage::Usage;
use crate::syntax::{Declaration, Predicate, Rule, Use, name_span};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "misspelt-predicate",
    is_default: true,
    summary: "A predicate that leads nowhere, with a name that is one slip away from another.",
    reason: "An atom that nothing derives is false, so a typo silently turns a rule off. A predicate without rules is no \
        finding by itself, because an instance may supply it. `#defined p/1.` says that it does. Short names, and names \
        that differ in their first letter, count only where the program has its facts and lacks nothing else.",
    example: "parent(ann,bob).\nancestor(X,Y) :- parnet(X,Y).",
    check,
};

/// Comparing all pairs of names is quadratic, and past this many a program is generated anyway.
const MAX_PREDICATES: usize = 2000;

/// In a program with fewer rules, any two names of one or two letters are likely to be meant.
const MIN_RULES_FOR_SHORT_NAMES: usize = 5;
const MAX_SHORT_NAME: usize = 2;

fn check(context: &Context) -> Vec<Diagnostic> {
    if context.usages.len() > MAX_PREDICATES {
        return Vec::new();
    }
    let dangling = context.dangling();
    let mut findings = Vec::new();
    let mut misspelt = Vec::new();
    for &(predicate, usage) in &dangling {
        let suspect = Suspect {
            predicate,
            usage,
            context,
        };
        if let Some(meant) = suspect.meant_by_undefined(dangling.len() == 1) {
            findings.push(suspect.finding("defines", meant));
            misspelt.push(meant);
        }
    }
    for (predicate, usage) in &context.usages {
        let suspect = Suspect {
            predicate,
            usage,
            context,
        };
        if !misspelt.contains(&predicate)
            && let Some(meant) = suspect.meant_by_unread()
        {
            findings.push(suspect.finding("reads", meant));
        }
    }
    findings
}

struct Suspect<'a> {
    predicate: &'a Predicate,
    usage: &'a Usage,
    context: &'a Context<'a>,
}

impl<'a> Suspect<'a> {
    fn finding(&self, lack: &str, meant: &Predicate) -> Diagnostic {
        let finding = LINT
            .finding(format!("nothing {lack} `{}`", self.predicate))
            .at(self.usage.place());
        let finding = match name_span(self.predicate, self.usage.place(), self.context.sources) {
            Some(name) => finding.suggest(name, meant.name.as_str()),
            None => finding,
        };
        match self.context.usages.get(meant) {
            Some(known) => finding
                .label(known.place(), format!("`{meant}` is here"))
                .help(format!("did you mean `{meant}`?")),
            None => finding.help(format!("did you mean `{meant}`, which another file has?")),
        }
    }

    /// `is_only_gap` says that all else that the program reads has a source.
    fn meant_by_undefined(&self, is_only_gap: bool) -> Option<&'a Predicate> {
        if self.has_namesake() {
            return None;
        }
        let context = self.context;
        let is_read_once = self.usage.reads.len() == 1;
        let own =
            context
                .usages
                .iter()
                .filter(|(other, known)| match context.may_be_defined(other) {
                    true => is_read_once || known.reads.is_empty(),
                    false => {
                        is_read_once && (known.count() > 1 || context.neighbours.readers(other) > 1)
                    }
                });
        let mut candidates: Vec<&Predicate> = own.map(|(other, _)| other).collect();
        // Files that do not supply most of the inputs belong to another problem, however alike its names are.
        let is_supplied = |(predicate, usage): (&Predicate, &Usage)| {
            !usage.is_defined() && context.neighbours.define(predicate)
        };
        let inputs = context
            .usages
            .iter()
            .filter(|(_, usage)| !usage.is_defined());
        if is_only_gap
            || 2 * inputs.clone().filter(|&input| is_supplied(input)).count() > inputs.count()
        {
            candidates.extend(context.vocabulary());
        }
        candidates.retain(|other| {
            self.has_shape_of(other)
                && other.name.len().abs_diff(self.predicate.name.len()) <= spelling::MAX_SLIPS
                && !self.is_read_by_only_rule_of(other)
        });
        let slip = candidates
            .iter()
            .find(|other| spelling::is_slip(&self.predicate.name, &other.name));
        let near = || {
            candidates
                .iter()
                .find(|other| is_only_gap && is_read_once && self.is_near(other))
        };
        slip.or_else(near).copied()
    }

    /// One rule derives it, and nothing reads it.
    fn meant_by_unread(&self) -> Option<&'a Predicate> {
        let usage = self.usage;
        if usage.heads.len() != 1 || usage.count() != 1 || usage.is_declared {
            return None;
        }
        // Otherwise it is part of the output, as `taken` may be beside `take`.
        let is_hidden = self
            .context
            .program
            .declarations()
            .any(|(each, _)| matches!(each, Declaration::Show(_)));
        let (meant, _) = self.context.usages.iter().find(|(other, known)| {
            // Beyond its own definition, it occurs more than once.
            let other_uses = known
                .count()
                .saturating_sub(usize::from(known.is_defined()));
            self.has_shape_of(other)
                && !known.reads.is_empty()
                && (other_uses > 1 || is_hidden)
                && (is_hidden || !self.predicate.name.starts_with(other.name.as_str()))
                && spelling::is_slip(&self.predicate.name, &other.name)
        })?;
        (!self.has_namesake() && !self.context.may_be_read_elsewhere(self.predicate))
            .then_some(meant)
    }

    fn has_shape_of(&self, other: &Predicate) -> bool {
        other.arity == self.predicate.arity && other.negated == self.predicate.negated
    }

    /// A name that is in use with another arity is spelt as it was meant.
    fn has_namesake(&self) -> bool {
        let mut predicates = self.context.usages.keys();
        predicates
            .any(|other| other.name == self.predicate.name && other.arity != self.predicate.arity)
    }

    /// Any difference of one letter counts where the program has its data, so that nothing is left to be an input.
    fn is_near(&self, other: &Predicate) -> bool {
        let context = self.context;
        let has_data = context.usages.iter().any(|(predicate, usage)| {
            usage.first_fact.is_some()
                || !usage.is_defined() && context.neighbours.define(predicate)
        });
        let is_short = self.predicate.name.len().max(other.name.len()) <= MAX_SHORT_NAME;
        let is_trusted = !is_short || context.rules().count() >= MIN_RULES_FOR_SHORT_NAMES;
        spelling::is_near(&self.predicate.name, &other.name)
            && has_data
            && is_trusted
            && !self.is_sole_source_of(other)
    }

    fn reader(&self) -> Option<&Rule> {
        let place = self.usage.place();
        self.context.rules().find(|rule| rule.span.contains(place))
    }

    /// As in `employer(X) :- employs(X,Y), employee(Y).`, which with that name could never start.
    fn is_read_by_only_rule_of(&self, other: &Predicate) -> bool {
        let Some(known) = self
            .context
            .usages
            .get(other)
            .filter(|known| known.first_fact.is_none())
        else {
            return false;
        };
        matches!(known.heads[..], [head] if self.reader().is_some_and(|rule| rule.span.contains(head)))
    }

    /// As in `pos(X) :- posi(X).`
    fn is_sole_source_of(&self, other: &Predicate) -> bool {
        self.reader().is_some_and(|rule| {
            let atoms = rule.atoms();
            atoms.len() == 2
                && atoms
                    .iter()
                    .any(|(atom, role)| *role == Use::Derived && atom.predicate() == *other)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_an_undefined_slip() {
        let linted = run(&LINT, "parent(a,b). anc(X,Y) :- parnet(X,Y).");
        assert_eq!(
            linted.findings(),
            "parnet(X,Y) => nothing defines `parnet/2`"
        );
    }

    #[test]
    fn finds_an_unread_slip() {
        let linted = run(
            &LINT,
            "reached(1). reachd(Y) :- reached(X), e(X,Y). :- not reached(2).",
        );
        assert_eq!(linted.findings(), "reachd(Y) => nothing reads `reachd/1`");
    }

    #[test]
    fn a_hidden_head_is_a_slip_and_an_output_is_none() {
        let linted = run(
            &LINT,
            "place(table). plcae(B) :- block(B). { on(P) : place(P) }. #show on/1.",
        );
        assert_eq!(linted.findings(), "plcae(B) => nothing reads `plcae/1`");
        let linted = run(
            &LINT,
            "{ take(1..3) }. taken(N) :- N = { take(I) }. :- take(1), take(2).",
        );
        assert_eq!(linted.findings(), "");
        assert_eq!(
            run(&LINT, "employer(X) :- employs(X,Y), employee(Y).").findings(),
            ""
        );
    }

    #[test]
    fn a_declared_input_or_another_arity_is_no_slip() {
        let linted = run(
            &LINT,
            "#defined parnet/2. parent(a,b). anc(X,Y) :- parnet(X,Y).",
        );
        assert_eq!(linted.findings(), "");
        let linted = run(&LINT, "parent(a,b). anc(X) :- parnet(X).");
        assert_eq!(linted.findings(), "");
    }
}
