//! Variables that count what other components have done, such as the jobs that have finished.
//!
//! If each move changes a variable by just what it changes a sum of numbers, one for the local state of each other
//! component, then the two always agree. So a value near an end of the sum's range excludes the local states that are
//! far from it: no job runs once all are counted. Pairs alone cannot see that.

use std::ops::RangeInclusive;

use super::components::Component;
use super::pairs::{Pairs, Part};
use crate::budget::{Budget, Interrupted};

/// The steps of a component, each with what it adds to the counter.
type Steps = Vec<(usize, usize, i128)>;

/// `operators` has the steps that each may take in the components that it changes.
pub fn count(
    components: &[Component],
    operators: &[Vec<Part>],
    pairs: &mut Pairs,
    budget: &Budget,
) -> Result<(), Interrupted> {
    let variables = components
        .iter()
        .enumerate()
        .flat_map(|(index, it)| (0..it.variables.len()).map(move |place| (index, it, place)));
    for (index, counter, place) in variables {
        let value = |local: usize| {
            i128::from(counter.states[local - counter.first][place]) - i128::from(counter.states[0][place])
        };
        // The pairs see all that two values tell.
        if counter.local_states().all(|local| value(local).abs() <= 1) {
            continue;
        }
        budget.spend(1 + operators.len() as u64 / 8)?;
        let Some(steps) = attribute(components, operators, index, value) else { continue };
        budget.spend(steps.iter().map(Vec::len).sum::<usize>() as u64)?;
        let shares = components.iter().zip(&steps).filter(|(_, steps)| steps.iter().any(|step| step.2 != 0));
        let Some(shares) = shares.map(|(it, steps)| shares_of(it, steps)).collect::<Option<Vec<_>>>() else { continue };
        let range = |shares: &[(usize, i128)]| -> RangeInclusive<i128> {
            let all = shares.iter().map(|share| share.1);
            all.clone().fold(0, i128::min)..=all.fold(0, i128::max)
        };
        let (least, most) =
            shares.iter().map(|it| range(it)).fold((0, 0), |sum, it| (sum.0 + it.start(), sum.1 + it.end()));
        for own in &shares {
            let of_others = least - range(own).start()..=most - range(own).end();
            budget.spend((own.len() * counter.states.len() / 16) as u64)?;
            for &(local, share) in own {
                let excluded = counter.local_states().filter(|&count| !of_others.contains(&(value(count) - share)));
                excluded.for_each(|count| pairs.separate(local, count));
            }
        }
    }
    Ok(())
}

/// By component. What a move adds is put down to the largest other component that it changes.
fn attribute(
    components: &[Component],
    operators: &[Vec<Part>],
    counter: usize,
    value: impl Fn(usize) -> i128,
) -> Option<Vec<Steps>> {
    let mut payers = Vec::with_capacity(operators.len());
    for parts in operators {
        let own = parts.iter().filter(|part| part.component == counter);
        let mut gains = own.flat_map(|part| &part.steps).map(|&(from, to)| value(to) - value(from));
        let gain = gains.next().unwrap_or(0);
        let others = parts.iter().map(|part| part.component).filter(|&other| other != counter);
        let payer = others.max_by_key(|&other| components[other].states.len());
        if gains.any(|other| other != gain) || gain != 0 && payer.is_none() {
            return None;
        }
        payers.push((payer, gain));
    }
    let mut steps = vec![Steps::new(); components.len()];
    for (parts, (payer, gain)) in operators.iter().zip(payers) {
        for part in parts {
            let gain = if payer == Some(part.component) { gain } else { 0 };
            steps[part.component].extend(part.steps.iter().map(|&(from, to)| (from, to, gain)));
        }
    }
    Some(steps)
}

/// What a component has added in each local state that it reaches, unless that depends on the way there.
fn shares_of(component: &Component, steps: &Steps) -> Option<Vec<(usize, i128)>> {
    let (mut steps, mut shares) = (steps.clone(), vec![None; component.states.len()]);
    steps.sort_unstable();
    shares[0] = Some(0);
    let mut reached = vec![(component.first, 0)];
    for next in 0.. {
        let Some(&(local, share)) = reached.get(next) else { break };
        for &(_, to, gain) in
            steps[steps.partition_point(|step| step.0 < local)..].iter().take_while(|step| step.0 == local)
        {
            match shares[to - component.first].replace(share + gain) {
                None => reached.push((to, share + gain)),
                Some(known) if known != share + gain => return None,
                Some(_) => {}
            }
        }
    }
    Some(reached)
}
