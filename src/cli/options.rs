//! The options that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ColorChoice, ValueEnum, ValueHint};

use super::queries::QueryOptions;
use super::{memory, typed};
use crate::budget::Budget;
use crate::geometry::Rational;
use crate::pipeline::Options;
use crate::solve::{Method, Question};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Model")]
pub struct ModelOptions {
    /// The .wtg file, a UPPAAL file (.xml, .xta), or - for standard input
    #[arg(value_name = "MODEL", value_hint = ValueHint::FilePath, help_heading = None)]
    pub path: PathBuf,
    /// Override a constant
    #[arg(short = 'D', long = "define", value_name = "NAME=EXPR", value_parser = typed::definition)]
    pub definitions: Vec<(String, String)>,
    /// Start here instead, as in 'road:x=2/3,n=1'; what is not named keeps its initial value
    #[arg(long, value_name = "CONFIGURATION")]
    pub at: Option<String>,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    #[command(flatten)]
    pub query: QueryOptions,
}

impl ModelOptions {
    pub fn for_compiler(&self) -> Options {
        Options { overrides: self.definitions.clone(), start: self.at.clone() }
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Question")]
pub struct QuestionOptions {
    /// Bounds this close are enough [default: exact where iteration settles, otherwise 1e-6]
    #[arg(long, value_name = "EPS", value_parser = typed::precision, allow_hyphen_values = true)]
    pub approx: Option<Rational>,
    /// Decide whether the value is at most T; exit with 4 if it is not
    #[arg(long, value_name = "T", value_parser = typed::number, allow_hyphen_values = true)]
    pub threshold: Option<Rational>,
    /// Min must arrive within K moves
    #[arg(long, value_name = "K", value_parser = typed::count, allow_hyphen_values = true)]
    pub horizon: Option<u64>,
    /// The algorithm
    #[arg(long, value_enum, default_value_t)]
    pub method: MethodName,
    /// With --method unfold: solve kernels on a grid of step 1/N
    #[arg(long, value_name = "N", value_parser = typed::positive_count, allow_hyphen_values = true)]
    pub granularity: Option<u64>,
    /// With --method unfold: unfold K times
    #[arg(long, value_name = "K", value_parser = typed::count, allow_hyphen_values = true)]
    pub depth: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum MethodName {
    /// Chosen from the model; --stats says which, and why
    #[default]
    Auto,
    /// Value iteration on the whole product
    Iterate,
    /// The paper's semi-unfolding of the region game
    Unfold,
    /// Solving while exploring; no weight may be negative
    Search,
}

impl QuestionOptions {
    /// The question, or why the options do not make one.
    pub fn question(&self) -> Result<Question, &'static str> {
        let method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Iterate => Method::Iterate,
            MethodName::Unfold => Method::Unfold,
            MethodName::Search => Method::Search,
        };
        if method != Method::Unfold && (self.granularity.is_some() || self.depth.is_some()) {
            return Err("`--granularity` and `--depth` need `--method unfold`");
        }
        if method == Method::Unfold && self.horizon.is_some() {
            return Err("`--horizon` is computed by iteration, so it cannot be used with `--method unfold`");
        }
        if method == Method::Search && self.horizon.is_some() {
            return Err("`--horizon` is computed by iteration, so it cannot be used with `--method search`");
        }
        let (precision, threshold) = (self.approx.clone(), self.threshold.clone());
        Ok(Question {
            precision,
            threshold,
            horizon: self.horizon,
            method,
            granularity: self.granularity,
            depth: self.depth,
            ..Question::default()
        })
    }
}

#[derive(Args, Clone, Debug)]
pub struct RunOptions {
    #[command(flatten)]
    pub limits: LimitOptions,
    #[command(flatten)]
    pub output: OutputOptions,
    /// Also show the size of the game and figures about the run
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Stop after this long, and print the bounds proved so far
    #[arg(long, value_name = "SECONDS", value_parser = typed::seconds, default_value = "120", allow_hyphen_values = true)]
    pub timeout: Duration,
    /// Stop likewise at this much memory, such as 512M or 2G [default: half of what there is]
    #[arg(long, value_name = "SIZE", value_parser = typed::size, allow_hyphen_values = true)]
    pub max_memory: Option<u64>,
    /// Use this many threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = typed::threads, allow_hyphen_values = true)]
    pub threads: Option<usize>,
}

impl LimitOptions {
    pub fn memory(&self) -> u64 {
        self.max_memory.unwrap_or_else(memory::default_limit)
    }

    /// The limits are enforced from outside. The budget only tells the searches what memory to make do with.
    pub fn budget(&self) -> Budget {
        Budget::unlimited().with_memory(self.memory())
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// Print one JSON object, whatever the outcome
    #[arg(long)]
    pub json: bool,
    /// Draw diagnostics on the source, or give each one line
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t)]
    pub message_format: MessageFormat,
    /// When to use colour; auto obeys NO_COLOR, CLICOLOR and CLICOLOR_FORCE
    #[arg(long, value_name = "WHEN", value_enum, default_value_t)]
    pub color: ColorChoice,
    /// Show no warnings, notes or progress
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    #[default]
    Human,
    Short,
}
