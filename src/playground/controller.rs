//! A player's strategy, as a table and as files.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use super::input::Input;
use super::run::Run;
use super::{Failure, Host, Reply, problems};
use crate::game::{Game, Player};
use crate::model::Network;
use crate::pipeline::Purpose;
use crate::report::plain;
use crate::report::strategy::emit::Program;
use crate::report::strategy::{file, refusal, table};
use crate::strategy::{self, Refusal, Rule, Strategy};

/// A page with more rows is slow to lay out. The files have all.
const MOST_ROWS: usize = 1000;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Json,
    C,
    Python,
}

pub struct Controller {
    pub run: Run,
    pub network: Arc<Network>,
    product: Option<Arc<Game>>,
    /// Without one, nothing is solved, and a person moves for both.
    pub player: Option<Player>,
    /// `None` if nothing that the player does makes a difference.
    pub strategy: Option<Strategy>,
}

impl Controller {
    pub fn new(model: &Input, player: Option<Player>, host: Host) -> Result<Controller, Failure> {
        let question = model.question()?;
        let run = model.watched_run(&question, host)?;
        let pipeline = &run.pipeline;
        let Some(side) = player else {
            let (network, _) = run.or_fail(pipeline.translate(run.text(), &run.options))?;
            return Ok(Controller { run, network, product: None, player, strategy: None });
        };
        let prepared = run.or_fail(pipeline.prepare_for(run.text(), &run.options, &question, Purpose::Strategy))?;
        let found = run.or_fail(pipeline.strategies(&prepared, &question, &[side]))?.of(side, pipeline.budget());
        let strategy = match run.or_fail(found)? {
            Ok(strategy) => Some(strategy),
            Err(Refusal::Hopeless) => None,
            Err(why) => return Err(problems::alone(refusal::diagnostic(why, side))),
        };
        let product = prepared.bounded.map(|bounded| bounded.model);
        Ok(Controller { run, network: prepared.network, product, player, strategy })
    }

    fn strategy(&self) -> Result<&Strategy, Failure> {
        let hopeless = || refusal::diagnostic(Refusal::Hopeless, self.player.unwrap_or(Player::Min));
        self.strategy.as_ref().ok_or_else(|| problems::alone(hopeless()))
    }

    fn rules(&self) -> Result<Vec<Rule>, Failure> {
        self.run.or_fail(strategy::rules(&self.network, self.strategy()?, self.run.pipeline.budget()))
    }

    pub fn table(&self) -> Reply {
        let (strategy, rules) = (self.strategy()?, self.rules()?);
        let rows =
            table::rows(&self.run.document, &self.network, strategy.player, &rules[..rules.len().min(MOST_ROWS)]);
        let cell = |parts: Vec<String>| plain(parts.join(" ").trim_end_matches(':'));
        Ok(json!({
            "promise": table::guarantee(strategy),
            "rows": rows.into_iter().map(|row| row.map(cell)).collect::<Vec<_>>(),
            "count": rules.len(),
            "notes": table::notes(&self.network, strategy),
        }))
    }

    pub fn export(&self, language: Language) -> Reply {
        let (strategy, document, network) = (self.strategy()?, &self.run.document, &*self.network);
        let text = match language {
            Language::Json => file::to_text(&file::to_json(document, network, self.product.as_deref(), strategy)),
            Language::Python => Program::new(document, network, strategy, &self.rules()?).in_python(),
            Language::C => {
                let code = Program::new(document, network, strategy, &self.rules()?).in_c();
                code.map_err(|error| problems::alone(error.into()))?
            }
        };
        Ok(text.into())
    }
}
