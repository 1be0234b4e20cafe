//! The choices that a translation offers.

/// How to translate. Start from `Options::default()` and set the fields that you need.
///
/// ```
/// let mut options = nfn2dlp::Options::default();
/// options.strategy = nfn2dlp::Strategy::Distribute;
/// options.target = nfn2dlp::Target::Dlv;
/// let output = nfn2dlp::translate("(a, b) v c.", &options).unwrap();
/// assert!(output.ends_with("a v c.\nb v c.\n"));
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The language of the input.
    pub dialect: crate::syntax::Dialect,
    /// The language of the output.
    pub target: Target,
    /// How nested rules become flat.
    pub strategy: Strategy,
    /// How a query narrows the program.
    pub magic: Magic,
    /// Whether plain rules are rewritten too. The well-founded model is computed without that.
    pub optimization: Optimization,
    /// As by `--break-symmetry`: answer sets that only rename the objects of another may be dropped. One is left if there
    /// is one, and the optimum stays. It implies [`Optimization::Closed`], unless the program is whole.
    ///
    /// A query and [consequences](crate::Evaluator::consequences) are then errors.
    pub break_symmetry: bool,
}

impl Options {
    pub(crate) fn with_implied(mut self) -> Options {
        if self.break_symmetry && self.optimization != Optimization::WholeProgram {
            self.optimization = Optimization::Closed;
        }
        self
    }
}

/// Whether plain rules are rewritten, so that they ground smaller.
///
/// ```
/// let mut options = nfn2dlp::Options::default();
/// options.optimization = nfn2dlp::Optimization::Rules;
/// let source = "{ in(C,R) } :- card(C), rack(R). :- in(A,R), in(B,R), A != B.";
/// assert!(nfn2dlp::translate(source, &options).unwrap().contains("#count"));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimization {
    /// They stay as they are.
    #[default]
    Off,
    /// As by `-O`. The answer sets and costs stay the same, whatever facts are added later.
    Rules,
    /// As by `-O --whole-program`. Nothing may be added later, and predicates that `#show` hides may go.
    WholeProgram,
    /// As by `--closed`. Only facts may be added later, and only of predicates that depend on no guess or that
    /// [`Program::with_input`](crate::Program::with_input) names. Shown atoms and costs stay the same, one to one.
    Closed,
}

/// The language of the output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Target {
    /// Plain rules for DLV or clingo; what only one of them reads stays as written
    #[default]
    Portable,
    /// clingo, with #show so that only the source's atoms appear
    Clingo,
    /// Classic DLV
    Dlv,
    /// ASP-Core-2
    Dlv2,
}

/// How nested rules become flat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Strategy {
    /// Choose rule by rule, for the cheapest grounding
    #[default]
    Auto,
    /// rewriteNFN as published
    Rewrite,
    /// Multiply out, without new atoms
    Distribute,
    /// The structure-preserving translation of ground programs
    Labels,
}

/// How a query narrows the program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Magic {
    /// A rewriting that is sound and keeps the grounding finite, or none
    #[default]
    Auto,
    /// MS_FR, for finitely recursive ground queries
    Fr,
    /// Adorned magic sets
    Adorned,
    /// No rewriting
    Off,
}
