//! Unions of zones.

use super::rational::Rational;
use super::zone::Zone;

/// No zone of the union includes another.
#[derive(Clone, Debug, Default)]
pub struct Federation(Vec<Zone>);

impl Federation {
    pub fn zones(&self) -> &[Zone] {
        &self.0
    }

    pub fn contains(&self, valuation: &[Rational]) -> bool {
        self.0.iter().any(|zone| zone.contains(valuation))
    }

    /// Tells whether the zone was kept: it is not if a single one of the union includes it.
    pub fn add(&mut self, zone: Zone) -> bool {
        if self.0.iter().any(|known| known.includes(&zone)) {
            return false;
        }
        self.0.retain(|known| !zone.includes(known));
        self.0.push(zone);
        true
    }

    /// Disjoint zones that make up the part of `zone` outside the union.
    pub fn outside(&self, zone: &Zone) -> Vec<Zone> {
        self.0
            .iter()
            .fold(vec![zone.clone()], |rest, known| rest.iter().flat_map(|part| part.difference(known)).collect())
    }
}

impl FromIterator<Zone> for Federation {
    fn from_iter<I: IntoIterator<Item = Zone>>(zones: I) -> Federation {
        let mut union = Federation::default();
        zones.into_iter().for_each(|zone| _ = union.add(zone));
        union
    }
}
