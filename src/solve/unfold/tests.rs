use fastrand::Rng;

use super::choice::Choice;
use super::corner_game::CornerValues;
use super::grid::{Grid, Point, point_count};
use super::interpolation::interpolate;
use super::kernel::Kernel;
use super::*;
use crate::analysis::regions::Region;
use crate::compile::testing::game;
use crate::geometry::{Rational, Row};
use crate::solve::testing::tiny_model;
use crate::solve::{Answer, Method};

const TWO_CLOCKS: &str = include_str!("../../../tests/models/two_clocks.wtg");
const HALVING: &str = include_str!("../../../tests/models/halving.wtg");

fn number(text: &str) -> Value {
    Value::Finite(text.parse().unwrap())
}

fn within(method: Method, precision: &str) -> Question {
    Question { method, precision: precision.parse().ok(), ..Question::default() }
}

fn forced(granularity: Option<u64>, depth: Option<u64>) -> Question {
    Question { granularity, depth, ..within(Method::Unfold, "0.01") }
}

/// The count of work stands for about a second.
fn ask(game: &Game, question: &Question) -> Answer {
    crate::solve::solve(game, question, &Budget::unlimited().with_work(10_000_000), &|_| {})
}

fn iterated(game: &Game) -> Interval {
    let budget = Budget::unlimited().with_work(1_000_000);
    crate::solve::solve(game, &within(Method::Iterate, "0.01"), &budget, &|_| {}).interval
}

fn overlap(own: &Interval, other: &Interval) -> bool {
    own.lower <= other.upper && other.lower <= own.upper
}

/// A model whose cycles mostly weigh 0 through weights that are not: time costs the same everywhere, and is paid back
/// when `x` is reset. The other edges all cost extra, or all gain.
fn model_with_kernels(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let clocks = &["x", "y", "z"][..[1, 2, 2, 2, 3][seed as usize % 5]];
    let (size, bound) = if clocks.len() == 3 { (3, 1) } else { (4, 2) };
    let (rate, sign) = (random.i32(-2..=2) * random.i32(0..=1), random.choice([-1, 1]).unwrap());
    let heights: Vec<i32> = (0..size).map(|_| random.i32(-2..=2)).collect();
    let mut text: String = clocks.iter().map(|clock| format!("clock {clock} <= {bound};\n")).collect();
    for i in 0..size {
        let is_max = random.u8(..3) == 0;
        let pace = if is_max && random.bool() { "urgent".into() } else { format!("rate {rate}") };
        let [first, second] = [(); 2].map(|()| {
            let terms: String = clocks.iter().map(|clock| format!("{} * {clock} + ", random.i32(-3..=3))).collect();
            format!("{terms}{}/2", random.i32(-4..=4))
        });
        text += &format!("{} l{i} {pace};\n", if is_max { "max" } else { "min" });
        text += &format!("target t{i} final max({first}, {second});\nl{i} -> t{i};\n");
        for _ in 0..2 {
            // Max never goes back, or he would often keep Min from every target.
            let Some(j) = random.choice(if is_max { i + 1..size } else { 0..size }) else { continue };
            let resets: Vec<&str> = clocks.iter().copied().filter(|_| random.u8(..3) == 0).collect();
            let (clock, constant) = (random.choice(clocks).unwrap(), random.i32(0..=bound));
            let mut weight = heights[i] - heights[j] + sign * i32::from(random.u8(..5) == 0);
            let guard = if rate != 0 && resets.contains(&"x") {
                weight -= rate * constant;
                format!("x == {constant}")
            } else {
                format!("{clock} {} {constant}", random.choice(["<=", "<=", "<", ">=", ">"]).unwrap())
            };
            let resets = if resets.is_empty() { String::new() } else { format!("reset {}", resets.join(", ")) };
            text += &format!("l{i} -> l{j} when {guard} {resets} weight {weight};\n");
        }
    }
    text + "initial l0;\n"
}

#[test]
fn follows_the_worked_run_of_the_paper() {
    let (game, budget) = (game(TWO_CLOCKS), &Budget::unlimited());
    let regions = RegionGame::build(&game, Units::of(&game), budget).unwrap();
    let decomposition = Decomposition::of(&regions, budget).unwrap();
    let graph = &Graph::new(&regions, &decomposition, budget).unwrap();
    let plan = Plan::new(graph, budget).unwrap();
    let [nodes] = plan.kernels(graph).collect::<Vec<_>>()[..] else { panic!("the game has one kernel") };
    let nodes: Vec<usize> = nodes.iter().map(|&node| node as usize).collect();
    let kernel = Kernel::new(graph, &nodes, |node| plan.is_entry[node], budget).unwrap();
    let l1 = kernel.members.iter().position(|member| member.is_entry).unwrap();
    assert_eq!(&*graph.location(nodes[l1]).name, "l1");

    let choices: Vec<Choice> = graph.nodes().map(|node| Choice::new(graph, node, budget).unwrap()).collect();
    let mut functions: Vec<Function> =
        choices.iter().map(|choice| Function::uniform(choice.domain(), Cost::PositiveInfinity)).collect();
    let mut found = Vec::new();
    for granularity in [1, 2, 3] {
        // Exact steps everywhere outside the kernel, where no cycle lies.
        for node in graph.nodes().flat_map(|_| graph.nodes()).filter(|node| !nodes.contains(node)) {
            functions[node] = choices[node].best(graph, None, |step| Some(&functions[step.head]), budget).unwrap();
        }
        let exits = kernel.exits(graph, |node| &functions[node], budget).unwrap();
        let grids = kernel.grids(graph, granularity);
        // The paper takes an exit at the corner itself.
        let exit = |member: usize, point: &[i64]| {
            let position = grids[member].position(point);
            let potential = kernel.members[member].potential.at(&position);
            in_closure(&exits[member], &position).plus(&-potential.finite().unwrap())
        };
        let corners = CornerValues::solve(
            graph,
            &Vec::from_iter(kernel.nodes()),
            |step| kernel.place(step),
            &grids,
            exit,
            budget,
        )
        .unwrap();
        functions[nodes[l1]] = kernel.interpolant(l1, &grids[l1], &corners, budget).unwrap();
        let value = |point: Point| in_closure(&functions[nodes[l1]], &grids[l1].position(&point)).to_string();
        found.push(grids[l1].points().map(value).collect::<Vec<_>>());
    }
    assert_eq!(found, [&["3", "1"][..], &["2", "2", "1"], &["2", "2", "5/3", "1"]]);
}

/// The limit of a continuous function at a point of its domain's closure.
fn in_closure(function: &Function, position: &Row) -> Value {
    function.pieces().iter().find(|piece| piece.cell.closure().contains(position)).unwrap().cost.at(position)
}

#[test]
fn interpolants_pass_through_their_corners_in_few_pieces() {
    let (valuation, budget) = ([(5, 3), (1, 2), (1, 4), (3, 2)].map(|(n, d)| Rational::new(n, d)), Budget::unlimited());
    let region = Region::containing(&valuation, &Rational::ONE);
    let domain = Domain::new(region.zone(&Rational::ONE));
    let grid = Grid::new(&region, &domain.frame, &Rational::ONE, 5);
    assert!(grid.points().map(|point| Grid::index(&point)).eq(0..point_count(&region, 5) as usize));

    let pieces = |value: fn(&[i64]) -> i64| {
        let value = |point: &[i64]| Value::Finite(value(point).into());
        let function = interpolate(&grid, &domain, value, &budget).unwrap();
        assert!(grid.points().all(|point| in_closure(&function, &grid.position(&point)) == value(&point)));
        function.pieces().len()
    };
    assert_eq!(pieces(|point| 2 * point[0] - point[2]), 1);
    assert_eq!(pieces(|point| (point[2] - point[0] - 2).abs()), 2);
    assert!(pieces(|point| (point[0] * point[1] + point[2].pow(3)) % 7) > 50);
}

#[test]
fn agrees_with_iteration_and_answers_both_classes() {
    let mut classes = Vec::new();
    for text in (0..300).map(tiny_model).chain((0..100).map(model_with_kernels)) {
        let (game, question, budget) = (game(&text), forced(None, None), Budget::unlimited());
        let regions = RegionGame::build(&game, Units::of(&game), &budget).unwrap();
        let (class, answer) = (Decomposition::of(&regions, &budget).unwrap().class(), ask(&game, &question));
        assert!(overlap(&answer.interval, &iterated(&game)), "{answer:?}\n{text}");
        let is_as_promised = match class {
            Class::Divergent => answer.interval.is_exact(),
            Class::AlmostDivergent => question.is_answered_by(&answer.interval),
            Class::NotAlmostDivergent => answer.obstacle == Some(Obstacle::OutsideClasses),
        };
        assert!(is_as_promised, "{class:?}, {answer:?}\n{text}");
        classes.push(class);
    }
    for class in [Class::Divergent, Class::AlmostDivergent, Class::NotAlmostDivergent] {
        assert!(classes.iter().filter(|&&other| other == class).count() >= 20, "too few games are {class:?}");
    }
}

#[test]
fn forced_figures_give_true_bounds_from_any_start() {
    let (mut random, mut inexact) = (Rng::with_seed(1), 0);
    for text in (0..150).map(model_with_kernels) {
        let mut game = game(&text);
        game.start.clocks.fill_with(|| Rational::new(random.i64(0..=7), 7));
        let expected = iterated(&game);
        for (granularity, depth) in [(1, random.u64(0..3)), (random.u64(2..6), random.u64(1..9))] {
            let found = ask(&game, &forced(Some(granularity), Some(depth))).interval;
            assert!(overlap(&found, &expected), "{found:?}, {expected:?} at {:?}\n{text}", game.start);
            inexact += usize::from(!found.is_exact() && found.width().finite().is_some());
        }
    }
    assert!(inexact >= 50, "only {inexact} intervals were neither exact nor infinite");
}

#[test]
fn the_corner_game_alone_closes_in_on_the_value() {
    // One kernel, whose exits move by at most 6/N within a star, on either side.
    for granularity in [1, 4, 16, 48] {
        let found = ask(&game(HALVING), &forced(Some(granularity), None)).interval;
        assert!(found.lower < number("2/9") && number("2/9") < found.upper, "{found:?}");
        assert!(found.width() <= Value::Finite(Rational::new(12, granularity as i64)), "{found:?}");
    }
}

#[test]
fn a_value_that_no_horizon_reaches_is_found_to_many_digits() {
    let question = within(Method::Unfold, "1e-9");
    let found = ask(&game(HALVING), &question).interval;
    assert!(question.is_answered_by(&found) && overlap(&found, &Interval::exactly(number("2/9"))), "{found:?}");
}

#[test]
fn an_inexact_kernel_is_bounded_inside_cycles_of_either_sign_and_behind_them() {
    // No player has a use for a lap at their own cost, and in the last game Max must give in at once.
    let patience = "max offer urgent; min reply urgent; initial reply;
        offer -> reply weight -1; offer -> start weight -1000000000; reply -> offer; reply -> start;";
    let games = [
        (format!("{HALVING} choose -> choose weight 1/10;"), "2/9"),
        (format!("{HALVING} inspect -> choose2 reset y weight -1/10;"), "2/9"),
        (HALVING.replace("initial start;", patience), "-8999999998/9"),
    ];
    for (text, value) in games {
        for question in
            [within(Method::Unfold, "1e-6"), Question { granularity: Some(16), ..within(Method::Unfold, "1") }]
        {
            let found = ask(&game(&text), &question).interval;
            let is_right = overlap(&found, &Interval::exactly(number(value)));
            assert!(is_right && question.is_answered_by(&found), "{found:?}\n{text}");
        }
    }
}

#[test]
fn large_exits_are_not_approached_lap_by_lap() {
    // Max must give in, or Min gains a lap for as long as she likes; she can also wait in a kernel.
    let negative = "clock x <= 1; max offer; min reply; target done final x; initial reply;
        offer -> reply reset x weight -1; offer -> done weight -1000000000000;
        reply -> offer; reply -> reply reset x; reply -> done;";
    // Min must pay in the end, so laps are of no use to her.
    let positive = "clock x <= 1; min pay; target done final x; initial pay;
        pay -> pay when x == 1 reset x weight 1; pay -> pay; pay -> done weight 1000000000000;";
    for (text, value) in [(negative, number("-999999999999")), (positive, number("1000000000000"))] {
        assert_eq!(ask(&game(text), &forced(None, None)).interval, Interval::exactly(value.clone()));
        let coarse = ask(&game(text), &forced(Some(10), None)).interval;
        assert!(overlap(&coarse, &Interval::exactly(value)) && coarse.width() <= number("1"), "{coarse:?}");
    }
}

#[test]
fn only_leaving_the_kernel_again_and_again_gains_without_limit() {
    let text = |owner| {
        format!(
            "clock x <= 1; min a; {owner} b; target t; initial a;
            a -> t weight 5; a -> b reset x; b -> a; b -> a when x == 1 weight -1;"
        )
    };
    let value = |owner| ask(&game(&text(owner)), &forced(None, None)).interval;
    assert_eq!(value("min"), Interval::exactly(Value::NegativeInfinity));
    assert_eq!(value("max"), Interval::exactly(number("5")));
}

#[test]
fn the_fallback_waits_for_its_turn_and_then_answers() {
    let (halving, budget) = (game(HALVING), Budget::unlimited());
    let answering_pass = |method| {
        let question = within(method, "0.01");
        let tracker = Tracker::new(&question, &|_| {});
        let mut fallback = Fallback::new(&halving, &tracker);
        let pass = (1..20).find(|&passes| fallback.after_pass(passes, &budget).is_some());
        assert_eq!(pass.is_some(), question.is_answered_by(&tracker.answer(Vec::new()).interval));
        pass
    };
    assert!(answering_pass(Method::Auto).is_some_and(|pass| pass >= 3));
    assert_eq!(answering_pass(Method::Iterate), None);
}
