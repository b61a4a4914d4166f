//! The last words of a run: why it ended, its results, and its exit code.

use std::time::{Duration, Instant};
use std::{process, thread};

use super::screen::Screen;
use super::session::Session;
use super::signals::Signal;
use super::{Exit, memory};
use crate::analysis::Class;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::pipeline::Outcome;
use crate::report::summary;
use crate::solve::{Obstacle, Question};

/// How long the work may keep the screen or the outcome to itself, once the run is over.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time(Duration),
    Memory(u64),
    /// The system refused an allocation.
    SystemMemory,
    Signal(Signal),
}

pub struct Ending {
    /// What the work returned, or `NoAnswer` if it was cut short.
    pub exit: Exit,
    pub limit: Option<Limit>,
    pub elapsed: Duration,
}

impl Ending {
    pub fn conclude(mut self, session: &Session) -> ! {
        let deadline = Instant::now() + PATIENCE;
        session.screen.clear_poison();
        let screen = insist(deadline, || session.screen.try_lock().ok());
        let mut outcome = insist(deadline, || session.pipeline.try_outcome());
        let exit = match (screen, &mut outcome) {
            (Some(mut screen), Some(outcome)) => {
                let exit = self.report(session, &mut screen, outcome);
                // The work must not get to print after this.
                std::mem::forget(screen);
                exit
            }
            _ if let Some(Limit::Signal(signal)) = self.limit => signal.exit,
            // The work is stuck where it holds the results, so there is only the limit to report.
            _ => self.report(session, &mut Screen::new(&session.options.output), &mut Outcome::default()),
        };
        process::exit(exit as i32)
    }

    fn report(&mut self, session: &Session, screen: &mut Screen, outcome: &mut Outcome) -> Exit {
        if self.exit == Exit::Failed
            && outcome.findings.iter().any(|finding| is_about_arguments(finding.diagnostic.code))
        {
            self.exit = Exit::Usage;
        }
        if self.exit == Exit::NoAnswer {
            session.second_try.add_to(outcome);
        }
        let has_results = screen.keeps_results || !matches!(self.exit, Exit::Failed | Exit::Usage | Exit::Bug);
        let last_word = match self.exit {
            Exit::Bug => Some(bug(outcome)),
            Exit::NoAnswer => self.why_no_answer(outcome, screen.summary.question.as_ref()),
            _ => None,
        };
        outcome.findings.extend(last_word.map(Into::into));
        let warnings = outcome.count(Severity::Warning);
        if session.model.deny_warnings && warnings > 0 && has_results {
            let message = format!("{warnings} warning{} under `--deny-warnings`", if warnings == 1 { "" } else { "s" });
            let help = "mend each one, or put `// allow(CODE)` on its item";
            outcome.findings.push(Diagnostic::error(Code::DeniedWarnings, message).with_help(help).into());
            self.exit = Exit::Failed;
        }

        if has_results {
            screen.show_summary(session.document(), outcome);
            screen.console.print(&screen.closing_text);
        } else {
            screen.summary.question = None;
            screen.show_findings(session.document(), outcome);
        }
        let mut later_fields = std::mem::take(screen.console.fields());
        screen.summary.add_fields(outcome, screen.console.fields());
        screen.console.fields().append(&mut later_fields);
        if session.options.stats {
            self.show_statistics(screen, outcome);
        }
        screen.console.finish(if let Some(Limit::Signal(signal)) = self.limit { signal.exit } else { self.exit })
    }

    /// They go to standard error, so that they can be had with any kind of result.
    fn show_statistics(&self, screen: &mut Screen, outcome: &Outcome) {
        let figures = summary::statistics(outcome);
        let fields = figures.iter().map(|(name, figure)| (name.replace([' ', '-'], "_"), figure.as_str().into()));
        screen.console.fields().insert("statistics".into(), serde_json::Value::Object(fields.collect()));
        let time = ("time", format!("{:.3} s", self.elapsed.as_secs_f64()));
        let lines = figures.iter().chain([&time]).map(|(name, figure)| format!("{name}: {figure}\n"));
        screen.console.tell(&lines.collect::<String>());
    }

    fn why_no_answer(&self, outcome: &Outcome, question: Option<&Question>) -> Option<Diagnostic> {
        let is_outside = outcome.class == Some(Class::NotAlmostDivergent);
        let error = match self.limit {
            Some(Limit::Time(time)) => {
                let message = format!("no answer within the time limit of {} s", time.as_secs_f64());
                Diagnostic::error(Code::TimeLimit, message).with_help("allow more with `--timeout SECONDS`")
            }
            Some(Limit::Memory(bytes)) => {
                let message = format!("no answer within the memory limit of {}", memory::describe(bytes));
                Diagnostic::error(Code::MemoryLimit, message).with_help("allow more with `--max-memory SIZE`")
            }
            Some(Limit::SystemMemory) => {
                Diagnostic::error(Code::MemoryLimit, "no answer: the system has no more memory")
            }
            Some(Limit::Signal(signal)) => Diagnostic::error(Code::CtrlC, signal.message),
            // The stage that gave up has said why.
            None if outcome.count(Severity::Error) > 0 => return None,
            None => return Some(gave_up(question, outcome.obstacle, is_outside)),
        };
        let error = error.with_note(format!("stopped in this phase: {}", outcome.phase));
        Some(if is_outside && question.is_some() { error.with_note(NO_PROMISE) } else { error })
    }
}

const NO_PROMISE: &str = "the game is not almost-divergent, so no method is sure to end on it";

fn gave_up(question: Option<&Question>, obstacle: Option<Obstacle>, is_outside: bool) -> Diagnostic {
    let error = |message| Diagnostic::error(Code::NoAnswer, message);
    if let Some(obstacle) = obstacle {
        let (message, help) = match obstacle {
            Obstacle::OutsideClasses => (
                "`--method unfold` needs an almost-divergent game, and this one is not",
                "leave out `--method unfold`: iteration answers most such games",
            ),
            Obstacle::NotTurnBased => (
                "`--method unfold` needs a turn-based game, and here a play reaches a state that is not",
                "leave out `--method unfold`: iteration handles interruptions, and moves that Max need not make",
            ),
            Obstacle::UnboundedClock => (
                "`--method unfold` needs regions, and here the value depends on a clock or a wait that has no limit",
                "leave out `--method unfold`, or declare a bound for each clock",
            ),
            Obstacle::TooManyRegions => (
                "`--method unfold` needs the whole region game, and this one is too large",
                "leave out `--method unfold`: iteration needs no regions",
            ),
            Obstacle::TooManyCorners => {
                ("at this granularity a kernel has too many corners to solve", "lower `--granularity`, or leave it out")
            }
            Obstacle::NegativeWeight => (
                "`--method search` needs rates and weights that are never negative, and here one may be",
                "leave out `--method search`: iteration handles any weights",
            ),
            Obstacle::ForcedFigures => (
                "the bounds that this granularity and depth prove do not answer the question",
                "raise `--granularity` or `--depth`, or leave them out",
            ),
        };
        return error(message).with_help(help);
    }
    match question {
        Some(_) if is_outside => {
            error("the bounds that could be proved do not answer the question").with_note(NO_PROMISE)
        }
        Some(_) => error("the bounds that could be proved do not answer the question"),
        None => error("the question could not be decided"),
    }
}

fn bug(outcome: &Outcome) -> Diagnostic {
    Diagnostic::error(Code::InternalError, format!("wtgc failed in this phase: {}", outcome.phase))
        .with_help("this is a fault of wtgc, not of the model; please report it, with the model and the command")
}

fn is_about_arguments(code: Code) -> bool {
    matches!(code, Code::WrongUsage | Code::BadOverride | Code::BadStart)
}

pub fn insist<T>(deadline: Instant, attempt: impl Fn() -> Option<T>) -> Option<T> {
    loop {
        let result = attempt();
        if result.is_some() || Instant::now() >= deadline {
            return result;
        }
        thread::sleep(Duration::from_millis(1));
    }
}
