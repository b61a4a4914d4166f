//! A model with its options, as they stand in the page's fields.

use serde::Deserialize;

use super::progress::Reporter;
use super::run::Run;
use super::{Failure, Host, problems};
use crate::budget::Budget;
use crate::pipeline::{Options, Pipeline, typed};
use crate::report::Document;
use crate::solve::Question;
use crate::uppaal::{self, Appendix, Choice, Request};

/// An empty field is an option that is left out.
#[derive(Clone, Default, Deserialize, PartialEq)]
#[serde(default)]
pub struct Input {
    pub name: String,
    pub text: String,
    /// Separated by `;`, since a value may hold commas.
    definitions: String,
    start: String,
    /// Its number, or its text.
    query: String,
    /// The text of a `.q` file.
    queries: String,
    minimize: String,
    precision: String,
    threshold: String,
    megabytes: u32,
}

fn given(field: &str) -> Option<&str> {
    Some(field.trim()).filter(|field| !field.is_empty())
}

fn read<T>(name: &str, field: &str, parse: fn(&str) -> Result<T, String>) -> Result<Option<T>, Failure> {
    given(field).map(parse).transpose().map_err(|why| problems::usage(format!("cannot read the {name}: {why}")))
}

impl Input {
    pub fn question(&self) -> Result<Question, Failure> {
        let precision = read("precision", &self.precision, typed::precision)?;
        Ok(Question { precision, threshold: read("threshold", &self.threshold, typed::number)?, ..Question::default() })
    }

    /// The queries that there are to choose from, or `None` unless the model is UPPAAL's.
    pub fn queries(&self) -> Option<Vec<String>> {
        let request = Request { queries: self.file_of_queries(), ..Request::default() };
        uppaal::is_uppaal(&self.text).then(|| uppaal::queries(&self.text, &request))
    }

    fn appendix(&self, text: &str) -> Appendix {
        Appendix { text: text.to_owned(), origin: self.text.len() + 1 }
    }

    fn file_of_queries(&self) -> Option<Appendix> {
        given(&self.queries).map(|_| self.appendix(&self.queries))
    }

    /// Also returns the text beside the model that messages may point into, with its name.
    fn request(&self) -> (Request, Option<(&str, Appendix)>) {
        let request = Request { minimize: given(&self.minimize).map(str::to_owned), ..Request::default() };
        let choice = match given(&self.query).map(|typed| (typed, typed.parse())) {
            None => Choice::Usual,
            Some((_, Ok(number))) => Choice::Number(number),
            Some((typed, Err(_))) => {
                let query = self.appendix(typed);
                return (Request { choice: Choice::Given(query.clone()), ..request }, Some(("query", query)));
            }
        };
        let queries = self.file_of_queries();
        (Request { choice, queries: queries.clone(), ..request }, queries.map(|file| ("queries", file)))
    }

    /// A run that is interrupted after this much work.
    pub fn brief_run(&self, work: u64) -> Result<Run, Failure> {
        self.run(Budget::unlimited().with_work(work))
    }

    /// A run that only the page stops, and that tells it how the question stands.
    pub fn watched_run(&self, question: &Question, host: Host) -> Result<Run, Failure> {
        let mut run = self.run(Budget::unlimited().with_memory(u64::from(self.megabytes) << 20))?;
        run.pipeline.watcher = Some(Box::new(Reporter::new(question, host)));
        Ok(run)
    }

    fn run(&self, budget: Budget) -> Result<Run, Failure> {
        let overrides = self.definitions.split(';').map(|part| read("constants", part, typed::definition).transpose());
        let overrides = overrides.flatten().collect::<Result<_, _>>()?;
        let options = Options { overrides, start: given(&self.start).map(str::to_owned) };
        let (pipeline, (request, appendix)) = (Pipeline::new(budget), self.request());
        pipeline.request(request);
        let appendices = Vec::from_iter(appendix.map(|(name, it)| (it.origin as u32, Document::new(name, it.text))));
        Ok(Run { pipeline, document: Document::new(&self.name, &self.text), options, appendices })
    }
}
