//! Ground programs over numbered atoms.

use smallvec::SmallVec;

use super::cancellation::{Cancellation, Cancelled};
use super::literal::{Lit, Truth};
use super::sum::{Sum, Weighted, merge_terms};

/// No rule mentions atom 0.
#[derive(Clone, Debug)]
pub struct GroundProgram {
    pub atom_count: usize,
    /// The highest level first.
    pub costs: Vec<CostLevel>,
    rules: Vec<RuleEnds>,
    tags: Vec<RuleTag>,
    /// Each rule's head atoms, then its body.
    literals: Vec<Lit>,
    /// In the order of their rules.
    sums: Vec<StoredSum>,
    weights: Vec<i64>,
}

/// What an answer set pays on one level. A weight may be negative, and a literal may be `TRUE` or `FALSE`.
#[derive(Clone, Debug)]
pub struct CostLevel {
    pub level: i32,
    pub terms: Vec<Weighted>,
}

/// A rule starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
struct RuleEnds {
    body_start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
enum RuleTag {
    Plain,
    Choice,
    Sum,
}

#[derive(Clone, Copy, Debug)]
struct StoredSum {
    rule: u32,
    first_weight: u32,
    bound: i64,
}

#[derive(Clone, Copy)]
pub struct GroundRule<'a> {
    /// Empty for a constraint.
    pub head: &'a [Lit],
    pub body: &'a [Lit],
    pub kind: RuleKind<'a>,
}

#[derive(Clone, Copy)]
pub enum RuleKind<'a> {
    /// If the whole body holds, some head atom does.
    Plain,
    /// If the whole body holds, the one head atom may.
    Choice,
    /// The one head atom is a name for this sum over the body. It has no other rule.
    Sum(Sum<'a>),
}

impl<'a> GroundRule<'a> {
    pub fn is_choice(&self) -> bool {
        matches!(self.kind, RuleKind::Choice)
    }

    pub fn as_sum(&self) -> Option<Sum<'a>> {
        match self.kind {
            RuleKind::Sum(sum) => Some(sum),
            RuleKind::Plain | RuleKind::Choice => None,
        }
    }

    pub fn positive_body(&self) -> impl Iterator<Item = u32> + Clone + use<'a> {
        self.body
            .iter()
            .filter(|literal| !literal.is_negative())
            .map(|literal| literal.atom())
    }
}

impl CostLevel {
    pub fn cost(&self, holds: impl Fn(Lit) -> bool) -> i64 {
        let paid = self.terms.iter().filter(|&&(literal, _)| holds(literal));
        paid.map(|&(_, weight)| weight).sum()
    }

    pub fn map(&self, replace: impl Fn(Lit) -> Lit) -> CostLevel {
        let terms = self.terms.iter();
        CostLevel {
            level: self.level,
            terms: terms
                .map(|&(literal, weight)| (replace(literal), weight))
                .collect(),
        }
    }
}

impl Default for GroundProgram {
    fn default() -> Self {
        GroundProgram::over(1)
    }
}

impl GroundProgram {
    /// A program with these atoms and no rule.
    pub fn over(atom_count: usize) -> GroundProgram {
        GroundProgram {
            atom_count,
            costs: Vec::new(),
            rules: Vec::new(),
            tags: Vec::new(),
            literals: Vec::new(),
            sums: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Each rule is its head atom and its body, in which `-n` stands for `not n`.
    #[cfg(test)]
    pub fn of_normal_rules(rules: &[(u32, &[i32])]) -> GroundProgram {
        let mut program = GroundProgram::default();
        for &(head, body) in rules {
            let literal = |number: &i32| Lit::positive(number.unsigned_abs()).signed(*number > 0);
            program.add([Lit::positive(head)], body.iter().map(literal), false);
        }
        let last_atom = program.literals.iter().map(|literal| literal.atom()).max();
        program.atom_count += last_atom.unwrap_or(0) as usize;
        program
    }

    pub fn new_atom(&mut self) -> Lit {
        self.atom_count += 1;
        Lit::positive(self.atom_count as u32 - 1)
    }

    /// An atom that stays undefined in the well-founded model.
    pub fn new_undefined_atom(&mut self) -> Lit {
        let atom = self.new_atom();
        self.add([atom], [!atom], false);
        atom
    }

    #[inline]
    pub fn add(
        &mut self,
        head: impl IntoIterator<Item = Lit>,
        body: impl IntoIterator<Item = Lit>,
        is_choice: bool,
    ) {
        let tag = if is_choice {
            RuleTag::Choice
        } else {
            RuleTag::Plain
        };
        self.push(head, body, tag);
    }

    /// Makes `name` hold when the terms reach the bound. Each weighs more than 0, and may be `TRUE` or `FALSE`.
    pub fn add_sum(&mut self, name: Lit, mut terms: Vec<Weighted>, mut bound: i64) {
        merge_terms(&mut terms);
        for (literal, weight) in terms.extract_if(.., |term| term.0.is_constant()) {
            if literal == Lit::TRUE {
                bound -= weight;
            }
        }
        if bound <= 0 {
            return self.add([name], [], false);
        }
        if terms.iter().map(|term| term.1).sum::<i64>() < bound {
            return;
        }
        self.sums.push(StoredSum {
            rule: self.rule_count(),
            first_weight: self.weights.len() as u32,
            bound,
        });
        self.weights.extend(terms.iter().map(|term| term.1));
        self.push([name], terms.iter().map(|term| term.0), RuleTag::Sum);
    }

    /// Adds the rule with each literal of its body replaced, perhaps by `TRUE` or `FALSE`.
    pub fn add_replacing(&mut self, rule: GroundRule, mut replace: impl FnMut(Lit) -> Lit) {
        if let Some(sum) = rule.as_sum() {
            let terms = sum
                .terms()
                .map(|(literal, weight)| (replace(literal), weight));
            return self.add_sum(rule.head[0], terms.collect(), sum.bound);
        }
        if rule
            .body
            .iter()
            .all(|&literal| replace(literal) != Lit::FALSE)
        {
            let body = rule.body.iter().map(|&literal| replace(literal));
            let open = body.filter(|&literal| literal != Lit::TRUE);
            self.add(rule.head.iter().copied(), open, rule.is_choice());
        }
    }

    /// Adds the rule with other names for its atoms.
    pub fn add_renamed(&mut self, rule: GroundRule, mut rename: impl FnMut(u32) -> u32) {
        let mut renamed =
            |literal: &Lit| Lit::positive(rename(literal.atom())).signed(!literal.is_negative());
        let head = SmallVec::<[Lit; 2]>::from_iter(rule.head.iter().map(&mut renamed));
        match rule.as_sum() {
            Some(sum) => self.add_sum(
                head[0],
                sum.terms()
                    .map(|(literal, weight)| (renamed(&literal), weight))
                    .collect(),
                sum.bound,
            ),
            None => self.add(head, rule.body.iter().map(renamed), rule.is_choice()),
        }
    }

    #[inline]
    fn push(
        &mut self,
        head: impl IntoIterator<Item = Lit>,
        body: impl IntoIterator<Item = Lit>,
        tag: RuleTag,
    ) {
        self.literals.extend(head);
        let body_start = self.literals.len() as u32;
        self.literals.extend(body);
        self.rules.push(RuleEnds {
            body_start,
            end: self.literals.len() as u32,
        });
        self.tags.push(tag);
    }

    pub fn rule_count(&self) -> u32 {
        self.rules.len() as u32
    }

    #[inline]
    pub fn rule(&self, rule: u32) -> GroundRule<'_> {
        let RuleEnds { body_start, end } = self.rules[rule as usize];
        let start = rule
            .checked_sub(1)
            .map_or(0, |before| self.rules[before as usize].end);
        let part = |from: u32, to: u32| &self.literals[from as usize..to as usize];
        let body = part(body_start, end);
        GroundRule {
            head: part(start, body_start),
            body,
            kind: match self.tags[rule as usize] {
                RuleTag::Plain => RuleKind::Plain,
                RuleTag::Choice => RuleKind::Choice,
                RuleTag::Sum => RuleKind::Sum(self.sum_of(rule, body)),
            },
        }
    }

    fn sum_of<'a>(&'a self, rule: u32, literals: &'a [Lit]) -> Sum<'a> {
        let stored = self.sums[self.sums.partition_point(|sum| sum.rule < rule)];
        Sum {
            literals,
            weights: &self.weights[stored.first_weight as usize..][..literals.len()],
            bound: stored.bound,
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = (u32, GroundRule<'_>)> {
        (0..self.rule_count()).map(|rule| (rule, self.rule(rule)))
    }

    /// The rules with exactly one head atom, each with that atom.
    pub fn normal_rules(&self) -> impl Iterator<Item = (u32, u32, GroundRule<'_>)> {
        self.rules()
            .filter(|(_, rule)| rule.head.len() == 1)
            .map(|(index, rule)| (index, rule.head[0].atom(), rule))
    }

    /// The rules that name a sum.
    pub fn sums(&self) -> impl Iterator<Item = (u32, Sum<'_>)> {
        let rules = self.sums.iter().map(|stored| stored.rule);
        rules.filter_map(|rule| Some((rule, self.rule(rule).as_sum()?)))
    }

    pub fn without_true_heads(&self, truth: &[Truth]) -> GroundProgram {
        self.unsatisfied_rules(self.rules(), truth, |literal| literal)
    }

    /// The rules that `truth` leaves open, without the literals that it decides.
    pub fn simplified(&self, truth: &[Truth]) -> GroundProgram {
        self.unsatisfied_rules(self.rules(), truth, |literal| literal.decided(truth))
    }

    pub fn simplified_until(
        &self,
        truth: &[Truth],
        cancellation: &Cancellation,
    ) -> Result<GroundProgram, Cancelled> {
        let rules = self.rules().take_while(|_| !cancellation.is_cancelled());
        let simplified = self.unsatisfied_rules(rules, truth, |literal| literal.decided(truth));
        cancellation.check().map(|()| simplified)
    }

    fn unsatisfied_rules<'a>(
        &self,
        rules: impl Iterator<Item = (u32, GroundRule<'a>)>,
        truth: &[Truth],
        replace: impl Fn(Lit) -> Lit,
    ) -> GroundProgram {
        let mut program = GroundProgram::over(self.atom_count);
        program.costs = self.costs.iter().map(|level| level.map(&replace)).collect();
        for (_, rule) in rules {
            if rule
                .head
                .iter()
                .all(|head| head.truth(truth) != Truth::True)
            {
                program.add_replacing(rule, &replace);
            }
        }
        program
    }
}
