//! Bounds for stays that must not overlap: the one-machine problem with heads and tails.

use crate::search::units::Cost;

/// It starts at `head` at the earliest, lasts `length`, and is followed by `tail` before the play ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stay {
    pub head: Cost,
    pub length: Cost,
    pub tail: Cost,
    /// Its place in the caller's list.
    pub index: usize,
}

/// The earliest end if stays may be interrupted, by Jackson's rule: always serve the longest tail. It uses up `stays`.
pub fn preemptive_end(stays: &mut [Stay]) -> Cost {
    stays.sort_unstable_by_key(|stay| stay.head);
    // Those from `done` up to `released` wait, with the longest tail first.
    let (mut done, mut released, mut now, mut end) = (0, 0, 0, 0);
    while done < stays.len() {
        now = now.max(if done == released { stays[released].head } else { now });
        while released < stays.len() && stays[released].head <= now {
            let mut place = released;
            while place > done && stays[place - 1].tail < stays[place].tail {
                stays.swap(place - 1, place);
                place -= 1;
            }
            released += 1;
        }
        let served = stays.get(released).map_or(stays[done].length, |next| stays[done].length.min(next.head - now));
        (now, stays[done].length) = (now + served, stays[done].length - served);
        if stays[done].length == 0 {
            end = end.max(now + stays[done].tail);
            done += 1;
        }
    }
    end
}

/// Edge finding (Carlier and Pinson, 1989): a stay that cannot come before or among some others if the play is to end
/// by `deadline` comes after them all. Calls `raise` with each later head, and tells whether the deadline may be met.
pub fn find_edges(
    stays: &mut [Stay],
    deadline: Cost,
    ends: &mut Vec<Cost>,
    mut raise: impl FnMut(usize, Cost),
) -> bool {
    stays.sort_unstable_by_key(|stay| stay.head);
    ends.resize(stays.len(), 0);
    let longest = stays.iter().map(|stay| stay.length).max().unwrap_or(0);
    for last in &*stays {
        let (due, is_due) = (deadline - last.tail, |stay: &Stay| stay.tail >= last.tail);
        let (mut load, mut end) = (0, 0);
        for (stay, end_of_later) in stays.iter().zip(&mut *ends).rev() {
            if is_due(stay) {
                load += stay.length;
                end = end.max(stay.head + load);
            }
            *end_of_later = end;
        }
        if end > due {
            return false;
        }
        let mut end_of_earlier = 0;
        for (stay, &end_of_later) in stays.iter().zip(&*ends) {
            if stay.index != last.index
                && stay.head + stay.length + last.length > due
                && last.head + last.length > stay.head
            {
                raise(stay.index, last.head + last.length);
            }
            if is_due(stay) {
                end_of_earlier = end_of_earlier.max(stay.head + load);
                load -= stay.length;
            } else if end + longest > due && end_of_earlier > 0 && end_of_earlier + stay.length > due {
                raise(stay.index, end);
            } else if load > 0 && stay.head + load + stay.length > due {
                raise(stay.index, end_of_later);
            }
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The earliest starts and the end of each order.
    fn schedules(stays: &[Stay], order: &mut Vec<usize>, found: &mut Vec<(Vec<Cost>, Cost)>) {
        for next in (0..stays.len()).filter(|it| !order.contains(it)).collect::<Vec<_>>() {
            order.push(next);
            schedules(stays, order, found);
            order.pop();
        }
        if order.len() == stays.len() {
            let (mut starts, mut now, mut end) = (vec![0; stays.len()], 0, 0);
            for stay in order.iter().map(|&index| stays[index]) {
                starts[stay.index] = stay.head.max(now);
                now = starts[stay.index] + stay.length;
                end = end.max(now + stay.tail);
            }
            found.push((starts, end));
        }
    }

    #[test]
    fn no_order_beats_the_bounds() {
        let (mut random, mut raised) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..400 {
            let mut stay =
                |index| Stay { head: random.i64(0..12), length: random.i64(0..7), tail: random.i64(0..12), index };
            let (stays, mut all): (Vec<Stay>, _) = ((0..5).map(&mut stay).collect(), Vec::new());
            schedules(&stays, &mut Vec::new(), &mut all);
            let best = all.iter().map(|schedule| schedule.1).min().unwrap();
            let of_subset = |bits: usize| {
                let subset = || stays.iter().filter(|stay| bits >> stay.index & 1 == 1);
                Some(
                    subset().map(|it| it.head).min()?
                        + subset().map(|it| it.length).sum::<Cost>()
                        + subset().map(|it| it.tail).min()?,
                )
            };
            assert_eq!(Some(preemptive_end(&mut stays.clone())), (1..32).filter_map(of_subset).max());
            let deadline = best + random.i64(0..3);
            all.retain(|schedule| schedule.1 <= deadline);
            assert!(find_edges(&mut stays.clone(), deadline, &mut Vec::new(), |index, head| {
                raised += usize::from(head > stays[index].head);
                assert!(all.iter().all(|(starts, _)| starts[index] >= head));
            }));
        }
        assert!(raised > 400);
    }
}
