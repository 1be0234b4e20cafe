//! Each candidate's cost over time, as SVG: a panel for each instance, with the runs of the first seed.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::runner::{Instance, Run};
use super::standings::Standings;

const PANEL: (u32, u32) = (900, 480);

type Panel<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub fn svg(standings: &Standings, instances: &[Instance]) -> String {
    let mut text = String::new();
    let size = (PANEL.0, PANEL.1 * instances.len() as u32);
    let page = SVGBackend::with_string(&mut text, size).into_drawing_area();
    draw(page, standings, instances).expect("writing to a string cannot fail");
    text
}

fn draw(page: Panel, standings: &Standings, instances: &[Instance]) -> Drawn {
    page.fill(&WHITE)?;
    for (place, panel) in page.split_evenly((instances.len(), 1)).iter().enumerate() {
        let runs = standings
            .candidates
            .iter()
            .filter_map(|it| Some((it.name(), it.runs.get(&(place, 0))?)));
        draw_panel(panel, &instances[place].name, &Vec::from_iter(runs))?;
    }
    page.present()
}

fn draw_panel(panel: &Panel, title: &str, runs: &[(String, &Run)]) -> Drawn {
    let level = telling_level(runs);
    let lines = Vec::from_iter(runs.iter().map(|(_, run)| steps(run, level)));
    let heights = || lines.iter().flatten().map(|&(_, height)| height);
    let (low, high) = (
        heights().reduce(f64::min).unwrap_or(0.0),
        heights().reduce(f64::max).unwrap_or(1.0),
    );
    let margin = ((high - low) / 20.0).max(0.1);
    let end = runs
        .iter()
        .map(|(_, run)| run.time.as_secs_f64())
        .fold(0.01, f64::max);
    let mut chart = ChartBuilder::on(panel)
        .caption(title, ("sans-serif", 18))
        .margin(15)
        .x_label_area_size(40)
        .y_label_area_size(70)
        .build_cartesian_2d(0.0..end * 1.05, low - margin..high + margin)?;
    let height = if level.is_some() { "cost" } else { "answered" };
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .x_desc("seconds (a dot marks the end of the search)")
        .y_desc(height)
        .draw()?;
    for (number, ((name, run), line)) in runs.iter().zip(lines).enumerate() {
        let colour = Palette99::pick(number).to_rgba();
        let last = line.last().copied().filter(|_| run.is_finished);
        chart.draw_series(last.map(|point| Circle::new(point, 4, colour.filled())))?;
        chart
            .draw_series(LineSeries::new(line, colour.stroke_width(2)))?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperRight)
        .background_style(WHITE.mix(0.8))
        .border_style(BLACK)
        .draw()
}

/// The highest level of costs at which two answer sets differ. `None` without costs.
fn telling_level(runs: &[(String, &Run)]) -> Option<usize> {
    let all = Vec::from_iter(
        runs.iter()
            .flat_map(|(_, run)| &run.found)
            .map(|(_, costs)| costs),
    );
    let first = all.iter().find(|costs| !costs.is_empty())?;
    let differs = |&level: &usize| all.iter().any(|costs| costs.get(level) != first.get(level));
    Some((0..first.len()).find(differs).unwrap_or(0))
}

/// Without costs, a line rises from 0 to 1 when its run has an answer.
fn steps(run: &Run, level: Option<usize>) -> Vec<(f64, f64)> {
    let end = run.time.as_secs_f64();
    let Some(level) = level else {
        return vec![
            (0.0, 0.0),
            (end, 0.0),
            (end, f64::from(u8::from(run.is_finished))),
        ];
    };
    let mut points: Vec<(f64, f64)> = Vec::new();
    for (time, costs) in &run.found {
        let time = time.as_secs_f64().min(end);
        points.extend(points.last().map(|&(_, before)| (time, before)));
        points.push((time, costs.get(level).map_or(0.0, |&cost| cost as f64)));
    }
    points.extend(points.last().map(|&(_, best)| (end, best)));
    points
}
