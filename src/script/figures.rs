//! The functions that draw over the studio's picture.

use rhai::{Dynamic, Engine};

use super::{Context, Signature, functions, point, within};
use crate::formula::scripting::Answer;
use crate::scene::{Exact, Limits};

const MOST: usize = 10_000;

/// In the scene's own plane. It is no part of the project.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure {
    /// With its radius.
    Circle([Exact; 2], f64),
    Line([[Exact; 2]; 2]),
    Label([Exact; 2], String),
}

fn add(context: &Context, figure: Figure) -> Answer<()> {
    let figures = &mut context.state().figures;
    if figures.len() == MOST {
        return Err(format!("there may be {MOST} figures").into());
    }
    figures.push(figure);
    Ok(())
}

pub(super) fn register(engine: &mut Engine, context: &Context) -> Vec<Signature> {
    functions! { engine, context;
        fn circle(x: Dynamic, y: Dynamic, radius: Dynamic) {
            add(&context, Figure::Circle(point(&x, &y)?, within(Limits::NOT_NEGATIVE, "radius", &radius)?))
        }
        fn line(x: Dynamic, y: Dynamic, to_x: Dynamic, to_y: Dynamic) {
            add(&context, Figure::Line([point(&x, &y)?, point(&to_x, &to_y)?]))
        }
        fn label(x: Dynamic, y: Dynamic, text: &str) {
            add(&context, Figure::Label(point(&x, &y)?, text.chars().take(200).collect()))
        }
        fn clear_figures() { context.state().figures.clear(); Ok(()) }
    }
}
