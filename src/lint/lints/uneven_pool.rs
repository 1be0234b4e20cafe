use indexmap::IndexMap;

use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::syntax::{Atom, Name, Term};
use crate::text::{Diagnostic, abridged};

pub const LINT: Lint = Lint {
    name: "uneven-pool",
    is_default: true,
    summary: "A pool whose cases have different numbers of arguments.",
    reason: "A `;` parts whole lists of arguments, so `p(a,b;c)` is `p(a,b)` and `p(c)`. A pool of one argument needs parentheses.",
    example: "follows(ana, bo;cy;di).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let atoms = context.rules().flat_map(|rule| rule.atoms());
    // A table of facts repeats the mistake in each line.
    let mut by_name: IndexMap<&Name, (Diagnostic, usize)> = IndexMap::new();
    for (atom, _) in atoms {
        if let Some(finding) = uneven(atom) {
            by_name.entry(&atom.name).or_insert((finding, 0)).1 += 1;
        }
    }
    let with_count = |(name, (finding, count)): (&Name, (Diagnostic, usize))| match count {
        1 => finding,
        _ => finding.help(format!("`{name}` has {count} such pools")),
    };
    by_name.into_iter().map(with_count).collect()
}

const MAX_LISTED: usize = 3;
/// So many cases of one length are a list of tuples.
const MIN_TUPLES: usize = 3;

fn uneven(atom: &Atom) -> Option<Diagnostic> {
    atom.argument_lists().nth(1)?;
    let lists = Vec::from_iter(atom.argument_lists());
    if lists.iter().all(|list| list.len() == lists[0].len()) {
        return None;
    }
    let name = format!("{}{}", if atom.negated { "-" } else { "" }, atom.name);
    let texts = |terms: &[Term]| Vec::from_iter(terms.iter().map(Term::to_string));
    let cases = lists
        .iter()
        .map(|list| format!("`{name}({})`", texts(list).join(",")));
    let finding = LINT
        .finding(format!(
            "this pool stands for {}",
            abridged(cases.collect(), MAX_LISTED)
        ))
        .at(atom.span);
    if lists.iter().any(|list| list.is_empty()) {
        return Some(finding);
    }
    let odd = Vec::from_iter(lists.iter().filter(|list| list.len() != lists[0].len()));
    if let [odd] = odd[..]
        && lists[0].len() > 1
        && lists.len() > MIN_TUPLES
    {
        let (usual, odd) = (lists[0].len(), texts(odd).join(","));
        return Some(finding.help(format!(
            "the other cases have {usual} arguments, so correct `{odd}`"
        )));
    }
    // The reading in which `;` binds more tightly than `,`.
    let mut arguments: Vec<Vec<String>> = Vec::new();
    for list in lists {
        let mut terms = texts(list).into_iter();
        if let Some(pool) = arguments.last_mut() {
            pool.extend(terms.next());
        }
        arguments.extend(terms.map(|term| vec![term]));
    }
    let pools = arguments.iter().map(|pool| {
        if pool.len() > 1 {
            format!("({})", pool.join(";"))
        } else {
            pool.concat()
        }
    });
    let meant = format!("{name}({})", Vec::from_iter(pools).join(","));
    Some(
        finding
            .help(format!(
                "a pool of one argument needs parentheses: `{meant}`"
            ))
            .suggest(atom.span, meant),
    )
}
