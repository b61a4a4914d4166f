//! Networks with known values: the rows of `networks/expected.tsv`.

use crate::support::{number, wtgc};

#[test]
fn every_network_has_its_value() {
    let rows: Vec<&str> = include_str!("../networks/expected.tsv").lines().skip(1).collect();
    assert_eq!(rows.len(), 19);
    for row in rows {
        let [name, arguments, value, _source] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let path = format!("{}/tests/networks/{name}", env!("CARGO_MANIFEST_DIR"));
        let run = wtgc(&[path.as_str(), "--json"].into_iter().chain(arguments.split_whitespace()).collect::<Vec<_>>());
        assert!(run.code == 0 && run.bounds() == [number(value), number(value)], "{row}: {run:#?}");
    }
}
