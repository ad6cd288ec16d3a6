//! Gives each node of a schedule a register, and writes its instruction.

use boxshave_interval::record::{Binary, Graph, Id, Leaf, Next, Node, Recording, Width};

use super::encoder::{BROADCAST, COPY, Condition, Encoder, Jump, LOAD, Opcode, Operand, Register, STORE};
use super::schedule::{Schedule, Step, Uses};
use super::sequence::{Ending, SLOTS, step_bytes};

const REGISTERS: usize = 16;
/// More would leave an instruction too few registers.
const MOST_CARRIED: usize = 12;
/// What an empty register holds. Plain numbers are searched in one step.
const NOTHING: Id = Id::MAX;

/// Appends the routine, and gives the offset of its entry. It is `None` if the routine needs too many slots, or is
/// malformed.
pub(super) fn translate(recording: &Recording, links: usize, encoder: &mut Encoder) -> Option<usize> {
    let (graph, schedule) = (&recording.graph, Schedule::new(recording));
    let uses = schedule.uses();
    encoder.links = 0;
    encoder.align(32);
    let mut places = Places { holders: [NOTHING; REGISTERS], homes: vec![None; graph.count()] };
    let mut carried = [NOTHING; REGISTERS];
    for id in (0..graph.count() as Id).filter(|&id| !uses.of(id).is_empty()) {
        match graph.node(id) {
            Node::Constant(bits) => {
                places.homes[id as usize] = Some(Operand::Constant(encoder.bytes.len()));
                encoder.bytes.extend([bits; 2].as_flattened().iter().flat_map(|bits| bits.to_le_bytes()));
            }
            Node::Carried(register) => *carried[..MOST_CARRIED].get_mut(usize::from(register))? = id,
            _ => {}
        }
    }
    let entry = encoder.bytes.len();
    if recording.initial.is_none() {
        places.holders = carried;
    }
    let mut writer = Writer {
        graph,
        steps: &schedule.steps,
        uses,
        encoder,
        places,
        carried,
        slots: vec![None; graph.count()],
        slot_count: 0,
        position: 0,
        end: 0,
        locked: 0,
        loop_start: None,
        giving_up: Vec::new(),
        links,
    };
    writer.write(0, schedule.steps.len())?;
    let Writer { giving_up, slot_count, .. } = writer;
    giving_up.into_iter().for_each(|jump| encoder.aim(jump, encoder.bytes.len()));
    encoder.exit(Ending::GivenUp as u8);
    (slot_count <= SLOTS && encoder.links <= links).then_some(entry)
}

/// Where the values are at one point of the code.
#[derive(Clone)]
struct Places {
    holders: [Id; REGISTERS],
    /// For each node, its place in memory, if it has been written there.
    homes: Vec<Option<Operand>>,
}

struct Writer<'a> {
    graph: &'a Graph,
    steps: &'a [Step<'a>],
    uses: Uses,
    encoder: &'a mut Encoder,
    places: Places,
    /// What the registers hold at the start of the routine, or of a round.
    carried: [Id; REGISTERS],
    slots: Vec<Option<usize>>,
    slot_count: usize,
    /// The present step, and the end of those that can follow it.
    position: usize,
    end: usize,
    /// A bit for each register that the present instruction needs.
    locked: u16,
    loop_start: Option<usize>,
    giving_up: Vec<Jump>,
    links: usize,
}

impl Writer<'_> {
    fn write(&mut self, start: usize, end: usize) -> Option<()> {
        for position in start..end {
            (self.position, self.end, self.locked) = (position, end, 0);
            match self.steps[position] {
                Step::Compute(id) => {
                    self.compute(id);
                    self.graph.node(id).operands().for_each(|operand| self.release(operand));
                }
                Step::Guard(mask) => {
                    let register = self.in_register(mask);
                    self.encoder.compare_signs(register, self.graph.width(mask) == Width::Wide, 0);
                    self.giving_up.push(self.encoder.jump(Some(Condition::NotZero)));
                }
                Step::Loop(ref invariants, initial) => {
                    invariants.iter().for_each(|&id| self.save(id));
                    self.carry(initial)?;
                    self.places.holders = self.carried;
                    self.encoder.align(16);
                    self.loop_start = Some(self.encoder.bytes.len());
                    self.encoder.count_round();
                    self.giving_up.push(self.encoder.jump(Some(Condition::Negative)));
                }
                Step::Branch { test, answer, other } => {
                    let register = self.in_register(test.mask);
                    self.encoder.compare_signs(register, false, if test.needs_all { 0b11 } else { 0 });
                    let condition =
                        if test.needs_all == answer { Condition::NotZero } else { Condition::Zero };
                    let (jump, places) = (self.encoder.jump(Some(condition)), self.places.clone());
                    self.write(position + 1, other)?;
                    self.encoder.aim(jump, self.encoder.bytes.len());
                    self.places = places;
                    return self.write(other, end);
                }
                Step::Leaf(leaf) => self.leave(leaf)?,
            }
        }
        Some(())
    }

    fn compute(&mut self, id: Id) {
        let is_wide = matches!(self.graph.width(id), Width::Uniform | Width::Wide);
        match self.graph.node(id) {
            Node::Constant(_) | Node::Carried(_) => unreachable!("they are in place from the start"),
            Node::Cell(link) => self.load(id, link, LOAD, 0),
            Node::Bound(link, is_second) => self.load(id, link, BROADCAST, 8 * u8::from(is_second)),
            Node::Unary(op, x) => {
                let (x, to) = (self.in_register(x), self.result(id));
                self.encoder.unary(op, is_wide, to, x);
            }
            Node::Binary(op, a, b) => {
                let commutes =
                    matches!(op, Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::EitherNan);
                let [a, b] = if commutes { self.register_first(a, b) } else { [a, b] };
                let (a, b, to) = (self.in_register(a), self.anywhere(b), self.result(id));
                self.encoder.vector(Opcode::of_binary(op), is_wide, to, a, b);
            }
            Node::Select([mask, then, otherwise]) => {
                let (mask, otherwise) = (self.in_register(mask), self.in_register(otherwise));
                let (then, to) = (self.anywhere(then), self.result(id));
                self.encoder.vector(Opcode::select(mask), is_wide, to, otherwise, then);
            }
            Node::MulAdd([a, b, addend], subtracts) => {
                // The instruction overwrites an operand, which had best be one that nothing else needs.
                let is_spent =
                    |it: Id| self.register_of(it).is_some() && self.next_use(it, self.position + 1).is_none();
                let [a, b] = if is_spent(b) { [b, a] } else { self.register_first(a, b) };
                let replaces_addend = is_spent(addend) || !is_spent(a);
                let [replaced, second] = if replaces_addend { [addend, a] } else { [a, addend] };
                let (second, last) = (self.in_register(second), self.anywhere(b));
                let to = self.spare_copy_of(replaced);
                self.encoder.vector(Opcode::mul_add(subtracts, replaces_addend), is_wide, to, second, last);
                self.places.holders[usize::from(to)] = id;
            }
        }
    }

    fn load(&mut self, id: Id, link: u32, opcode: Opcode, offset: u8) {
        let to = self.result(id);
        self.encoder.follow_link(link);
        self.encoder.vector(opcode, self.graph.width(id) == Width::Uniform, to, 0, Operand::Cell(offset));
    }

    fn leave(&mut self, leaf: &Leaf) -> Option<()> {
        for &(link, id) in &leaf.stores {
            self.locked = 0;
            let register = self.in_register(id);
            self.encoder.follow_link(link);
            self.encoder.vector(STORE, false, register, 0, Operand::Cell(0));
        }
        self.carry(&leaf.carried)?;
        match leaf.next {
            Next::Following => self.encoder.advance(step_bytes(self.links)),
            Next::Skip => self.encoder.skip(),
            Next::Again => {
                let jump = self.encoder.jump(None);
                self.encoder.aim(jump, self.loop_start?);
            }
            Next::Refuted => self.encoder.exit(Ending::Refuted as u8),
            Next::GivenUp => self.encoder.exit(Ending::GivenUp as u8),
        }
        Some(())
    }

    /// Puts these values in the first registers.
    fn carry(&mut self, values: &[Id]) -> Option<()> {
        self.locked = (values.len() <= MOST_CARRIED).then(|| (1 << values.len()) - 1)?;
        for (target, &id) in (0..).zip(values) {
            let holder = self.places.holders[usize::from(target)];
            if holder == id {
                continue;
            }
            if values[usize::from(target)..].contains(&holder) {
                let aside = self.free_register(self.position);
                self.copy(aside, holder, Operand::Register(target));
            }
            self.copy(target, id, self.place_of(id));
        }
        Some(())
    }

    fn copy(&mut self, to: Register, id: Id, from: Operand) {
        self.encoder.vector(
            if matches!(from, Operand::Register(_)) { COPY } else { LOAD },
            true,
            to,
            0,
            from,
        );
        self.places.holders[usize::from(to)] = id;
    }

    fn register_of(&self, id: Id) -> Option<Register> {
        Some(self.holding(id)).filter(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as Register)
    }

    /// A bit for each register with this value.
    fn holding(&self, id: Id) -> u16 {
        (0..)
            .zip(self.places.holders)
            .fold(0, |bits, (at, holder): (u16, Id)| bits | u16::from(holder == id) << at)
    }

    fn place_of(&self, id: Id) -> Operand {
        let place = self.register_of(id).map(Operand::Register).or(self.places.homes[id as usize]);
        place.expect("a value is kept until its last use")
    }

    /// The two, with one that is in a register first, since only the last operand can be in memory.
    fn register_first(&self, a: Id, b: Id) -> [Id; 2] {
        if self.register_of(a).is_some() { [a, b] } else { [b, a] }
    }

    fn next_use(&self, id: Id, from: usize) -> Option<usize> {
        self.uses.of(id).iter().map(|&at| at as usize).find(|&at| at >= from).filter(|&at| at < self.end)
    }

    fn anywhere(&mut self, id: Id) -> Operand {
        let place = self.place_of(id);
        if let Operand::Register(register) = place {
            self.locked |= 1 << register;
        }
        place
    }

    fn in_register(&mut self, id: Id) -> Register {
        let register = self.register_of(id).unwrap_or_else(|| {
            let register = self.free_register(self.position);
            self.copy(register, id, self.place_of(id));
            register
        });
        self.locked |= 1 << register;
        register
    }

    /// Empties the register of a value that no later step reads.
    fn release(&mut self, id: Id) {
        if let Some(register) =
            self.register_of(id).filter(|_| self.next_use(id, self.position + 1).is_none())
        {
            self.places.holders[usize::from(register)] = NOTHING;
        }
    }

    /// A register for the result of the present instruction, which may be that of an operand.
    fn result(&mut self, id: Id) -> Register {
        self.locked = 0;
        let register = self.free_register(self.position + 1);
        self.places.holders[usize::from(register)] = id;
        register
    }

    /// A register with this value, which no later step reads from there.
    fn spare_copy_of(&mut self, id: Id) -> Register {
        match self.anywhere(id) {
            Operand::Register(register) if self.next_use(id, self.position + 1).is_none() => register,
            place => {
                let register = self.free_register(self.position);
                self.copy(register, id, place);
                register
            }
        }
    }

    /// Empties the register whose value is needed last among the steps `from` on, and saves that value if it is needed.
    fn free_register(&mut self, from: usize) -> Register {
        let empty = self.holding(NOTHING) & !self.locked;
        if empty != 0 {
            return empty.trailing_zeros() as Register;
        }
        let distance =
            |register: usize| self.next_use(self.places.holders[register], from).unwrap_or(usize::MAX);
        let open = (0..REGISTERS).filter(|register| self.locked >> register & 1 == 0);
        let (distance, register) =
            open.map(|it| (distance(it), it)).max().expect("an instruction has few operands");
        if distance != usize::MAX {
            self.save(self.places.holders[register]);
        }
        self.places.holders[register] = NOTHING;
        register as Register
    }

    /// Gives a value a place in memory, unless it has one.
    fn save(&mut self, id: Id) {
        if let (None, Some(register)) = (self.places.homes[id as usize], self.register_of(id)) {
            let slot = Operand::Slot(*self.slots[id as usize].get_or_insert_with(|| {
                self.slot_count += 1;
                self.slot_count - 1
            }));
            self.encoder.vector(STORE, true, register, 0, slot);
            self.places.homes[id as usize] = Some(slot);
        }
    }
}
