//! The ground instances of `#heuristic` and `#project`, read from the atoms that stand for them.

use rustc_hash::FxHashSet;

use super::database::Database;
use crate::plain::Guide;
use crate::plain::{Predicate, Program};
use crate::store::{GroundProgram, Lit, Truth, Value};

/// In the order of their numbers in aspif.
pub const MODIFIERS: [&str; 6] = ["level", "sign", "factor", "init", "true", "false"];

#[derive(Default)]
pub struct Guidance {
    /// The undecided atoms to project onto. There are none if all are facts, and `None` if there is no projection.
    pub(super) projection: Option<Vec<Lit>>,
    pub(super) heuristics: Vec<Heuristic>,
    /// The generated predicates that all this was read from. Their facts are no part of the program.
    pub(super) guides: FxHashSet<Predicate>,
}

pub struct Heuristic {
    pub atom: Lit,
    pub bias: i32,
    pub priority: i32,
    /// An index of `MODIFIERS`.
    pub modifier: usize,
    /// It may be `TRUE`.
    pub condition: Lit,
}

impl Guidance {
    /// Afterwards, of the generated rules only those for the conditions of heuristics are left in `rules`.
    pub fn take(database: &mut Database, rules: &mut GroundProgram, program: &Program) -> Guidance {
        let mut guidance = Guidance::default();
        let mut served = Vec::new();
        for guided in program.visible.keys() {
            for guide in Guide::ALL {
                let predicate = guide.predicate(guided, &program.names);
                let Some(table) = database.tables.get(&predicate) else {
                    continue;
                };
                for row in 0..table.rows.count() {
                    let own = database.decided(table.atom(row));
                    let (arguments, settings) = table.rows.row(row).split_at(guided.arity);
                    let atom = find(database, guided, arguments);
                    match guide {
                        _ if own == Lit::FALSE => {}
                        Guide::Heuristic => guidance
                            .heuristics
                            .extend(heuristic(database, atom, settings, own)),
                        Guide::Project => {
                            let projection = guidance.projection.get_or_insert_default();
                            projection.extend(Some(atom).filter(|atom| !atom.is_constant()));
                            served.push(own);
                        }
                        Guide::Exists => served.push(own),
                    }
                }
                guidance.guides.insert(predicate);
            }
        }
        make_true(&served, database, rules);
        guidance.drop_empty_conditions(database, rules);
        guidance
    }

    /// A condition that asked only for its atom to exist has become a rule without a body.
    fn drop_empty_conditions(&mut self, database: &mut Database, rules: &mut GroundProgram) {
        if self.heuristics.is_empty() {
            return;
        }
        let conditions: FxHashSet<Lit> = self
            .heuristics
            .iter()
            .map(|heuristic| heuristic.condition)
            .collect();
        let facts = rules
            .normal_rules()
            .filter(|(.., rule)| rule.body.is_empty());
        let empty: Vec<Lit> = facts
            .map(|(.., rule)| rule.head[0])
            .filter(|head| conditions.contains(head))
            .collect();
        make_true(&empty, database, rules);
        for heuristic in &mut self.heuristics {
            heuristic.condition = database.decided(heuristic.condition);
        }
    }
}

/// A true atom loses its rules, and leaves the bodies that have it.
fn make_true(atoms: &[Lit], database: &mut Database, rules: &mut GroundProgram) {
    for atom in atoms {
        database.truth[atom.atom() as usize] = Truth::True;
    }
    if !atoms.is_empty() {
        *rules = rules.simplified(&database.truth);
    }
}

fn find(database: &Database, predicate: &Predicate, arguments: &[Value]) -> Lit {
    let table = database.tables.get(predicate);
    let atom = table.and_then(|table| Some(table.atom(table.rows.find(arguments)?)));
    atom.map_or(Lit::FALSE, |atom| database.decided(atom))
}

/// `None` if there is nothing to decide. Like clingo, it also passes over settings that mean nothing.
fn heuristic(
    database: &Database,
    atom: Lit,
    settings: &[Value],
    condition: Lit,
) -> Option<Heuristic> {
    let number = |place: usize| database.values.as_integer(settings[place]).ok();
    let modifier = database.values.text(settings[2]);
    Some(Heuristic {
        atom: Some(atom).filter(|atom| !atom.is_constant())?,
        bias: number(0)?,
        priority: number(1).filter(|&priority| priority >= 0)?,
        modifier: MODIFIERS.iter().position(|&known| known == modifier)?,
        condition,
    })
}
