//! The export dialog's rows that say what it will take, and choose the quality for a given time.

use imgui::Ui;

use crate::output::TimeSpan;
use crate::studio::theme;
use crate::studio::widgets::{Button, colored, label, mark, note, text_field, tip};
use crate::studio::work::Estimator;

#[derive(Default)]
pub(super) struct EstimateRows {
    /// The time that the user has, as it is typed.
    time: String,
    /// Why no quality was chosen for it.
    refusal: Option<String>,
}

impl EstimateRows {
    /// They keep their height when the estimate comes, so that the buttons below stay where they are.
    pub fn show(&mut self, ui: &Ui, estimator: &Estimator, quality: &mut Option<f64>) {
        let estimate = estimator.outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
        let waiting = if estimator.is_running() {
            "Rendering a few frames to find out…"
        } else if estimator.outcome.is_none() {
            "Not estimated during an export or playback"
        } else {
            ""
        };
        let texts =
            estimate.map(|estimate| [estimate.time_text(), estimate.memory_text(), estimate.size_text()]);
        for (index, name) in ["Time", "Memory", "File size"].into_iter().enumerate() {
            label(ui, name, 0.0);
            ui.align_text_to_frame_padding();
            match &texts {
                Some(texts) => {
                    ui.text(&texts[index]);
                    mark(ui, format_args!("Estimated {}", name.to_lowercase()));
                }
                None => colored(ui, theme::DIM, if index == 0 { waiting } else { "" }),
            }
        }
        let choose = Button::new("Choose the quality")
            .tip("Sets the highest quality with which the export takes that long.");
        label(ui, "I can wait", choose.width(ui) + 6.0);
        if let Some(typed) = text_field(ui, "Time to wait", &self.time, "such as 10 min, or 2 h") {
            *self = Self { time: typed, refusal: None };
        }
        tip(ui, "A time with its unit: s, min or h.");
        if choose.enabled(estimate.is_some() && !self.time.is_empty()).beside(ui)
            && let Some(estimate) = estimate
        {
            let limit = self.time.parse::<TimeSpan>().map_err(|error| error.to_string());
            let chosen =
                limit.and_then(|limit| estimate.quality_within(limit).map_err(|error| error.to_string()));
            *quality = chosen.as_ref().ok().copied().or(*quality);
            self.refusal = chosen.err();
        }
    }

    /// What is too long for a row.
    pub fn remarks(&self, ui: &Ui, estimator: &Estimator) {
        if let Some(refusal) = &self.refusal {
            note(ui, theme::WARNING, &format!("No quality was chosen: {refusal}."));
        }
        match &estimator.outcome {
            Some(Err(cause)) => note(ui, theme::WARNING, &format!("The export would fail: {cause}.")),
            Some(Ok(estimate)) => {
                if let Some(remark) = estimate.limit_text() {
                    note(ui, if estimate.misfit.is_some() { theme::WARNING } else { theme::DIM }, &remark);
                }
            }
            None => {}
        }
    }
}
