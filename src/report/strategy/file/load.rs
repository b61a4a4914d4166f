//! From a file, which may be damaged or meant for another game, to a strategy.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::digest::digest;
use super::format::{self, ByClock, Header, Operator, Side, Variables};
use super::{start, variables};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{EdgeId, Game, LocationId, Player};
use crate::geometry::{ClockId, ClockSet, LinearConstraint, Rational, Relation};
use crate::report::strategy::position;
use crate::report::{Document, names};
use crate::strategy::{Action, Affine, Approach, Lap, Need, Row, Strategy, Table, WeightBound};

const REMAKE: &str = "make a new one with `wtgc strategy MODEL -o FILE`";

/// `name` is the file's, for messages. `document` is the model's.
pub fn load(bytes: &[u8], name: &str, document: &Document, game: &Game) -> Result<Strategy, Box<Diagnostic>> {
    let unusable = |why: String| {
        Diagnostic::error(Code::UnusableStrategy, format!("cannot load the strategy `{name}`: {why}")).with_help(REMAKE)
    };
    let file = parse(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).map_err(unusable)?;
    let foreign = |why: &str| Diagnostic::error(Code::ForeignStrategy, format!("the strategy `{name}` is for {why}"));
    let has_other_start = file.game.start != start(game);
    let start_note =
        || format!("it starts in {}, and this game in {}", describe(&file.game.start), describe(&start(game)));
    if file.game.digest != digest(game) {
        let error = foreign("another game")
            .with_note("locations, edges, clocks or weights differ; comments and layout do not count")
            .with_help(format!("give the model, `-D` and `--at` that it was made with, or {REMAKE}"));
        return Err(if has_other_start { error.with_note(start_note()) } else { error }.into());
    }
    if has_other_start {
        let help = format!("give the `--at` that it was made with, or {REMAKE}");
        return Err(foreign("another start").with_note(start_note()).with_help(help).into());
    }
    let places = game.location_ids().map(|id| (place(&game.location(id).name, &variables(game, id)), id)).collect();
    Ok(Loader { document, game, places }.strategy(file).map_err(unusable)?)
}

fn parse(bytes: &[u8]) -> Result<format::File, String> {
    let foreign = || "it is not a strategy file".to_owned();
    let header: Header = serde_json::from_slice(bytes).map_err(|error| match error.classify() {
        _ if !bytes.trim_ascii_start().starts_with(b"{") => foreign(),
        serde_json::error::Category::Eof => "it is cut short".to_owned(),
        _ => format!("it is damaged: {error}"),
    })?;
    if header.format.is_none_or(|format| format != format::NAME) {
        return Err(foreign());
    }
    match header.version.and_then(|version| version.as_u64()) {
        Some(format::VERSION) => serde_json::from_slice(bytes).map_err(|error| format!("it is damaged: {error}")),
        Some(version) if version > format::VERSION => Err(format!("its version, {version}, needs a newer wtgc")),
        _ => Err("it has no valid version".to_owned()),
    }
}

fn place(name: &str, variables: &Variables) -> String {
    variables.iter().fold(format!("`{name}`"), |text, (name, value)| format!("{text}, {name} = {value}"))
}

fn describe(start: &format::Start) -> String {
    let place = place(&start.location, &start.variables);
    start.clocks.iter().fold(place, |text, (name, value)| format!("{text}, {name} = {}", value.0))
}

fn all<T, U>(items: Vec<T>, convert: impl Fn(T) -> Result<U, String>) -> Result<Vec<U>, String> {
    items.into_iter().map(convert).collect()
}

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

struct Loader<'a> {
    document: &'a Document,
    game: &'a Game,
    places: FxHashMap<String, LocationId>,
}

impl Loader<'_> {
    fn strategy(&self, file: format::File) -> Result<Strategy, String> {
        let player = if matches!(file.player, format::Player::Min) { Player::Min } else { Player::Max };
        require(!file.margin.0.is_negative(), "its margin is negative")?;
        let mut tables = BTreeMap::new();
        for table in file.tables {
            let location = self.location(&table.location, &table.variables)?;
            let within = |why| format!("in the table of `{}`, {why}", names::location(self.game, location));
            let is_own = self.game.location(location).owner() == Some(player);
            require(is_own || table.rows.is_empty(), "there are moves for the wrong player").map_err(within)?;
            let rows = all(table.rows, |row| self.row(location, row)).map_err(within)?;
            let bounds = all(table.bounds, |piece| self.bound(piece)).map_err(within)?;
            require(tables.insert(location, Table { rows, bounds }).is_none(), "a location has two tables")?;
        }
        Ok(Strategy { player, aim: file.aim.0, margin: file.margin.0, tables })
    }

    fn location(&self, name: &str, variables: &Variables) -> Result<LocationId, String> {
        let place = place(name, variables);
        self.places.get(&place).copied().ok_or_else(|| format!("the model has no location {place}"))
    }

    fn clock(&self, name: &str) -> Result<ClockId, String> {
        let mut clocks = ClockId::all(self.game.clocks.len());
        clocks.find(|clock| self.game.clocks[clock.index()].name == name).ok_or(format!("there is no clock `{name}`"))
    }

    fn coefficients(&self, terms: ByClock) -> Result<Vec<Rational>, String> {
        let mut coefficients = vec![Rational::ZERO; self.game.clocks.len()];
        for (name, coefficient) in terms {
            coefficients[self.clock(&name)?.index()] = coefficient.0;
        }
        Ok(coefficients)
    }

    fn affine(&self, function: format::Affine) -> Result<Affine, String> {
        Ok(Affine { coefficients: self.coefficients(function.coefficients)?, constant: function.constant.0 })
    }

    fn condition(&self, constraints: Vec<format::Constraint>) -> Result<Vec<LinearConstraint>, String> {
        all(constraints, |format::Constraint { coefficients, op, constant }| {
            let relation = match op {
                Operator::Less => Relation::Less,
                Operator::AtMost => Relation::AtMost,
                Operator::Equal => Relation::Equal,
            };
            Ok(LinearConstraint { coefficients: self.coefficients(coefficients)?, relation, constant: constant.0 })
        })
    }

    fn bound(&self, piece: format::Piece) -> Result<WeightBound, String> {
        let (condition, coefficients) = (self.condition(piece.r#where)?, self.coefficients(piece.coefficients)?);
        Ok(WeightBound { condition, coefficients, constant: piece.constant.0 })
    }

    fn row(&self, source: LocationId, row: format::Row) -> Result<Row, String> {
        let lap = row.lap.map(|lap| Lap { number: lap.number, gain: lap.gain.0, is_bottomless: lap.bottomless });
        require(lap.as_ref().is_none_or(|lap| lap.gain.is_positive()), "the gain of a lap is not positive")?;
        require(lap.is_none() || row.needs.is_some(), "a row has `lap` without `needs`")?;
        let needs = row.needs.map(|needs| self.affine(needs)).transpose()?.map(|allowance| Need { allowance, lap });
        let approach = row.approach.map(|approach| self.approach(approach)).transpose()?;
        let action = Action { edge: self.edge(source, &row.edge)?, delay: self.affine(row.delay)?, approach };
        Ok(Row { condition: self.condition(row.r#where)?, needs, action })
    }

    fn approach(&self, format::Approach { side, limits, loss }: format::Approach) -> Result<Approach, String> {
        require(!limits.is_empty(), "an approach has no limit")?;
        require(!loss.0.is_negative(), "an approach has a negative loss")?;
        Ok(Approach { is_later: side == Side::Later, limits: all(limits, |limit| self.affine(limit))?, loss: loss.0 })
    }

    /// Any edge with the effect will do, so the model may have been reformatted. The one described is preferred.
    fn edge(&self, source: LocationId, wanted: &format::Edge) -> Result<EdgeId, String> {
        let (game, target) = (self.game, self.location(&wanted.to, &wanted.variables)?);
        let resets = wanted.resets.iter().map(|name| self.clock(name)).collect::<Result<ClockSet, String>>()?;
        let alike = game.outgoing(source).filter(|&id| {
            let edge = game.edge(id);
            (edge.target, edge.resets.clocks(), &edge.weight) == (target, resets, &wanted.weight.0)
        });
        let differences = |&id: &EdgeId| {
            let position = position(self.document, game, id);
            let has_other_indices = game.loop_indices(id).any(|(name, index)| wanted.indices.get(name) != Some(&index));
            let is_elsewhere = (position.line, position.column) != (wanted.line, wanted.column);
            (game.label(id) != wanted.label.as_deref(), has_other_indices, is_elsewhere)
        };
        alike.min_by_key(differences).ok_or_else(|| format!("no edge to `{}` has those resets and weight", wanted.to))
    }
}
