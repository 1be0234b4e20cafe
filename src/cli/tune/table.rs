//! The standings as text.

use super::runner::Run;
use super::standings::Standings;
use crate::api::cost_text;

pub fn outcome(run: &Run) -> String {
    let (seconds, costs) = (run.time.as_secs_f64(), run.best().map(cost_text));
    match (run.is_finished, costs.as_deref()) {
        (true, None) => format!("no answer set, in {seconds:.2} s"),
        (true, Some("")) => format!("an answer set in {seconds:.2} s"),
        (true, Some(costs)) => format!("the optimum {costs} in {seconds:.2} s"),
        (false, None) => format!("nothing after {seconds:.2} s"),
        (false, Some(costs)) => format!("cost {costs} after {seconds:.2} s, not proved"),
    }
}

/// The winner first, and then by their scores. A `>` marks a time in which some run was cut off.
pub fn table(standings: &Standings, winner: usize) -> String {
    let mut rows = Vec::from_iter(
        (0..standings.candidates.len()).filter_map(|it| Some((it, standings.score(it)?))),
    );
    rows.sort_by(|first, second| {
        (second.0 == winner)
            .cmp(&(first.0 == winner))
            .then(first.1.total_cmp(&second.1))
    });
    let mut text = format!(
        "{:>9} {:>9} {:>9}  Candidate\n",
        "Mean s", "Worst s", "Finished"
    );
    for (number, _) in rows {
        let candidate = &standings.candidates[number];
        let times = Vec::from_iter(candidate.runs.values().map(|run| run.time.as_secs_f64()));
        let finished = candidate
            .runs
            .values()
            .filter(|run| run.is_finished)
            .count();
        let mark = if finished < times.len() { ">" } else { "" };
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        let [mean, worst] = [mean, times.iter().copied().fold(0.0, f64::max)]
            .map(|time| format!("{mark}{time:.2}"));
        let share = format!("{finished} of {}", times.len());
        let praise = if number == winner { "  (written)" } else { "" };
        text += &format!(
            "{mean:>9} {worst:>9} {share:>9}  {}{praise}\n",
            candidate.name()
        );
    }
    text
}
