//! One question, whether the value of a configuration is above or below a height, and what the lemmas say of its moves.
//!
//! Waiting raises the clocks and lowers the height by what it costs, so it follows a ray. The owner wins if an edge leads
//! from that ray into a lemma of the owner's. The opponent wins if, for each edge, lemmas of the opponent's cover the
//! delays at which it is legal. Either reason holds on a convex set around the question, which is the new lemma.

use super::guide::Guide;
use super::lemma::Knowledge;
use crate::game::{Game, Player};
use crate::geometry::{Halfspace, Instant, Passage, Rational, Ray, Row, Segment, Span, Value};
use crate::solve::iterate::Arena;
use crate::solve::operator::{Node, Transition};

/// The guide scores up to this many delays inside a gap, beside its ends.
const MOST_SAMPLES: usize = 24;

pub struct Query {
    pub node: usize,
    pub valuation: Vec<Rational>,
    pub height: Rational,
}

pub enum Verdict {
    /// The halfspaces are in the frame of the node's entry, and hold the query.
    Won(Player, Vec<Halfspace>),
    /// No lemma says yet who wins after this move.
    Depends(Query),
}

/// Why some delays before an edge are of no use to its owner.
#[derive(Clone, Copy)]
enum Reason {
    /// This halfspace of where it can be taken does not hold.
    Illegal(usize),
    /// The edge leads into this lemma of the opponent's.
    Lost(usize),
}

/// The ray as one transition sees it.
struct Outlook<'a> {
    transition: &'a Transition,
    /// Where the legal delays lead after the edge, in the frame of the target.
    legal: Option<Segment>,
    /// Sorted by their starts.
    useless: Vec<(Span, Reason)>,
    /// By player: how many of the target's lemmas have been looked at.
    seen: [usize; 2],
}

pub struct Turn<'a> {
    pub query: Query,
    game: &'a Game,
    node: &'a Node,
    /// Who moves. Where no one can, the value is `+inf` as if it were Min.
    owner: Player,
    /// Of waiting, in the frame in which edges are taken.
    direction: Row,
    outlooks: Vec<Outlook<'a>>,
}

impl Query {
    fn after(&self, game: &Game, transition: &Transition, delay: &Rational) -> Query {
        let edge = game.edge(transition.edge);
        let mut valuation: Vec<Rational> = self.valuation.iter().map(|clock| clock + delay).collect();
        edge.resets.apply(&mut valuation);
        let height = &self.height - &edge.weight - delay * &game.location(edge.source).rate;
        Query { node: transition.target, valuation, height }
    }
}

impl<'a> Turn<'a> {
    /// The node is turn-based.
    pub fn new(game: &'a Game, arena: &'a Arena, query: Query) -> Turn<'a> {
        let node = &arena.nodes[query.node];
        let speed = if node.waiting(game, Player::Min).is_some() { Rational::ONE } else { Rational::ZERO };
        let (frame, climb) = (&node.after_delay().frame, -&game.location(node.location).rate * &speed);
        let ray = Ray::new(frame, &query.valuation, &query.height, |_| speed.clone(), &climb);
        let outlook = |transition: &'a Transition| {
            let (resets, entry) = (game.edge(transition.edge).resets.clocks(), &arena.nodes[transition.target].entry);
            let legal = ray.span(transition.firing.halfspaces()).map(|span| {
                let next = query.after(game, transition, &Rational::ZERO);
                let speeds = |clock| if resets.contains(clock) { Rational::ZERO } else { speed.clone() };
                Ray::new(&entry.frame, &next.valuation, &next.height, speeds, &climb).during(span, entry)
            });
            let illegal = transition.firing.halfspaces().iter().enumerate();
            let mut useless: Vec<_> = illegal
                .filter_map(|(index, border)| Some((ray.span(&[border.complement()])?, Reason::Illegal(index))))
                .collect();
            useless.sort_by(|(one, _), (other, _)| one.start.cmp(&other.start));
            Outlook { transition, legal, useless, seen: [0; 2] }
        };
        let outlooks: Vec<Outlook> = node.transitions.iter().map(outlook).collect();
        let can_move = outlooks.iter().any(|outlook| outlook.legal.is_some());
        let owner = game.location(node.location).owner().filter(|_| can_move).unwrap_or(Player::Min);
        Turn { query, game, node, owner, direction: ray.direction().clone(), outlooks }
    }

    /// Takes in the lemmas that are new since the last call, and adds to the `work` done.
    pub fn verdict(&mut self, knowledge: &Knowledge, guide: &Guide, work: &mut u64) -> Verdict {
        *work += 30 * (1 + self.outlooks.len() as u64);
        if let Some(halfspaces) = self.winning_move(knowledge, work) {
            return self.won(self.owner, halfspaces);
        }
        let opponent = self.owner.opponent() as usize;
        let (mut chains, mut gaps) = (Vec::new(), Vec::new());
        for Outlook { transition, legal, useless, seen } in &mut self.outlooks {
            let lemmas = &knowledge[transition.target][opponent];
            if let Some(legal) = legal {
                let near = lemmas.near(seen[opponent], &legal.extent).inspect(|_| *work += 1);
                useless.extend(
                    near.filter_map(|lemma| Some((legal.meeting(lemmas.borders(lemma))?, Reason::Lost(lemma)))),
                );
                useless.sort_by(|(one, _), (other, _)| one.start.cmp(&other.start));
            }
            *work += (useless.len() + (lemmas.count() - seen[opponent]) / 32) as u64;
            seen[opponent] = lemmas.count();
            chains.push(chain(useless, |gap| gaps.push((*transition, gap))));
        }
        match self.most_promising(&gaps, guide) {
            Some(query) => Verdict::Depends(query),
            None => self.won(self.owner.opponent(), self.refutation(&chains, knowledge)),
        }
    }

    fn won(&self, winner: Player, mut halfspaces: Vec<Halfspace>) -> Verdict {
        if let Some(waiting) = self.node.waiting(self.game, winner).filter(|it| !it.to_entry.is_identity()) {
            halfspaces.iter_mut().for_each(|halfspace| *halfspace = halfspace.substituted(waiting.to_entry));
        }
        Verdict::Won(winner, halfspaces)
    }

    /// Where taking a transition leads into a lemma, if it is legal.
    fn before(&self, transition: &Transition, lemma: &[Halfspace]) -> impl Iterator<Item = Halfspace> {
        let paid = -&self.game.edge(transition.edge).weight;
        let form = move |border: &Halfspace| border.form.shifted(&paid).substituted(&transition.back);
        lemma.iter().map(move |border| Halfspace { form: form(border), strict: border.strict })
    }

    /// Where waiting leads to a valuation at which the transition can be taken, and at which `also` holds.
    fn meeting(&self, transition: &Transition, also: impl Iterator<Item = Halfspace>) -> Vec<Halfspace> {
        Passage::new(also.chain(transition.firing.halfspaces().iter().cloned()), &self.direction).meeting()
    }

    fn winning_move(&mut self, knowledge: &Knowledge, work: &mut u64) -> Option<Vec<Halfspace>> {
        let owner = self.owner as usize;
        let (transition, lemma) =
            self.outlooks.iter_mut().find_map(|Outlook { transition, legal, seen, .. }| {
                let (legal, lemmas) = (legal.as_ref()?, &knowledge[transition.target][owner]);
                let first = std::mem::replace(&mut seen[owner], lemmas.count());
                *work += (lemmas.count() - first) as u64 / 32;
                let mut near =
                    lemmas.near(first, &legal.extent).inspect(|_| *work += 1).map(|lemma| lemmas.borders(lemma));
                Some((*transition, near.find(|lemma| legal.meeting(lemma).is_some())?))
            })?;
        Some(self.meeting(transition, self.before(transition, lemma)))
    }

    /// Where the same chains of reasons cover all the owner's moves.
    fn refutation(&self, chains: &[Vec<Reason>], knowledge: &Knowledge) -> Vec<Halfspace> {
        let mut halfspaces = Vec::new();
        for (Outlook { transition, .. }, chain) in self.outlooks.iter().zip(chains) {
            let lemmas = &knowledge[transition.target][self.owner.opponent() as usize];
            let passage = |&reason: &Reason| match reason {
                Reason::Illegal(at) => Passage::new([transition.firing.halfspaces()[at].complement()], &self.direction),
                Reason::Lost(lemma) => Passage::new(self.before(transition, lemmas.borders(lemma)), &self.direction),
            };
            Passage::covering(&chain.iter().map(passage).collect::<Vec<_>>(), &mut halfspaces);
        }
        // Min loses where Max has no move, so her lemma must keep one legal: that which stays so for longest.
        let legal =
            self.outlooks.iter().filter_map(|outlook| Some((&outlook.legal.as_ref()?.span.end, outlook.transition)));
        if let Some((_, transition)) = legal.filter(|_| self.owner == Player::Max).max_by_key(|&(end, _)| end) {
            halfspaces.extend(self.meeting(transition, std::iter::empty()));
        }
        halfspaces
    }

    /// The move in a gap that the guide likes best for the owner.
    fn most_promising(&self, gaps: &[(&Transition, Span)], guide: &Guide) -> Option<Query> {
        // Where no time passes the ray stands still, and only its first delay is legal.
        let count = if self.node.waiting(self.game, self.owner).is_some() { usize::MAX } else { 1 };
        let scored = gaps.iter().flat_map(|(transition, gap)| {
            let score =
                guide.scores(self.game, self.game.edge(transition.edge), transition.target, &self.query.valuation);
            samples(gap, &guide.pace).take(count).map(move |delay| (score(&delay), transition, delay))
        });
        let (_, transition, delay) = scored.min_by_key(|&(score, ..)| score)?;
        Some(self.query.after(self.game, transition, &delay))
    }
}

/// The fewest of the spans, which are sorted by their starts, that cover what they all do. The rest is told to `on_gap`.
fn chain(spans: &[(Span, Reason)], mut on_gap: impl FnMut(Span)) -> Vec<Reason> {
    let (mut reached, mut rest, mut chain) = (Instant::FIRST, spans, Vec::new());
    while reached < Instant::NEVER {
        let (begun, later) = rest.split_at(rest.partition_point(|(span, _)| span.start <= reached));
        rest = later;
        // Of those that end together, the one that starts first asks least of its neighbour.
        match begun.iter().rev().max_by_key(|(span, _)| &span.end).filter(|(span, _)| span.end > reached) {
            Some((span, reason)) => {
                reached = span.end.clone();
                chain.push(*reason);
            }
            None => {
                let end = rest.first().map_or(Instant::NEVER, |(span, _)| span.start.clone());
                on_gap(Span { start: std::mem::replace(&mut reached, end.clone()), end });
            }
        }
    }
    chain
}

/// At least one delay of the span: its ends, the multiples of `pace` in it, and one near its middle.
fn samples<'s>(span: &'s Span, pace: &'s Rational) -> impl Iterator<Item = Rational> + 's {
    let Span { start, end } = span;
    let from = start.delay.finite().expect("a span holds a delay");
    let ends = [(!start.is_after).then(|| from.clone()), end.delay.finite().filter(|_| end.is_after).cloned()];
    let multiples = std::iter::successors(Some((from / pace).floor() * pace + pace), move |last| Some(last + pace));
    let inside = multiples.take(MOST_SAMPLES).take_while(|delay| Value::Finite(delay.clone()) < end.delay);
    ends.into_iter().flatten().chain(inside).chain(end.delay.finite().map(|to| short_between(from, to)))
}

/// A number near the middle whose denominator is a small power of two. It is at neither end, unless they are equal.
pub fn short_between(low: &Rational, high: &Rational) -> Rational {
    let (half, mut scale) = (Rational::new(1, 2), Rational::ONE);
    let middle = (low + high) * &half;
    if low == high {
        return middle;
    }
    loop {
        let near = (&middle * &scale + &half).floor() / &scale;
        if *low < near && near < *high {
            return near;
        }
        scale = &scale + &scale;
    }
}
