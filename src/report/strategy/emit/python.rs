//! One Python module, in exact fractions. The model's names are strings in it, so any name will do.

use super::{Program, left_side, terms};
use crate::geometry::{Rational, Relation};
use crate::model::{Domain, LocalEdgeId, LocalLocationId, Player};
use crate::report::json;
use crate::strategy::{Affine, Check, Feature, Rule, Test};

const RUNTIME: &str = include_str!("python/runtime.py");
/// Where the runtime has the model's names and the rules.
const DATA: &str = "# DATA\n";

impl Program<'_> {
    pub fn in_python(&self) -> String {
        let (network, strategy) = (self.words.network, self.strategy);
        let lines = |items: Vec<String>| items.iter().map(|item| format!("    {item},\n")).collect::<String>();
        let locations = network.automata.iter().map(|automaton| {
            let names = automaton.locations.clone().map(|id| string(&network.location(LocalLocationId(id)).name));
            format!("{}: {}", string(&automaton.name), tuple(names))
        });
        let moves = self.moves.iter().enumerate().map(|(number, party)| {
            let edges = tuple(party.iter().map(|&edge| self.python_edge(edge)));
            format!("Move({number}, {}, {edges})", string(&self.move_name(party)))
        });
        let rules = self.rules.iter().map(|rule| format!("# {}\n    {}", self.comment(rule), self.python_rule(rule)));
        let data = [
            format!("PLAYS_MAX: bool = {}", truth(strategy.player == Player::Max)),
            format!("READS_WEIGHT: bool = {}", truth(strategy.needs_allowance())),
            format!("AIM: Fraction = {}", number(&self.aim())),
            format!("MARGIN: Fraction = {}", number(&strategy.margin)),
            format!("HORIZON: int | None = {}", strategy.horizon.map_or("None".to_owned(), |most| most.to_string())),
            "# By automaton. A model whose locations are at the top level has one, named \"\".".to_owned(),
            format!("LOCATIONS: dict[str, tuple[str, ...]] = {{\n{}}}", lines(locations.collect())),
            "# The value of an enum is its name.".to_owned(),
            format!("VARIABLES: tuple[str, ...] = {}", tuple(self.slots().map(|name| string(&name)))),
            format!("CLOCKS: tuple[str, ...] = {}", tuple(network.clocks.iter().map(|clock| string(&clock.name)))),
            format!("MOVES: tuple[Move, ...] = (\n{})", lines(moves.collect())),
            "# The first that applies is followed.".to_owned(),
            format!("RULES: tuple[Rule, ...] = (\n{})\n", lines(rules.collect())),
        ];
        let heading: String = self.heading().iter().map(|line| format!("# {line}\n")).collect();
        // Python looks for the name of an encoding in the first two lines, so no user's text may stand there.
        format!("# -*- coding: utf-8 -*-\n#\n{heading}{}", RUNTIME.replacen(DATA, &data.join("\n"), 1))
    }

    fn python_edge(&self, id: LocalEdgeId) -> String {
        let (network, edge) = (self.words.network, self.words.network.edge(id));
        let [source, target] = [edge.source, edge.target].map(|place| string(&network.location(place).name));
        let automaton = string(&network.automata[network.automaton_of(id).index()].name);
        format!("Edge({automaton}, {source}, {target}, {})", edge.label.as_deref().map_or("None".to_owned(), string))
    }

    fn python_rule(&self, Rule { tests, row }: &Rule) -> String {
        let (locations, variables): (Vec<&Test>, _) =
            tests.iter().partition(|test| matches!(test.feature, Feature::Automaton(_)));
        let constraints = row.condition.iter().map(|constraint| {
            let relation = match constraint.relation {
                Relation::Less => "lt",
                Relation::AtMost => "le",
                Relation::Equal => "eq",
            };
            format!("({}, operator.{relation})", self.python_form(&left_side(constraint)))
        });
        let mut fields = vec![
            ("locations", tuple(locations.into_iter().map(|test| self.python_test(test)))),
            ("variables", tuple(variables.into_iter().map(|test| self.python_test(test)))),
            ("constraints", tuple(constraints)),
        ];
        fields.retain(|(_, list)| list != "()");
        fields.extend((row.moves_left > 0).then(|| ("moves_left", row.moves_left.to_string())));
        fields.extend(row.needs.iter().map(|need| ("need", self.python_form(&need.allowance))));
        fields.extend(
            row.lap().map(|lap| {
                ("lap", format!("Lap({}, {}, {})", lap.number, number(&lap.gain), truth(lap.is_bottomless)))
            }),
        );
        if let Some(action) = &row.action {
            fields.extend(self.moves.get_index_of(&action.party).map(|number| ("move", number.to_string())));
            fields.extend((!action.delay.is_zero()).then(|| ("delay", self.python_form(&action.delay))));
        }
        if let Some(approach) = row.approach() {
            fields.push(("side", if approach.is_later { "1" } else { "-1" }.to_owned()));
            fields.push(("limits", tuple(approach.limits.iter().map(|limit| self.python_form(limit)))));
            fields.push(("loss", number(&approach.loss)));
        }
        let fields: String = fields.iter().map(|(name, value)| format!("        {name}={value},\n")).collect();
        format!("Rule(\n{fields}    )")
    }

    fn python_test(&self, &Test { feature, check, value }: &Test) -> String {
        let network = self.words.network;
        let (name, value) = match feature {
            Feature::Automaton(id) => (
                network.automata[id.index()].name.clone(),
                string(&network.location(LocalLocationId(value as u32)).name),
            ),
            Feature::Slot(slot) => {
                let variable = network.variable_at(slot);
                let value = match variable.domain {
                    Domain::Bool => truth(value != 0).to_owned(),
                    Domain::Range(..) => value.to_string(),
                    Domain::Enumeration(_) => string(&variable.domain.show(value)),
                };
                (variable.element_name(slot), value)
            }
        };
        let check = match check {
            Check::Is => "eq",
            Check::AtLeast => "ge",
            Check::AtMost => "le",
            Check::IsNot => "ne",
        };
        format!("({}, operator.{check}, {value})", string(&name))
    }

    fn python_form(&self, function: &Affine) -> String {
        let clocks = &self.words.network.clocks;
        let terms =
            terms(function).map(|(clock, factor)| format!("({}, {})", string(&clocks[clock].name), number(factor)));
        format!("Form({}, {})", number(&function.constant), tuple(terms))
    }
}

fn tuple(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    format!("({}{})", items.join(", "), if items.len() == 1 { "," } else { "" })
}

/// A string of JSON is one of Python too.
fn string(text: &str) -> String {
    json::to_text(&text.into()).trim_end().to_owned()
}

fn number(number: &Rational) -> String {
    format!("Fraction({})", number.to_string().replace('/', ", "))
}

fn truth(holds: bool) -> &'static str {
    if holds { "True" } else { "False" }
}
