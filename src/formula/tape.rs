//! A graph flattened into a list of steps over a few reused registers.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::fusion::{Sum, Sums, fuse_multiply_adds};
use super::graph::{Graph, Loop, Node, NodeId, Scope, TableId};
use super::jit::{InstructionSet, MachineCode};
use super::op::Op;
use super::table::{Contents, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    /// A number for each point. The inputs are the first registers, and are never overwritten.
    Register(usize),
    /// One of the numbers that [`Tape::scalars`] gives.
    Scalar(usize),
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    Apply {
        op: Op,
        to: usize,
        from: [Operand; 3],
    },
    /// Adds to `rest` each register times its scalar. Affines and sums of variations are made of these.
    Weigh {
        to: usize,
        terms: Vec<[usize; 2]>,
        rest: Operand,
    },
    Random {
        draw: u32,
        to: usize,
    },
    /// Reads the nearest place of one of the tape's tables. With no `table` it is the one that the tape is building.
    LookUp {
        table: Option<usize>,
        place: Operand,
        to: usize,
    },
    /// Where the turns of a loop begin.
    Begin,
    /// Goes back to the step `begin` if any point's `going` is not 0.
    Repeat {
        going: Operand,
        begin: usize,
    },
}

/// The turns that all of a tape's loops may take together. Mesa's software rasteriser allows a shader 65,535.
pub(super) const MAX_TURNS: u32 = 20_000;

/// Code without branches, split into what depends on the point and what can be worked out ahead.
#[derive(Debug)]
pub(crate) struct Tape {
    /// The graph's nodes that are the same for every point, renumbered.
    hoisted: Vec<Node>,
    /// Which of them the steps read.
    scalars: Vec<usize>,
    /// The tables that it needs. The steps read those that are marked.
    tables: Vec<(Arc<Table>, bool)>,
    pub(super) steps: Vec<Step>,
    pub(super) inputs: usize,
    pub(super) registers: usize,
    /// Registers.
    pub(super) outputs: Vec<usize>,
    machine_code: [OnceLock<Option<MachineCode>>; 2],
}

impl Tape {
    /// Flattens what `outputs` depend on.
    pub fn new(mut graph: Graph, outputs: &[NodeId]) -> Self {
        fuse_multiply_adds(&mut graph, outputs);
        let (inputs, uses) = (graph.inputs, graph.uses(outputs));
        let mut scopes: HashMap<Scope, Vec<NodeId>> = HashMap::new();
        for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
            scopes.entry(graph.scopes[id]).or_default().push(NodeId(id));
        }
        let tape = Self {
            hoisted: vec![],
            scalars: vec![],
            tables: vec![],
            steps: vec![],
            inputs,
            registers: inputs,
            outputs: vec![],
            machine_code: Default::default(),
        };
        let (places, free, scalars) = (vec![0; uses.len()], Vec::new(), HashMap::new());
        let sums = Sums::find(&graph, &uses);
        let mut flattening = Flattening { graph, tape, scopes, sums, uses, places, free, scalars };
        flattening.scope(None);
        flattening.tape.outputs = outputs.iter().map(|&id| flattening.register(id)).collect();
        flattening.tape
    }

    /// It is compiled when it is first asked for.
    pub(super) fn machine_code(&self, set: InstructionSet) -> Option<&MachineCode> {
        self.machine_code[set as usize].get_or_init(|| MachineCode::new(self, set)).as_ref()
    }

    pub fn has_loops(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Begin))
    }

    /// Does the hoisted work, in double precision, for these values of the graph's uniforms.
    pub fn scalars(&self, uniforms: &[f64]) -> impl Iterator<Item = f32> {
        self.exact_scalars(uniforms).map(|value| value as f32)
    }

    pub(super) fn exact_scalars(&self, uniforms: &[f64]) -> impl Iterator<Item = f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.hoisted.len());
        let tables = Vec::from_iter(self.tables.iter().map(|(table, _)| table.contents(uniforms)));
        let contents = |TableId(table)| &tables[table];
        for node in &self.hoisted {
            values.push(match *node {
                Node::Constant(bits) => f64::from_bits(bits),
                Node::Uniform(index) => uniforms[index],
                Node::Apply(op, operands) => op.apply(operands.map(|operand| values[operand.0])),
                Node::LookUp(table, place) => contents(table).at(values[place.0]),
                Node::Length(table) => contents(table).singles().len() as f64,
                _ => unreachable!("what varies is not hoisted"),
            });
        }
        self.scalars.iter().map(move |&index| values[index])
    }

    /// The tables that the steps read, for these values of the graph's uniforms. The others are `None`.
    pub fn tables(&self, uniforms: &[f64]) -> Vec<Option<Arc<Contents>>> {
        self.tables.iter().map(|(table, is_read)| is_read.then(|| table.contents(uniforms))).collect()
    }

    /// The length of [`Self::tables`].
    pub fn table_count(&self) -> usize {
        self.tables.len()
    }

    /// The result of a tape with one output, which is the same for every point.
    pub(super) fn only_value(&self, uniforms: &[f64]) -> f64 {
        self.exact_scalars(uniforms).next().unwrap_or(0.0)
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    pub fn scalar_count(&self) -> usize {
        self.scalars.len()
    }
}

struct Flattening {
    graph: Graph,
    tape: Tape,
    /// The nodes that are needed, in order.
    scopes: HashMap<Scope, Vec<NodeId>>,
    sums: Sums,
    /// How often each node is yet to be read.
    uses: Vec<usize>,
    /// Each node's register if it varies, else its index in `hoisted`.
    places: Vec<usize>,
    free: Vec<usize>,
    /// For an index in `hoisted`, that among the scalars.
    scalars: HashMap<usize, usize>,
}

impl Flattening {
    /// Adds a scope's steps. Gives its reads of outer nodes, whose registers must outlast all of its turns.
    fn scope(&mut self, scope: Scope) -> Vec<NodeId> {
        let mut outer = Vec::new();
        for id in self.scopes.remove(&scope).unwrap_or_default() {
            self.places[id.0] = match self.graph.nodes[id.0] {
                Node::Input(index) | Node::RowInput(_, index) => index,
                Node::Length(table) => {
                    let table = self.table(table, false);
                    self.hoist(Node::Length(table))
                }
                Node::LookUp(table, place) if !self.graph.varies[id.0] => {
                    let table = self.table(table, false);
                    self.hoist(Node::LookUp(table, NodeId(self.places[place.0])))
                }
                Node::LookUp(table, place) => {
                    let table = self.table(table, true);
                    self.look_up(Some(table.0), place, scope, &mut outer)
                }
                Node::Earlier(_, place) => self.look_up(None, place, scope, &mut outer),
                Node::Carried(..) => self.places[id.0],
                Node::Left(_, carried) => self.places[carried.0],
                Node::Random(draw) => self.step(|to| Step::Random { draw, to }),
                Node::Apply(..) if self.sums.absorbed.contains(&id) => continue,
                Node::Apply(..) if let Some(Sum { terms, rest, read }) = self.sums.ends.remove(&id) => {
                    let terms = terms
                        .iter()
                        .map(|&[value, weight]| [self.places[value.0], self.scalar(self.places[weight.0])])
                        .collect();
                    // Adding a negative zero changes nothing, not even a zero's sign.
                    let rest = rest.map(|rest| self.operand(rest)).unwrap_or_else(|| {
                        let zero = self.hoist(Node::Constant((-0.0_f64).to_bits()));
                        Operand::Scalar(self.scalar(zero))
                    });
                    self.release(&read, scope, &mut outer);
                    self.step(|to| Step::Weigh { to, terms, rest })
                }
                Node::Apply(op, operands) if self.graph.varies[id.0] => {
                    let from = operands.map(|operand| self.operand(operand));
                    self.release(&operands, scope, &mut outer);
                    self.step(|to| Step::Apply { op, to, from })
                }
                Node::Loop(index) => {
                    let read = self.repeat(index);
                    self.release(&read, scope, &mut outer);
                    continue;
                }
                Node::Apply(op, operands) => {
                    self.hoist(Node::Apply(op, operands.map(|id| NodeId(self.places[id.0]))))
                }
                node @ (Node::Constant(_) | Node::Uniform(_)) => self.hoist(node),
            };
        }
        outer
    }

    /// Gives the outer nodes that the loop has read.
    fn repeat(&mut self, index: usize) -> Vec<NodeId> {
        let Loop { carried, starts, nexts, going, .. } = self.graph.loops[index].clone();
        for (own, &start) in carried.iter().zip(&starts) {
            let from = [self.operand(start); 3];
            self.places[own.0] = self.step(|to| Step::Apply { op: Op::Copy, to, from });
            // Its register is given back only by what the loop leaves in it.
            self.uses[own.0] += 1;
        }
        let begin = self.tape.steps.len();
        self.tape.steps.push(Step::Begin);
        let mut read = self.scope(Some(index));
        for (own, &next) in carried.iter().zip(&nexts) {
            let from = [self.operand(next); 3];
            self.tape.steps.push(Step::Apply { op: Op::Copy, to: self.places[own.0], from });
        }
        let repeat = Step::Repeat { going: self.operand(going), begin };
        self.tape.steps.push(repeat);
        self.release(&[nexts, vec![going]].concat(), Some(index), &mut read);
        [read, starts].concat()
    }

    fn look_up(&mut self, table: Option<usize>, id: NodeId, scope: Scope, outer: &mut Vec<NodeId>) -> usize {
        let place = self.operand(id);
        self.release(&[id], scope, outer);
        self.step(|to| Step::LookUp { table, place, to })
    }

    /// The place among the tape's tables of one of the graph's.
    fn table(&mut self, TableId(id): TableId, is_read_by_step: bool) -> TableId {
        let (table, tables) = (&self.graph.tables[id], &mut self.tape.tables);
        let place = tables.iter().position(|(known, _)| Arc::ptr_eq(known, table)).unwrap_or(tables.len());
        if place == tables.len() {
            tables.push((table.clone(), false));
        }
        tables[place].1 |= is_read_by_step;
        TableId(place)
    }

    fn release(&mut self, read: &[NodeId], scope: Scope, outer: &mut Vec<NodeId>) {
        for &NodeId(id) in read.iter().filter(|id| self.graph.varies[id.0]) {
            if self.graph.scopes[id] != scope {
                outer.push(NodeId(id));
                continue;
            }
            self.uses[id] -= 1;
            if self.uses[id] == 0 && self.places[id] >= self.tape.inputs {
                self.free.push(self.places[id]);
            }
        }
    }

    fn hoist(&mut self, node: Node) -> usize {
        self.tape.hoisted.push(node);
        self.tape.hoisted.len() - 1
    }

    /// Adds a step that writes to a free register, and gives that.
    fn step(&mut self, step: impl FnOnce(usize) -> Step) -> usize {
        let to = self.free.pop().unwrap_or(self.tape.registers);
        self.tape.registers = self.tape.registers.max(to + 1);
        self.tape.steps.push(step(to));
        to
    }

    fn operand(&mut self, NodeId(id): NodeId) -> Operand {
        let place = self.places[id];
        if self.graph.varies[id] { Operand::Register(place) } else { Operand::Scalar(self.scalar(place)) }
    }

    /// For an index in `hoisted`.
    fn scalar(&mut self, place: usize) -> usize {
        *self.scalars.entry(place).or_insert_with(|| {
            self.tape.scalars.push(place);
            self.tape.scalars.len() - 1
        })
    }

    fn register(&mut self, id: NodeId) -> usize {
        match self.operand(id) {
            Operand::Register(register) => register,
            scalar => self.step(|to| Step::Apply { op: Op::Copy, to, from: [scalar; 3] }),
        }
    }
}
