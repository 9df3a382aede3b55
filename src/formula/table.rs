//! Tables of numbers that are the same for every point: an image's pixels, or rows worked out from parameters.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::graph::{Graph, Node, NodeId, TableId};
use super::tape::{Operand, Step, Tape};

/// In one table. Single precision can still tell all of their places apart.
pub(super) const MOST_NUMBERS: usize = 1 << 22;
/// The steps that building one table may take, which is under a second's work.
pub(super) const MOST_WORK: usize = 1 << 27;

#[derive(Debug)]
pub(super) enum Table {
    Given(Arc<Contents>),
    Built(Box<Builder>),
}

/// Its tape takes a row's number and, if it has more inputs, the row before. It gives whether to go on, and the row.
#[derive(Debug)]
pub(super) struct Builder {
    tape: Tape,
    rows: usize,
    /// Most frames find a table as the one before left it.
    last: Mutex<Option<Built>>,
}

#[derive(Debug)]
struct Built {
    /// The bits of the uniforms. A table that many others are built from is asked for many times with the same.
    uniforms: Vec<u64>,
    ingredients: Ingredients,
    contents: Arc<Contents>,
}

/// All that a table's numbers depend on.
#[derive(Debug)]
struct Ingredients {
    scalars: Vec<f64>,
    tables: Vec<Option<Arc<Contents>>>,
}

#[derive(Default)]
pub(crate) struct Contents {
    singles: Vec<f32>,
    /// Empty if the singles are exact.
    doubles: Vec<f64>,
    /// The steps that it took to build.
    pub(super) work: usize,
}

impl Contents {
    pub fn new(singles: Vec<f32>) -> Self {
        Self { singles, ..Self::default() }
    }

    pub fn singles(&self) -> &[f32] {
        &self.singles
    }

    pub(super) fn at(&self, place: f64) -> f64 {
        if self.doubles.is_empty() {
            nearest(&self.singles, place as usize).into()
        } else {
            nearest(&self.doubles, place as usize)
        }
    }
}

/// 0 if there are none.
#[inline(always)]
pub(super) fn nearest<T: Copy + Default>(numbers: &[T], place: usize) -> T {
    numbers.get(place).or(numbers.last()).copied().unwrap_or_default()
}

impl fmt::Debug for Contents {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} numbers", self.singles.len())
    }
}

impl Table {
    pub fn contents(&self, uniforms: &[f64]) -> Arc<Contents> {
        let builder = match self {
            Self::Given(contents) => return contents.clone(),
            Self::Built(builder) => builder,
        };
        let mut last = builder.last.lock().unwrap_or_else(PoisonError::into_inner);
        let (tape, bits) = (&builder.tape, uniforms.iter().map(|uniform| uniform.to_bits()));
        if let Some(built) = last.as_ref().filter(|built| built.uniforms.iter().copied().eq(bits.clone())) {
            return built.contents.clone();
        }
        let ingredients =
            Ingredients { scalars: tape.exact_scalars(uniforms).collect(), tables: tape.tables(uniforms) };
        let kept = last.take().filter(|built| built.ingredients == ingredients).map(|built| built.contents);
        let contents = kept.unwrap_or_else(|| Arc::new(builder.build(&ingredients)));
        *last = Some(Built { uniforms: bits.collect(), ingredients, contents: contents.clone() });
        contents
    }

    /// The most numbers that building it can give.
    pub fn capacity(&self) -> usize {
        match self {
            Self::Given(_) => 0,
            Self::Built(builder) => builder.rows * (builder.tape.outputs.len() - 1),
        }
    }
}

impl PartialEq for Ingredients {
    fn eq(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|ingredients| {
            let tables = ingredients.tables.iter().flatten().map(|table| Arc::as_ptr(table).addr() as u64);
            ingredients.scalars.iter().map(|scalar| scalar.to_bits()).chain(tables)
        });
        own.eq(other)
    }
}

impl Builder {
    fn build(&self, ingredients: &Ingredients) -> Contents {
        let (mut registers, mut doubles) = (vec![0.0; self.tape.registers], Vec::new());
        let (going, row) = self.tape.outputs.split_first().expect("a builder says whether it goes on");
        let mut work = MOST_WORK;
        for number in 0..self.rows {
            registers[0] = number as f64;
            self.run(&mut registers, ingredients, &doubles, &mut work);
            if registers[*going] == 0.0 || work == 0 {
                break;
            }
            doubles.extend(row.iter().map(|&register| registers[register]));
            let carried = &mut registers[1..self.tape.inputs];
            carried.copy_from_slice(&doubles[doubles.len() - carried.len()..]);
        }
        Contents {
            singles: doubles.iter().map(|&double| double as f32).collect(),
            doubles,
            work: MOST_WORK - work,
        }
    }

    fn run(&self, registers: &mut [f64], ingredients: &Ingredients, earlier: &[f64], work: &mut usize) {
        let mut next = 0;
        while let Some(step) = self.tape.steps.get(next).filter(|_| *work > 0) {
            next += 1;
            *work -= 1;
            let read = |operand| match operand {
                Operand::Register(register) => registers[register],
                Operand::Scalar(index) => ingredients.scalars[index],
            };
            match *step {
                Step::Apply { op, to, from: [a, b, c] } => {
                    registers[to] = op.apply([read(a), read(b), read(c)])
                }
                Step::Weigh { to, ref terms, rest } => {
                    let add = |sum, &[value, weight]: &[usize; 2]| {
                        registers[value] * ingredients.scalars[weight] + sum
                    };
                    registers[to] = terms.iter().fold(read(rest), add);
                }
                Step::LookUp { table, place, to } => {
                    registers[to] = match table.and_then(|table| ingredients.tables[table].as_ref()) {
                        Some(contents) => contents.at(read(place)),
                        None => nearest(earlier, read(place) as usize),
                    };
                }
                Step::Repeat { going, begin } if read(going) != 0.0 => next = begin,
                Step::Begin | Step::Repeat { .. } => {}
                Step::Random { .. } => unreachable!("a table depends on no random numbers"),
            }
        }
    }
}

/// A table whose rows are being lowered.
pub(super) struct Unfinished {
    serial: usize,
    /// The number of the row, from 0, and then the numbers of the row before.
    pub inputs: Vec<NodeId>,
    /// What the graph was in the middle of.
    open: Option<usize>,
    counters: Vec<NodeId>,
}

impl Graph {
    /// The number at a place in a table, or at the nearest place that it has.
    pub fn look_up(&mut self, contents: &Arc<Contents>, place: NodeId) -> NodeId {
        let table = self.given_table(contents);
        self.intern(Node::LookUp(table, place))
    }

    fn given_table(&mut self, contents: &Arc<Contents>) -> TableId {
        let is_same =
            |table: &Arc<Table>| matches!(&**table, Table::Given(known) if Arc::ptr_eq(known, contents));
        self.tables
            .iter()
            .position(is_same)
            .map_or_else(|| self.add_table(Table::Given(contents.clone())), TableId)
    }

    /// `None` if one of the numbers differs from point to point.
    pub(super) fn list(&mut self, numbers: &[NodeId]) -> Option<TableId> {
        if numbers.iter().any(|number| self.varies[number.0]) {
            return None;
        } else if let Some(&known) = self.lists.get(numbers) {
            return Some(known);
        }
        let (unfinished, going) = (self.begin_table(0), self.constant(1.0));
        let table = self.end_table(unfinished, 1, going, numbers)?;
        self.lists.insert(numbers.to_vec(), table);
        Some(table)
    }

    /// Each row is worked out from `carried` numbers of the one before.
    pub(super) fn begin_table(&mut self, carried: usize) -> Unfinished {
        let serial = self.nodes.len();
        let inputs = (0..=carried).map(|own| self.intern(Node::RowInput(serial, own))).collect();
        Unfinished { serial, inputs, open: self.open.take(), counters: std::mem::take(&mut self.counters) }
    }

    /// `None` if the rows depend on anything but uniforms and their own inputs.
    pub(super) fn end_table(
        &mut self,
        table: Unfinished,
        rows: usize,
        going: NodeId,
        row: &[NodeId],
    ) -> Option<TableId> {
        self.open = table.open;
        self.counters = table.counters;
        let around = Vec::from_iter(std::iter::successors(self.open, |&index| self.loops[index].outer));
        let outputs = [&[going], row].concat();
        let is_foreign = |node: &Node| match *node {
            Node::Input(_) | Node::Random(_) => true,
            Node::RowInput(serial, _) => serial != table.serial,
            Node::Earlier(first, _) => first != table.inputs[0],
            Node::Carried(index, _) => around.contains(&index),
            _ => false,
        };
        if self.nodes.iter().zip(self.uses(&outputs)).any(|(node, uses)| uses > 0 && is_foreign(node)) {
            return None;
        }
        let mut graph = Self { inputs: table.inputs.len(), ..self.clone() };
        for scope in &mut graph.scopes {
            scope.take_if(|index| around.contains(index));
        }
        let builder = Builder { tape: Tape::new(graph, &outputs), rows, last: Mutex::default() };
        Some(self.add_table(Table::Built(Box::new(builder))))
    }

    fn add_table(&mut self, table: Table) -> TableId {
        self.tables.push(Arc::new(table));
        TableId(self.tables.len() - 1)
    }
}
