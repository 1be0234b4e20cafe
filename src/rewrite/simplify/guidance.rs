//! `#heuristic` and `#project` guide a solver, and do not change the answer sets.
//!
//! An evaluation drops them. For a ground program that is printed they become rules, whose heads list their instances.

use crate::plain::{
    Atom, Block, Declaration, Directive, FreshVariables, Guide, Literal, Program, Reach, Rule,
    Statement, Term,
};
use crate::text::Failure;

fn is_guidance(rule: &Rule) -> bool {
    matches!(
        rule.head.as_directive(),
        Some(Directive::Heuristic { .. } | Directive::Project(_))
    )
}

pub fn drop_guidance(program: Program) -> Result<Program, Failure> {
    program.rewrite_rules(is_guidance, |_, _| Ok(Vec::new()))
}

pub fn derive_guidance(program: Program) -> Result<Program, Failure> {
    with_rules_for_signatures(program).rewrite_rules(is_guidance, |rule, namer| {
        let (mut fresh, origin) = (FreshVariables::for_rule(&rule), rule.origin);
        let mut body = rule.body;
        // The atom is written twice, and must be the same one.
        let mut single = |atom: &Atom| {
            let mut atom = atom.clone();
            fresh.name_anonymous(&mut atom, Reach::Global, origin);
            let equations = fresh.lift(&mut atom, Term::is_range, Reach::Global);
            body.extend(equations.into_iter().map(Literal::from));
            atom
        };
        let mut rules = Vec::new();
        match rule.head.as_directive() {
            Some(Directive::Project(atom)) => {
                let atom = single(atom);
                let head = Guide::Project.atom(&atom, &[], namer);
                body.push(atom.into());
                rules.push(Rule::new(head, body, origin));
            }
            Some(Directive::Heuristic {
                atom,
                bias,
                priority,
                modifier,
            }) => {
                let atom = single(atom);
                let priority = priority.clone().unwrap_or(Term::Integer(0));
                let head = Guide::Heuristic.atom(
                    &atom,
                    &[bias.clone(), priority, modifier.clone()],
                    namer,
                );
                body.push(Guide::Exists.atom(&atom, &[], namer).into());
                rules.push(Rule::new(head, body, origin));
                let any = Atom::open(&atom.predicate(), origin);
                let exists = Guide::Exists.atom(&any, &[], namer);
                rules.push(Rule::new(exists, vec![any.into()], origin));
            }
            _ => unreachable!("only guidance is rewritten"),
        }
        Ok(rules)
    })
}

/// `#project p/1.` is `#project p(X).`
fn with_rules_for_signatures(mut program: Program) -> Program {
    for statement in &mut program.statements {
        if let Statement::Declaration(Declaration::Project(predicate), span) = statement
            && program.visible.contains_key(predicate)
        {
            let rule = Rule::new(
                Directive::Project(Atom::open(predicate, *span)),
                Vec::new(),
                *span,
            );
            *statement = Statement::Rules(Block::new(vec![rule], *span, false));
        }
    }
    program
}
