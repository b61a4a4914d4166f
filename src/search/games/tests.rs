use super::late::late_network;
use super::setting::Setting;
use super::testing::{PACES, each_known, solved};
use super::*;
use crate::geometry::{Rational, Value};
use crate::solve::{Interval, Question};

#[test]
fn rounds_agree_with_iteration_on_the_whole_product() {
    let (mut finite, mut symmetric) = (0, 0);
    each_known(0..160, |text, game, value| {
        for pace in PACES {
            let (interval, ending) = solved(pace, &game.network, &Question::default(), Audience::NONE);
            assert!(
                ending.stop.is_none() && interval == Interval::exactly(value.clone()),
                "{interval:?}, not {value}\n{text}"
            );
        }
        finite += u32::from(value.finite().is_some());
        symmetric += u32::from(is_symmetric(&game.network));
    });
    assert!(finite > 30 && symmetric > 20, "{finite} finite, {symmetric} symmetric");
}

#[test]
fn a_late_max_gets_no_more_than_the_value() {
    each_known(200..300, |text, game, value| {
        let late = Arc::new(late_network(&game.network, &Budget::unlimited()).unwrap());
        let (interval, _) = solved(Pace::USUAL, &late, &Question::default(), Audience::NONE);
        assert!(interval.lower <= *value, "{interval:?} is above {value}\n{text}");
    });
}

fn is_symmetric(network: &Arc<Network>) -> bool {
    Setting::new(network, true, &Budget::unlimited()).unwrap().symmetry().is_some()
}

fn network(text: &str) -> Arc<Network> {
    let compilation = crate::compile::compile(text, &Default::default(), &Budget::unlimited()).unwrap();
    Arc::new(compilation.network.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics)))
}

fn figure(ending: &Ending, name: &str) -> usize {
    ending.statistics.iter().find(|(known, _)| *known == name).unwrap().1.parse().unwrap()
}

/// Jobs of the lengths 1 to 12 on one machine, with 2^12 sets of finished ones. Max may end each early.
const ONE_MACHINE: &str = "var busy: bool = false; rate 1;
    automaton Job[j in 1..12] { clock x; min waits; max runs invariant x <= j; min done; initial waits;
        waits -> runs when !busy reset x set busy = true; runs -> done when x >= j - 1 set busy = false; }
    target end when forall(j in 1..12: Job[j].done);";

#[test]
fn a_schedule_answers_before_the_states_are_explored() {
    let (interval, ending) = solved(Pace::USUAL, &network(ONE_MACHINE), &Question::default(), Audience::NONE);
    assert_eq!(interval, Interval::exactly(Rational::from(12 * 13 / 2).into()));
    assert!(figure(&ending, "states") < 1 << 12);
}

#[test]
fn a_winning_strategy_is_found_without_the_other_states() {
    let (interval, ending) =
        solved(Pace::USUAL, &network(&ONE_MACHINE.replace("rate 1;", "")), &Question::default(), Audience::NONE);
    assert_eq!(interval, Interval::exactly(Rational::ZERO.into()));
    assert!(figure(&ending, "states") < 1 << 12);
}

#[test]
fn automata_that_the_goal_or_the_owners_tell_apart_are_not_identical() {
    let model = |owner: &str, goal: &str| {
        format!(
            "automaton A {{ clock x; min a; min b; initial a; a -> b when x > 1; }}
             automaton B {{ clock x; min a; min b; initial a; a -> b {owner} when x > 1; }} target t when {goal};"
        )
    };
    let is_symmetric = |text: String| is_symmetric(&network(&text));
    assert!(is_symmetric(model("", "A.b && B.b")));
    assert!(!is_symmetric(model("", "A.b && B.a")) && !is_symmetric(model("by max", "A.b && B.b")));
}

#[test]
fn a_fault_counts_only_if_a_play_gets_to_it() {
    // `b` is entered with `y - x` at 1 or 3, so its zone also holds 2.
    let model = |gap: u8| {
        format!(
            "clock x, y; var n: 0..0 = 0; max a invariant y <= 3; min b; target t; initial a;
             a -> b when y == 1 reset x; a -> b when y == 3 reset x; b -> t; b -> t by max when y - x == {gap} set n = n + 1;"
        )
    };
    let (interval, ending) = solved(Pace::USUAL, &network(&model(2)), &Question::default(), Audience::NONE);
    assert!(ending.stop.is_none() && interval.is_exact());
    let Some(Stop::Faulty(fault)) =
        solved(Pace::USUAL, &network(&model(3)), &Question::default(), Audience::NONE).1.stop
    else {
        panic!("the fault is missed")
    };
    let (game, finding) = *fault;
    assert_eq!(game.replay(&finding.trace.unwrap()).unwrap().0.clocks[1], Rational::from(3));
}

/// Max wins by going back for ever. His other move leads to a million states.
#[test]
fn a_loss_is_proved_without_the_other_states() {
    let text = "var n: 0..1000000 = 0; max a; min b; target t; initial a;
                a -> b; a -> b when n < 1000000 set n = n + 1; b -> a; b -> t when n == 1000000;";
    let (interval, ending) = solved(Pace::USUAL, &network(text), &Question::default(), Audience::NONE);
    assert_eq!(interval, Interval::exactly(Value::PositiveInfinity));
    assert!(figure(&ending, "states") < 1 << 12);
}

#[test]
fn a_threshold_or_a_precision_is_answered_by_true_bounds() {
    let mut early = 0;
    each_known(400..480, |text, game, value| {
        let Some(exact) = value.finite() else { return };
        let thresholds = [-1, 0, 3].map(|offset| Some(exact + Rational::from(offset)));
        let questions = thresholds.map(|threshold| Question { threshold, ..Question::default() });
        for question in questions.into_iter().chain([Question { precision: Some(3.into()), ..Question::default() }]) {
            let (interval, _) = solved(PACES[0], &game.network, &question, Audience::NONE);
            assert!(
                question.is_answered_by(&interval) && interval.lower <= *value && *value <= interval.upper,
                "{text}"
            );
            early += u32::from(!interval.is_exact());
        }
    });
    assert!(early > 10, "{early} runs stopped early");
}
