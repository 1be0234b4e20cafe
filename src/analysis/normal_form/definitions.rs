//! Works out the values of `#const` definitions, which may use each other.

use indexmap::IndexMap;

use super::constants::{ConstantUse, Constants};
use super::terms::{Blanks, TermReader};
use crate::analysis::graph::Components;
use crate::plain::{Name, Term, Terms};
use crate::syntax::{self, Declaration, MAX_TERM_DEPTH};
use crate::text::{Diagnostic, Span};

/// Definitions that mention each other can double in size at each step.
const MAX_SYMBOLS: usize = MAX_TERM_DEPTH;

struct ConstantDefinition<'a> {
    value: &'a syntax::Term,
    span: Span,
    overrides: bool,
}

type ConstantDefinitions<'a> = IndexMap<&'a Name, ConstantDefinition<'a>>;

pub fn constants_of(
    program: &syntax::Program,
    usage: ConstantUse,
) -> Result<Constants, Diagnostic> {
    let definitions = definitions(program)?;
    let mut constants = Constants {
        values: Default::default(),
        usage: ConstantUse::Replace,
        parameters: program.parameters(),
    };
    for index in dependency_order(&definitions)? {
        let Some((&name, definition)) = definitions.get_index(index) else {
            continue;
        };
        for value in TermReader::new(&constants).cases(definition.value, Blanks::Named)? {
            let mut symbols = 0;
            value.each_subterm(&mut |_| symbols += 1);
            if symbols > MAX_SYMBOLS {
                let message = format!("this constant passes the limit of {MAX_SYMBOLS} symbols");
                return Err(Diagnostic::limit(message).at(definition.span));
            }
            let value = value.value().map_or(value, Term::Integer);
            constants.values.insert(name.clone(), value);
        }
    }
    Ok(Constants { usage, ..constants })
}

/// Fails on a constant that is defined twice, or by itself.
pub fn check_constants(program: &syntax::Program) -> Result<(), Diagnostic> {
    constants_of(program, ConstantUse::Replace).map(drop)
}

/// The definition that counts for each name: one marked `[override]`, or else the only one.
fn definitions(program: &syntax::Program) -> Result<ConstantDefinitions<'_>, Diagnostic> {
    let mut definitions = ConstantDefinitions::new();
    for (declaration, span) in program.declarations() {
        let Declaration::Const { name, value, mode } = declaration else {
            continue;
        };
        let overrides = mode.as_deref() == Some("override");
        match definitions.get(name) {
            Some(first) if first.overrides == overrides => {
                let error = Diagnostic::error(
                    "constant",
                    format!("the constant `{name}` is defined twice"),
                );
                return Err(error.at(span).label(first.span, "the first definition"));
            }
            Some(_) if !overrides => {}
            Some(_) | None => {
                let definition = ConstantDefinition {
                    value,
                    span,
                    overrides,
                };
                definitions.insert(name, definition);
            }
        }
    }
    Ok(definitions)
}

/// The indexes of the definitions, each after those that it uses.
fn dependency_order(definitions: &ConstantDefinitions) -> Result<Vec<usize>, Diagnostic> {
    let mut uses = Vec::new();
    for (user, definition) in (0..).zip(definitions.values()) {
        definition.value.walk(&mut |term| {
            if let Some(used) = term
                .as_constant()
                .and_then(|name| definitions.get_index_of(name))
            {
                uses.push((user, used as u32));
            }
        });
    }
    let components = Components::new(definitions.len(), uses.iter().copied());
    if let Some(&(user, _)) = uses
        .iter()
        .find(|&&(user, used)| components.together(user, used))
    {
        let error = Diagnostic::error("constant", "this constant is defined in terms of itself");
        return Err(error.at(definitions[user as usize].span));
    }
    Ok(components
        .members
        .iter()
        .map(|members| members[0] as usize)
        .collect())
}
