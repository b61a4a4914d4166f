//! One run of a command on a model, as the working thread sees it.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use serde_json::Value as Json;

use super::options::{ModelOptions, QuestionOptions, RunOptions};
use super::screen::Screen;
use super::second_try::SecondTry;
use super::{Exit, files};
use crate::analysis::Bounded;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic, guessed_encoding};
use crate::game::Player;
use crate::pipeline::{Effort, Outcome, Pipeline, Prepared, Purpose, Strategies};
use crate::report::Document;
use crate::solve::{Answer, Method, Question};
use crate::source;

pub struct Session {
    pub pipeline: Pipeline,
    pub model: ModelOptions,
    pub options: RunOptions,
    document: OnceLock<Document>,
    /// Stands for the document until that has been read.
    unread: Document,
    /// Held for each write, and by the watching thread from the end of the run on, so that outputs never mix.
    pub(super) screen: Mutex<Screen>,
    pub(super) second_try: SecondTry,
    /// Raised as each pause begins and ends, so it is odd during one.
    pauses: AtomicUsize,
    /// For the work that goes on after a limit.
    overtime: OnceLock<Budget>,
}

impl Session {
    pub(super) fn new(model: ModelOptions, options: RunOptions) -> Session {
        Session {
            pipeline: Pipeline::new(options.limits.budget()),
            document: OnceLock::new(),
            unread: Document::new(files::display_name(&model.path), ""),
            screen: Mutex::new(Screen::new(&options.output)),
            second_try: SecondTry::default(),
            pauses: AtomicUsize::new(0),
            overtime: OnceLock::new(),
            model,
            options,
        }
    }

    pub fn document(&self) -> &Document {
        self.document.get().unwrap_or(&self.unread)
    }

    pub fn budget(&self) -> &Budget {
        self.overtime.get().unwrap_or(self.pipeline.budget())
    }

    /// As [`Pipeline::strategies`]. Once a search has a controller, no limit cancels the work of handing it over.
    pub fn strategies<'a>(
        &'a self,
        prepared: &'a Prepared,
        question: &'a Question,
        players: &[Player],
    ) -> Result<Strategies<'a>, Exit> {
        let strategies = self.pipeline.strategies(prepared, question, players)?;
        if self.pipeline.outcome().has_controller {
            self.overtime.get_or_init(Budget::unlimited);
        }
        Ok(strategies)
    }

    fn screen(&self) -> MutexGuard<'_, Screen> {
        self.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records an error, and returns the exit code that goes with it.
    pub fn fail(&self, error: Diagnostic) -> Exit {
        let exit = if error.code == Code::WrongUsage { Exit::Usage } else { Exit::Failed };
        self.pipeline.outcome().findings.push(error.into());
        exit
    }

    /// Runs something that waits for a person. The time does not count, and no progress is drawn.
    /// It must not print, or pause again.
    pub fn paused<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.pauses.fetch_add(1, Ordering::Relaxed);
        self.screen().hide_progress();
        let result = wait();
        self.pauses.fetch_add(1, Ordering::Relaxed);
        result
    }

    /// A number for the pause that is going on, if there is one.
    pub(super) fn pause(&self) -> Option<usize> {
        Some(self.pauses.load(Ordering::Relaxed)).filter(|count| count % 2 == 1)
    }

    /// Prints the findings so far, the class and the value if they were asked for and are not shown yet, and `text`.
    /// With `--json`, standard output is left alone.
    pub fn print(&self, text: &str) {
        // The reader may be a pager.
        self.paused(|| {
            let mut screen = self.screen();
            screen.show_summary(self.document(), &self.pipeline.outcome());
            screen.console.print(text);
        });
    }

    /// Sets what is printed after the class and the value when the run ends, in place of any earlier text.
    pub fn set_text(&self, text: String) {
        self.screen().closing_text = text;
    }

    /// Speaks to the person at the terminal, on standard error.
    pub fn tell(&self, text: &str) {
        self.paused(|| self.screen().console.tell(text));
    }

    /// Adds a field to what `--json` prints.
    pub fn set_json(&self, key: &str, value: Json) {
        self.screen().console.fields().insert(key.to_owned(), value);
    }

    /// Fails, before any long work, if the file that `option` names cannot be written or is the model.
    pub fn check_output(&self, option: &str, path: &Path) -> Result<(), Exit> {
        if files::is_standard_stream(path) {
            return Ok(());
        }
        if files::is_same_file(path, &self.model.path) {
            let message = format!("`{option}` names the model, which would be lost");
            return Err(self.fail(Diagnostic::error(Code::WrongUsage, message)));
        }
        // The end of the run must not leave the trial file behind.
        let _screen = self.screen();
        files::check_writable(path).map_err(|error| self.fail(*error))
    }

    /// Replaces a file in one step, which the end of the run does not cut short. If that fails, the results are
    /// still printed.
    pub fn write_file(&self, path: &Path, bytes: &[u8]) -> Result<(), Exit> {
        let mut screen = self.screen();
        files::write_atomically(path, bytes).map_err(|error| {
            screen.keeps_results = true;
            self.fail(*error)
        })
    }

    /// Reads and decodes the model, the first time.
    pub fn read(&self) -> Result<&str, Exit> {
        if let Some(document) = self.document.get() {
            return Ok(document.source.text());
        }
        let read = || files::read(&self.model.path, source::MAX_BYTES);
        let is_typed = files::is_standard_stream(&self.model.path) && io::stdin().is_terminal();
        let bytes = if is_typed { self.paused(read) } else { read() }.map_err(|error| self.fail(*error))?;
        let source = files::decode(bytes, &self.unread.name).map_err(|error| self.fail(*error))?;
        self.pipeline.record(guessed_encoding(source.encoding()))?;
        let text = self.document.get_or_init(|| Document { name: self.unread.name.clone(), source }).source.text();
        let (request, appendices) =
            self.model.query.request(&self.model.path, text).map_err(|error| self.fail(*error))?;
        self.pipeline.request(request);
        self.screen().console.appendices = appendices;
        Ok(text)
    }

    /// Shows the findings of another pipeline on the same model.
    pub fn show(&self, outcome: &Outcome) {
        let mut screen = self.screen();
        screen.show_findings(self.document(), &self.pipeline.outcome());
        outcome
            .findings
            .iter()
            .for_each(|finding| screen.console.report(self.document(), finding, outcome.game.as_deref()));
    }

    /// Reads and compiles the model, and shows its warnings before any long work begins.
    pub fn prepare(&self) -> Result<Bounded, Exit> {
        let bounded = self.pipeline.prepare(self.read()?, &self.model.for_compiler())?;
        self.screen().show_findings(self.document(), &self.pipeline.outcome());
        Ok(bounded)
    }

    /// As [`Self::prepare`], with only as much of the product as the question needs.
    pub fn prepare_for(&self, question: &Question, purpose: Purpose) -> Result<Prepared, Exit> {
        let prepared = self.pipeline.prepare_for(self.read()?, &self.model.for_compiler(), question, purpose)?;
        self.screen().show_findings(self.document(), &self.pipeline.outcome());
        Ok(prepared)
    }

    /// Makes the class part of the result, whenever the run ends.
    pub fn ask_for_class(&self) {
        self.screen().summary.shows_class = true;
    }

    /// Makes the class and the value part of the result, whenever the run ends.
    pub fn ask_for_value(&self, question: &Question) {
        self.ask_for_class();
        self.screen().summary.question = Some(question.clone());
    }

    /// As [`Self::ask_for_value`], for the question that the options put.
    pub fn ask(&self, options: &QuestionOptions) -> Result<Question, Exit> {
        let question = options.question().map_err(|why| self.fail(Diagnostic::error(Code::WrongUsage, why)))?;
        self.ask_for_value(&question);
        Ok(question)
    }

    /// Runs `solve`. If the class is unknown and half of the time goes by, it is sought meanwhile.
    pub fn with_second_try<T>(&self, bounded: &Bounded, solve: impl FnOnce() -> T) -> T {
        if self.pipeline.outcome().class.is_some() {
            return solve();
        }
        let resume = |budget| Pipeline::resuming(budget, self.document().source.text(), &self.model.for_compiler());
        self.second_try.during(bounded, self.options.limits.timeout / 2, resume, solve)
    }

    /// Classifies as far as the question needs, and solves. Fails unless the bounds answer the question.
    pub fn answer(&self, prepared: &Prepared, question: &Question) -> Result<Answer, Exit> {
        let effort = if question.method == Method::Unfold { Effort::Full } else { Effort::Brief };
        let solve = || self.pipeline.answer(prepared, question);
        let answer = match &prepared.bounded {
            Some(bounded) => {
                self.pipeline.classify(bounded, effort, None);
                self.with_second_try(bounded, solve)?
            }
            None => solve()?,
        };
        if question.horizon.is_none() {
            self.pipeline.settle_time_limit(self.document().source.text(), &self.model.for_compiler());
        }
        if question.is_answered_by(&answer.interval) { Ok(answer) } else { Err(Exit::NoAnswer) }
    }
}
