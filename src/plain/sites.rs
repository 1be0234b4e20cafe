//! The places in a rule where a pass can swap a term for a variable, and add a literal that binds it.

use super::elements::ElementParts;
use super::head::{Directive, Head};
use super::literal::Literal;
use super::rule::Rule;
use super::simple::Simple;
use super::term::Term;
use super::variable::Reach;

pub enum Site<'a> {
    /// In a body or a condition.
    Literal(&'a mut Simple),
    /// What is chosen, or concluded from a condition.
    Conclusion(&'a mut Simple),
    /// In a head's atom, a bound, a tuple or a cost.
    Term(&'a mut Term),
}

impl Rule {
    /// Runs `change` on each site. The literals that it returns join the body, or the site's condition.
    ///
    /// The sites are those that DLV can have, so neither a theory atom's name nor a directive other than a cost is one.
    pub fn change_sites(&mut self, change: &mut dyn FnMut(Site, Reach) -> Vec<Simple>) {
        let mut added = Vec::new();
        for term in self.head.outer_terms_mut() {
            added.extend(change(Site::Term(term), Reach::Global));
        }
        change_elements(self.head.elements_mut(), change);
        for literal in &mut self.body {
            match literal {
                Literal::Simple(simple) => {
                    added.extend(change(Site::Literal(simple), Reach::Global))
                }
                Literal::Aggregate(aggregate) => {
                    for bound in aggregate.bounds.iter_mut() {
                        added.extend(change(Site::Term(&mut bound.term), Reach::Global));
                    }
                }
                Literal::Conditional(_) | Literal::Theory(..) => {}
            }
            change_elements(literal.elements_mut(), change);
        }
        self.body.extend(added.into_iter().map(Literal::from));
    }
}

impl Head {
    /// The terms of its sites outside elements.
    pub fn outer_terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Head::Disjunction(atoms) => atoms
                .iter_mut()
                .flat_map(|atom| atom.arguments_mut())
                .collect(),
            Head::Conditional(head) => head
                .atoms
                .iter_mut()
                .flat_map(|atom| atom.arguments_mut())
                .collect(),
            Head::Choice(choice) => choice
                .bounds
                .iter_mut()
                .map(|bound| &mut bound.term)
                .collect(),
            Head::Theory(_) => Vec::new(),
            Head::Directive(directive) => match &mut **directive {
                Directive::Cost(cost) => {
                    let tuple = cost.counting.tuple_mut().iter_mut();
                    [&mut cost.weight, &mut cost.level]
                        .into_iter()
                        .chain(tuple)
                        .collect()
                }
                _ => Vec::new(),
            },
        }
    }
}

fn change_elements(
    elements: Vec<ElementParts>,
    change: &mut dyn FnMut(Site, Reach) -> Vec<Simple>,
) {
    for element in elements {
        let tuple = element.tuple.into_iter().map(Site::Term);
        let conclusions = element.literals.iter_mut().map(Site::Conclusion);
        let condition = element.condition.iter_mut().map(Site::Literal);
        let sites = tuple.chain(conclusions).chain(condition);
        let added: Vec<Simple> = sites.flat_map(|site| change(site, Reach::Local)).collect();
        element.condition.extend(added);
    }
}
