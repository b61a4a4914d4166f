//! Value functions as an SVG picture, with a panel for each location.

pub mod canvas;
mod cells;
mod lines;
mod pens;
mod section;
mod view;

use crate::game::{Game, LocationId};
use crate::solve::LocationValues;
use canvas::{Canvas, GREY, HPos, Title};
use view::View;

/// The most locations in one picture.
pub const MOST_LOCATIONS: usize = 12;
/// What the title of the narrowest panel has room for.
const LONGEST_NAME: usize = 37;

/// Draws the first locations, of which there must be one, in a game with clocks.
/// Where more than two clocks matter, a panel is a slice through the start's valuation.
pub fn svg(game: &Game, locations: &[&LocationValues]) -> String {
    let shown = &locations[..locations.len().min(MOST_LOCATIONS)];
    let view = |entry: &&LocationValues| {
        View::new(if entry.is_exact { &[] } else { &entry.lower }, &entry.upper, &game.start.clocks)
    };
    let views: Vec<View> = shown.iter().map(view).collect();
    let has_cells = |view: &View| view.window.axes.len() == 2;
    let panels = views.iter().map(|view| if has_cells(view) && !view.lower.is_empty() { 2 } else { 1 }).sum::<u32>();
    let has_lines = !views.iter().any(has_cells);
    let (width, height) = if has_lines { lines::SIZE } else { cells::SIZE };
    let columns = if has_lines && panels > 4 { 3 } else { panels.min(2) };
    let rows = panels.div_ceil(columns);
    let footer = if shown.len() < locations.len() { 30 } else { 0 };

    let mut text = String::new();
    {
        let root = Canvas::new(&mut text, (columns * width, rows * height + footer));
        let mut canvases = (0..panels).map(|index| root.panel((index % columns, index / columns), (width, height)));
        for (entry, view) in shown.iter().zip(&views) {
            draw_location(game, entry.location, view, &mut canvases);
        }
        if footer > 0 {
            let note = format!("{} of {} locations; choose others with --location", shown.len(), locations.len());
            root.text(&note, (20, (rows * height + footer / 2) as i32), HPos::Left, GREY);
        }
    }
    text
}

fn draw_location<'a>(game: &Game, location: LocationId, view: &View, canvases: &mut impl Iterator<Item = Canvas<'a>>) {
    let (lower, upper) = (view.window.shapes(&view.lower), view.window.shapes(&view.upper));
    let title =
        |kind: &str| Title { name: format!("{}{kind}", name(game, location)), details: details(game, location, view) };
    if let [first, second] = &view.window.axes[..] {
        let bounds = [(": lower bound", &lower), (": upper bound", &upper)];
        let exact = [("", &upper)];
        for ((kind, shapes), canvas) in if view.lower.is_empty() { &exact[..] } else { &bounds }.iter().zip(canvases) {
            cells::draw(&canvas, &title(kind), &game.clocks, [first, second], shapes);
        }
    } else if let Some(canvas) = canvases.next() {
        if let Some(axis) = view.window.axes.first() {
            lines::draw(&canvas, &title(""), &game.clocks[axis.clock].name, axis, &lower, &upper);
        } else if let Some(upper) = view.upper.first() {
            lines::draw_constant(&canvas, &title(""), [&view.lower.first().unwrap_or(upper).constant, &upper.constant]);
        }
    }
}

/// Without the names of the automata, if there is no room for them.
fn name(game: &Game, location: LocationId) -> String {
    let location = game.location(location);
    if location.name.chars().count() <= LONGEST_NAME {
        return location.name.to_string();
    }
    location.state.locations.iter().map(|&local| &*game.network.location(local).name).collect::<Vec<_>>().join(", ")
}

/// What a panel holds fixed, and why it lacks an axis if it does.
fn details(game: &Game, location: LocationId, view: &View) -> String {
    let (axes, through) = (&view.window.axes, &view.window.through);
    let others: Vec<usize> = (0..game.clocks.len()).filter(|&clock| axes.iter().all(|it| it.clock != clock)).collect();
    let mut details = vec![game.variables_text(location)];
    match (axes.len(), &others[..]) {
        (_, []) => {}
        (0, _) => details.push("no clock matters".to_owned()),
        (1, &[other]) => details.push(format!("{} does not matter", game.clocks[other].name)),
        (1, _) => details.push("no other clock matters".to_owned()),
        _ => {
            let fixed = others.iter().filter(|&&clock| view.matters[clock] || !through[clock].is_zero());
            details.splice(..0, fixed.map(|&clock| format!("{} = {}", game.clocks[clock].name, through[clock])));
        }
    }
    details.retain(|detail| !detail.is_empty());
    details.join(", ")
}
