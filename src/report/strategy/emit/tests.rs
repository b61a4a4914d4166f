//! The generated code is compiled and run. At each turn of plays before the referee, it must decide as the strategy
//! does, whose guarantee other tests hold to the value. These tests need `cc` and `python3`.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use super::Program;
use crate::budget::Budget;
use crate::game::{Decision, Turn};
use crate::geometry::Rational;
use crate::model::{Network, Player};
use crate::report::Document;
use crate::strategy::testing::{patient_model, random_models, random_networks, solved, solved_within};
use crate::strategy::{self, Contest, Contestant, Strategy};

/// Both drivers read lines: `0` for a new play, `1` with the weight of a move, and `2` with a proposal and a situation.
const C_DRIVER: &str = include_str!("c/driver.c");
const PYTHON_DRIVER: &str = include_str!("python/driver.py");

fn pair(number: &Rational) -> String {
    format!("{} {}", number * number.denominator(), number.denominator())
}

/// The driver's input for some plays against chance, and the output that is due.
fn script(network: &Network, program: &Program) -> [String; 2] {
    let (strategy, [mut input, mut output]) = (program.strategy, [const { String::new() }; 2]);
    let own = Contestant::Following(strategy);
    let [min, max] = if strategy.player == Player::Min { [own, Contestant::Random] } else { [Contestant::Random, own] };
    for seed in 0..5 {
        let mut contest = Contest::new(network, min, max, seed);
        input += "0\n";
        while let (Turn::Of(player), count) = (contest.referee().turn(), contest.referee().rounds().len())
            && (count as u64) < strategy.horizon.unwrap_or(40)
            && contest.referee().now().time.denominator() < Rational::from(1_000_000_000)
        {
            let (before, proposal) = (contest.referee().now().clone(), contest.referee().proposal().cloned());
            // Where Min cannot move, the referee passes for her, and her controller must do so too.
            let is_stuck = contest
                .referee()
                .prospect()
                .openings
                .iter()
                .all(|it| it.transition.owner == Player::Max || it.delays.is_empty());
            let (is_implied, decision) = (is_stuck && strategy.player == Player::Min, contest.advance(player).unwrap());
            if player == strategy.player || is_implied {
                write!(input, "2 {}", proposal.map_or("0 0".to_owned(), |step| pair(&step.delay))).unwrap();
                before.at.state.locations.iter().for_each(|location| write!(input, " {}", location.0).unwrap());
                before.at.state.variables.iter().for_each(|element| write!(input, " {element}").unwrap());
                before.at.clocks.iter().for_each(|clock| write!(input, " {}", pair(clock)).unwrap());
                input += "\n";
                output += &match decision {
                    Decision::Move(step) if !is_implied => {
                        format!("{} {}\n", program.moves.get_index_of(&step.party).unwrap(), pair(&step.delay))
                    }
                    _ => "leave\n".to_owned(),
                };
            }
            if contest.referee().rounds().len() > count {
                writeln!(input, "1 {}", pair(&(&contest.referee().now().weight - &before.weight))).unwrap();
            }
        }
    }
    [input, output]
}

fn run(folder: &Path, command: &str) -> String {
    let output = Command::new("sh").args(["-c", command]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

const COMPILE: &str = "cc -std=c99 -pedantic -Wall -Wextra -Werror driver.c -o driver";

/// Leaves the programs in the folder, with the Python one under its number, and returns the output that is due.
fn run_in_c(folder: &Path, number: usize, text: &str, network: &Network, strategy: &Strategy) -> String {
    let (document, rules) = (
        Document::new("*/ ??/\n\"coding: é.wtg", text),
        strategy::rules(network, strategy, &Budget::unlimited()).unwrap(),
    );
    let program = Program::new(&document, network, strategy, &rules);
    let [input, output] = script(network, &program);
    let files = [
        ("driver.c".to_owned(), C_DRIVER.to_owned()),
        ("controller.c".to_owned(), program.in_c().unwrap()),
        (format!("controller{number}.py"), program.in_python()),
        (format!("input{number}"), input),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    assert_eq!(run(folder, &format!("{COMPILE} && ./driver < input{number}")), output, "{text}");
    output
}

const AWKWARD_NAMES: &str = "clock int <= 3, é <= 3; var def: bool = false; var NULL[2]: 0..1 = 0; var NULL_0: 0..1 = 0;
    min while rate 1; max 駅; min COUNT; min u00e9; target return; initial while;
    class: while -> 駅 when int > 1 reset é; 駅 -> COUNT when é < 1 set def = true, NULL[0] = 1; 駅 -> u00e9 when é == 1;
    COUNT -> u00e9 when int <= 3 set NULL_0 = 1; u00e9 -> return;";

#[test]
fn both_programs_decide_as_the_strategy_does() {
    let (folder, mut due) = (tempfile::tempdir().unwrap(), Vec::new());
    let plain = random_networks(60).chain(random_models(40)).chain((0..60).map(patient_model)).map(|text| (text, None));
    let texts = plain.chain(random_networks(24).map(|text| (text, Some(4))));
    // A few of each kind are enough, as the compiler takes its time. `WTGC_GAMES` asks for all.
    let (mut kinds, most) =
        (std::collections::BTreeMap::new(), if std::env::var("WTGC_GAMES").is_ok() { usize::MAX } else { 2 });
    for (text, horizon) in [(AWKWARD_NAMES.to_owned(), None)].into_iter().chain(texts) {
        let Some(solved) = solved_within(&text, horizon) else { continue };
        for it in solved.strategies.iter().flatten().filter(|it| it.rows().any(|row| row.action.is_some())) {
            let [has_laps, counts] =
                [it.rows().any(|row| row.lap().is_some()), it.rows().any(|row| row.moves_left > 0)];
            let is_network = solved.model.network.automata.len() > 1;
            let kind =
                [it.loses_on_delays(), it.needs_allowance(), has_laps, counts, is_network, it.player == Player::Max];
            let count: &mut usize = kinds.entry(kind).or_default();
            if *count < most {
                *count += 1;
                due.push(run_in_c(folder.path(), due.len(), &text, &solved.model.network, it));
            }
        }
    }
    assert!((0..6).all(|feature| kinds.keys().any(|kind| kind[feature])), "{kinds:?}");
    std::fs::write(folder.path().join("driver.py"), PYTHON_DRIVER).unwrap();
    assert_eq!(run(folder.path(), &format!("python3 driver.py {}", due.len())), due.concat());
}

#[test]
fn c_reports_what_does_not_fit() {
    let text = "clock x <= 2; max a; min b; target t; initial a; a -> b when x < 1; b -> t when x == 4/3;";
    let (folder, solved) = (tempfile::tempdir().unwrap(), solved(text).unwrap());
    run_in_c(folder.path(), 0, text, &solved.model.network, solved.strategies[0].as_ref().unwrap());
    let ask = |clock: &str| run(folder.path(), &format!("echo 2 0 0 1 {clock} | ./driver"));
    assert_eq!(ask("1 2"), "0 5 6\n");
    assert_eq!([ask("1 9223372036854775807"), ask("1 0"), ask("3 2")], ["overflow\n", "astray\n", "astray\n"]);

    let huge = "clock x <= 1e30; min a; target t; initial a; a -> t when x == 1e30;";
    let solved = self::solved(huge).unwrap();
    let (network, strategy) = (&solved.model.network, solved.strategies[0].as_ref().unwrap());
    let (document, rules) =
        (Document::new("m", huge), strategy::rules(network, strategy, &Budget::unlimited()).unwrap());
    assert!(Program::new(&document, network, strategy, &rules).in_c().is_err());
}
