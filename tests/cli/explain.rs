//! `wtgc explain`, and the examples in docs/diagnostics.md.
//!
//! An entry has a line that starts with `Faulty` and one that starts with `Mended`, or else a line that starts with
//! `No example:` and says why. Each of the two may name commands in backticks, of which the last is judged, and may be
//! followed by a model, and by a script that is run in place of those commands. A `Mended` without a model keeps the faulty one.

use tempfile::TempDir;

use crate::support::{Run, command, wtgc};

const PAGE: &str = include_str!("../../docs/diagnostics.md");

fn model_in(example: &str) -> Option<&str> {
    Some(example.split_once("```wtg\n").or(example.split_once("```uppaal\n"))?.1.split_once("```")?.0)
}

fn run(example: &str, model: &str) -> Run {
    let caption = example.split("\n\n").next().unwrap();
    let folder = TempDir::new().unwrap();
    let bytes = if caption.contains("Windows-1252") {
        encoding_rs::WINDOWS_1252.encode(model).0
    } else {
        model.as_bytes().into()
    };
    std::fs::write(folder.path().join("model.wtg"), bytes).unwrap();
    if let Some(script) = example.split_once("```sh\n").and_then(|(_, rest)| rest.split_once("```")) {
        return run_script(script.0, &folder);
    }
    let mut lines: Vec<&str> = caption.split('`').filter_map(|part| part.strip_prefix("wtgc ")).collect();
    if lines.is_empty() {
        lines.push("check model.wtg");
    }
    let run = |line: &str| command().current_dir(&folder).args(line.split_whitespace()).arg("--json").output().unwrap();
    let mut runs: Vec<_> = lines.into_iter().map(run).collect();
    runs.pop().unwrap().into()
}

/// What the script's last `wtgc` printed.
fn run_script(script: &str, folder: &TempDir) -> Run {
    let script = script.replace("wtgc ", "\"$0\" --json ");
    let mut shell = std::process::Command::new("sh");
    shell.current_dir(folder).args(["-c", &script, env!("CARGO_BIN_EXE_wtgc")]);
    let run = Run::from(shell.output().unwrap());
    Run { stdout: run.stdout.lines().last().unwrap_or_default().to_owned(), ..run }
}

fn check_entry(entry: &str) -> Result<(), String> {
    let code = &entry[..5];
    let Some((faulty, mended)) = entry.split_once("\nFaulty").and_then(|(_, rest)| rest.split_once("\nMended")) else {
        return if entry.contains("\nNo example: ") { Ok(()) } else { Err(format!("{code} has no example")) };
    };
    if cfg!(not(unix)) && faulty.contains("```sh") {
        return Ok(());
    }
    let model = model_in(faulty).ok_or(format!("{code} has no model"))?;
    let (before, after) = (run(faulty, model), run(mended, model_in(mended).unwrap_or(model)));
    let is_other_error = |other: &String| other != code && other.starts_with('E');
    if !before.codes().iter().any(|found| found == code) || before.codes().iter().any(is_other_error) {
        return Err(format!("the faulty example of {code} gives {:?}\n{}", before.codes(), before.stderr));
    }
    if after.code != 0 || after.codes().iter().any(|found| found == code || !found.starts_with('N')) {
        return Err(format!("the mended example of {code} gives {:?}\n{}", after.codes(), after.stderr));
    }
    Ok(())
}

#[test]
fn each_faulty_example_has_its_fault_and_each_mended_one_has_none() {
    let page = PAGE.replace("\r\n", "\n");
    let failures: Vec<String> = page.split("\n## ").skip(1).filter_map(|entry| check_entry(entry).err()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_code_is_explained_however_it_is_typed() {
    for typed in ["E0101", "e0101", "E101", "101"] {
        let run = wtgc(&["explain", typed]);
        assert_eq!(run.code, 0);
        assert!(run.stdout.starts_with("E0101: unknown name\n\n"), "{run:?}");
        assert!(
            run.stdout.contains("\n    home -> gaol;\n") && run.stdout.ends_with("\n    home -> goal;\n"),
            "{run:?}"
        );
    }
    assert_eq!(wtgc(&["explain"]).stdout.lines().count(), PAGE.matches("\n## ").count());
}

#[test]
fn a_wrong_code_is_wrong_usage() {
    for (typed, help) in [("E0301", "did you mean `W0301`?"), ("E9999", "lists the codes"), ("", "lists the codes")] {
        let run = wtgc(&["explain", typed]);
        assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.contains(help), "{run:?}");
    }
}
