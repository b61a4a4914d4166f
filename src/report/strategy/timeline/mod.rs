//! A play as a Gantt chart: a lane for each automaton, Max's moves marked, and the weight below.

mod lanes;

use indexmap::IndexSet;

use crate::game::Referee;
use crate::geometry::Rational;
use crate::model::{AutomatonId, Player};
use crate::report::plot::canvas::{Canvas, FAINT, Frame, GREY, HPos, INK, LETTER_WIDTH, Rgb, Scale, label, shortened};
use lanes::Stay;

const USUAL_WIDTH: i32 = 1280;
const MARGIN: i32 = 30;
const LANE: i32 = 38;
const BAR: i32 = 24;
const WEIGHT_PANEL: i32 = 150;
const LEGEND_LINE: i32 = 24;
const LONGEST_NAME: usize = 24;
/// Of a letter in the labels of bars.
const NARROW_LETTER: i32 = 6;
const IDLE: Rgb = Rgb(244, 244, 244);
const MAX: Rgb = Rgb(200, 30, 30);
/// Light enough for dark text. Keys beyond these share the last.
const COLOURS: [Rgb; 13] = [
    Rgb(141, 190, 235),
    Rgb(253, 190, 120),
    Rgb(150, 213, 150),
    Rgb(204, 175, 230),
    Rgb(245, 225, 120),
    Rgb(247, 170, 195),
    Rgb(130, 215, 210),
    Rgb(205, 180, 150),
    Rgb(190, 205, 110),
    Rgb(170, 175, 240),
    Rgb(255, 160, 140),
    Rgb(200, 230, 250),
    Rgb(195, 195, 195),
];

struct Chart<'a> {
    referee: &'a Referee<'a>,
    /// Where each standing of the play is: its time, or its number if no time passes at all.
    places: Vec<Rational>,
    across: Scale,
    keys: IndexSet<&'a str>,
}

pub fn svg(title: &str, referee: &Referee) -> String {
    svg_of_width(title, referee, USUAL_WIDTH)
}

/// `width` is in pixels, and must leave room beside the names of the automata.
pub fn svg_of_width(title: &str, referee: &Referee, width: i32) -> String {
    let (automata, count) = (&referee.network.automata, referee.rounds().len());
    let is_timed = referee.now().time.is_positive();
    let place = |moves: usize| if is_timed { referee.after(moves).time.clone() } else { Rational::from(moves as i64) };
    let places: Vec<Rational> = (0..=count).map(place).collect();
    let mut lanes: Vec<_> = (0..automata.len() as u32).map(|id| lanes::stays(referee, AutomatonId(id))).collect();
    let instant = lanes.iter_mut().flatten().filter(|stay| places[stay.moves[0]] == places[stay.moves[1]]);
    instant.for_each(|stay| stay.key = None);
    let mut keys: IndexSet<&str> = lanes.iter().flatten().filter_map(|stay| stay.key.as_deref()).collect();
    keys.sort_by(|first, second| (first.len(), first).cmp(&(second.len(), second)));

    let longest = automata.iter().map(|automaton| automaton.name.chars().count()).max().unwrap_or(0);
    let left = MARGIN + LETTER_WIDTH * longest.clamp(7, LONGEST_NAME) as i32;
    let end = Some(places[count].clone()).filter(Rational::is_positive).unwrap_or(Rational::ONE);
    let across = Scale { numbers: [Rational::ZERO, end], pixels: [left, width - MARGIN] };
    let chart = Chart { referee, places, across, keys };
    let (top, legend) = (if title.is_empty() { 10 } else { 44 }, chart.legend());
    let panel = top + LANE * automata.len() as i32 + 20;
    let frame = Frame { left, top: panel, right: width - MARGIN, bottom: panel + WEIGHT_PANEL };
    let legend_top = frame.bottom + 62;
    let height = legend_top + legend.last().map_or(0, |((_, y), ..)| y + LEGEND_LINE);

    let mut text = String::new();
    {
        let canvas = Canvas::new(&mut text, (width as u32, height as u32));
        canvas.text(&shortened(title, 150), (left, 20), HPos::Left, INK);
        for time in round_numbers(&chart.across.numbers[1]) {
            canvas.line(&[top, panel].map(|y| (chart.across.pixel(&time), y)), FAINT, 1);
        }
        for (row, (automaton, stays)) in (0..).zip(automata.iter().zip(&lanes)) {
            let middle = top + LANE * row + LANE / 2;
            canvas.text(&shortened(&automaton.name, LONGEST_NAME), (left - 9, middle), HPos::Right, INK);
            chart.draw_lane(&canvas, stays, middle);
        }
        chart.draw_weight(&canvas, &frame);
        let axis = if is_timed { "time" } else { "moves" };
        canvas.text(axis, ((left + frame.right) / 2, frame.bottom + 38), HPos::Center, INK);
        for ((x, y), text, colour) in legend {
            let y = legend_top + y;
            match colour {
                Some(colour) => canvas.rectangle((x, y - 7), (x + 14, y + 7), colour),
                None => mark(&canvas, (x + 7, y + 4)),
            }
            canvas.text(&text, (x + 20, y), HPos::Left, INK);
        }
    }
    text
}

/// A triangle that points down at a move of Max's.
fn mark(canvas: &Canvas, (x, y): (i32, i32)) {
    canvas.polygon(&[(x, y), (x - 5, y - 9), (x + 5, y - 9)], MAX);
}

/// From 0 to `end`, in some ten steps of 1, 2 or 5 times a power of ten.
fn round_numbers(end: &Rational) -> Vec<Rational> {
    let (ten, mut unit) = (Rational::from(10), Rational::ONE);
    while &unit * &ten > *end {
        unit = unit / &ten;
    }
    let mut factors = [Rational::from(2), Rational::new(5, 2), Rational::from(2)].into_iter().cycle();
    while &unit * Rational::from(14) < *end {
        unit = unit * factors.next().unwrap_or_default();
    }
    (0..).map(|step| &unit * Rational::from(step)).take_while(|number| number <= end).collect()
}

impl Chart<'_> {
    fn pixel(&self, moves: usize) -> i32 {
        self.across.pixel(&self.places[moves])
    }

    fn colour(&self, key: &str) -> Rgb {
        COLOURS[self.keys.get_index_of(key).unwrap_or(0).min(COLOURS.len() - 1)]
    }

    /// Each entry with its place. The one without a colour is Max's mark.
    fn legend(&self) -> Vec<((i32, i32), String, Option<Rgb>)> {
        let named = if self.keys.len() > COLOURS.len() { COLOURS.len() - 1 } else { self.keys.len() };
        let names = self.keys.iter().take(named).copied().chain((named < self.keys.len()).then_some("others"));
        let has_max = self.referee.rounds().iter().any(|round| round.transition.owner == Player::Max);
        let entries = names.zip(COLOURS.map(Some)).chain(has_max.then_some(("Max moves", None)));
        let (mut x, mut y) = (self.across.pixels[0], 0);
        let placed = entries.map(|(text, colour)| {
            let text = shortened(text, 2 * LONGEST_NAME);
            let width = 36 + 7 * text.chars().count() as i32;
            if x + width > self.across.pixels[1] + MARGIN {
                (x, y) = (self.across.pixels[0], y + LEGEND_LINE);
            }
            x += width;
            ((x - width, y), text, colour)
        });
        placed.collect()
    }

    fn draw_lane(&self, canvas: &Canvas, stays: &[Stay], middle: i32) {
        let (top, bottom) = (middle - BAR / 2, middle + BAR / 2);
        for stay in stays {
            let [left, right] = stay.moves.map(|moves| self.pixel(moves));
            if right > left {
                canvas.rectangle((left, top), (right, bottom), stay.key.as_ref().map_or(IDLE, |key| self.colour(key)));
            }
            let (room, length) = (((right - left - 4) / NARROW_LETTER).max(0) as usize, stay.label.chars().count());
            // The indices tell more than the first letters do.
            let indices = stay.label.find('[').map(|at| &stay.label[at..]).filter(|it| it.chars().count() <= room);
            let text = match indices {
                _ if length <= room => stay.label.clone(),
                Some(indices) => indices.to_owned(),
                None if room >= 4 => shortened(&stay.label, room),
                None => String::new(),
            };
            canvas.small_text(&text, ((left + right) / 2, middle), if stay.key.is_some() { INK } else { GREY });
        }
        for (stay, mover) in stays.iter().filter_map(|stay| Some((stay, stay.mover?))) {
            let x = self.pixel(stay.moves[0]);
            canvas.line(&[(x, top), (x, bottom)], GREY, 1);
            if mover == Player::Max {
                mark(canvas, (x, top + 1));
            }
        }
    }

    fn draw_weight(&self, canvas: &Canvas, frame: &Frame) {
        let (referee, count) = (self.referee, self.referee.rounds().len());
        let mut points = vec![(0, Rational::ZERO)];
        for (moves, round) in (1..).zip(referee.rounds()) {
            let weight = &referee.after(moves).weight;
            points.extend([(moves, weight - &round.transition.weight), (moves, weight.clone())]);
        }
        points.extend(referee.total().and_then(|total| Some((count, total.finite()?.clone()))));
        let weights = || points.iter().map(|(_, weight)| weight.clone());
        let ends = [weights().min(), weights().max()].map(Option::unwrap_or_default);
        let up = Scale { numbers: ends.clone(), pixels: [frame.bottom - 8, frame.top + 8] };
        let mut times = round_numbers(&self.across.numbers[1]);
        times.retain(|time| referee.now().time.is_positive() || time.is_integer());
        times.push(self.across.numbers[1].clone());
        frame.draw_axes(canvas, (&self.across, times), (&up, ends.into_iter().chain([Rational::ZERO]).collect()));
        let line: Vec<_> = points.iter().map(|(moves, weight)| (self.pixel(*moves), up.pixel(weight))).collect();
        canvas.line(&line, INK, 2);
        let total = referee.total().map_or(format!("{} so far", label(&referee.now().weight)), |total| {
            format!("{} in all", total.finite().map_or(total.to_string(), label))
        });
        canvas.text(&format!("weight: {total}"), (frame.left + 10, frame.top - 4), HPos::Left, INK);
    }
}
