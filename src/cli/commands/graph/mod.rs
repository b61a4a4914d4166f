//! `wtgc graph`: the automata, their product, or a stage of its analysis, for Graphviz or for LaTeX.

mod automata;
mod product;

use clap::ValueEnum;

use crate::cli::options::{ModelOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, typed, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::report::graph::{Dot, MOST_ARROWS, MOST_NODES, Picture, Tikz, fits};
use crate::syntax::{self, Token};
use crate::uppaal;
use product::Drawing;

const FORCE: &str = "print it all the same with `--force`";

/// The work that may go into the marks of a picture, and into counting what will not be drawn.
const SIDE_WORK: u64 = 2_000_000;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The language of the picture
    #[arg(long, value_enum, default_value_t = Format::Dot)]
    format: Format,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(clap::Args)]
struct Subject {
    /// What to draw [default: automata for a network, otherwise game]
    #[arg(long, value_enum)]
    stage: Option<Stage>,
    /// With --stage automata: only this one; `Job` stands for every `Job[i]`. May be repeated
    #[arg(long = "automaton", value_name = "NAME")]
    automata: Vec<String>,
    /// With --stage unfolding: stop after K moves of a component outside its kernel [default: 4]
    #[arg(long, value_name = "K", value_parser = typed::positive_count, allow_hyphen_values = true)]
    depth: Option<u64>,
    /// Print the graph even if it is too large to read
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    /// The automata as they are written
    Automata,
    /// Their product, with a node for each reachable state; also called `product`
    #[value(alias = "product")]
    Game,
    /// The region game that is reachable from the start
    Regions,
    /// Its corner-point abstraction
    Corners,
    /// Its semi-unfolding, for an almost-divergent game
    Unfolding,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For Graphviz
    Dot,
    /// For LaTeX
    Tikz,
}

pub fn run(Arguments { subject, format, model, run }: Arguments) -> Exit {
    watch::run(model, run, move |session| {
        let picture = subject.draw(session)?;
        subject.check_size(session, picture.node_count(), picture.arrow_count(), FORCE)?;
        let (field, text) = match format {
            Format::Dot => ("dot", Dot(&picture).to_string()),
            Format::Tikz => ("tikz", Tikz(&picture).to_string()),
        };
        session.print(&text);
        session.set_json(field, text.into());
        Ok(())
    })
}

impl Subject {
    fn draw(&self, session: &Session) -> Result<Picture, Exit> {
        let usage = |why| Err(session.fail(Diagnostic::error(Code::WrongUsage, why)));
        if self.depth.is_some() && self.stage != Some(Stage::Unfolding) {
            return usage("`--depth` needs `--stage unfolding`");
        }
        let stage = self.stage.or((!self.automata.is_empty()).then_some(Stage::Automata));
        if !self.automata.is_empty() && stage != Some(Stage::Automata) {
            return usage("`--automaton` needs `--stage automata`");
        }
        let (text, options) = (session.read()?, session.model.for_compiler());
        let has_named_automata =
            || uppaal::is_uppaal(text) || syntax::lex(text).any(|(token, _)| token == Token::Automaton);
        if stage.map_or_else(has_named_automata, |stage| stage == Stage::Automata) {
            let network = session.pipeline.translate_as_written(text, &options)?;
            session.pipeline.enter("drawing");
            return automata::draw(session, &network, &self.automata, self.force);
        }
        let bounded = session.prepare()?.for_classes().clone();
        session.pipeline.enter("drawing");
        if let Some(stage) = stage.filter(|&stage| stage != Stage::Game) {
            return Drawing::new(session, bounded, self.force).regions(stage, self.depth);
        }
        let help = "`--stage automata` draws the model as it is written; `--force` prints this all the same";
        self.check_size(session, bounded.model.locations.len(), bounded.model.edges.len(), help)?;
        Ok(Drawing::new(session, bounded, self.force).game())
    }

    fn check_size(&self, session: &Session, nodes: usize, arrows: usize, help: &str) -> Result<(), Exit> {
        let is_fine = self.force || fits(nodes, arrows);
        if is_fine { Ok(()) } else { Err(too_large(session, &format!("{nodes} nodes and {arrows} arrows"), help)) }
    }
}

fn refuse(session: &Session, error: Diagnostic) -> Exit {
    session.fail(error);
    Exit::NoAnswer
}

fn too_large(session: &Session, size: &str, help: &str) -> Exit {
    let error = Diagnostic::error(Code::GraphTooLarge, format!("this graph is too large to read: it has {size}"))
        .with_note(format!("the limits are {MOST_NODES} nodes and {MOST_ARROWS} arrows"))
        .with_help(help);
    refuse(session, error)
}
