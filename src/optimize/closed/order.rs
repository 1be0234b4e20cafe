//! Comparisons of quantities become a few links of their ladders.
//!
//! ```text
//! :- near(A,B,D), freq(A,F), freq(B,G), |F-G| < D.      :- near(A,B,D), freq(A,F), from(B,F-D+1), not from(B,F+D).
//! ```
//!
//! A quantity has one value, so each window of a rule can be tested by itself: the two coordinates of a tile, say. The
//! quantities are only compared, by their difference, and do not depend on the head. Facts are irregular where a value or
//! an offset is no number, or so large that their sum might not fit.

use super::bounds;
use super::cases::linear_cases;
use super::closing::Closing;
use super::draft::{Doubts, Draft, Replacement};
use super::edits::Edit;
use super::ladder::{Ladder, MAX_VALUE, Scale, lies_outside};
use super::ladders::ladder_of;
use super::quantities::{
    Quantity, QuantityOrigin, assignment_count, quantities, variables_of, with_one_variable_each,
    without,
};
use super::ties::{merged, without_tie};
use super::totals::is_shared_out;
use super::unfold::unfolded;
use super::windows::{Window, windows};
use crate::optimize::build::{compare, keyed};
use crate::optimize::context::with_body;
use crate::optimize::linear_form::Summands;
use crate::optimize::separation::Separation;
use crate::plain::{FreshVariables, Literal, Reach, Relation, Rule, Term, Terms, VariableSet};

/// Past so many values, each pair of sums is better made one sum.
const MAX_STEPS_OF_SUMS: i32 = 300;

pub fn rewrite(source: &Rule, closing: &mut Closing) -> Option<Replacement> {
    rewrite_unless(Doubts::default(), source, closing)
}

/// The facts are irregular also where one of the doubts holds.
pub fn rewrite_unless(doubts: Doubts, source: &Rule, closing: &mut Closing) -> Option<Replacement> {
    let (mut draft, mut cases) = (Draft::new(Edit::default(), doubts), Vec::new());
    for case in unfolded(source, &[], closing)? {
        let Some(case) = with_one_variable_each(&case, &mut draft.doubts, closing) else {
            continue;
        };
        let all = quantities(&case.body, closing);
        let ordered = variables_of(all.iter().filter(|it| !it.is_guess()));
        for case in linear_cases(&case, &variables_of(&all), &ordered)? {
            let mut own = windows(&case, quantities(&case.body, closing))?;
            for window in own.iter_mut().filter(|it| compares_shares(it, closing)) {
                for sum in window.anchor.iter_mut().chain([&mut window.target]) {
                    sum.max_steps = Some(MAX_STEPS_OF_SUMS);
                }
            }
            cases.push((case, own));
        }
    }
    cases
        .iter()
        .any(|(case, own)| own.iter().any(|window| pays(window, case, closing)))
        .then_some(())?;
    draft
        .edit
        .notes
        .insert("compares through an order encoding");
    let has_short_ladder = cases
        .iter()
        .flat_map(|(_, own)| own)
        .any(|it| it.target.max_steps.is_some());
    for (case, own) in merged(&cases).map_or(cases, |only| vec![only]) {
        Writer {
            source,
            draft: &mut draft,
            closing,
        }
        .write(&case, &own)?;
    }
    let mut replacement = draft.replacing(source, closing)?;
    if has_short_ladder {
        // Without a bound for the long sums, it is better to have one for all.
        let (_, fallback) = replacement.fallbacks.pop()?;
        let mut bounded = bounds::rewrite(&fallback, closing)?;
        replacement.edit.finished.append(&mut bounded.edit.rules);
        replacement.extend(bounded);
    }
    Some(replacement)
}

/// Whether it compares, for any two keys, sums that share out the same items. Their ladders know the mean.
fn compares_shares(window: &Window, closing: &Closing) -> bool {
    let is_share = |it: &Quantity| match &it.origin {
        QuantityOrigin::Total(total) => !it.is_count() && is_shared_out(total, &it.keys, closing),
        _ => false,
    };
    let target = &window.target;
    window
        .anchor
        .as_ref()
        .is_some_and(|anchor| have_own_keys(anchor, target) && is_share(anchor) && is_share(target))
}

fn have_own_keys(anchor: &Quantity, target: &Quantity) -> bool {
    let [own, other] = [anchor, target].map(|it| it.keys.variables());
    !own.is_subset(&other) && !other.is_subset(&own)
}

/// Where it does not, a bound on an aggregate or a test in a choice does as well.
fn pays(window: &Window, case: &Rule, closing: &Closing) -> bool {
    let target = &window.target;
    match &window.anchor {
        _ if target.is_extreme() || target.max_steps.is_some() => true,
        Some(anchor) if anchor.is_count() && target.is_count() => have_own_keys(anchor, target),
        Some(anchor) => anchor.is_extreme() || anchor.is_guess() && target.is_guess(),
        None => {
            let others = case
                .body
                .iter()
                .enumerate()
                .filter(|&(place, it)| place != target.place && closing.is_open(it));
            let guessed = Vec::from_iter(others.map(|(_, literal)| literal.clone())).globals();
            let moves_with_a_guess =
                !(&parameters(window) - &target.keys.variables()).is_disjoint(&guessed);
            let is_two_sided = !window.starts.is_empty() && !window.ends.is_empty();
            target.is_guess()
                && (moves_with_a_guess || is_two_sided && !parameters(window).is_empty())
        }
    }
}

fn parameters(window: &Window) -> VariableSet {
    let parts = window
        .starts
        .iter()
        .chain(&window.ends)
        .flat_map(|offset| &offset.parts);
    parts.flat_map(|(_, part)| part.variables()).collect()
}

/// The literals that give the value of a window's anchor.
#[derive(Default)]
struct Anchor {
    keys: VariableSet,
    literals: Vec<Literal>,
    /// Settled ones that follow from them.
    possible: Vec<Literal>,
    /// The quantity's own values, unless it has been projected.
    scale: Option<Scale>,
}

/// The instances of a window.
struct Pairs {
    /// A settled body for all of them.
    all: Vec<Literal>,
    /// A settled atom for those that matter.
    atom: Literal,
    /// Whether those are fewer.
    is_filter: bool,
}

struct Writer<'a> {
    source: &'a Rule,
    draft: &'a mut Draft,
    closing: &'a mut Closing,
}

impl Writer<'_> {
    fn write(&mut self, case: &Rule, windows: &[Window]) -> Option<()> {
        let mut gone: Vec<Quantity> = Vec::new();
        for quantity in windows
            .iter()
            .flat_map(|window| [Some(&window.target), window.anchor.as_ref()])
            .flatten()
        {
            if !gone.iter().any(|other| other.variable == quantity.variable) {
                gone.push(quantity.clone());
            }
        }
        let mut rest = without(&case.body, &gone, &case.head.globals());
        // An assignment that came in by unfolding would be listed once more.
        (assignment_count(&rest, self.closing)
            <= assignment_count(&self.source.body, self.closing))
        .then_some(())?;
        let mut ladders = Vec::new();
        // A guess may be all that binds the keys of an aggregate.
        gone.sort_by_key(|quantity| !quantity.is_guess());
        for quantity in &gone {
            let ladder = ladder_of(quantity, &rest, self.closing)?;
            if !quantity
                .keys
                .variables()
                .is_subset(&self.closing.context.bound_by(&rest))
            {
                rest.push(ladder.has_key(&quantity.keys));
            }
            ladders.push(ladder);
        }
        let ladder = |quantity: &Quantity| {
            Some(
                &ladders[gone
                    .iter()
                    .position(|it| it.variable == quantity.variable)?],
            )
        };
        let mut tests = Vec::new();
        for window in windows {
            let anchor = match &window.anchor {
                Some(anchor) => self.anchor(window, anchor, ladder(anchor)?),
                None => Anchor::default(),
            };
            if windows.len() == 1 && case.head.globals().is_subset(&interface(window, &anchor)) {
                return self.write_alone(case, window, ladder(&window.target)?, anchor, rest);
            }
            let (pairs, links) = self.links(window, ladder(&window.target)?, &anchor, &rest)?;
            let arguments = Term::variables(&interface(window, &anchor));
            let within = self.draft.label("within", self.source, self.closing);
            self.draft
                .edit
                .finished
                .push(within.rule(&arguments[..], [vec![pairs.atom], links].concat()));
            tests.push(within.of(arguments).into());
        }
        self.draft
            .edit
            .rules
            .push(with_body(case, &[&rest, &tests]));
        Some(())
    }

    /// The window stands in the rule itself, which spares the solver an atom for each of its instances.
    fn write_alone(
        &mut self,
        case: &Rule,
        window: &Window,
        ladder: &Ladder,
        mut anchor: Anchor,
        mut rest: Vec<Literal>,
    ) -> Option<()> {
        let (head, mut doubt) = (case.head.globals(), None);
        if self
            .project(window, &head, &mut anchor, &mut rest)
            .is_none()
            && let Some((mut untied, needs_tie)) = without_tie(window, case, &rest)
            && self
                .project(window, &head, &mut anchor, &mut untied)
                .is_some()
        {
            (rest, doubt) = (untied, needs_tie);
        }
        let (pairs, mut links) = self.links(window, ladder, &anchor, &rest)?;
        if pairs.is_filter {
            links.insert(0, pairs.atom);
        }
        self.draft
            .doubts
            .extend(doubt.map(|test| [pairs.all, vec![test.into()]].concat()));
        let shared = interface(window, &anchor);
        let open = Vec::from_iter(
            rest.iter()
                .filter(|literal| self.closing.is_open(literal))
                .cloned(),
        );
        if open.globals().is_subset(&shared) {
            self.draft
                .edit
                .finished
                .insert(0, with_body(case, &[&rest, &links]));
            return Some(());
        }
        let (part, arguments) = (
            self.draft.label("part", self.source, self.closing),
            Term::variables(&shared),
        );
        self.draft.edit.rules.push(part.rule(&arguments[..], rest));
        self.draft
            .edit
            .finished
            .insert(0, with_body(case, &[&[part.of(arguments).into()], &links]));
        Some(())
    }

    /// On one side of the target, the anchor need not be exact: a bound on it serves, and tells the solver more.
    fn anchor(&mut self, window: &Window, anchor: &Quantity, ladder: &Ladder) -> Anchor {
        let (keys, value) = (&anchor.keys, anchor.term());
        self.doubt(window, ladder);
        let literals = match (window.starts.is_empty(), window.ends.is_empty()) {
            (true, _) => ladder.at_least(keys, &value),
            (_, true) => ladder.at_most(keys, &value, self.closing),
            _ => ladder.exactly(keys, &value, self.closing),
        };
        Anchor {
            keys: keys.variables(),
            literals,
            possible: vec![ladder.scale.has(keys, &value)],
            scale: Some(ladder.scale.clone()),
        }
    }

    fn doubt(&mut self, window: &Window, ladder: &Ladder) {
        self.draft.doubts.extend(if window.is_bare {
            ladder.doubts.clone()
        } else {
            ladder.all_doubts()
        });
    }

    /// Where nothing ties the anchor's keys to the target's, it only matters that some key has the value.
    fn project(
        &mut self,
        window: &Window,
        head: &VariableSet,
        anchor: &mut Anchor,
        rest: &mut Vec<Literal>,
    ) -> Option<()> {
        let value = window.anchor.as_ref()?.term();
        let needed = &(&window.target.keys.variables() | &parameters(window)) | head;
        let own = &anchor.keys - &needed;
        (!own.is_empty()).then_some(())?;
        let Separation { inside, outside } =
            Separation::new(rest, &own, &anchor.keys, &mut self.closing.context)?;
        let shared = &inside.globals() & &(&outside.globals() | &needed);
        let is_tied = !(&(&shared & &needed) - &anchor.keys).is_empty();
        let is_recursive = inside
            .iter()
            .any(|literal| self.closing.context.is_recursive(literal));
        (!is_tied && !is_recursive).then_some(())?;
        let arguments = keyed(&Term::variables(&shared), &[&value]);
        let possible = self.closing.possible(
            &[&inside[..], &anchor.possible].concat(),
            &arguments.variables(),
        )?;
        let possible = self.closing.fold("value", &arguments, &possible);
        let some = self.closing.fold(
            "some",
            &arguments,
            &[&inside[..], &anchor.literals].concat(),
        );
        *anchor = Anchor {
            keys: shared,
            literals: vec![some.into()],
            possible: vec![possible.into()],
            scale: None,
        };
        *rest = outside;
        if !anchor.keys.is_subset(&self.closing.context.bound_by(rest)) {
            let keys = Term::variables(&anchor.keys);
            rest.push(self.closing.fold("key", &keys, &anchor.possible).into());
        }
        Some(())
    }

    /// The instances of the window, and the literals that test one.
    fn links(
        &mut self,
        window: &Window,
        ladder: &Ladder,
        anchor: &Anchor,
        rest: &[Literal],
    ) -> Option<(Pairs, Vec<Literal>)> {
        let (keys, pairs) = (
            &window.target.keys,
            self.pairs(window, ladder, anchor, rest)?,
        );
        self.doubt(window, ladder);
        let asked = self.draft.label("asked", self.source, self.closing);
        let (mut links, mut is_asked) = (anchor.literals.clone(), false);
        if window.starts.is_empty() {
            links.push(ladder.is_present(keys));
        }
        for (index, offset) in window.starts.iter().chain(&window.ends).enumerate() {
            let bound = self.bound(window, offset, &pairs.all)?;
            let body = [
                std::slice::from_ref(&pairs.atom),
                &anchor.possible,
                &[ladder.scale.lacks(keys, &bound)],
            ]
            .concat();
            if !anchor.possible.contains(&ladder.scale.has(keys, &bound)) {
                self.draft
                    .edit
                    .finished
                    .push(asked.rule(keyed(keys, &[&bound]), body));
                is_asked = true;
            }
            let reaches = ladder.reaches(keys, &bound);
            links.push(
                if index < window.starts.len() {
                    reaches
                } else {
                    reaches.negate()
                }
                .into(),
            );
        }
        if is_asked {
            self.draft
                .edit
                .finished
                .push(ladder.asked(&asked, self.closing));
        }
        Some((pairs, links))
    }

    fn pairs(
        &mut self,
        window: &Window,
        ladder: &Ladder,
        anchor: &Anchor,
        rest: &[Literal],
    ) -> Option<Pairs> {
        let variables = interface(window, anchor);
        let (all, arguments) = (
            self.closing.possible(rest, &variables)?,
            Term::variables(&variables),
        );
        let Some(tests) = self.may_meet(window, ladder, anchor, &all) else {
            let atom = Literal::from(self.closing.fold("pair", &arguments, &all));
            return Some(Pairs {
                all: vec![atom.clone()],
                atom,
                is_filter: false,
            });
        };
        let near = self.draft.label("near", self.source, self.closing);
        self.draft
            .edit
            .finished
            .push(near.rule(&arguments[..], [&all[..], &tests].concat()));
        Some(Pairs {
            all,
            atom: near.of(arguments).into(),
            is_filter: true,
        })
    }

    /// Where each key has its own values: tests that fail if the window cannot reach the target's at all.
    fn may_meet(
        &mut self,
        window: &Window,
        ladder: &Ladder,
        anchor: &Anchor,
        all: &[Literal],
    ) -> Option<Vec<Literal>> {
        let (moving, mut fresh) = (window.anchor.as_ref()?, FreshVariables::for_rule(all));
        let mut new_ends =
            || [(); 2].map(|()| Term::from(fresh.generated(Reach::Global, self.source.origin)));
        let (own, targets) = (new_ends(), new_ends());
        let mut tests = Vec::from(anchor.scale.as_ref()?.extent(
            &moving.keys,
            &own,
            self.closing,
        )?);
        tests.extend(
            ladder
                .scale
                .extent(&window.target.keys, &targets, self.closing)?,
        );
        for (offsets, end, relation) in [
            (&window.starts, 0, Relation::LessOrEqual),
            (&window.ends, 1, Relation::Greater),
        ] {
            for offset in offsets {
                let mut bound = offset.clone();
                bound.parts.insert(0, (1, own[end].clone()));
                tests.push(compare(&bound.to_term()?, relation, &targets[1 - end]).into());
            }
        }
        Some(tests)
    }

    /// The anchor plus the offset. The facts are irregular if that may not fit.
    fn bound(&mut self, window: &Window, offset: &Summands, pairs: &[Literal]) -> Option<Term> {
        let mut room = i32::MAX.checked_sub(offset.constant.abs())?;
        let mut sum = offset.clone();
        if let Some(anchor) = &window.anchor {
            room -= MAX_VALUE;
            sum.parts.insert(0, (1, anchor.term()));
        }
        let factors = offset
            .parts
            .iter()
            .try_fold(0_i32, |all, (factor, _)| all.checked_add(factor.abs()))?;
        // A round number reads better, and serves all bounds of a window.
        let limit = Some(room / factors.max(1) / 1000 * 1000).filter(|&limit| limit > 0)?;
        for (_, part) in &offset.parts {
            self.draft
                .doubts
                .insert([pairs, &[lies_outside(part, limit)]].concat());
        }
        sum.to_term()
    }
}

/// The variables that the window shares with the rest of its rule.
fn interface(window: &Window, anchor: &Anchor) -> VariableSet {
    &(&anchor.keys | &window.target.keys.variables()) | &parameters(window)
}
