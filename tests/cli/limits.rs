//! Limits on time and memory, Ctrl-C, and streams that fail.

use crate::support::{Run, command, model, number, wtgc, wtgc_with_input};

/// No horizon reaches the value of this game, so each move of this one is real work.
fn endless() -> [String; 4] {
    [model("halving.wtg"), "--horizon".into(), "1000000000000".into(), "--json".into()]
}

/// Two lines that stand for 10,000 locations, each with its own large array.
const HUNGRY: &str = "var wide[50000]: bool = false; var n: 0..9999 = 0; min a; target t; initial a;
    a -> t when wide[n]; a -> a when n < 9999 set n = n + 1, wide[n] = true weight 1;";

#[test]
fn the_time_limit_leaves_true_bounds() {
    let run = Run::from(command().args(endless()).args(["--timeout", "0.2"]).output().unwrap());
    assert!(run.code == 3 && run.codes().contains(&"E0504".into()), "{run:#?}");
    assert!(run.bounds()[1] > number("2/9") && run.json()["value"]["exact"] == false, "{run:#?}");
    assert_eq!(run.json()["class"], "almost-divergent");
}

#[test]
fn the_time_limit_holds_in_a_read_that_never_returns() {
    let mut child = command().args(["-", "--timeout", "0.05"]).spawn().unwrap();
    let _open_pipe = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap());
    assert!(run.code == 3 && run.stdout.contains("value: in [-inf, +inf]"), "{run:#?}");
    assert!(run.stderr.contains("reading the model"), "{run:#?}");
}

#[test]
fn the_memory_limit_holds_while_compiling() {
    let run = wtgc_with_input(&["-", "--max-memory", "40M", "--json"], HUNGRY);
    assert!(run.code == 3 && run.codes() == ["E0505"] && run.stderr.contains("40 MiB"), "{run:#?}");
    // No weight is negative, which needs no solver.
    assert_eq!(run.bounds(), [number("0"), number("+inf")]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_refused_allocation_ends_as_a_limit_does() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hungry.wtg");
    std::fs::write(&path, HUNGRY).unwrap();
    let script = r#"ulimit -v 400000 && exec "$0" "$1" --json --max-memory 1T --threads 1"#;
    let shell = std::process::Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_wtgc")]).arg(path).output();
    let run = Run::from(shell.unwrap());
    assert!(run.code == 3 && run.codes() == ["E0505"] && run.stderr.contains("no more memory"), "{run:#?}");
}

#[cfg(unix)]
mod signals {
    use std::io::{BufRead, BufReader, Write};
    use std::os::unix::process::CommandExt;
    use std::process::Child;

    use libc::{SIG_DFL, SIG_IGN, SIGCONT, SIGHUP, SIGINT, SIGSTOP, SIGTERM, c_int};

    use super::*;

    /// A run that has begun its work and will not end by itself.
    fn at_work(ignored: &'static [c_int], arguments: &[&str]) -> Child {
        let mut command = command();
        let set = move |signal| {
            // SAFETY: it installs no handler.
            unsafe { libc::signal(signal, if ignored.contains(&signal) { SIG_IGN } else { SIG_DFL }) };
        };
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.pre_exec(move || {
                [SIGINT, SIGTERM, SIGHUP].into_iter().for_each(set);
                Ok(())
            })
        };
        let mut child = command.args(["-", "--horizon", "1000000000000"]).args(arguments).spawn().unwrap();
        // The warning about this location tells that the work has begun.
        let text = include_str!("../models/halving.wtg").to_owned() + "target nowhere;";
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        assert!(BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap() > 0);
        child
    }

    fn send(child: &Child, signal: c_int) {
        // SAFETY: the child has not been waited for, so the id is still its own.
        assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
    }

    #[test]
    fn each_request_to_end_prints_the_bounds() {
        for (signal, code) in [(SIGINT, 130), (SIGTERM, 143), (SIGHUP, 129)] {
            let child = at_work(&[], &[]);
            send(&child, signal);
            let run = Run::from(child.wait_with_output().unwrap());
            assert!(run.code == code && run.stdout.contains("moves: in ["), "{run:#?}");
        }
    }

    #[test]
    fn an_ignored_signal_stays_ignored() {
        let child = at_work(&[SIGINT, SIGHUP], &["--timeout", "1"]);
        [SIGINT, SIGHUP].into_iter().for_each(|signal| send(&child, signal));
        let run = Run::from(child.wait_with_output().unwrap());
        assert!(run.code == 3 && run.stderr.contains("E0504"), "{run:#?}");
    }

    #[test]
    fn time_spent_suspended_does_not_count() {
        let child = at_work(&[], &["--timeout", "2"]);
        send(&child, SIGSTOP);
        std::thread::sleep(std::time::Duration::from_millis(2100));
        send(&child, SIGCONT);
        // Long enough to notice a limit that has passed.
        std::thread::sleep(std::time::Duration::from_millis(100));
        send(&child, SIGINT);
        assert_eq!(Run::from(child.wait_with_output().unwrap()).code, 130);
    }
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_usual_code() {
    let path = model("thirds.wtg");
    for (arguments, code) in [
        (&["values", &path][..], 0),
        (&[&path, "--json"], 0),
        (&[&path, "--threshold", "0"], 4),
        (&["completions", "bash"], 0),
        (&["--help"], 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(command().args(arguments).stdout(writer).output().unwrap());
        assert!(run.code == code && run.stderr.is_empty(), "{arguments:?}: {run:#?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for arguments in [&[&*model("thirds.wtg")][..], &["--help"], &["check", "-h"], &["help"], &["--version"]] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let run = Run::from(command().args(arguments).stdout(full).output().unwrap());
        assert!(run.code == 1 && run.stderr.contains("no space left"), "{run:#?}");
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.svg");
    std::fs::write(&path, "old").unwrap();
    // A limit on the size of files stands in for a disk that fills up.
    let script = r#"trap '' XFSZ; ulimit -f 1 && exec "$0" values "$1" --plot "$2""#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_wtgc"), &model("thirds.wtg")]).arg(&path);
    let run = Run::from(shell.output().unwrap());
    assert!(run.code == 1 && run.stderr.contains("E0502"), "{run:#?}");
    assert!(run.stdout.contains("value: 43/3") && run.stdout.contains("everywhere: 0"), "{run:#?}");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_long_chain_is_simply_solved() {
    let text = "clock x <= 1; const N = 100000; target s[N]; initial s[0];
        for i in 0..N - 1 { min s[i] rate 1; s[i] -> s[i + 1] when x == 1 reset x; }";
    let run = wtgc_with_input(&["-", "--json"], text);
    assert_eq!(run.bounds(), [number("100000"), number("100000")]);
}

#[cfg(unix)]
#[test]
fn a_file_without_end_is_refused() {
    let run = wtgc(&["/dev/zero"]);
    assert!(run.code == 1 && run.stderr.contains("larger than the limit"), "{run:#?}");
}

/// The message of the one error, which is that the model is too large, and its notes.
fn too_large(text: &str) -> String {
    let run = wtgc_with_input(&["check", "-", "--json", "--max-memory", "4G"], text);
    assert!(run.code == 1 && run.codes() == ["E0121"], "{run:#?}");
    run.stderr
}

#[test]
fn too_many_declared_locations_are_refused() {
    assert!(
        too_large("target t; initial t; for i in 1..2000000 { min s[i]; }").contains("more than 2000000 locations")
    );
}

#[test]
fn too_many_reachable_states_are_refused() {
    // With 100,000 elements in all, the limit of 100,000,000 leaves room for 1,000 states.
    let text = "var wide[99999]: bool = false; var n: 0..1000 = 0; min a; target t; initial a;
        a -> t when wide[n]; a -> a when n < 1000 set n = n + 1, wide[n] = true;";
    assert!(too_large(text).contains("plays reach more than 1000 combinations"));
}

#[test]
fn too_many_zones_are_refused_with_the_fault_that_is_left_open() {
    // `y - x` is always whole, so the fault is never met, but each of its 10⁹ values has a zone.
    let text = "clock x <= 1, y; var n: 0..1 = 0; min a; target t; initial a;
        a -> t; a -> a when x == 1 reset x; a -> a when y == 1000000000 && x == 1/2 set n = 2;";
    let error = too_large(text);
    assert!(error.contains("too many zones") && error.contains("`n` is set to 2"), "{error}");
}
