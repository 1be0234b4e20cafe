//! Runs passes one after the other. In a debug build it checks the program after each.

use crate::analysis::{Given, is_safe};
use crate::nested::NestedRule;
use crate::plain::{Atoms, Program, Terms};
use crate::text::Failure;

pub struct Checked<R> {
    program: Program<R>,
    /// `None` if the rules may be unsafe.
    safety: Option<Given>,
}

impl<R: Clone + Into<NestedRule>> Checked<R> {
    /// A failed check points at the caller's line, which names the pass.
    #[track_caller]
    pub fn new(program: Program<R>, safety: Option<Given>) -> Self {
        let checked = Checked { program, safety };
        if cfg!(debug_assertions) {
            for rule in checked.program.rules() {
                checked.check(&rule.clone().into());
            }
        }
        checked
    }

    #[track_caller]
    pub fn pass<S: Clone + Into<NestedRule>>(
        self,
        pass: impl FnOnce(Program<R>) -> Result<Program<S>, Failure>,
    ) -> Result<Checked<S>, Failure> {
        Ok(Checked::new(pass(self.program)?, self.safety))
    }

    #[track_caller]
    pub fn pass_if(
        self,
        is_wanted: bool,
        pass: impl FnOnce(Program<R>) -> Result<Program<R>, Failure>,
    ) -> Result<Self, Failure> {
        if is_wanted { self.pass(pass) } else { Ok(self) }
    }

    /// For a pass that cannot fail.
    #[track_caller]
    pub fn improve(self, pass: impl FnOnce(Program<R>) -> Program<R>) -> Self {
        Checked::new(pass(self.program), self.safety)
    }

    #[track_caller]
    pub fn improve_if(self, is_wanted: bool, pass: impl FnOnce(Program<R>) -> Program<R>) -> Self {
        if is_wanted { self.improve(pass) } else { self }
    }

    pub fn so_far(&self) -> &Program<R> {
        &self.program
    }

    /// From here on no rule may rely on a call to bind its head.
    pub fn expect_safe_rules(self) -> Self {
        Checked {
            safety: self.safety.and(Some(Given::Nothing)),
            ..self
        }
    }

    pub fn finish(self) -> Program<R> {
        self.program
    }

    #[track_caller]
    fn check(&self, rule: &NestedRule) {
        assert!(
            self.safety.is_none_or(|given| is_safe(rule, given)),
            "unsafe: {rule}"
        );
        for (atom, _) in rule.atoms() {
            let is_known = self.program.visible.contains_key(&atom.predicate())
                || self.program.names.origin(&atom.name).is_some();
            assert!(
                is_known,
                "`{}` is neither the source's nor generated: {rule}",
                atom.name
            );
        }
        let variables = rule.variables();
        for mut local in variables
            .iter()
            .filter(|variable| !variable.is_global())
            .cloned()
        {
            local.make_global();
            assert!(
                !variables.contains(&local),
                "a variable is both local and global: {rule}"
            );
        }
    }
}
