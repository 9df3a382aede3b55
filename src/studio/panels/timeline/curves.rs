//! The curve editor: the values of some tracks over time.

use emath::{Align2, Rect};
use imgui::{MouseButton, Ui};

use super::axis::Axis;
use super::graph::{Graph, HandleRef};
use super::selecting::{Selecting, Spot, add_key, wants_key};
use crate::scene::{Limits, Param};
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{Pen, mouse};
use crate::timeline::editing::{self, Lane};

/// So many are shown when none has been asked for.
const UNASKED: usize = 6;

#[derive(Default)]
pub(super) struct Curves {
    pub shown: Vec<Param>,
    /// Whether each fills the height by itself, in place of sharing one scale.
    pub is_normalised: bool,
    /// The values at the bottom and the top of each, which hold still during a drag.
    ranges: Vec<Limits>,
    /// With the place of its curve among those shown.
    handle: Option<(usize, HandleRef)>,
}

fn params<'a>(lanes: impl IntoIterator<Item = &'a Lane>) -> impl Iterator<Item = Param> {
    lanes
        .into_iter()
        .filter_map(|lane| if let Lane::Track(param) = lane { Some(param.clone()) } else { None })
}

impl Curves {
    pub fn show_selected(&mut self, desk: &Desk) {
        self.shown = params(editing::by_lane(&desk.selection).into_iter().map(|(lane, _)| lane))
            .take(4 * UNASKED)
            .collect();
    }

    pub fn color_of(&self, param: &Param) -> Option<theme::Color> {
        let place = self.shown.iter().position(|own| own == param)?;
        Some(if place == 0 { theme::TRACK } else { theme::xform_color(Some(place - 1)) })
    }

    /// The last control is `place`.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, place: Rect, selecting: &mut Selecting) {
        let there: Vec<Param> = params(&desk.lanes()).collect();
        self.shown.retain(|param| there.contains(param));
        if self.shown.is_empty() {
            self.shown.extend(there.into_iter().take(UNASKED));
        }
        desk.selection.retain(|key| matches!(&key.lane, Lane::Track(param) if self.shown.contains(param)));
        let is_held = self.handle.is_some() || selecting.is_dragging();
        let graphs = self.graphs(desk, axis, place, is_held);
        if graphs.is_empty() {
            let hint = "No tracks yet. The diamond beside any value makes one.";
            return Pen(ui).text(place.center(), Align2::CENTER_CENTER, theme::DIM, hint);
        }
        let project = desk.editor.project().clone();
        self.take_mouse(ui, desk, axis, place, &graphs, selecting);
        let is_edited = !std::sync::Arc::ptr_eq(&project, desk.editor.project());
        let graphs = if is_edited { self.graphs(desk, axis, place, true) } else { graphs };
        if let Some(graph) = graphs.first().filter(|_| !self.is_normalised || graphs.len() == 1) {
            graph.draw_scale(Pen(ui));
        }
        for graph in &graphs {
            graph.draw(Pen(ui), desk, self.color_of(&graph.track.param).unwrap_or(theme::TRACK));
        }
    }

    fn graphs(&mut self, desk: &Desk, axis: Axis, place: Rect, is_held: bool) -> Vec<Graph> {
        let mut graphs: Vec<Graph> = self
            .shown
            .iter()
            .filter_map(|param| Graph::new(desk.editor.project(), param, axis, place))
            .collect();
        if !is_held || self.ranges.len() != graphs.len() {
            let all = graphs.iter().fold(Limits(f64::MAX, f64::MIN), |all, own| {
                Limits(all.0.min(own.values.0), all.1.max(own.values.1))
            });
            self.ranges =
                graphs.iter().map(|graph| if self.is_normalised { graph.values } else { all }).collect();
        }
        graphs.iter_mut().zip(&self.ranges).for_each(|(graph, range)| graph.values = *range);
        graphs
    }

    fn take_mouse(
        &mut self,
        ui: &Ui,
        desk: &mut Desk,
        axis: Axis,
        place: Rect,
        graphs: &[Graph],
        selecting: &mut Selecting,
    ) {
        let spots: Vec<Vec<Spot>> = graphs.iter().map(|graph| graph.spots(desk)).collect();
        if ui.is_item_clicked() {
            self.handle = graphs.iter().zip(&spots).enumerate().find_map(|(number, (graph, spots))| {
                let (handle, ..) =
                    graph.handles(spots).into_iter().find(|(_, at, _)| at.distance(mouse(ui)) < 7.0)?;
                Some((number, handle))
            });
        }
        let spots: Vec<Spot> = spots.into_iter().flatten().collect();
        match self.handle.and_then(|(number, handle)| Some((graphs.get(number)?, handle))) {
            Some((graph, handle)) if ui.is_mouse_dragging_with_threshold(MouseButton::Left, 2.0) => {
                graph.drag_handle(ui, desk, handle)
            }
            Some(_) => {}
            None if wants_key(ui, &spots) => {
                if let Some(graph) =
                    graphs.iter().min_by(|a, b| a.distance(mouse(ui)).total_cmp(&b.distance(mouse(ui))))
                {
                    add_key(ui, desk, axis, &graph.lane, Some(graph.value_from_y(mouse(ui).y)));
                }
            }
            None => selecting.take_mouse(ui, desk, axis, place, &spots, |[from, to]| {
                graphs
                    .iter()
                    .map(|graph| {
                        (graph.track.param.clone(), graph.value_from_y(to) - graph.value_from_y(from))
                    })
                    .collect()
            }),
        }
        self.handle.take_if(|_| !ui.is_item_active());
    }
}
