//! One file of C99, with no allocation and no floating point.

use indexmap::IndexSet;

use super::identifiers::Identifiers;
use super::{Program, TooLarge, left_side, terms};
use crate::geometry::{Rational, Relation};
use crate::model::{Domain, LocalLocationId, Party, Player};
use crate::strategy::{Affine, Check, Feature, Row, Rule, Test};

const USAGE: &str = include_str!("c/usage.txt");
const INTERFACE: &str = include_str!("c/interface.h");
const RUNTIME: &str = include_str!("c/runtime.c");
/// Where the runtime has its rules.
const RULES: &str = "    /* RULES */\n";

/// One of the model's lists of names, as an enumeration.
struct Names {
    identifiers: Vec<String>,
    declarations: String,
    definitions: String,
}

impl Names {
    /// `kind` is the word in the identifiers, and `noun` the one in the count and the table of names.
    fn new(kind: &str, noun: &str, names: impl Iterator<Item = (String, String)>) -> Names {
        let (mut known, count) = (Identifiers::default(), format!("CTL_{}_COUNT", noun.to_uppercase()));
        known.add("CTL", &count["CTL_".len()..]);
        let (identifiers, texts): (Vec<String>, Vec<String>) =
            names.map(|(short, full)| (known.add(&format!("CTL_{kind}"), &short), string(&full))).unzip();
        let lines = |items: &[String]| items.iter().map(|item| format!("    {item},\n")).collect::<String>();
        let table = format!("const char *const ctl_{noun}_names[{count} + 1]");
        Names {
            declarations: format!("enum {{\n{}    {count}\n}};\nextern {table};\n\n", lines(&identifiers)),
            definitions: format!("{table} = {{\n{}    0\n}};\n", lines(&texts)),
            identifiers,
        }
    }
}

struct Writer<'a> {
    program: &'a Program<'a>,
    automata: Names,
    locations: Names,
    variables: Names,
    clocks: Names,
    moves: Names,
}

impl Program<'_> {
    pub fn in_c(&self) -> Result<String, TooLarge> {
        let (network, strategy, twice) = (self.words.network, self.strategy, |name: String| (name.clone(), name));
        let locations = (0..network.locations.len() as u32).map(|id| network.location_name(LocalLocationId(id)));
        let writer = Writer {
            program: self,
            automata: Names::new("AUTOMATON", "automaton", network.automata.iter().map(|it| twice(it.name.clone()))),
            locations: Names::new("AT", "location", locations.map(|name| twice(name.to_string()))),
            variables: Names::new("VARIABLE", "variable", self.slots().map(twice)),
            clocks: Names::new("CLOCK", "clock", network.clocks.iter().map(|clock| twice(clock.name.clone()))),
            moves: Names::new("MOVE", "move", self.moves.iter().map(|it| (self.short_name(it), self.move_name(it)))),
        };
        let lists = [&writer.automata, &writer.locations, &writer.variables, &writer.clocks, &writer.moves];
        let heading = self.heading().into_iter().map(|line| comment(&line)).chain([String::new()]);
        let mut text = "/*\n".to_owned();
        for line in heading.chain(USAGE.lines().map(str::to_owned)) {
            text += &format!("{}\n", format!(" * {line}").trim_end());
        }
        text += " */\n#ifndef CTL_DECLARED\n#define CTL_DECLARED\n\n#include <stdint.h>\n\n";
        text += &format!("#define CTL_PLAYS_MAX {}\n", u8::from(strategy.player == Player::Max));
        text += &format!("#define CTL_READS_WEIGHT {}\n\n", u8::from(strategy.needs_allowance()));
        text.extend(lists.map(|list| list.declarations.as_str()));
        text += &format!("{}{INTERFACE}\n#endif\n#ifndef CTL_DECLARATIONS_ONLY\n\n", self.enumerations());
        text.extend(lists.map(|list| list.definitions.as_str()));
        text += &format!("\nstatic const ctl_number ctl_aim = {};\n", number(&self.aim())?);
        text += &format!("static const ctl_number ctl_margin = {};\n", number(&strategy.margin)?);
        text += &format!("static const uint64_t ctl_horizon = UINT64_C({});\n\n", strategy.horizon.unwrap_or(u64::MAX));
        let rules = self.rules.iter().map(|rule| writer.rule(rule)).collect::<Result<String, _>>()?;
        Ok(text + &RUNTIME.replacen(RULES, &rules, 1) + "\n#endif\n")
    }

    /// `Train[0].stop` for an edge with a label, and otherwise `Train[0].near to crossing`.
    fn short_name(&self, party: &Party) -> String {
        let network = self.words.network;
        let name = |&id| {
            let (edge, automaton) = (network.edge(id), &network.automata[network.automaton_of(id).index()].name);
            let ends = || format!("{} to {}", network.location(edge.source).name, network.location(edge.target).name);
            format!("{automaton}.{}", edge.label.as_deref().map_or_else(ends, str::to_owned))
        };
        party.iter().map(name).collect::<Vec<_>>().join(" with ")
    }

    fn enumerations(&self) -> String {
        let names = self.words.network.variables.iter().filter_map(|variable| match &variable.domain {
            Domain::Enumeration(names) => Some(names),
            _ => None,
        });
        let mut known = Identifiers::default();
        let declare = |names: &std::sync::Arc<[String]>| {
            let values: Vec<String> = names.iter().map(|name| known.add("CTL_VALUE", name)).collect();
            format!("enum {{ {} }};\n\n", values.join(", "))
        };
        names.collect::<IndexSet<_>>().into_iter().map(declare).collect()
    }
}

impl Writer<'_> {
    fn rule(&self, rule @ Rule { tests, row }: &Rule) -> Result<String, TooLarge> {
        let Row { condition, needs, moves_left, action } = row;
        let constraints = condition.iter().map(|constraint| {
            let relation = match constraint.relation {
                Relation::Less => "CTL_BELOW_ZERO",
                Relation::AtMost => "CTL_UP_TO_ZERO",
                Relation::Equal => "CTL_ZERO",
            };
            Ok(format!("{{{}, {relation}}}", self.form(&left_side(constraint))?))
        });
        let mut fields = Vec::from_iter(list("test", tests.iter().map(|test| Ok(self.test(test))))?);
        fields.extend(list("constraint", constraints)?);
        fields.extend((*moves_left > 0).then(|| format!(".moves_left = UINT64_C({moves_left})")));
        if let Some(need) = needs {
            fields.push(format!(".has_need = 1, .need = {}", self.form(&need.allowance)?));
        }
        if let Some(lap) = row.lap() {
            let (gain, is_bottomless) = (number(&lap.gain)?, u8::from(lap.is_bottomless));
            fields.push(format!(".lap = {}, .gain = {gain}, .is_bottomless = {is_bottomless}", lap.number + 1));
        }
        let index = action.as_ref().and_then(|action| self.program.moves.get_index_of(&action.party));
        fields.push(format!(".move = {}", index.map_or("-1", |index| &self.moves.identifiers[index])));
        if let Some(action) = action {
            fields.push(format!(".delay = {}", self.form(&action.delay)?));
        }
        if let Some(approach) = row.approach() {
            let side = if approach.is_later { 1 } else { -1 };
            fields.push(format!(".side = {side}, .loss = {}", number(&approach.loss)?));
            fields.extend(list("limit", approach.limits.iter().map(|limit| self.form(limit)))?);
        }
        Ok(format!("    /* {} */\n    {{{}}},\n", comment(&self.program.comment(rule)), fields.join(",\n     ")))
    }

    fn test(&self, &Test { feature, check, value }: &Test) -> String {
        let check = match check {
            Check::Is => "CTL_IS",
            Check::AtLeast => "CTL_FROM",
            Check::AtMost => "CTL_UP_TO",
            Check::IsNot => "CTL_IS_NOT",
        };
        match feature {
            Feature::Automaton(id) => {
                let (automaton, location) = (&self.automata.identifiers, &self.locations.identifiers);
                format!("{{1, {}, {check}, {}}}", automaton[id.index()], location[value as usize])
            }
            Feature::Slot(slot) => format!("{{0, {}, {check}, {value}}}", self.variables.identifiers[slot]),
        }
    }

    fn form(&self, function: &Affine) -> Result<String, TooLarge> {
        let term = |(clock, factor)| Ok(format!("{{{}, {}}}", self.clocks.identifiers[clock], number(factor)?));
        let terms = list("term", terms(function).map(term))?.map_or(String::new(), |terms| format!(", {terms}"));
        Ok(format!("{{.constant = {}{terms}}}", number(&function.constant)?))
    }
}

/// The two fields of an array and its length. C has no empty array, so there are none for one.
fn list(noun: &str, items: impl Iterator<Item = Result<String, TooLarge>>) -> Result<Option<String>, TooLarge> {
    let items = items.collect::<Result<Vec<_>, _>>()?;
    let (count, items) = (items.len(), items.join(", "));
    Ok((count > 0).then(|| format!(".{noun}_count = {count}, .{noun}s = (const ctl_{noun}[]){{{items}}}")))
}

fn number(number: &Rational) -> Result<String, TooLarge> {
    let denominator = number.denominator();
    let word = |whole: Rational| whole.to_i64().filter(|&it| it != i64::MIN).ok_or_else(|| TooLarge(number.clone()));
    Ok(format!("{{{}, {}}}", word(number * &denominator)?, word(denominator)?))
}

/// A literal in which no byte can end it, or make a trigraph.
fn string(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// One line of text that neither ends a comment, nor opens one, nor makes a trigraph.
fn comment(line: &str) -> String {
    let mut text = String::new();
    for character in line.chars() {
        if matches!((text.chars().next_back(), character), (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')) {
            text.push(' ');
        }
        text.push(character);
    }
    text
}
