//! Takes a comparison of a difference apart, so that each side belongs to one join and a chain can follow.
//!
//! `T-U < 5` becomes `T < U+5`, and `|T-U| > 5` has the two cases `T > U+5` and `T < U-5`. Tests beside it say that `T`
//! is a number and that the new sum fits. The source rule stays for the values that are too large, and for a side that is
//! a mere variable or constant, which need be no number.

use super::catalog::HelperRole;
use super::context::{RuleContext, with_body};
use super::groups::binders;
use super::linear_form::LinearForm;
use super::overflow::{Magnitude, too_large};
use crate::analysis::Linear;
use crate::plain::{Link, Literal, Relation, Rule, Simple, Term, Terms, Variable};

/// `lesser relation greater`, where that is `<` or `<=`.
pub struct LinearComparison<'a> {
    link: Link<'a>,
    /// For each case, the greater side minus the lesser.
    cases: Vec<Linear>,
}

/// One case of a difference: `variable relation sum`.
pub struct Isolated {
    pub comparison: Simple,
    is_number: [Simple; 2],
    sum_fits: Simple,
}

impl Isolated {
    /// Where these hold, the comparison means what the difference does.
    pub fn conditions(&self) -> Vec<Literal> {
        let tests = self.is_number.iter().chain([&self.sum_fits]);
        tests.cloned().map(Literal::from).collect()
    }

    /// The source rule, for the instances in which the sum might not fit. `others` is its body without the difference.
    pub fn rule_for_large_values(
        &self,
        rule: &Rule,
        others: &[Literal],
        context: &mut RuleContext,
    ) -> Rule {
        let binders = binders(others, &self.sum_fits.variables(), context);
        let large = too_large(&self.sum_fits, &binders, context);
        with_body(rule, &[&[large.into()], &rule.body])
    }
}

impl<'a> LinearComparison<'a> {
    /// `None` unless the comparison is linear, and has two variables on one side.
    pub fn of(link: Link<'a>) -> Option<LinearComparison<'a>> {
        let (link, form) = LinearForm::of_order(link)?;
        let cases = form.cases()?;
        let is_mixed = [link.left, link.right]
            .iter()
            .any(|side| side.variables().len() > 1);
        let mut coefficients = cases.iter().flat_map(|case| case.coefficients.values());
        (is_mixed && coefficients.all(|number| number.value != 0))
            .then_some(LinearComparison { link, cases })
    }

    /// Those that are not a side by themselves already.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        let sides = [self.link.left, self.link.right].map(Term::as_variable);
        let variables = self.cases[0].coefficients.keys();
        variables.filter(move |&variable| !sides.contains(&Some(variable)))
    }

    /// For each case, a comparison with only this variable on its left. `None` if that would take a division.
    pub fn isolating(&self, variable: &Variable, rule: &Rule) -> Option<Vec<Isolated>> {
        let compare = |relation, right| {
            Simple::comparison(variable.clone().into(), relation, right, rule.origin)
        };
        let mut cases = Vec::new();
        for case in &self.cases {
            let relation = match case.coefficients[variable].exact()? {
                1 => self.link.relation.mirrored(),
                -1 => self.link.relation,
                _ => return None,
            };
            let (_, sum) = case.solved_for(variable)?;
            cases.push(Isolated {
                is_number: [
                    compare(Relation::Greater, Term::Infimum),
                    compare(Relation::LessOrEqual, Term::Integer(i32::MAX)),
                ],
                sum_fits: Magnitude::of(&sum)?.test(rule.origin)?,
                comparison: compare(relation, sum),
            });
        }
        Some(cases)
    }

    /// The source rule, for the instances in which the comparison holds because a side is no number.
    pub fn rule_for_symbols(
        &self,
        rule: &Rule,
        others: &[Literal],
        context: &mut RuleContext,
    ) -> Option<Rule> {
        let may_be_symbol = |side: &Term| side.subterms().is_empty() && side.value().is_none();
        let (side, relation, bound) = match self.link {
            Link { left, .. } if may_be_symbol(left) => (left, Relation::Equal, Term::Infimum),
            Link { right, .. } if may_be_symbol(right) => {
                (right, Relation::Greater, Term::Integer(i32::MAX))
            }
            _ => return None,
        };
        let mut body = binders(others, &side.variables(), context);
        body.push(Simple::comparison(side.clone(), relation, bound, rule.origin).into());
        let arguments = Term::variables(&side.variables());
        let exception = context.define_like(
            HelperRole::Exception,
            |exception| vec![exception.rule(&arguments[..], &body[..])],
            |_| Vec::new(),
        );
        Some(with_body(
            rule,
            &[&[exception.of(arguments).into()], &rule.body],
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::equations::as_link;
    use crate::optimize::testing::plain_rules;
    use crate::testing::lines;

    #[test]
    fn a_distance_has_two_cases() {
        for spelling in [
            "|T-U| > 5",
            "5 < |T-U|",
            "|T-U|-5 > 0",
            "1+|T-U| > 6",
            "0 > 5-|T-U|",
            "-|T-U|+9 < 4",
        ] {
            let rule = &plain_rules(&format!(":- p(T,U), {spelling}."))[0];
            let difference = LinearComparison::of(as_link(&rule.body[1]).unwrap()).unwrap();
            let cases = difference
                .isolating(difference.variables().next().unwrap(), rule)
                .unwrap();
            assert_eq!(
                lines(cases.iter().map(|case| &case.comparison)),
                "T > U+5 T < U-5",
                "{spelling}"
            );
        }
    }
}
