//! Boolean results and CSG solids. A chain may be thousands deep, so it is read with a list instead of by recursion.

use rustc_hash::FxHashMap;

use super::half_space::half_space;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::boolean::{Boolean, Node, Operand, Operator};
use crate::geometry::solid::Solid;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// Steps for keeping one node, in proportion to its memory.
const STEPS_A_NODE: usize = 32;

/// Reads a solid that is neither a boolean nor a half space.
pub(super) type ReadSolid<'a, 'd> = &'a dyn Fn(&mut Reader<'d>, &Record<'_>) -> Outcome<Solid>;

struct Tree<'a, 'd> {
    reader: &'a mut Reader<'d>,
    read_solid: ReadSolid<'a, 'd>,
    nodes: Vec<Node<Solid>>,
    /// By record: its place among the nodes, or `None` while its operands are still being read.
    places: FxHashMap<u64, Option<usize>>,
}

/// A record whose operands are being read.
struct Waiting<'d> {
    record: Record<'d>,
    /// The places of those that are read so far.
    operands: Vec<usize>,
}

/// An operand that cannot be read is kept as lost, and each record is read once however often it is used.
pub(super) fn boolean<'d>(reader: &mut Reader<'d>, root: u64, read_solid: ReadSolid<'_, 'd>) -> Outcome<Solid> {
    let record = reader.document.file.record(root)?;
    let mut tree = Tree { reader, read_solid, nodes: Vec::new(), places: FxHashMap::default() };
    let mut path = Vec::new();
    tree.enter(record, &mut path)?;
    while let Some(mut waiting) = path.pop() {
        let Some(attribute) = operand_attributes(waiting.record.kind).get(waiting.operands.len()) else {
            tree.leave(&waiting)?;
            continue;
        };
        match tree.look_up(waiting.record.get(*attribute))? {
            Found::Node(place) => {
                waiting.operands.push(place);
                path.push(waiting);
            }
            // Once that is read, this record comes up again and finds it.
            Found::Unread(record) => {
                path.push(waiting);
                tree.enter(record, &mut path)?;
            }
        }
    }
    let mut nodes = tree.nodes;
    match nodes.pop() {
        // A CSG solid of one primitive is that primitive.
        Some(Node { operand: Operand::Solid(solid), .. }) => Ok(solid),
        Some(Node { operand: Operand::Lost(fault), .. }) => Err(fault),
        last => {
            nodes.extend(last);
            Ok(Solid::Boolean(Boolean { nodes }))
        }
    }
}

/// The positions of the attributes that hold operands: TreeRootExpression, or FirstOperand and SecondOperand.
pub(in crate::read::ifc) fn operand_attributes(kind: &str) -> &'static [usize] {
    match kind {
        "IFCCSGSOLID" => &[0],
        kind if kinds::BOOLEANS.has(kind) => &[1, 2],
        _ => &[],
    }
}

enum Found<'d> {
    Node(usize),
    Unread(Record<'d>),
}

impl<'d> Tree<'_, 'd> {
    fn look_up(&mut self, value: Value<'_>) -> Outcome<Found<'d>> {
        let lost = match value.as_reference().and_then(|id| Some((id, *self.places.get(&id)?))) {
            Some((_, Some(place))) => return Ok(Found::Node(place)),
            Some((id, None)) => fault!(ReferenceCycle, id, "#{id} depends on itself"),
            None => match self.reader.follow(value) {
                Ok(record) => return Ok(Found::Unread(record)),
                Err(fault) => fault,
            },
        };
        self.add(value.as_reference().unwrap_or(value.owner()), Err(lost)).map(Found::Node)
    }

    /// Reads a leaf at once, and puts any other record on the path.
    fn enter(&mut self, record: Record<'d>, path: &mut Vec<Waiting<'d>>) -> Outcome<()> {
        if !operand_attributes(record.kind).is_empty() {
            self.places.insert(record.id, None);
            path.push(Waiting { record, operands: Vec::new() });
            return Ok(());
        }
        let leaf = match kinds::HALF_SPACES.has(record.kind) {
            true => half_space(self.reader, &record).map(Operand::HalfSpace),
            false => (self.read_solid)(self.reader, &record).map(Operand::Solid),
        };
        let place = self.add(record.id, leaf)?;
        self.places.insert(record.id, Some(place));
        Ok(())
    }

    fn leave(&mut self, Waiting { record, operands }: &Waiting<'d>) -> Outcome<()> {
        let place = match operands[..] {
            [first, second] => self.add(record.id, operator(record).map(|it| Operand::Result(it, [first, second])))?,
            // A CSG solid only names the root of its tree.
            _ => operands[0],
        };
        self.places.insert(record.id, Some(place));
        Ok(())
    }

    fn add(&mut self, id: u64, operand: Outcome<Operand<Solid>>) -> Outcome<usize> {
        self.reader.spend(STEPS_A_NODE)?;
        if operand.is_err() {
            // A limit of the whole job is no fault of this operand.
            self.reader.meter.verdict()?;
        }
        self.nodes.push(Node { id, operand: operand.unwrap_or_else(|fault| Operand::Lost(fault.on(id))) });
        Ok(self.nodes.len() - 1)
    }
}

fn operator(record: &Record<'_>) -> Outcome<Operator> {
    let [operator] = record.attributes();
    if operator.is("DIFFERENCE") {
        Ok(Operator::Difference)
    } else if operator.is("UNION") {
        Ok(Operator::Union)
    } else if operator.is("INTERSECTION") {
        Ok(Operator::Intersection)
    } else {
        refuse!(WrongType, record.id, "Operator must be .DIFFERENCE., .UNION. or .INTERSECTION.")
    }
}
