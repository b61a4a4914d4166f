//! Automata that can trade places, with their clocks and variables, and leave the network as it was.
//!
//! States that differ by such a trade have the same values, so one of them, the sorted one, stands for all.

use smallvec::SmallVec;

use super::shapes::{Member, Shapes, Trade};
use crate::budget::Budget;
use crate::geometry::ClockId;
use crate::model::{AutomatonId, LocalLocationId, Network, Party, Rules, State};

/// The work that the search for identical automata may take.
const MOST_WORK: u64 = 500_000;

/// Any two members of a class can trade places.
#[derive(Clone, Debug)]
pub struct Symmetry {
    classes: Vec<Vec<Member>>,
}

impl Member {
    fn of(network: &Network, automaton: AutomatonId) -> Member {
        let is_own = |clock: &ClockId| network.clocks[clock.index()].automaton == Some(automaton);
        let variables = network.variables.iter().filter(|variable| variable.automaton == Some(automaton));
        Member {
            automaton,
            first_location: network.automata[automaton.index()].locations.start,
            clocks: ClockId::all(network.clocks.len()).filter(is_own).collect(),
            slots: variables.flat_map(|variable| variable.slots()).collect(),
        }
    }

    fn is_built_like(&self, other: &Member, network: &Network) -> bool {
        let locations = |member: &Member| network.automata[member.automaton.index()].locations.len();
        let (bound, domain) =
            (|id: &ClockId| &network.clocks[id.index()].bound, |&slot| &network.variable_at(slot).domain);
        // With a symmetric start, each sorted state is reached too, which the estimates rely on.
        let start = |member: &Member| {
            let values: Vec<i64> = member.slots.iter().map(|&slot| network.start.variables[slot]).collect();
            (network.start.locations[member.automaton.index()].0 - member.first_location, values)
        };
        (locations(self), start(self)) == (locations(other), start(other))
            && self.clocks.iter().map(bound).eq(other.clocks.iter().map(bound))
            && self.slots.iter().map(domain).eq(other.slots.iter().map(domain))
    }
}

impl Symmetry {
    pub fn of(network: &Network, budget: &Budget) -> Option<Symmetry> {
        // Priorities, and updates that read each other's results, go by the order of the automata.
        let has_order = network.rules == Rules::Uppaal && network.channels.iter().any(|channel| channel.is_broadcast);
        if network.priorities.is_some() || has_order || network.automata.len() < 2 {
            return None;
        }
        let budget = budget.with_work(MOST_WORK);
        let (mut shapes, mut classes) = (Shapes::new(network, &budget), Vec::<Vec<Member>>::new());
        let original = shapes.of_network(None)?;
        let is_observer = |id: &AutomatonId| network.observer.is_some_and(|observer| observer.automaton == *id);
        for automaton in (0..network.automata.len() as u32).map(AutomatonId).filter(|id| !is_observer(id)) {
            let member = Member::of(network, automaton);
            let mut fits = |first: &Member| {
                first.is_built_like(&member, network)
                    && shapes.of_network(Some(Trade(first, &member))) == Some(original)
            };
            match classes.iter().position(|class| fits(&class[0])) {
                Some(class) => classes[class].push(member),
                None => classes.push(vec![member]),
            }
        }
        classes.retain(|class| class.len() > 1);
        (!classes.is_empty()).then_some(Symmetry { classes })
    }

    pub fn member_count(&self) -> usize {
        self.classes.iter().map(Vec::len).sum()
    }

    /// The state with each class sorted, and for each clock there the one that it comes from. `None` if it is sorted.
    ///
    /// Of members that look alike, those that have just moved come last. So their clocks stay in order, and one zone
    /// holds them without holding all their permutations.
    pub fn sorted(&self, network: &Network, state: &State, moved: &Party) -> Option<(State, Box<[ClockId]>)> {
        let mut sorted: Option<(State, Box<[ClockId]>)> = None;
        let offset = |member: &Member| state.locations[member.automaton.index()].0 - member.first_location;
        for class in &self.classes {
            let mut order: SmallVec<[&Member; 16]> = class.iter().collect();
            order.sort_by_key(|member| {
                let values: SmallVec<[i64; 4]> = member.slots.iter().map(|&slot| state.variables[slot]).collect();
                (offset(member), values, moved.iter().any(|&edge| network.automaton_of(edge) == member.automaton))
            });
            for (place, member) in class.iter().zip(order).filter(|(place, member)| place.automaton != member.automaton)
            {
                let (next, clocks) =
                    sorted.get_or_insert_with(|| (state.clone(), ClockId::all(network.clocks.len()).collect()));
                next.locations[place.automaton.index()] = LocalLocationId(place.first_location + offset(member));
                place
                    .slots
                    .iter()
                    .zip(&member.slots)
                    .for_each(|(&new, &old)| next.variables[new] = state.variables[old]);
                place.clocks.iter().zip(&member.clocks).for_each(|(new, &old)| clocks[new.index()] = old);
            }
        }
        sorted
    }
}
