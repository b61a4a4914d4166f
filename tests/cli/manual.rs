//! What the README and the command's page show is what the command prints.

use crate::support::{number, wtgc, wtgc_with_input};

const README: &str = include_str!("../../README.md");
const COMMAND: &str = include_str!("../../docs/command.md");

fn blocks<'a>(page: &'a str, opening: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(opening))
}

#[test]
fn each_transcript_is_true() {
    let transcripts: Vec<&str> = [README, COMMAND].iter().flat_map(|page| blocks(page, "text\n$ wtgc ")).collect();
    assert!(transcripts.len() >= 3);
    for transcript in transcripts {
        let (command, shown) = transcript.split_once('\n').unwrap();
        let run = wtgc(&command.split(' ').collect::<Vec<_>>());
        let printed = run.stderr + &run.stdout;
        for line in shown.lines() {
            assert!(printed.contains(line.trim_end_matches('…')), "`wtgc {command}` lacks `{line}`:\n{printed}");
        }
    }
}

#[test]
fn the_first_model_is_the_example_that_is_played() {
    let shown = blocks(README, "wtg\n").next().unwrap();
    assert!(include_str!("../../examples/bakery.wtg").ends_with(shown));
    // The slow order goes first, and the other waits 5 at the rate 1.
    assert_eq!(wtgc_with_input(&["-", "--json"], shown).bounds(), [number("5"), number("5")]);
}

#[test]
fn the_paper_s_first_example_has_its_value() {
    let run = wtgc(&["examples/ride_sharing.wtg", "--approx", "0.01"]);
    assert!(run.stdout.starts_with("class: divergent\nvalue: 3/2 = 1.5\n") && run.stderr.is_empty(), "{run:#?}");
}
