//! The command lines. The help texts and the man pages come from here.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};

use crate::api::{
    Dialect, Error, GroundFormat, Input, Limits, Magic, Method, Optimization, Options, Program,
    StepStrategy, Strategy, Target, Verification,
};
use crate::disk::Loader;

/// Compile nested and finitely recursive answer set programs into plain safe ones for DLV and clingo
#[derive(Parser)]
#[command(
    name = "nfn2dlp",
    version,
    disable_help_subcommand = true,
    after_help = "\
Examples:
  nfn2dlp menu.nfn | clingo 0
  nfn2dlp -O encoding.lp | clingo - instance.lp
  nfn2dlp --to dlv --query 'path(a,X)' graph.nfn
  nfn2dlp check --deny warnings encodings/

Exit status:
  0  done
  1  the program is at fault
  2  the call is at fault
  3  no verdict: a limit, or a construct that is not covered"
)]
pub struct Nfn2dlp {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub translate: TranslateArguments,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Lint files and folders
    #[command(
        after_help = "Examples:\n  nfn2dlp check --deny warnings --format github .\n  nfn2dlp check --explain never-fires"
    )]
    Check(CheckArguments),
    /// Format files in place, or standard input to standard output
    #[command(after_help = "Examples:\n  nfn2dlp fmt encodings/\n  nfn2dlp fmt --check .")]
    Fmt(FmtArguments),
    /// Say which classes the program is in, and why
    #[command(
        after_help = "Examples:\n  nfn2dlp analyze game.lp\n  nfn2dlp analyze --format dot game.lp | dot -Tsvg > game.svg"
    )]
    Analyze(AnalyzeArguments),
    /// Print the simplified ground program
    #[command(
        after_help = "Examples:\n  nfn2dlp ground encoding.nfn instance.lp\n  nfn2dlp ground --format aspif encoding.lp | clingo --mode=clasp\n  nfn2dlp ground --profile -O encoding.lp instance.lp"
    )]
    Ground(GroundArguments),
    /// Print the well-founded model
    #[command(
        after_help = "Examples:\n  nfn2dlp wfs game.lp\n  nfn2dlp wfs --method slg --query 'win(X)' game.lp"
    )]
    Wfs(WfsArguments),
    /// Compare a source with its translation, or with another program
    #[command(
        after_help = "Examples:\n  nfn2dlp verify menu.nfn\n  nfn2dlp verify readable.nfn --against tuned.lp\n  nfn2dlp verify --closed old.lp --against new.lp --instance small.lp"
    )]
    Verify(VerifyArguments),
    /// Run the cases of test files
    #[command(
        after_help = "Examples:\n  nfn2dlp test\n  nfn2dlp test --filter 'two meetings' --clingo clingo plan.test.lp"
    )]
    Test(TestArguments),
    /// Race rewrites and solver options on your instances, and write the fastest
    #[command(
        after_help = "Examples:\n  nfn2dlp tune encoding.lp --on small.lp large.lp -o tuned.lp\n  nfn2dlp tune --closed encoding.lp --on week.lp --clingo clingo --plot race.svg -o tuned.lp"
    )]
    Tune(TuneArguments),
    /// Explain why there is no answer set, or why an atom is true or false
    #[command(
        after_help = "Examples:\n  nfn2dlp why encoding.lp instance.lp\n  nfn2dlp why --atom 'reach(3)' graph.lp\n  nfn2dlp why --atom 'reach(3)' --format dot graph.lp | dot -Tsvg > why.svg"
    )]
    Why(WhyArguments),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Some clients pass this, and it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
        /// Likewise: the server ends with its input
        #[arg(long = "clientProcessId", hide = true)]
        client_process_id: Option<u32>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone, Copy)]
pub struct LanguageArguments {
    /// The dialect of the input [default: by nfn2dlp.toml, else by the extension: clingo for .lp, dlv for .dl and .dlv]
    #[arg(long, global = true, value_name = "DIALECT")]
    pub from: Option<Dialect>,
    /// The largest integer of classic DLV, like its -N; it replaces #maxint
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(i32).range(0..))]
    pub maxint: Option<i32>,
    /// The first row of each table is data, not a header
    #[arg(long, global = true)]
    pub no_header: bool,
}

#[derive(Args, Clone)]
pub struct TableArguments {
    /// Read a table, or a JSON list of rows, as facts of this predicate
    #[arg(long, value_name = "NAME=FILE", value_parser = named_file)]
    pub facts: Vec<(String, PathBuf)>,
}

fn named_file(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (name, path) = text
        .split_once('=')
        .ok_or("expected NAME=FILE, such as room=rooms.csv")?;
    Ok((name.to_owned(), path.into()))
}

impl TableArguments {
    pub fn added_to(&self, input: Input, loader: &Loader) -> Input {
        let tables = self.facts.iter();
        tables.fold(input, |input, (name, path)| {
            loader.with_rows(input, name, path)
        })
    }
}

#[derive(Args, Clone)]
pub struct InputArguments {
    /// The files of the program, and .csv, .tsv or .json files with its facts; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub tables: TableArguments,
    /// Ask this query instead of the program's own
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    pub query: Option<String>,
    /// Give a constant this value, whatever #const says
    #[arg(short, long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
    /// Take a program with steps at step N, as one plain program
    #[arg(long, value_name = "N")]
    pub horizon: Option<u32>,
}

impl InputArguments {
    pub fn with_horizon(&self, input: Input) -> Input {
        self.horizon.into_iter().fold(input, Input::with_horizon)
    }

    pub fn with_constants(&self, input: Input) -> Input {
        self.constants.iter().fold(input, Input::with_constant)
    }
}

#[derive(Args)]
pub struct RewritingArguments {
    /// How nested rules become flat
    #[arg(long, value_enum, default_value_t)]
    pub strategy: Strategy,
    /// How a query narrows the program
    #[arg(long, value_enum, default_value_t)]
    pub magic: Magic,
}

impl RewritingArguments {
    pub fn options(&self) -> Options {
        Options {
            strategy: self.strategy,
            magic: self.magic,
            ..Options::default()
        }
    }
}

/// What the user promises not to add later.
#[derive(Args)]
#[command(group = ArgGroup::new("closing").multiple(true))]
pub struct PromiseArguments {
    /// Like -O, and across rules: only facts will be added, of predicates that depend on no guess; what #show hides may go
    #[arg(long, groups = ["optimizing", "closing"])]
    pub closed: bool,
    /// With --closed: facts of this guessed predicate may be added too
    #[arg(
        long = "input",
        value_name = "P/N",
        value_delimiter = ',',
        allow_hyphen_values = true,
        requires = "closing"
    )]
    pub inputs: Vec<String>,
    /// Like --closed, and nothing at all will be added
    #[arg(long, group = "optimizing", conflicts_with = "inputs")]
    pub whole_program: bool,
    /// Like --closed, and answer sets that only rename interchangeable objects may be dropped; the optimum stays
    #[arg(long, groups = ["optimizing", "closing"])]
    pub break_symmetry: bool,
}

impl PromiseArguments {
    pub fn optimization(&self) -> Option<Optimization> {
        if self.whole_program {
            return Some(Optimization::WholeProgram);
        }
        (self.closed || self.break_symmetry).then_some(Optimization::Closed)
    }

    pub fn with_inputs(&self, program: Program) -> Result<Program, Error> {
        let mut inputs = self.inputs.iter();
        inputs.try_fold(program, |program, input| program.with_input(input))
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("optimizing").multiple(true))]
pub struct CompilingArguments {
    #[command(flatten)]
    pub rewriting: RewritingArguments,
    /// Also rewrite plain rules, so that they ground smaller
    #[arg(short = 'O', long, group = "optimizing")]
    pub optimize: bool,
    /// With -O: a sample instance that steers the choices, and is no part of the output
    #[arg(long, value_name = "FILE", requires = "optimizing")]
    pub tune_for: Vec<PathBuf>,
    #[command(flatten)]
    pub promise: PromiseArguments,
}

impl CompilingArguments {
    pub fn options(&self) -> Options {
        let unpromised = if self.optimize {
            Optimization::Rules
        } else {
            Optimization::Off
        };
        Options {
            optimization: self.promise.optimization().unwrap_or(unpromised),
            break_symmetry: self.promise.break_symmetry,
            ..self.rewriting.options()
        }
    }
}

#[derive(Args, Clone, Copy)]
pub struct LimitArguments {
    /// Stop an evaluation at this many atoms; memory and steps are bounded in proportion
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_atoms())]
    pub max_atoms: usize,
    /// Stop an evaluation at a term this deep
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_depth())]
    pub max_depth: usize,
}

impl LimitArguments {
    pub fn limits(&self) -> Limits {
        Limits::default()
            .with_max_atoms(self.max_atoms)
            .with_max_depth(self.max_depth)
    }
}

#[derive(Args, Clone, Copy)]
pub struct TimeArguments {
    /// Stop after this long, as at Ctrl-C: with what was found so far, and exit 3; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    match duration {
        Some(Duration::ZERO) => Ok(Duration::MAX),
        Some(duration) => Ok(duration),
        None => Err("expected a number of seconds, such as 30 or 0.5"),
    }
}

#[derive(Args)]
pub struct SamplingArguments {
    /// How many random fact sets to verify with; 0 invents no facts at all [default: up to 100]
    #[arg(long, value_name = "N")]
    pub trials: Option<usize>,
    /// The seed of the random fact sets
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl SamplingArguments {
    pub fn verification(&self) -> Verification {
        let how = Verification::default().with_seed(self.seed);
        self.trials.into_iter().fold(how, Verification::with_trials)
    }
}

#[derive(Args)]
pub struct TranslateArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// The language of the output
    #[arg(long, value_enum, default_value_t, value_name = "TARGET")]
    pub to: Target,
    #[command(flatten)]
    pub compiling: CompilingArguments,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Verify the translation first, and print it only if no difference is found
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub sampling: SamplingArguments,
    #[command(flatten)]
    pub bounds: LimitArguments,
}

#[derive(Args)]
pub struct VerifyArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// Compare with this program instead of the translation; with --closed, on what each side shows and pays
    #[arg(long, value_name = "FILE", conflicts_with_all = ["optimize", "inputs"])]
    pub against: Option<PathBuf>,
    /// Facts that both sides get; they also show what values each argument takes
    #[arg(long, value_name = "FILE")]
    pub instance: Vec<PathBuf>,
    /// Rules over the input facts; only facts that give them an answer set count
    #[arg(long, value_name = "FILE")]
    pub assume: Vec<PathBuf>,
    /// How many objects of a kind the exhaustive search may use
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub scope: Option<u16>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: VerdictFormat,
    /// The language of the translation to compare with
    #[arg(long, value_enum, default_value_t, value_name = "TARGET")]
    pub to: Target,
    #[command(flatten)]
    pub compiling: CompilingArguments,
    #[command(flatten)]
    pub sampling: SamplingArguments,
    #[command(flatten)]
    pub bounds: LimitArguments,
    #[command(flatten)]
    pub time: TimeArguments,
}

#[derive(Args)]
pub struct GroundArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// The form of the ground program
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: GroundFormat,
    /// Instead of the program, print what each rule costs, the costliest first
    #[arg(long, conflicts_with = "format")]
    pub profile: bool,
    #[command(flatten)]
    pub compiling: CompilingArguments,
    #[command(flatten)]
    pub bounds: LimitArguments,
    #[command(flatten)]
    pub time: TimeArguments,
}

#[derive(Args)]
pub struct WfsArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// How to compute the model [default: remainder; slg for a query on a program that may not ground]
    #[arg(long, value_enum)]
    pub method: Option<Method>,
    /// Run this strategy expression over the steps P, N, S, F, L, M and R, such as '((PSNF)*L)*'
    #[arg(long, value_name = "EXPR")]
    pub steps: Option<StepStrategy>,
    /// Print the program that remains, instead of the model
    #[arg(long)]
    pub remainder: bool,
    /// Instead of the model, explain this ground atom: for an undefined one, show the cycle through not
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true, conflicts_with_all = ["query", "method", "steps", "remainder", "stats"])]
    pub why: Option<String>,
    /// Count the steps, on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub rewriting: RewritingArguments,
    #[command(flatten)]
    pub bounds: LimitArguments,
    #[command(flatten)]
    pub time: TimeArguments,
}

#[derive(Args)]
pub struct WhyArguments {
    /// The files of the program, and .csv, .tsv or .json files with its facts; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub tables: TableArguments,
    /// Explain this ground atom
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    pub atom: Option<String>,
    /// Explain its value in the well-founded model, which may be undefined
    #[arg(long, requires = "atom")]
    pub well_founded: bool,
    /// The form of the explanation
    #[arg(long, value_enum, default_value_t)]
    pub format: AnalysisFormat,
    /// Give a constant this value, whatever #const says
    #[arg(short, long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
    /// Take a program with steps at step N, as one plain program
    #[arg(long, value_name = "N")]
    pub horizon: Option<u32>,
    #[command(flatten)]
    pub bounds: LimitArguments,
    #[command(flatten)]
    pub time: TimeArguments,
}

#[derive(Args)]
pub struct AnalyzeArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// The form of the result
    #[arg(long, value_enum, default_value_t)]
    pub format: AnalysisFormat,
    /// Instead, list each predicate: whether it is guessed, and what values its arguments can have
    #[arg(long, conflicts_with = "format")]
    pub predicates: bool,
    #[command(flatten)]
    pub bounds: LimitArguments,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum AnalysisFormat {
    #[default]
    Text,
    Json,
    Dot,
}

#[derive(Args)]
pub struct CheckArguments {
    /// Files and folders; none, or -, is standard input
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The form of the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: FindingFormat,
    /// Make this lint an error; 'warnings' stands for all that warn
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub deny: Vec<String>,
    /// Turn this lint on
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub warn: Vec<String>,
    /// Turn this lint off
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Apply the fixes that keep the meaning
    #[arg(long, conflicts_with = "diff")]
    pub fix: bool,
    /// Show those fixes instead of the findings; exit 1 if there are any
    #[arg(long)]
    pub diff: bool,
    #[command(flatten)]
    pub tables: TableArguments,
    /// Let the programs in this folder count as if they were checked too, and report nothing on them
    #[arg(long, value_name = "PATH")]
    pub neighbours: Vec<PathBuf>,
    /// Check all files as one program, as a table among them does too
    #[arg(long, conflicts_with_all = ["fix", "diff"])]
    pub join: bool,
    /// Use this configuration instead of the nearest nfn2dlp.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Describe this lint, or all of them
    #[arg(long, value_name = "NAME")]
    pub explain: Option<Option<String>>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum FindingFormat {
    #[default]
    Human,
    Short,
    Json,
    Sarif,
    Github,
}

#[derive(Args)]
pub struct TestArguments {
    /// Files, and folders with files named *.test.*
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Run only the cases with this text in their name
    #[arg(long, value_name = "TEXT")]
    pub filter: Option<String>,
    /// The form of the failures
    #[arg(long, value_enum, default_value_t)]
    pub format: FindingFormat,
    /// Give up a case after this long; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    pub time_limit: Duration,
    /// Solve with this clingo instead of the built-in evaluator
    #[arg(long, value_name = "PATH")]
    pub clingo: Option<PathBuf>,
    /// Give a constant this value, whatever #const says
    #[arg(short, long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
    #[command(flatten)]
    pub bounds: LimitArguments,
}

#[derive(Args)]
#[command(group = ArgGroup::new("optimizing").multiple(true))]
pub struct TuneArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// The instances to time the candidates on, one file each
    #[arg(long, value_name = "INSTANCE", required = true, num_args = 1..)]
    pub on: Vec<PathBuf>,
    #[command(flatten)]
    pub promise: PromiseArguments,
    /// Race this clingo and its options, instead of the built-in evaluator
    #[arg(long, value_name = "PATH")]
    pub clingo: Option<PathBuf>,
    /// End one run after this long; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    pub time_limit: Duration,
    /// With --clingo: how many seeds the best candidates meet
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    pub seeds: u32,
    /// Write the winner to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw each candidate's cost over time
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub bounds: LimitArguments,
}

#[derive(Args)]
pub struct FmtArguments {
    /// Files and folders; none, or -, is standard input
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Change nothing; name the files that would change, and exit 1 if there are any
    #[arg(long)]
    pub check: bool,
    /// Like --check, and show the changes
    #[arg(long)]
    pub diff: bool,
    /// Use this configuration instead of the nearest nfn2dlp.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

/// Print the answer sets of a program with nested rules, or answer its query
#[derive(Parser)]
#[command(
    name = "nfnsolve",
    version,
    after_help = "\
Examples:
  nfnsolve menu.nfn
  nfnsolve --brave --query 'drink(X)' menu.nfn
  nfnsolve --clingo clingo -n 1 encoding.nfn instance.lp
  nfnsolve --clingo clingo --time-limit 60 -c n=8 plan.lp

Exit status:
  0  done, even without an answer set
  1  the program is at fault
  2  the call or the solver is at fault
  3  no verdict: a limit, or a construct that is not covered"
)]
pub struct Nfnsolve {
    #[command(flatten)]
    pub input: InputArguments,
    /// Print at most this many answer sets; 0 is all
    #[arg(short = 'n', long, value_name = "N", default_value_t = 0)]
    pub models: usize,
    /// Show only these predicates, given as p or p/2
    #[arg(
        long,
        value_name = "P,Q",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub filter: Vec<String>,
    /// Leave out the program's own facts
    #[arg(long)]
    pub no_facts: bool,
    /// Print what holds in some answer set
    #[arg(long, conflicts_with = "cautious")]
    pub brave: bool,
    /// Print what holds in every answer set; the default for a query
    #[arg(long)]
    pub cautious: bool,
    /// The form of the result
    #[arg(long, value_enum, default_value_t)]
    pub format: AnswerFormat,
    /// Solve with this classic DLV instead of the built-in evaluator
    #[arg(
        short,
        long,
        value_name = "PATH",
        conflicts_with = "clingo",
        group = "any_dlv"
    )]
    pub dlv: Option<PathBuf>,
    /// Solve with this DLV2 instead of the built-in evaluator
    #[arg(
        long,
        value_name = "PATH",
        conflicts_with = "clingo",
        group = "any_dlv"
    )]
    pub dlv2: Option<PathBuf>,
    /// Further options for DLV or DLV2, as one word
    #[arg(
        long,
        value_name = "OPTIONS",
        allow_hyphen_values = true,
        requires = "any_dlv"
    )]
    pub dlvoptions: Option<String>,
    /// Solve with this clingo instead of the built-in evaluator
    #[arg(long, value_name = "PATH")]
    pub clingo: Option<PathBuf>,
    /// Further options for clingo, as one word
    #[arg(
        long,
        value_name = "OPTIONS",
        allow_hyphen_values = true,
        requires = "clingo"
    )]
    pub clingo_options: Option<String>,
    #[command(flatten)]
    pub time: TimeArguments,
    #[command(flatten)]
    pub language: LanguageArguments,
    #[command(flatten)]
    pub compiling: CompilingArguments,
    #[command(flatten)]
    pub bounds: LimitArguments,
    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum VerdictFormat {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum AnswerFormat {
    /// A line of atoms for each answer set
    #[default]
    Text,
    /// One JSON object, with the atoms as text
    Json,
    /// One predicate of the first answer set, as a table
    Csv,
    /// A line of JSON for each answer set, with the rows of each predicate
    Rows,
}
