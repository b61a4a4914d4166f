//! A play against a controller. The page keeps the person's replies, and each request plays them from the start.

use serde_json::{Value as Json, json};

use super::controller::Controller;
use super::keys::{edge_key, location_key};
use super::{Failure, Reply, problems};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Player, Referee, Turn};
use crate::model::{LocalEdgeId, Network};
use crate::pipeline::typed;
use crate::report::strategy::dialogue::{self, Menu, Offer};
use crate::report::strategy::transcript::{self, Finish};
use crate::report::strategy::{table, timeline};
use crate::report::{Document, number, plain};
use crate::strategy::{Contest, Contestant};

/// A controller may go round a cycle for longer than anyone would watch.
const MOST_MOVES: usize = 1000;
/// Of a time or a weight, in characters.
const WIDEST_NUMBER: usize = 14;
/// In pixels.
const NARROWEST_TIMELINE: u16 = 480;

/// Each reply is a line as `wtgc play` reads it. The first that is not legal fails the request.
pub fn replay(controller: &Controller, replies: &[String], width: u16) -> Reply {
    let (network, document) = (&*controller.network, &controller.run.document);
    let contestant = |player| match &controller.strategy {
        _ if controller.player != Some(player) => Contestant::Outside,
        Some(strategy) => Contestant::Following(strategy),
        None => Contestant::Random,
    };
    let mut contest = Contest::new(network, contestant(Player::Min), contestant(Player::Max), 0);
    let turn = play(&mut contest, replies)?;
    let (referee, count) = (contest.referee(), contest.referee().rounds().len());
    let prospect = referee.prospect();
    let trouble = prospect.trouble.clone().map(|fault| controller.run.pipeline.record([fault]));
    let trouble = trouble.map(|_| problems::errors(&controller.run).0);
    controller.run.pipeline.outcome().findings.clear();
    let offers = turn.map_or(Vec::new(), |player| Menu::new(referee, player).offers(document));
    let guarantee = controller.player.and_then(|player| contest.guarantee(player));
    Ok(json!({
        "promise": controller.strategy.as_ref().map(table::guarantee),
        "guarantee": guarantee.map(|it| it.finite().map_or(it.to_string(), |it| number::within(it, WIDEST_NUMBER))),
        "steps": (0..=count).map(|moves| step(document, referee, moves)).collect::<Json>(),
        "turn": turn.map(Player::name),
        "rate": prospect.lets_time_pass.then(|| prospect.rate.to_string()),
        "offers": offers.into_iter().map(|it| offer(network, it)).collect::<Json>(),
        "ending": turn.is_none().then(|| transcript::ending(referee, Finish::Stopped)),
        "problems": trouble.unwrap_or(json!([])),
        "timeline": (count > 0).then(|| timeline::svg_of_width("", referee, width.max(NARROWEST_TIMELINE).into())),
    }))
}

/// Returns the player for whom the person is to move, unless the play is over.
fn play(contest: &mut Contest, replies: &[String]) -> Result<Option<Player>, Failure> {
    let mut replies = replies.iter();
    loop {
        let referee = contest.referee();
        let is_over = referee.prospect().trouble.is_some() || referee.rounds().len() >= MOST_MOVES;
        let (Turn::Of(player), false) = (referee.turn(), is_over) else { return Ok(None) };
        if !matches!(contest.contestant(player), Contestant::Outside) {
            if contest.advance(player).is_err() {
                let place = transcript::situation(contest.referee());
                let message = format!("{}'s strategy has no legal move in {place}", player.name());
                return Err(problems::alone(Diagnostic::error(Code::FaultyStrategy, message)));
            }
            continue;
        }
        let Some(line) = replies.next() else { return Ok(Some(player)) };
        let reply = Menu::new(referee, player).read(line, typed::number).map_err(problems::usage)?;
        if !matches!(reply, dialogue::Reply::Decide(decision) if contest.hand_in(decision.clone()).is_ok()) {
            return Err(problems::usage("that is no move"));
        }
    }
}

fn edges(network: &Network, party: &[LocalEdgeId]) -> Json {
    party.iter().map(|&edge| edge_key(network, edge)).collect()
}

fn offer(network: &Network, Offer { word, text, party, delays }: Offer) -> Json {
    let delays = delays.map(|(allowed, example)| json!({ "allowed": allowed, "example": example.to_string() }));
    json!({ "word": word, "text": text, "edges": edges(network, party), "delays": delays })
}

/// Where the play stands after this many moves, and the last of them.
fn step(document: &Document, referee: &Referee, moves: usize) -> Json {
    let (network, now) = (referee.network, referee.after(moves));
    let round = moves.checked_sub(1).map(|index| &referee.rounds()[index]);
    let clocks = network.clocks.iter().zip(&now.at.clocks).map(|(clock, value)| format!("{} = {value}", clock.name));
    let variables =
        network.variables_in(&now.at.state).map(|(it, values)| format!("{} = {}", it.name, it.show(values)));
    json!({
        "time": number::within(&now.time, WIDEST_NUMBER),
        "weight": number::within(&now.weight, WIDEST_NUMBER),
        "who": round.map(|round| round.transition.owner.name()),
        "text": round.map(|_| plain(&transcript::deed(document, referee, moves).join(" "))),
        "edges": edges(network, round.map_or(&[], |round| &round.transition.party[..])),
        "locations": now.at.state.locations.iter().map(|&id| location_key(network, id)).collect::<Json>(),
        "valuation": clocks.chain(variables).collect::<Json>(),
    })
}
