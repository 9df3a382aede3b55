//! What a variation reads beside numbers: the palette, and its equations, images and sub-flames.

use std::rc::Rc;

use super::{Lowered, Lowering};
use crate::formula::graph::{Graph, NodeId};
use crate::formula::op::Op;
use crate::formula::resource::{Pixels, Supply};
use crate::formula::syntax::Position;
use crate::formula::value::Rows;
use crate::formula::value::Value::{self, Real, Tuple};

#[derive(Clone, Copy)]
pub(in crate::formula) struct Surroundings<'a> {
    pub resources: &'a [Supply<'a>],
    /// Gives the red, green and blue of each of the palette's 256 entries.
    pub palette: &'a dyn Fn(&mut Graph) -> Vec<NodeId>,
}

impl Lowering<'_> {
    /// The inputs that are made only if they are used.
    pub(super) fn of_surroundings(&mut self, name: &str) -> Option<Value> {
        let surroundings = self.surroundings?;
        match name {
            "fresh" => Some(Real(self.fresh())),
            "palette" => {
                let numbers = self.palette.get_or_insert_with(|| (surroundings.palette)(self.graph)).clone();
                Some(Value::Table(Rc::new(Rows::Stored(
                    self.graph.list(&numbers)?,
                    Value::of_reals(&numbers[..3]),
                ))))
            }
            _ => None,
        }
    }

    pub(super) fn resource(
        &mut self,
        at: Position,
        index: usize,
        arguments: Option<Vec<Value>>,
    ) -> Lowered<Value> {
        let supply =
            self.surroundings.map(|own| &own.resources[index]).expect("only variations declare resources");
        let zero = self.graph.constant(0.0);
        match (supply, arguments) {
            (Supply::Equation(equation), Some(mut arguments)) if arguments.len() == equation.arity => {
                self.numbers(&equation.body, &mut arguments)
            }
            (Supply::Equation(equation), _) => {
                Err(at.error(format!("this equation takes {} arguments", equation.arity)))
            }
            (Supply::Image(pixels), None) => {
                let size = pixels.map_or([0; 2], |pixels| pixels.size);
                Ok(Value::of_reals(&size.map(|side| self.graph.constant(side.into()))))
            }
            (Supply::Image(pixels), Some(arguments)) => match (&arguments[..], pixels) {
                (&[Real(column), Real(row)], Some(pixels)) => Ok(self.pixel(pixels, [column, row])),
                ([Real(_), Real(_)], None) => Ok(Value::of_reals(&[zero; 2])),
                _ => Err(at.error("an image takes a column and a row")),
            }
            .map(|pixel| self.unpacked_first(pixel)),
            (Supply::Flame(flame), None) => Ok(Real(self.graph.constant(flame.is_some().into()))),
            (Supply::Flame(flame), Some(arguments)) if arguments.is_empty() => {
                let Some(flame) = flame else {
                    let triple = Value::of_reals(&[zero; 3]);
                    return Ok(Tuple(vec![triple.clone(), Real(zero), triple, Real(zero), Real(zero)]));
                };
                let sample = flame.sample(self.graph);
                let (point, rgb) = (Value::of_reals(&sample.point), self.unpacked(sample.paint));
                Ok(Tuple(vec![point, Real(sample.color), rgb, Real(sample.is_painted), Real(sample.hidden)]))
            }
            (Supply::Flame(_), Some(_)) => Err(at.error("a sub-flame takes no arguments")),
        }
    }

    /// Its packed colour and its alpha.
    fn pixel(&mut self, pixels: &Pixels, [column, row]: [NodeId; 2]) -> Value {
        let [width, height] = pixels.size.map(|side| self.graph.constant(side.into()));
        let (column, row) = (self.within(column, width), self.within(row, height));
        let place = self.graph.apply(Op::MulAdd, [row, width, column]);
        Value::of_reals(&[&pixels.colors, &pixels.alphas].map(|contents| self.graph.look_up(contents, place)))
    }

    fn unpacked_first(&mut self, pixel: Value) -> Value {
        let leaves = pixel.leaves();
        Tuple(vec![self.unpacked(leaves[0]), Real(leaves[1])])
    }

    fn unpacked(&mut self, packed: NodeId) -> Value {
        Value::of_reals(&self.graph.unpacked_rgb(packed))
    }
}

impl Graph {
    /// From 0 to 1. Red is negative if the paint is.
    fn unpacked_rgb(&mut self, paint: NodeId) -> [NodeId; 3] {
        let mut rest = paint;
        [65536.0, 256.0, 1.0].map(|unit: f64| {
            let [unit, share, level] = [unit, unit.recip(), 1.0 / 255.0].map(|value| self.constant(value));
            let units = self.binary(Op::Mul, rest, share);
            let whole = self.unary(Op::Floor, units);
            let taken = self.binary(Op::Mul, whole, unit);
            rest = self.binary(Op::Sub, rest, taken);
            self.binary(Op::Mul, whole, level)
        })
    }
}
