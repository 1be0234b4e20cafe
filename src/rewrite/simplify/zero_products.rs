//! Where `n` is 0, clingo 5 does not solve `X+2*n` for `X`. So `q(X+2*n)` becomes `q(V), V = X+2*n, X = V-2*n`.

use crate::analysis::{Given, Linear, is_safe, is_zero_product};
use crate::plain::{
    BinaryOperator, FreshVariables, Program, Relation, Rule, Simple, Site, Term, Terms,
};
use crate::text::{Diagnostic, Failure, Span};

/// It comes after every pass that chooses what binds a variable, since those take such a term to be solved.
pub fn solve_around_zero_products(program: Program) -> Result<Program, Failure> {
    program.rewrite_rules(is_unsafe_for_clingo, |mut rule, _| {
        let origin = rule.origin;
        let mut fresh = FreshVariables::for_rule(&rule);
        rule.change_sites(&mut |mut site, reach| {
            if !may_bind(&site) {
                return Vec::new();
            }
            let mut equations = fresh.lift(&mut site, is_left_unsolved, reach);
            let links = equations.iter().flat_map(Simple::links);
            let solved: Vec<Simple> = links
                .filter_map(|link| solution(link.right, link.left, origin))
                .collect();
            equations.extend(solved);
            equations
        });
        if is_unsafe_for_clingo(&rule) {
            let message =
                "clingo cannot solve a term for its variable if a product in it has a factor of 0";
            let error = Diagnostic::error("unsafe-variable", message).at(origin);
            return Err(error.help("give the product a `#const` of its own"));
        }
        Ok(vec![rule])
    })
}

fn is_left_unsolved(term: &Term) -> bool {
    matches!(term, Term::Binary(..))
        && term.has_subterm(is_zero_product)
        && !term.is_ground()
        && term.is_single_valued()
}

fn is_unsafe_for_clingo(rule: &Rule) -> bool {
    if !rule.has_subterm(is_zero_product) {
        return false;
    }
    // A division binds nothing.
    let mut unsolved = rule.clone();
    unsolved.replace_subterms(&mut |term| {
        let divided = || {
            Term::binary(
                BinaryOperator::Divide,
                term.clone(),
                Term::Integer(1),
                rule.origin,
            )
        };
        is_left_unsolved(term).then(divided)
    });
    !is_safe(&unsolved.into(), Given::Nothing)
}

fn may_bind(site: &Site) -> bool {
    match site {
        Site::Literal(literal) => {
            literal.as_positive_atom().is_some()
                || literal.links().any(|link| link.relation == Relation::Equal)
        }
        Site::Term(_) => true,
        Site::Conclusion(_) => false,
    }
}

/// `m*X = value-c`, if the pattern is `m*X+c`.
fn solution(pattern: &Term, value: &Term, span: Span) -> Option<Simple> {
    let sum = Linear::with_constants(pattern).filter(|sum| sum.coefficients.len() == 1)?;
    let (variable, factor) = sum.coefficients.first()?;
    let mut multiple = Term::from(variable.clone());
    if factor.exact() != Some(1) {
        multiple = Term::binary(BinaryOperator::Multiply, factor.to_term()?, multiple, span);
    }
    let rest = Term::binary(
        BinaryOperator::Subtract,
        value.clone(),
        sum.constant.to_term()?,
        span,
    );
    Some(Simple::equality(multiple, rest, span))
}
