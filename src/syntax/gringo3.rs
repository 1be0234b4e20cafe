//! Recognises gringo 3 in a statement that could not be read, and gives today's spelling.

use super::characters::outside_strings;
use crate::text::Diagnostic;

/// Each mark is looked for in the statement without its white space.
#[rustfmt::skip]
const SPELLINGS: [(&[&str], &str); 8] = [
    (&["#hide"], "in place of `#hide`, list what to show: `#show p/1.`, or `#show.` for nothing"),
    (&["#minimize[", "#maximize["], "write `#minimize{ W@L,X : p(X,W) }.` for `#minimize[ p(X,W) = W@L ].`"),
    (&["#sum[", "#min[", "#max["], "write `#sum{ W,X : p(X,W) }` for `#sum[ p(X,W) = W ]`"),
    (&["#domain"], "in place of `#domain p(X).`, add `p(X)` to each rule that has `X`"),
    (&["#base", "#cumulative", "#volatile"], "write `#program base.`, `#program step(t).` or `#program check(t).`"),
    (&["#compute"], "in place of `#compute{ a }.`, write `:- not a.`"),
    (&["#abs", "#mod", "#div", "#pow"], "write `|X|`, `X\\Y`, `X/Y` or `X**Y`"),
    (&["#even", "#odd", "#avg"], "compute it from `#count` and `#sum`"),
];

const WEIGHTS: &str = "write `L #sum{ W,X : p(X,W) } U` for `L [ p(X,W) = W ] U`";
const CONDITIONS: &str = "write `a : b, c` for `a : b : c`, and end the condition with `;`";

/// Adds help to a syntax error in `statement`, if that looks like gringo 3.
pub fn explain_gringo3(error: Diagnostic, statement: &str) -> Diagnostic {
    match advice(&bare(statement)) {
        Some(advice) if error.code == "syntax" => {
            error.help(format!("this is gringo 3; today, {advice}"))
        }
        _ => error,
    }
}

/// The text without strings, line comments and white space.
pub fn bare(statement: &str) -> String {
    let mut bare = String::new();
    for line in statement.lines() {
        let outside = outside_strings(line)
            .into_iter()
            .map(|(_, character)| character);
        let code = outside.take_while(|&character| character != '%');
        bare.extend(code.filter(|character| !character.is_whitespace()));
    }
    bare
}

fn advice(bare: &str) -> Option<&'static str> {
    let is_marked = |(marks, _): &&(&[&str], &str)| marks.iter().any(|mark| bare.contains(mark));
    if let Some((_, advice)) = SPELLINGS.iter().find(is_marked) {
        return Some(advice);
    }
    let outer = outside_parentheses(bare)
        .replace(":-", ";")
        .replace(":~", ";");
    let has_weights = |piece: &str| {
        piece
            .split(']')
            .next()
            .is_some_and(|inside| inside.contains('='))
    };
    if outer.split('[').skip(1).any(has_weights) {
        return Some(WEIGHTS);
    }
    // The element of an aggregate in a head has two colons even today.
    let allowed = if outer
        .split(';')
        .next()
        .is_some_and(|head| head.contains('#'))
    {
        2
    } else {
        1
    };
    let mut elements = outer.split([';', ',', '{', '}', '|']);
    elements
        .any(|element| element.matches(':').count() > allowed)
        .then_some(CONDITIONS)
}

fn outside_parentheses(text: &str) -> String {
    let mut outside = String::new();
    let mut depth = 0usize;
    for character in text.chars() {
        match character {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 => outside.push(character),
            _ => {}
        }
    }
    outside
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Dialect, read_text};

    fn help(text: &str) -> String {
        let failure = read_text(
            "test",
            text.to_owned(),
            Dialect::Clingo,
            &mut Default::default(),
        );
        failure.unwrap_err().0[0].help.join(" ")
    }

    #[test]
    fn each_old_form_gets_today_s() {
        for (old, today) in [
            ("#hide.", "#show."),
            ("#hide p/1.", "#show p/1."),
            (":- 2 #sum [ p(X) = X ].", "#sum{"),
            (":- 2 [ p(X) = X : q(X) ] 3.", "#sum{"),
            ("#minimize [ p(X) = X ].", "#minimize{"),
            ("h :- a : b : c.", "a : b, c"),
            ("1 { p(X,Y) : q(X) : r(Y) } 1.", "a : b, c"),
            ("#domain p(X).", "each rule"),
            ("p(X #mod 2) :- q(X).", "X**Y"),
        ] {
            let help = help(old);
            assert!(
                help.contains("gringo 3") && help.contains(today),
                "{old}: {help}"
            );
        }
    }

    #[test]
    fn other_errors_do_not() {
        for text in [
            "p(\"#hide\" :- a.",
            "#count{ X : p(X) : q(X) } :- , a.",
            "a : b :- c : d, .",
        ] {
            assert!(!help(text).contains("gringo"), "{text}");
        }
    }
}
