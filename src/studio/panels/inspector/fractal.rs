//! A formula fractal's formulas and settings.

use std::sync::Arc;

use imgui::Ui;

use super::row::{banner, choice, labelled_row, row, stepped};
use crate::formats::Example;
use crate::formula::FormulaError;
use crate::render::Orbit;
use crate::scene::{Field, Fractal, Kind, Named, Param, Part, Recurrence};
use crate::studio::desk::Desk;
use crate::studio::document::{GenomeEdit, MotionEdit};
use crate::studio::theme;
use crate::studio::widgets::{
    Pen, label, last, mark, mark_mistake, note, pick, pick_named, section, tip, title,
};

#[derive(Default)]
pub(crate) struct FractalPanel {
    /// The formulas as the project has them, and as they are typed.
    source: Option<Arc<Recurrence>>,
    kind: Kind,
    texts: [String; 3],
    mistake: Option<(Part, FormulaError)>,
    /// The fractal that was last looked at, and why it is one flat colour, if it is.
    hint: Option<(Fractal, Option<String>)>,
}

impl FractalPanel {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, fractal: &Fractal) {
        banner(ui, &desk.editor);
        ui.child_window("fractal").build(|| {
            label(ui, "Fractal", 0.0);
            let names = Fractal::names().map(|name| (title(&name.replace('-', " ")), Some(name)));
            let own = fractal.name().is_none().then(|| ("Your own".to_owned(), None));
            if let Some(Some(name)) = pick(ui, "Built-in fractal", &fractal.name(), names.chain(own))
                && let Ok(example) = Example::named(name)
            {
                let new = example.genome_for(desk.editor.project().canvas.size);
                desk.edit(GenomeEdit::Replace("Choose a fractal", Box::new(new)));
            }
            if section(ui, "Formula", true) {
                self.formulas(ui, desk, fractal);
            }
            if section(ui, "Numbers", true) {
                numbers(ui, desk, fractal);
            }
            if section(ui, "Colouring", true) {
                coloring(ui, desk, fractal);
            }
        });
    }

    fn formulas(&mut self, ui: &Ui, desk: &mut Desk, fractal: &Fractal) {
        if self.source.as_ref() != Some(&fractal.recurrence) {
            self.kind = fractal.kind();
            self.texts = fractal.recurrence.texts.clone();
            self.source = Some(fractal.recurrence.clone());
            self.mistake = None;
        }
        label(ui, "Type", 0.0);
        let mut changed = pick_named(ui, "Type", self.kind).map(|kind| self.set_kind(kind)).is_some();
        tip(
            ui,
            "Mandelbrot: c is the point. Julia: c is the constant. Newton: the formula's roots are sought.",
        );
        changed |= self.step_field(ui);
        let helps = [
            (Part::Start, "The first z, or the first z and w. p is the point."),
            (Part::Escape, "What is held against the bailout."),
        ];
        for (part, help) in helps.into_iter().filter(|_| self.kind != Kind::Script) {
            label(ui, &title(part.name()), 0.0);
            let field = ui.input_text(format!("##{}", part.name()), &mut self.texts[part as usize]);
            changed |= field.hint(self.kind.usual(part)).build();
            mark(ui, format_args!("Fractal {}", part.name()));
            if self.mistake.as_ref().is_some_and(|(own, _)| *own == part) {
                Pen(ui).frame(last(ui), theme::ERROR, 4.0, 1.0);
            }
            tip(ui, help);
        }
        if changed {
            self.apply(desk);
        }
        if let Some((part, mistake)) = &self.mistake {
            note(
                ui,
                theme::ERROR,
                &format!("The {}, {mistake}. The project keeps the last one that worked.", part.name()),
            );
        }
        self.hint.take_if(|(known, _)| known != fractal);
        let look = || (fractal.clone(), Orbit::flat_hint(desk.editor.genome()));
        if let (_, Some(hint)) = self.hint.get_or_insert_with(look) {
            note(ui, theme::WARNING, &format!("{}.", title(hint)));
            mark(ui, "Flat fractal");
        }
    }

    /// A script and a formula are in different languages.
    fn set_kind(&mut self, kind: Kind) {
        if (std::mem::replace(&mut self.kind, kind) == Kind::Script) != (kind == Kind::Script) {
            self.texts = [kind.usual(Part::Step).to_owned(), String::new(), String::new()];
        }
    }

    fn step_field(&mut self, ui: &Ui) -> bool {
        let text = &mut self.texts[Part::Step as usize];
        let height = text.split('\n').count().clamp(2, 9) as f32 * ui.text_line_height() + 8.0;
        let name = c"##step";
        let changed = ui.input_text_multiline(name.to_string_lossy(), text, [-1.0, height]).build();
        mark(ui, "Fractal formula");
        tip(ui, "The next z, from z and c. $name is a parameter, which appears below.");
        if let Some((Part::Step, mistake)) = &self.mistake {
            mark_mistake(ui, name, text, mistake.at);
        }
        changed
    }

    fn apply(&mut self, desk: &mut Desk) {
        let new = match Recurrence::new(self.kind, self.texts.clone()) {
            Ok(new) => new,
            Err(mistake) => return self.mistake = Some(mistake),
        };
        self.source = Some(new.clone());
        self.mistake = None;
        desk.edit(MotionEdit::Recurrence(new));
    }
}

fn field(ui: &Ui, desk: &mut Desk, path: &str, text: &str) {
    if let Some(field) = Field::find(Fractal::FIELDS, path) {
        labelled_row(ui, desk, &Param::Fractal(field), text);
    }
}

fn numbers(ui: &Ui, desk: &mut Desk, fractal: &Fractal) {
    let (kind, has_constant) = (fractal.kind(), fractal.recurrence.has_constant);
    let rows = [
        ("iterations", "Iterations", true),
        ("constant.x", "Constant, real", has_constant),
        ("constant.y", "Imaginary", has_constant),
        ("bailout", "Bailout", !matches!(kind, Kind::Newton | Kind::Script)),
        ("tolerance", "Tolerance", kind.converges()),
        ("warm_up", "Warm-up", fractal.plots()),
    ];
    rows.into_iter().filter(|(.., applies)| *applies).for_each(|(path, text, _)| field(ui, desk, path, text));
    fractal.recurrence.params.iter().for_each(|name| row(ui, desk, &Param::Formula(name.as_str().into())));
}

fn coloring(ui: &Ui, desk: &mut Desk, fractal: &Fractal) {
    if !matches!(fractal.kind(), Kind::Orbit | Kind::Script) {
        choice(
            ui,
            desk,
            ["Method", "What picks a point's colour from the palette."],
            fractal.shading,
            GenomeEdit::Shading,
        );
    }
    field(ui, desk, "repeat", "Repeat");
    field(ui, desk, "curve", "Curve");
    choice(
        ui,
        desk,
        ["Wrap", "After its end, the palette runs back, or starts again."],
        fractal.wrap,
        GenomeEdit::Wrap,
    );
    if !fractal.plots() {
        let mut switch = |words: [&str; 2], on: bool, edit: fn(bool) -> GenomeEdit| {
            stepped(ui, desk, words, || pick(ui, words[0], &on, [("no", false), ("yes", true)]).map(edit))
        };
        switch(
            ["Relative", "Spreads the palette over the values that are in the picture."],
            fractal.relative,
            GenomeEdit::Relative,
        );
        switch(
            ["Fill", "Colours the points that never stop. Otherwise they show the background."],
            fractal.fill,
            GenomeEdit::Fill,
        );
    }
}
