//! Files as people name and save them.

use std::fs;

use crate::support::{model, number, wtgc, wtgc_with_input};

const CAFE: &str = "// Un café.\nclock x <= 3;\nconst PRIX = 2;\nmin café rate PRIX;\ntarget t;\ninitial café;\ncafé -> t when x >= 1;";

fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |order: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(order).collect();
    vec![
        text.into(),
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|character| character as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ]
}

#[test]
fn the_way_a_file_was_saved_changes_neither_its_value_nor_its_positions() {
    for bytes in savings(CAFE) {
        assert_eq!(wtgc_with_input(&["-", "--json"], bytes).bounds(), [number("2"), number("2")]);
    }
    for bytes in savings(&CAFE.replace("x >= 1", "y >= 1")) {
        let run = wtgc_with_input(&["-"], bytes);
        assert!(run.stderr.contains("<stdin>:7:16") && run.stderr.contains("7 │ café -> t when y >= 1;"), "{run:#?}");
    }
}

#[test]
fn a_path_may_have_spaces_and_accents() {
    let folder = tempfile::tempdir().unwrap();
    let [path, plot] = ["mon modèle.wtg", "résultat 1.svg"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&path, CAFE).unwrap();
    assert_eq!(wtgc(&["values", &path, "--plot", &plot]).code, 0);
    assert!(fs::read_to_string(plot).unwrap().contains("café"));
}

#[test]
fn values_after_flags_may_be_pasted() {
    let arguments = ["-", "--json", "--at", "cafe\u{301}\u{a0}: x = 0.25", "-D", "PRIX = −4", "--threshold", "–11"];
    let run = wtgc_with_input(&[&arguments[..], &["--approx", "1e−2\u{200b}"]].concat(), CAFE);
    assert!(run.code == 0 && run.bounds()[1] == number("-11"), "{run:#?}");
}

#[test]
fn a_wrong_start_or_constant_is_wrong_usage() {
    for (flag, value, cause) in [
        ("--at", "cafe", "café"),
        ("--at", "café:y=1", "`y`"),
        ("--at", "café:x=-1", "-1"),
        ("-D", "PRICE=1", "PRIX"),
        ("-D", "PRIX=1+", "PRIX"),
    ] {
        let run = wtgc_with_input(&["-", flag, value], CAFE);
        assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{value}: {run:#?}");
    }
}

#[test]
fn an_unusable_file_is_named_with_the_cause() {
    let run = wtgc(&[&model("thirds")]);
    assert!(run.code == 1 && run.stderr.contains("did you mean") && run.stderr.contains("thirds.wtg"), "{run:#?}");
    let run = wtgc(&["tests/models", "--json"]);
    assert!(run.code == 1 && run.codes() == ["E0501"], "{run:#?}");
    let run = wtgc(&["values", &model("thirds.wtg"), "--plot", "no/such/folder/plot.svg"]);
    assert!(run.code == 1 && run.stderr.contains("cannot write `no/such/folder/plot.svg`"), "{run:#?}");
}

#[test]
fn an_unwritable_output_is_found_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let inside = |name: &str| folder.path().join(name).display().to_string();
    fs::write(inside("model"), CAFE).unwrap();
    fs::create_dir(inside("folder")).unwrap();
    for (command, option) in [("strategy", "-o"), ("play", "--csv"), ("play", "--timeline"), ("values", "--plot")] {
        for path in ["missing/out", "model/out", "folder", "new/", &"long".repeat(100)].map(inside) {
            // The error in this model would come first otherwise.
            let run = wtgc_with_input(&[command, "-", option, &path, "--json"], "min");
            assert!(run.code == 1 && run.codes() == ["E0502"], "{run:#?}");
        }
        let run = wtgc(&[command, &inside("model"), option, &inside("folder/../model")]);
        assert!(run.code == 2 && fs::read_to_string(inside("model")).unwrap() == CAFE, "{run:#?}");
        assert_eq!(wtgc_with_input(&[command, "-", option, &inside("out")], "min").code, 1);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2, "the check leaves nothing behind");
    }
}
