//! Where the query of a UPPAAL model comes from: the command line, a `.q` file, or the model.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::files;
use crate::diagnostic::{Code, Diagnostic};
use crate::report::Document;
use crate::source;
use crate::uppaal::{self, Appendix, Choice, Request};

type Appendices = Vec<(u32, Document)>;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "UPPAAL models")]
pub struct QueryOptions {
    /// The query, or its number [default: the first game that wtgc answers, or else the first query]
    #[arg(long, value_name = "QUERY")]
    pub query: Option<String>,
    /// Take the queries from this file [default: the model's own, or else those of MODEL.q]
    #[arg(long, value_name = "FILE.q", value_hint = ValueHint::FilePath)]
    pub queries: Option<PathBuf>,
    /// What to weigh: time, cost, nothing, or a hybrid clock [default: time for control_t*, otherwise cost]
    #[arg(long, value_name = "WHAT")]
    pub minimize: Option<String>,
}

impl QueryOptions {
    /// Also returns the texts beside the model that messages may point into, each with the offset of its spans.
    pub fn request(&self, path: &std::path::Path, model: &str) -> Result<(Request, Appendices), Box<Diagnostic>> {
        let (mut request, mut documents) =
            (Request { minimize: self.minimize.clone(), ..Request::default() }, Vec::new());
        if !uppaal::is_uppaal(model) {
            if self.query.is_none() && self.queries.is_none() && self.minimize.is_none() {
                return Ok((request, documents));
            }
            let error =
                Diagnostic::error(Code::WrongUsage, "`--query`, `--queries` and `--minimize` are for UPPAAL models");
            return Err(Box::new(error.with_help("a `.wtg` model has its own targets and weights")));
        }
        let mut append = |document: Document| {
            let appendix = Appendix { text: document.source.text().to_owned(), origin: model.len() + 1 };
            documents.push((appendix.origin as u32, document));
            appendix
        };
        match self.query.as_deref().map(|typed| (typed, typed.trim().parse())) {
            Some((_, Ok(number))) => request.choice = Choice::Number(number),
            Some((typed, Err(_))) => {
                request.choice = Choice::Given(append(Document::new("--query", typed)));
                return Ok((request, documents));
            }
            None => {}
        }
        let beside = || {
            let beside = path.with_extension("q");
            (!files::is_standard_stream(path) && beside.is_file() && uppaal::queries(model, &request).is_empty())
                .then_some(beside)
        };
        if let Some(path) = self.queries.clone().or_else(beside) {
            let name = files::display_name(&path);
            let source = files::decode(files::read(&path, source::MAX_BYTES)?, &name)?;
            request.queries = Some(append(Document { name, source }));
        }
        Ok((request, documents))
    }
}
