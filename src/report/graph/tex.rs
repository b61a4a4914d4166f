//! A model's text as LaTeX, in which it stays text.

use crate::report::plain;

/// Longer ones first.
const SYMBOLS: &[(&str, &str)] = &[
    ("<=", r"$\leq$"),
    (">=", r"$\geq$"),
    ("==", "="),
    ("!=", r"$\neq$"),
    ("&&", r"$\wedge$"),
    ("||", r"$\vee$"),
    ("=>", r"$\Rightarrow$"),
    ("->", r"$\to$"),
    ("<", "$<$"),
    (">", "$>$"),
    ("|", "$|$"),
    ("-", "$-$"),
    ("*", r"$\cdot$"),
    ("≤", r"$\leq$"),
    ("≥", r"$\geq$"),
    ("≠", r"$\neq$"),
    ("∧", r"$\wedge$"),
    ("∨", r"$\vee$"),
    ("¬", r"$\neg$"),
    ("−", "$-$"),
    ("∞", r"$\infty$"),
    ("…", r"\dots{}"),
    ("\\", r"\textbackslash{}"),
    ("^", r"\textasciicircum{}"),
    ("~", r"\textasciitilde{}"),
    ("\"", r"\texttt{\char34}"),
    // It would join a `!` or a `?` before it in a ligature.
    ("`", r"{}`"),
];

/// From α to ω. pdfLaTeX has them only in formulas.
const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "omicron",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];

pub fn escaped(line: &str) -> String {
    let line = plain(line);
    let (mut rest, mut tex) = (line.as_str(), String::new());
    while let Some(first) = rest.chars().next() {
        let is_hyphen =
            first == '-' && tex.ends_with(char::is_alphabetic) && rest[1..].starts_with(char::is_alphabetic);
        if let Some((symbol, command)) = SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol) && !is_hyphen) {
            tex += command;
            rest = &rest[symbol.len()..];
            continue;
        }
        match first {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => tex.extend(['\\', first]),
            'ο' => tex.push('o'),
            'α'..='ω' => tex.extend(["$\\", GREEK[first as usize - 'α' as usize], "$"]),
            // The stand-ins of `plain`, which TeX's fonts lack.
            '\u{2400}'..='\u{2421}' | char::REPLACEMENT_CHARACTER => tex.push('?'),
            _ => tex.push(first),
        }
        rest = &rest[first.len_utf8()..];
    }
    tex
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(escaped("a_b <= -τ && c"), r"a\_b $\leq$ $-$$\tau$ $\wedge$ c");
        assert_eq!(escaped("}\\input{x}%$#&\n"), r"\}\textbackslash{}input\{x\}\%\$\#\&?");
        assert_eq!(escaped("^^5c"), r"\textasciicircum{}\textasciicircum{}5c");
    }
}
