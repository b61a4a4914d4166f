//! Places a graph in rows from the top down, after Sugiyama, Tagawa and Toda (1981).
//!
//! Rows of nodes alternate with rows of labels. An arrow has a place of its own in each row that it passes, and runs
//! straight down through it, so it slants only between rows, where there is nothing to run over. Then it is pulled taut.

use crate::digraph::Digraph;

/// In points, with y growing downwards.
pub type Point = (f64, f64);

/// Between the neighbours in a row, and at least between rows.
const GAP: f64 = 12.0;
/// The least steepness of a slant. More of it keeps slants clear of wide nodes, and makes the picture taller.
const SLOPE: f64 = 0.15;
/// Passes down and up the rows, to untangle and then to straighten. More of them change little.
const SWEEPS: usize = 8;

/// The room that something needs around its place.
#[derive(Clone, Copy, Default)]
pub struct Room {
    pub left: f64,
    pub right: f64,
    pub height: f64,
}

/// An arrow between two different nodes, with the room of its label.
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Room,
}

pub struct Route {
    /// Between its two nodes, in its own direction.
    pub bends: Vec<Point>,
    pub label: Point,
}

/// It fills the rectangle from the origin to `size`.
pub struct Layout {
    pub nodes: Vec<Point>,
    pub routes: Vec<Route>,
    pub size: Point,
}

struct Place {
    room: Room,
    row: usize,
    x: f64,
    /// The places that it is joined to in the row above, and in the row below.
    neighbours: [Vec<usize>; 2],
}

impl Layout {
    /// The nodes of `starts` come first, as far as the links allow.
    pub fn new(nodes: &[Room], links: &[Link], starts: &[usize]) -> Layout {
        let place = |room, row| Place { room, row, x: 0.0, neighbours: Default::default() };
        let ranks = ranks(nodes.len(), links, starts);
        let mut places: Vec<Place> = nodes.iter().zip(&ranks).map(|(&room, rank)| place(room, 2 * rank)).collect();
        let mut chains = Vec::new();
        for link in links {
            let [upper, lower] =
                if ranks[link.from] < ranks[link.to] { [link.from, link.to] } else { [link.to, link.from] };
            let (first, rows) = (places.len(), places[upper].row + 1..places[lower].row);
            places.extend(rows.map(|row| place(Room::default(), row)));
            // The label goes in the row that the arrow passes first.
            let label = if upper == link.from { first } else { places.len() - 1 };
            places[label].room = link.label;
            let chain: Vec<usize> = [upper].into_iter().chain(first..places.len()).chain([lower]).collect();
            for pair in chain.windows(2) {
                places[pair[0]].neighbours[1].push(pair[1]);
                places[pair[1]].neighbours[0].push(pair[0]);
            }
            chains.push((first..places.len(), label, upper == link.from));
        }
        let mut rows = vec![Vec::new(); places.iter().map(|place| place.row + 1).max().unwrap_or(0)];
        places.iter().enumerate().for_each(|(index, place)| rows[place.row].push(index));
        arrange(&mut places, &mut rows);

        let bands = bands(&places, &rows);
        let centre =
            |index: usize| (places[index].x, f64::midpoint(bands[places[index].row][0], bands[places[index].row][1]));
        let is_solid = |&index: &usize| places[index].room.height > 0.0;
        let solids: Vec<usize> = (0..places.len()).filter(is_solid).collect();
        let routes = chains.into_iter().map(|(chain, label, is_downward)| {
            let mut bends: Vec<Point> =
                chain.flat_map(|index| bands[places[index].row].map(|y| (places[index].x, y))).collect();
            bends.dedup();
            let obstacles =
                solids.iter().filter(|&&index| index != label).map(|&index| (centre(index), places[index].room));
            let beside_label = bands[places[label].row].map(|y| (places[label].x, y));
            let mut bends = taut(&bends, &beside_label, obstacles);
            if !is_downward {
                bends.reverse();
            }
            Route { bends, label: centre(label) }
        });
        let width = places.iter().map(|place| place.x + place.room.right).fold(0.0, f64::max);
        let size = (width, bands.last().map_or(0.0, |band| band[1]));
        Layout { nodes: (0..nodes.len()).map(centre).collect(), routes: routes.collect(), size }
    }
}

/// The length of the longest path into each node, with the links that close cycles turned round.
fn ranks(count: usize, links: &[Link], starts: &[usize]) -> Vec<usize> {
    let mut arcs: Vec<(usize, usize)> = links.iter().map(|link| (link.from, link.to)).collect();
    arcs.sort_by_key(|arc| arc.0);
    let order = Digraph::from_arcs(count, arcs.clone()).postorder(starts.iter().copied().chain(0..count));
    arcs.iter_mut().filter(|(from, to)| order[*from] < order[*to]).for_each(|arc| *arc = (arc.1, arc.0));
    arcs.sort_by_key(|arc| std::cmp::Reverse(order[arc.0]));
    let mut ranks = vec![0; count];
    arcs.into_iter().for_each(|(from, to)| ranks[to] = ranks[to].max(ranks[from] + 1));
    ranks
}

/// Orders each row by where its neighbours are, and then moves it as near to them as its order allows.
fn arrange(places: &mut [Place], rows: &mut [Vec<usize>]) {
    rows.iter().for_each(|row| spread(places, row, &vec![0.0; row.len()]));
    for sweep in 0..=2 * SWEEPS {
        let (side, count) = (sweep % 2, rows.len());
        for row in (0..count).map(|step| if side == 0 { step } else { count - 1 - step }) {
            let is_untangling = sweep <= SWEEPS;
            let wish = |index: usize| {
                let sides =
                    if is_untangling { &places[index].neighbours[side..=side] } else { &places[index].neighbours };
                let xs: Vec<f64> = sides.iter().flatten().map(|&other| places[other].x).collect();
                if xs.is_empty() { places[index].x } else { xs.iter().sum::<f64>() / xs.len() as f64 }
            };
            if is_untangling {
                rows[row].sort_by(|&one, &other| wish(one).total_cmp(&wish(other)));
            }
            let wishes: Vec<f64> = rows[row].iter().map(|&index| wish(index)).collect();
            spread(places, &rows[row], &wishes);
        }
    }
    let left = places.iter().map(|place| place.x - place.room.left).fold(f64::INFINITY, f64::min);
    places.iter_mut().for_each(|place| place.x -= left);
}

/// The positions nearest to the wishes, in least squares, at which the places keep their order and their room.
/// Neighbours that would collide are pooled into a block that moves as one.
fn spread(places: &mut [Place], row: &[usize], wishes: &[f64]) {
    let (mut offsets, mut end) = (Vec::new(), 0.0);
    // Each with the mean of its members' wishes less their offsets, and their number.
    let mut blocks: Vec<(f64, usize)> = Vec::new();
    for (&index, wish) in row.iter().zip(wishes) {
        let offset = end + places[index].room.left;
        end = offset + places[index].room.right + GAP;
        offsets.push(offset);
        let (mut mean, mut size) = (wish - offset, 1);
        while let Some((before, count)) = blocks.pop_if(|block| block.0 > mean) {
            (mean, size) = ((before * count as f64 + mean * size as f64) / (count + size) as f64, count + size);
        }
        blocks.push((mean, size));
    }
    let shifts = blocks.into_iter().flat_map(|(mean, size)| std::iter::repeat_n(mean, size));
    row.iter().zip(offsets).zip(shifts).for_each(|((&index, offset), shift)| places[index].x = offset + shift);
}

/// A path that runs downwards, without the bends that it needs for no obstacle. Its ends and the `pinned` ones stay.
fn taut(bends: &[Point], pinned: &[Point], obstacles: impl Iterator<Item = (Point, Room)> + Clone) -> Vec<Point> {
    let is_clear = |from: Point, to: Point| {
        obstacles.clone().all(|((x, y), room)| {
            let (top, bottom) = (from.1.max(y - room.height / 2.0), to.1.min(y + room.height / 2.0));
            let xs = [top, bottom].map(|y| from.0 + (to.0 - from.0) * (y - from.1) / (to.1 - from.1));
            top >= bottom
                || xs[0].max(xs[1]) < x - room.left - GAP / 2.0
                || xs[0].min(xs[1]) > x + room.right + GAP / 2.0
        })
    };
    let mut kept: Vec<Point> = Vec::new();
    for &bend in bends {
        while let [.., before, last] = kept[..]
            && !pinned.contains(&last)
            && is_clear(before, bend)
        {
            kept.pop();
        }
        kept.push(bend);
    }
    kept
}

/// The top and the bottom of each row.
fn bands(places: &[Place], rows: &[Vec<usize>]) -> Vec<[f64; 2]> {
    let mut bottom = None;
    let band = |row: &Vec<usize>| {
        let members = || row.iter().map(|&index| &places[index]);
        let slants = members().flat_map(|place| place.neighbours[0].iter().map(|&up| (places[up].x - place.x).abs()));
        let gap = slants.map(|width| width * SLOPE).fold(GAP, f64::max);
        let top = bottom.map_or(0.0, |above| above + gap);
        [top, *bottom.insert(top + members().map(|place| place.room.height).fold(0.0, f64::max))]
    };
    rows.iter().map(band).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_node_or_label_overlaps_another() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (count, mut sizes) = (random.usize(1..12), random.fork());
            let mut room = || Room { left: sizes.f64() * 30.0, right: sizes.f64() * 90.0, height: sizes.f64() * 50.0 };
            let nodes: Vec<Room> = (0..count).map(|_| room()).collect();
            let ends = (0..2 * count).map(|_| (random.usize(..count), random.usize(..count)));
            let links: Vec<Link> =
                ends.filter(|(from, to)| from != to).map(|(from, to)| Link { from, to, label: room() }).collect();
            let layout = Layout::new(&nodes, &links, &[0]);
            let labels = layout.routes.iter().zip(&links).map(|(route, link)| (&route.label, &link.label));
            let boxes =
                layout.nodes.iter().zip(&nodes).chain(labels).map(|(&(x, y), room)| {
                    [x - room.left, x + room.right, y - room.height / 2.0, y + room.height / 2.0]
                });
            let boxes: Vec<[f64; 4]> = boxes.collect();
            for (index, one) in boxes.iter().enumerate() {
                assert!(one[0].min(one[2]).min(layout.size.0 - one[1]).min(layout.size.1 - one[3]) > -1e-6);
                let is_apart =
                    |other: &[f64; 4]| one[1] < other[0] || other[1] < one[0] || one[3] < other[2] || other[3] < one[2];
                assert!(boxes[..index].iter().all(is_apart));
            }
        }
    }
}
