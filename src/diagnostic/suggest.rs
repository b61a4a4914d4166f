//! "Did you mean".

/// The candidate that differs only in case, or else the first of the nearest that are near enough to be a typo.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// The distance takes quadratic time, and nobody types a longer name.
    const LONGEST: usize = 100;
    let (lower, tolerance) = (name.to_lowercase(), (name.chars().count() / 3).max(1));
    let near = candidates
        .into_iter()
        .filter(|other| name.len() <= LONGEST && other.len().abs_diff(name.len()) <= 2 * tolerance);
    let scored = near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    scored.filter(|&(distance, _)| distance <= tolerance).min_by_key(|&(distance, _)| distance).map(|(_, other)| other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_counts_for_less_than_a_letter() {
        assert_eq!(nearest("toll", ["tall", "TOLL"]), Some("TOLL"));
        assert_eq!(nearest("gaol", ["road", "goal"]), Some("goal"));
        assert_eq!(nearest("home", ["road", "goal"]), None);
    }
}
