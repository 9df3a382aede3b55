//! The xaos grid: a row for each xform that a point comes from, and a column for each that it goes to.

use emath::{Align2, vec2};
use imgui::{StyleVar, Ui};

use super::row::labelled_row;
use crate::scene::{Genome, Limits, Param, XformId, XformParam};
use crate::studio::desk::Desk;
use crate::studio::document::Edit;
use crate::studio::theme;
use crate::studio::widgets::{Number, Pen, last, note, tip};

const HEAD: f32 = 62.0;
const NARROWEST: f32 = 46.0;

#[derive(Default)]
pub(super) struct Xaos {
    /// The cell that was last touched, which gets a row with key and modulator buttons.
    cell: Option<[XformId; 2]>,
}

impl Xaos {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, genome: &Genome) {
        let (count, line) = (genome.xforms().len() as f32, ui.frame_height());
        let param = |[from, to]: [XformId; 2]| Param::Xform(from, XformParam::Xaos(to));
        let width = ((ui.content_region_avail()[0] - HEAD) / count - 2.0).clamp(NARROWEST, 80.0).floor();
        let height = (count.min(10.0) + 2.0) * (line + 2.0) + 12.0;
        ui.child_window("xaos").size([0.0, height]).horizontal_scrollbar(true).build(|| {
            let _tight = [StyleVar::ItemSpacing([2.0, 2.0]), StyleVar::FramePadding([1.0, 3.0])]
                .map(|var| ui.push_style_var(var));
            let head = |text: &str, color, width: f32| {
                ui.dummy([width, line]);
                Pen(ui).text_in(last(ui).shrink2(vec2(2.0, 0.0)), color, text);
            };
            ui.dummy([HEAD, line]);
            Pen(ui).text(last(ui).right_center() + vec2(4.0, 0.0), Align2::LEFT_CENTER, theme::TEXT, "to →");
            head("from ↓", theme::TEXT, HEAD);
            for (position, to) in genome.xforms().iter().enumerate() {
                ui.same_line();
                head(to.id.as_str(), theme::xform_color(Some(position)), width);
            }
            for (position, from) in genome.xforms().iter().enumerate() {
                head(from.id.as_str(), theme::xform_color(Some(position)), HEAD);
                for to in genome.xforms() {
                    ui.same_line();
                    if !ui.is_cursor_rect_visible([width, line]) {
                        ui.dummy([width, line]);
                        continue;
                    }
                    let cell = [from.id.clone(), to.id.clone()];
                    let param = param(cell.clone());
                    let fill = Some(super::effect_color(desk.editor.target(Some(&param))));
                    let number = Number {
                        fill,
                        reset: Some(1.0),
                        ..Number::new(Limits::NOT_NEGATIVE, param.description().usual)
                    };
                    ui.set_next_item_width(width);
                    if let Some(value) =
                        number.show(ui, &param.to_string(), desk.editor.value(&param).unwrap_or(1.0))
                    {
                        desk.edit(Edit::value(&param, value));
                    }
                    tip(ui, &format!("Multiplies the chance of going from {} to {}.", from.id, to.id));
                    if ui.is_item_active() {
                        self.cell = Some(cell);
                    }
                }
            }
        });
        match self.cell.clone().filter(|cell| cell.iter().all(|id| genome.position(id).is_some())) {
            Some([from, to]) => {
                labelled_row(ui, desk, &param([from.clone(), to.clone()]), &format!("{from} → {to}"))
            }
            None => note(ui, theme::DIM, "Touch a cell to key or modulate it."),
        }
    }
}
