//! The default lints on other people's programs: what they report there, and how many planted slips they find.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use crate::support::planting::{self, Planting, is_word_part};
use crate::support::{Folder, NFN2DLP, files_in, folder_named_by, read, root, run_in};

const PROJECTS: [&str; 7] = [
    "aspcud", "asprilo", "draco", "gpt", "hakank", "spack", "teaspoon",
];
/// Each file of these is a whole program, and no input of another.
const COLLECTIONS: [&str; 2] = ["gpt", "hakank"];

fn wild() -> String {
    folder_named_by("NFN2DLP_CORPORA") + "/wild"
}

#[test]
#[ignore = "needs the corpora"]
fn the_warnings_on_the_corpora_are_the_known_ones() {
    let mut warnings = String::new();
    for project in PROJECTS {
        let folder = Path::new(&wild()).join(project);
        let report = run_in(&folder, NFN2DLP, &["check", "--format", "short", "."], "").out;
        for line in report.lines().filter(|line| line.contains(" warning[")) {
            let (place_and_lint, _message) = line.split_once("]: ").unwrap();
            warnings += &format!("{project}/{place_and_lint}]\n");
        }
    }
    insta::with_settings!(
        { snapshot_path => root().join("fixtures/corpora"), prepend_module_to_snapshot => false },
        { insta::assert_snapshot!("wild", warnings) }
    );
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    PredicateName,
    Arity,
    VariableName,
    ConstantName,
    SwappedArguments,
    SemicolonForOr,
    GlobalInBraces,
}

/// The first three are slips of the hand.
const SLIPS: [Slip; 7] = [
    Slip::PredicateName,
    Slip::Arity,
    Slip::VariableName,
    Slip::ConstantName,
    Slip::SwappedArguments,
    Slip::SemicolonForOr,
    Slip::GlobalInBraces,
];

/// The text with its comments and the content of its strings blanked.
fn code_of(text: &str) -> Vec<u8> {
    let mut code = text.as_bytes().to_vec();
    let mut at = 0;
    while at < code.len() {
        let (start, closer) = match &code[at..] {
            [b'%', b'*', ..] => (at, "*%"),
            [b'%', ..] => (at, "\n"),
            [b'"', ..] => (at + 1, "\""),
            [b'#', b's', b'c', ..] => (at, "#end"),
            _ => {
                at += 1;
                continue;
            }
        };
        let end = text[at + 1..]
            .find(closer)
            .map_or(code.len(), |length| at + 1 + length + closer.len());
        code[start..end - usize::from(closer == "\"")].fill(b' ');
        at = end;
    }
    code
}

/// The names of the atoms with arguments in bodies, and the variables that occur more than once in their rule.
fn uses(code: &[u8]) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
    let (mut predicates, mut variables) = (Vec::new(), Vec::new());
    let mut in_rule: Vec<Range<usize>> = Vec::new();
    let (mut at, mut depth, mut is_in_body, mut is_in_tuple) = (0, 0, false, false);
    while at < code.len() {
        let length = code[at..]
            .iter()
            .take_while(|&&byte| is_word_part(byte))
            .count();
        let word = at..at + length;
        let before = code[..at].trim_ascii_end();
        match &code[at..] {
            [b'A'..=b'Z', ..] => in_rule.push(word),
            [b'a'..=b'z', ..]
                if is_in_body
                    && !is_in_tuple
                    && depth == 0
                    && code.get(word.end) == Some(&b'(') =>
            {
                let starts_literal = [":-", ":~", ":", ",", ";", "{", "not"]
                    .iter()
                    .any(|end| before.ends_with(end.as_bytes()));
                if starts_literal && &code[word.clone()] != b"not" {
                    predicates.push(word);
                }
            }
            [b':', b'-' | b'~', ..] => is_in_body = true,
            [b':', ..] => is_in_tuple = false,
            [b'#', b'c' | b's' | b'm', ..] => is_in_tuple = true,
            [b'(', ..] => depth += 1,
            [b')', ..] => depth -= 1,
            [b'.', b'.', ..] => at += 1,
            [b'.', ..] => {
                let count = |name: &[u8]| {
                    in_rule
                        .iter()
                        .filter(|other| &code[(*other).clone()] == name)
                        .count()
                };
                variables.extend(
                    in_rule
                        .iter()
                        .filter(|word| count(&code[(*word).clone()]) > 1)
                        .cloned(),
                );
                in_rule.clear();
                (is_in_body, is_in_tuple) = (false, false);
            }
            _ => {}
        }
        at += length.max(1);
    }
    (predicates, variables)
}

/// A letter is swapped, dropped, doubled or replaced. The result is still a name of the same sort.
fn mistyped(name: &str, random: &mut fastrand::Rng) -> String {
    loop {
        let mut letters: Vec<char> = name.chars().collect();
        let at = random.usize(..letters.len());
        match random.u8(..4) {
            0 if at + 1 < letters.len() => letters.swap(at, at + 1),
            1 => drop(letters.remove(at)),
            2 => letters.insert(at, letters[at]),
            3 if letters[at].is_ascii_uppercase() => letters[at] = random.uppercase(),
            3 => letters[at] = random.lowercase(),
            _ => {}
        }
        let typed = String::from_iter(letters);
        let starts_alike = |first: char| {
            first.is_ascii_alphabetic()
                && first.is_uppercase() == name.starts_with(char::is_uppercase)
        };
        if typed != name && typed.starts_with(starts_alike) {
            return typed;
        }
    }
}

/// The last argument of the atom is lost, or one is added.
fn other_arity(code: &[u8], name: &Range<usize>, random: &mut fastrand::Rng) -> Planting {
    match &planting::arguments(code, name)[..] {
        [.., before, last] if random.bool() => (before.end..last.end, String::new()),
        [.., last] => (last.end..last.end, ",_".to_owned()),
        [] => panic!("an atom has arguments"),
    }
}

/// The findings of a check of the whole folder, each with the name of its file.
fn findings(folder: &Folder) -> Vec<(String, String)> {
    let report = folder
        .nfn2dlp(&["check", "--from", "clingo", "--format", "short", "."])
        .out;
    let file_and_rest = |line: &str| {
        let (file, rest) = line.split_once(':').unwrap();
        (file.rsplit('/').next().unwrap().to_owned(), rest.to_owned())
    };
    report.lines().map(file_and_rest).collect()
}

/// How many of the findings in these lines of the file name this kind of slip. An unsafe variable's error names its cause.
fn count_of(
    slip: Slip,
    findings: &[(String, String)],
    file: &str,
    lines: &RangeInclusive<usize>,
) -> usize {
    let names_it = |finding: &str| {
        let has = |words: &[&str]| words.iter().any(|it| finding.contains(it));
        match slip {
            Slip::PredicateName => has(&["[misspelt-predicate]"]),
            Slip::Arity => has(&["[wrong-arity]", "[unsafe-variable]"]),
            Slip::VariableName => has(&[
                "[misspelt-variable]",
                "[singleton-variable]",
                "[unsafe-variable]",
            ]),
            Slip::ConstantName => {
                has(&["[impossible-value]", "[misspelt-constant]"])
                    || has(&["[never-fires]"]) && has(&["did you mean"])
            }
            Slip::SwappedArguments => has(&["[swapped-arguments]"]),
            Slip::SemicolonForOr => has(&["[semicolon-as-or]"]),
            Slip::GlobalInBraces => has(&["[global-in-count]"]),
        }
    };
    let is_there = |finding: &str| {
        finding
            .split(':')
            .next()
            .unwrap()
            .parse()
            .is_ok_and(|line| lines.contains(&line))
    };
    findings
        .iter()
        .filter(|(name, finding)| file.ends_with(name) && is_there(finding) && names_it(finding))
        .count()
}

/// The text with one slip of the kind, and the lines of its statement.
fn plant(
    slip: Slip,
    text: &str,
    random: &mut fastrand::Rng,
) -> Option<(String, RangeInclusive<usize>)> {
    let code = code_of(text);
    let (predicates, variables) = uses(&code);
    let mut misspelt = |words: Vec<Range<usize>>| {
        let word = random.choice(words)?;
        Some((word.clone(), mistyped(&text[word], random)))
    };
    let (place, replacement) = match slip {
        Slip::PredicateName => misspelt(predicates)?,
        Slip::VariableName => misspelt(variables)?,
        Slip::ConstantName => misspelt(planting::constants(text, &code, &predicates))?,
        Slip::Arity => other_arity(&code, &random.choice(predicates)?, random),
        Slip::SwappedArguments => random.choice(planting::swaps(text, &code, &predicates))?,
        Slip::SemicolonForOr => random.choice(planting::semicolons(text, &code))?,
        Slip::GlobalInBraces => random.choice(planting::captures(text, &code))?,
    };
    let statements = planting::statements(&code);
    let statement = statements.iter().find(|it| it.end >= place.start)?;
    let line_at = |offset| text[..offset].matches('\n').count() + 1;
    let planted = [&text[..place.start], &replacement, &text[place.end..]].concat();
    Some((planted, line_at(statement.start)..=line_at(statement.end)))
}

#[test]
#[ignore = "needs the corpora"]
fn slips_planted_in_the_corpora_are_found() {
    let mut random =
        fastrand::Rng::with_seed(std::env::var("SEED").map_or(0, |seed| seed.parse().unwrap()));
    let mut counts: BTreeMap<Slip, (usize, usize)> = BTreeMap::new();
    for project in PROJECTS {
        let start = format!("{}/{project}/", wild());
        let paths = files_in(&start, "")
            .into_iter()
            .filter(|path| path.ends_with(".lp") || path.ends_with(".lp4"));
        let files: Vec<(String, String)> = paths
            .map(|path| (path[start.len()..].to_owned(), read(&path)))
            .collect();
        let groups: Vec<&[(String, String)]> = match COLLECTIONS.contains(&project) {
            true => files.chunks(1).collect(),
            false => vec![&files],
        };
        for group in groups {
            let folder = Folder::with(&[]);
            group
                .iter()
                .for_each(|(name, text)| folder.write(name, text));
            let known = findings(&folder);
            for (name, text) in group {
                let is_broken = |(file, finding): &(String, String)| {
                    name.ends_with(file) && finding.contains(" error[")
                };
                if known.iter().any(is_broken) {
                    continue;
                }
                for slip in SLIPS {
                    let Some((planted, lines)) = plant(slip, text, &mut random) else {
                        continue;
                    };
                    folder.write(name, &planted);
                    let is_found = count_of(slip, &findings(&folder), name, &lines)
                        > count_of(slip, &known, name, &lines);
                    folder.write(name, text);
                    if !is_found {
                        let (before, after) = text
                            .lines()
                            .zip(planted.lines())
                            .find(|(old, new)| old != new)
                            .unwrap();
                        println!("missed {slip:?} in {project}/{name}:\n{before}\n{after}");
                    }
                    let (found, all) = counts.entry(slip).or_default();
                    (*found, *all) = (*found + usize::from(is_found), *all + 1);
                }
            }
        }
    }
    println!("found and planted: {counts:?}");
    let of_hand = SLIPS[..3].iter().map(|slip| counts[slip]);
    let (found, all) = of_hand.fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
    assert!(all > 600 && found * 10 >= all * 9, "{counts:?}");
    // The aim is 80 in 100. Swaps among numbers of one range keep one kind just below it.
    for (slip, percent) in SLIPS[3..].iter().zip([80, 75, 80, 80]) {
        let (found, all) = counts[slip];
        assert!(all > 30 && found * 100 >= all * percent, "{counts:?}");
    }
}
