//! What a variation reads beside numbers: the palette, and its equations, images and sub-flames.

use std::rc::Rc;

use super::{Lowered, Lowering};
use crate::formula::graph::{Graph, NodeId};
use crate::formula::op::Op;
use crate::formula::resource::{Pixels, Sample, Supply};
use crate::formula::syntax::Position;
use crate::formula::value::Rows;
use crate::formula::value::Value::{self, Real, Tuple};

#[derive(Clone, Copy)]
pub(in crate::formula) struct Surroundings<'a> {
    pub resources: &'a [Supply<'a>],
    /// Gives the red, green and blue of each of the palette's 256 entries.
    pub palette: &'a dyn Fn(&mut Graph) -> Vec<NodeId>,
    /// Whether a missing image or flame is to stand for any.
    pub is_trial: bool,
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
        let Surroundings { resources, is_trial, .. } =
            self.surroundings.expect("only variations declare resources");
        let nothing = if is_trial { self.graph.uniform() } else { self.graph.constant(0.0) };
        match (resources[index], arguments) {
            (Supply::Equation(equation), Some(mut arguments)) if arguments.len() == equation.arity => {
                self.numbers(&equation.body, &mut arguments)
            }
            (Supply::Equation(equation), _) => {
                Err(at.error(format!("this equation takes {} arguments", equation.arity)))
            }
            (Supply::Image(pixels), None) => {
                let size = pixels.map(|pixels| pixels.size.map(|side| self.graph.constant(side.into())));
                Ok(Value::of_reals(&size.unwrap_or([nothing; 2])))
            }
            (Supply::Image(pixels), Some(arguments)) => {
                let [Real(column), Real(row)] = arguments[..] else {
                    return Err(at.error("an image takes a column and a row"));
                };
                let [paint, alpha] = match pixels {
                    Some(pixels) => self.pixel(pixels, [column, row]),
                    None if is_trial => [self.graph.binary(Op::Hash, column, row); 2],
                    None => [nothing; 2],
                };
                Ok(Tuple(vec![self.unpacked(paint), Real(alpha)]))
            }
            (Supply::Flame(flame), None) => {
                Ok(Real(if flame.is_some() { self.graph.constant(1.0) } else { nothing }))
            }
            (Supply::Flame(flame), Some(arguments)) => {
                if !arguments.is_empty() {
                    return Err(at.error("a sub-flame takes no arguments"));
                } else if self.loops > 0 || self.sampled.contains(&index) {
                    return Err(at.error(
                        "a sub-flame gives one point a step, so it is called once, and in no loop or table",
                    ));
                }
                self.sampled.push(index);
                let any = if is_trial { self.graph.input() } else { nothing };
                let missing =
                    Sample { point: [any; 3], color: any, paint: any, is_painted: any, hidden: any };
                let Sample { point, color, paint, is_painted, hidden } =
                    flame.map_or(missing, |flame| flame.sample(self.graph));
                Ok(Tuple(vec![
                    Value::of_reals(&point),
                    Real(color),
                    self.unpacked(paint),
                    Real(is_painted),
                    Real(hidden),
                ]))
            }
        }
    }

    /// Its packed colour and its alpha.
    fn pixel(&mut self, pixels: &Pixels, [column, row]: [NodeId; 2]) -> [NodeId; 2] {
        let [width, height] = pixels.size.map(|side| self.graph.constant(side.into()));
        let (column, row) = (self.within(column, width), self.within(row, height));
        let place = self.graph.apply(Op::MulAdd, [row, width, column]);
        [&pixels.colors, &pixels.alphas].map(|contents| self.graph.look_up(contents, place))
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
