//! Lists, tables, and looking into them.

use std::rc::Rc;

use super::{Lowered, Lowering, bind};
use crate::formula::graph::{Node, NodeId};
use crate::formula::op::Op;
use crate::formula::syntax::{self, Position};
use crate::formula::table::MOST_NUMBERS;
use crate::formula::value::Rows;
use crate::formula::value::Value::{self, Real, Table};

/// Choosing among so few rows is faster than looking one up, and can be machine code.
const FEW: usize = 8;
/// In a variation, and as many lists. Each takes a pass over the graph.
const MOST_TABLES: usize = 256;

impl Lowering<'_> {
    /// There is at least one row.
    pub(super) fn list(&mut self, rows: Vec<Value>) -> Value {
        let widest = |shape: Value, row: &Value| shape.join(row, self.graph, &|_, own, _| own);
        let shape = rows.iter().fold(rows[0].clone(), widest);
        let rows = Vec::from_iter(rows.iter().map(|row| row.join(&shape, self.graph, &|_, own, _| own)));
        let may_store = rows.len() > FEW && self.surroundings.is_some() && self.lists < MOST_TABLES;
        let known = self.graph.tables.len();
        let stored = may_store.then(|| self.graph.list(&Vec::from_iter(rows.iter().flat_map(Value::leaves))));
        self.lists += self.graph.tables.len() - known;
        Table(Rc::new(stored.flatten().map_or(Rows::Few(rows), |table| Rows::Stored(table, shape))))
    }

    pub(super) fn table(
        &mut self,
        at: Position,
        rows: &syntax::Rows,
        locals: &mut Vec<Value>,
    ) -> Lowered<Value> {
        let is_same = |(one, other): (&Value, &Value)| match (one, other) {
            (Table(one), Table(other)) => Rc::ptr_eq(one, other),
            _ => one.leaves() == other.leaves(),
        };
        let address = std::ptr::from_ref(rows).addr();
        let mut known = self.tables.iter().filter(|(own, ..)| *own == address);
        if let Some((.., table)) = known.find(|(_, own, _)| own.iter().zip(&*locals).all(is_same)) {
            return Ok(table.clone());
        } else if self.surroundings.is_none() {
            return Err(at.error("only a variation can have a table"));
        } else if self.tables.len() >= MOST_TABLES {
            return Err(at.error(format!("a variation may have {MOST_TABLES} tables")));
        }
        let table = self.new_table(at, rows, locals)?;
        self.tables.push((address, locals.clone(), table.clone()));
        Ok(table)
    }

    fn new_table(&mut self, at: Position, rows: &syntax::Rows, locals: &mut Vec<Value>) -> Lowered<Value> {
        let Some((first, end)) = rows.first.literal().zip(rows.end.literal()) else {
            return Err(at.error("a table's bounds must be plain numbers; `while` can end it sooner"));
        };
        let start = rows.state.as_ref().map(|(_, start)| self.numbers(start, locals)).transpose()?;
        let starts = start.as_ref().map(Value::leaves).unwrap_or_default();
        let (unfinished, outer) = (self.graph.begin_table(starts.len()), locals.len());
        let (number, offset) = (unfinished.inputs[0], self.graph.constant(first));
        locals.push(Real(self.graph.binary(Op::Add, number, offset)));
        if let Some(((pattern, _), start)) = rows.state.as_ref().zip(start.as_ref()) {
            let carried = unfinished.inputs[1..].iter().zip(starts);
            let state =
                carried.map(|(&carried, start)| self.graph.apply(Op::Select, [number, carried, start]));
            bind(pattern, start.with_leaves(&Vec::from_iter(state)), at, locals)?;
            locals.push(Table(Rc::new(Rows::Earlier(number, start.clone()))));
        }
        let going = match &rows.test {
            Some(test) => self.real(test, locals)?,
            None => self.graph.constant(1.0),
        };
        let row = match &start {
            Some(start) => self.shaped_like(start, &rows.body, locals)?,
            None => self.numbers(&rows.body, locals)?,
        };
        locals.truncate(outer);
        let (count, leaves) = ((end - first).ceil() as usize, row.leaves());
        if count.saturating_mul(leaves.len()) > MOST_NUMBERS {
            let size = (end - first).ceil() * leaves.len() as f64;
            return Err(at.error(format!("this table has {size} numbers, and one may have {MOST_NUMBERS}")));
        }
        let table = self.graph.end_table(unfinished, count, going, &leaves).ok_or_else(|| {
            at.error("a table is built once for all points, so it cannot use the point, `w`, a state or `random()`")
        })?;
        Ok(Table(Rc::new(Rows::Stored(table, row))))
    }

    pub(super) fn row_count(&mut self, rows: &Rows) -> NodeId {
        match rows {
            Rows::Few(rows) => self.graph.constant(rows.len() as f64),
            Rows::Earlier(number, _) => *number,
            Rows::Stored(table, shape) => {
                let (length, width) = (self.graph.intern(Node::Length(*table)), shape.leaves().len());
                let width = self.graph.constant(width as f64);
                self.graph.binary(Op::Div, length, width)
            }
        }
    }

    /// The one whose number is `row` rounded down, or else the nearest.
    pub(super) fn row(&mut self, at: Position, table: &Value, row: NodeId) -> Lowered<Value> {
        let Table(rows) = table else {
            return Err(at.error("only a list or a table has rows; a tuple has `.x`, `.y` and `.z`"));
        };
        match &**rows {
            Rows::Few(rows) => {
                *self.allowance = self.allowance.saturating_sub(rows.len() * rows[0].leaves().len());
                let choose = |found: Value, (number, next): (usize, &Value)| {
                    let number = self.graph.constant(number as f64);
                    let reaches = self.graph.binary(Op::LessOrEqual, number, row);
                    next.join(&found, self.graph, &|graph, next, found| match next == found {
                        true => found,
                        false => graph.apply(Op::Select, [reaches, next, found]),
                    })
                };
                Ok(rows.iter().enumerate().skip(1).fold(rows[0].clone(), choose))
            }
            Rows::Stored(table, shape) => {
                Ok(self.look_up(rows, row, shape, |place| Node::LookUp(*table, place)))
            }
            Rows::Earlier(number, shape) => {
                Ok(self.look_up(rows, row, shape, |place| Node::Earlier(*number, place)))
            }
        }
    }

    fn look_up(&mut self, rows: &Rows, row: NodeId, shape: &Value, node: impl Fn(NodeId) -> Node) -> Value {
        let count = self.row_count(rows);
        let row = self.within(row, count);
        let width = self.graph.constant(shape.leaves().len() as f64);
        let (first, mut column) = (self.graph.binary(Op::Mul, row, width), -1.0);
        shape.map(&mut |_| {
            column += 1.0;
            let column = self.graph.constant(column);
            let place = self.graph.binary(Op::Add, first, column);
            self.graph.intern(node(place))
        })
    }

    /// Rounded down, and held from 0 to one less than `count`.
    pub(super) fn within(&mut self, number: NodeId, count: NodeId) -> NodeId {
        let [zero, one] = [0.0, 1.0].map(|value| self.graph.constant(value));
        let (number, last) = (self.graph.unary(Op::Floor, number), self.graph.binary(Op::Sub, count, one));
        let number = self.graph.binary(Op::Min, number, last);
        self.graph.binary(Op::Max, number, zero)
    }
}
