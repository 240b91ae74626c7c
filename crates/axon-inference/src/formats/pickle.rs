//! Reads a pickle as plain data. Nothing is imported or called: a call is recorded as a call.
//!
//! Only the opcodes that PyTorch writes for tensors and their containers are known. Values refer
//! to each other by index, so neither deep nesting nor repeated references cost stack or memory.

use std::collections::HashMap;

use axon_core::{Error, Result, ensure, error};
use axon_model::archive::damaged;

/// A policy's pickle names a few dozen tensors in a few kilobytes.
const MAX_BYTES: usize = 1 << 20;

pub type Id = usize;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    /// `None`, a boolean or a float, none of which describes a tensor.
    Other,
    Int(i64),
    Text(&'a str),
    Global {
        module: &'a str,
        name: &'a str,
    },
    Sequence(Vec<Id>),
    /// Keys and values in turn.
    Dict(Vec<Id>),
    Call {
        function: Id,
        arguments: Id,
    },
    Persistent(Id),
}

pub struct Pickle<'a> {
    values: Vec<Value<'a>>,
    pub root: Id,
}

impl<'a> Pickle<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        ensure!(
            bytes.len() <= MAX_BYTES,
            InvalidModel,
            "The file holds more than a policy's tensors. Give a PPO model with an MLP policy."
        );
        let mut machine = Machine { rest: bytes, ..Machine::default() };
        loop {
            match machine.take_array()? {
                [b'.'] => return Ok(Self { root: machine.pop()?, values: machine.values }),
                [opcode] => machine.step(opcode)?,
            }
        }
    }

    pub fn get(&self, id: Id) -> &Value<'a> {
        &self.values[id]
    }

    pub fn sequence(&self, id: Id) -> Option<&[Id]> {
        if let Value::Sequence(items) = self.get(id) { Some(items) } else { None }
    }

    pub fn text(&self, id: Id) -> Option<&'a str> {
        if let Value::Text(text) = self.get(id) { Some(text) } else { None }
    }

    pub fn size(&self, id: Id) -> Option<usize> {
        if let Value::Int(number) = self.get(id) { (*number).try_into().ok() } else { None }
    }

    pub fn sizes(&self, id: Id) -> Option<Vec<usize>> {
        self.sequence(id)?.iter().map(|&item| self.size(item)).collect()
    }
}

#[derive(Default)]
struct Machine<'a> {
    rest: &'a [u8],
    values: Vec<Value<'a>>,
    stack: Vec<Id>,
    marks: Vec<usize>,
    memo: HashMap<usize, Id>,
}

fn malformed() -> Error {
    damaged("its list of tensors cannot be read")
}

impl<'a> Machine<'a> {
    /// Opcodes are named as in Python's `pickletools`.
    fn step(&mut self, opcode: u8) -> Result<()> {
        let value = match opcode {
            0x80 /* PROTO */ => return self.take(1).map(drop),
            b'(' /* MARK */ => {
                self.marks.push(self.stack.len());
                return Ok(());
            }
            b'q' /* BINPUT */ => return self.remember(1),
            b'r' /* LONG_BINPUT */ => return self.remember(4),
            b'h' /* BINGET */ => return self.recall(1),
            b'j' /* LONG_BINGET */ => return self.recall(4),
            b's' /* SETITEM */ => return self.pop_many(2).and_then(|pair| self.fill(pair)),
            b'u' /* SETITEMS */ => return self.pop_marked().and_then(|pairs| self.fill(pairs)),
            b'b' /* BUILD */ => return self.build(),
            b'N' /* NONE */ | 0x88 /* NEWTRUE */ | 0x89 /* NEWFALSE */ => Value::Other,
            b'G' /* BINFLOAT */ => self.take(8).map(|_| Value::Other)?,
            b'K' /* BININT1 */ => Value::Int(self.take_unsigned(1)? as i64),
            b'M' /* BININT2 */ => Value::Int(self.take_unsigned(2)? as i64),
            b'J' /* BININT */ => Value::Int(i32::from_le_bytes(self.take_array()?).into()),
            b'X' /* BINUNICODE */ => {
                let length = self.take_unsigned(4)?;
                Value::Text(self.take_text(length)?)
            }
            b'c' /* GLOBAL */ => Value::Global { module: self.take_line()?, name: self.take_line()? },
            b'}' /* EMPTY_DICT */ => Value::Dict(Vec::new()),
            b')' /* EMPTY_TUPLE */ => Value::Sequence(Vec::new()),
            0x85..=0x87 /* TUPLE1 to TUPLE3 */ => Value::Sequence(self.pop_many(usize::from(opcode - 0x84))?),
            b't' /* TUPLE */ => Value::Sequence(self.pop_marked()?),
            b'Q' /* BINPERSID */ => Value::Persistent(self.pop()?),
            b'R' /* REDUCE */ | 0x81 /* NEWOBJ */ => {
                let arguments = self.pop()?;
                Value::Call { function: self.pop()?, arguments }
            }
            _ => return Err(error!(InvalidModel, "The file holds more than tensors (pickle opcode {opcode:#04x}), and nothing else in a pickle is read. Give a PPO model with an MLP policy.")),
        };
        self.stack.push(self.values.len());
        self.values.push(value);
        Ok(())
    }

    /// Sets items on a dict, or on an object such as an `OrderedDict`, which then counts as one.
    fn fill(&mut self, pairs: Vec<Id>) -> Result<()> {
        let target = self.top()?;
        match &mut self.values[target] {
            Value::Dict(items) => items.extend(pairs),
            object => *object = Value::Dict(pairs),
        }
        Ok(())
    }

    /// A module becomes the dict of its attributes. A state dict keeps its items instead.
    fn build(&mut self) -> Result<()> {
        let (state, target) = (self.pop()?, self.top()?);
        if matches!(self.values[target], Value::Call { .. }) {
            self.values.swap(target, state);
        }
        Ok(())
    }

    fn remember(&mut self, width: usize) -> Result<()> {
        let (key, id) = (self.take_unsigned(width)?, self.top()?);
        self.memo.insert(key, id);
        Ok(())
    }

    fn recall(&mut self, width: usize) -> Result<()> {
        let key = self.take_unsigned(width)?;
        self.stack.push(*self.memo.get(&key).ok_or_else(malformed)?);
        Ok(())
    }

    fn top(&self) -> Result<Id> {
        self.stack.last().copied().ok_or_else(malformed)
    }

    fn pop(&mut self) -> Result<Id> {
        self.stack.pop().ok_or_else(malformed)
    }

    fn pop_many(&mut self, count: usize) -> Result<Vec<Id>> {
        let start = self.stack.len().checked_sub(count).ok_or_else(malformed)?;
        Ok(self.stack.split_off(start))
    }

    fn pop_marked(&mut self) -> Result<Vec<Id>> {
        let mark = self.marks.pop().ok_or_else(malformed)?;
        self.pop_many(self.stack.len().checked_sub(mark).ok_or_else(malformed)?)
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(malformed)
    }

    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N)?.try_into().map_err(|_| malformed())
    }

    fn take_unsigned(&mut self, width: usize) -> Result<usize> {
        Ok(self.take(width)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    fn take_text(&mut self, length: usize) -> Result<&'a str> {
        str::from_utf8(self.take(length)?).map_err(|_| malformed())
    }

    fn take_line(&mut self) -> Result<&'a str> {
        let length = self.rest.iter().position(|&byte| byte == b'\n').ok_or_else(malformed)?;
        Ok(self.take_text(length + 1)?.trim_end())
    }
}

#[cfg(test)]
mod tests {
    use axon_core::Rng;

    use super::*;

    #[test]
    fn a_call_is_recorded_and_not_made() {
        let pickle = Pickle::parse(b"\x80\x02cbuiltins\nprint\nX\x02\0\0\0hi\x85R.").unwrap();
        let &Value::Call { function, arguments } = pickle.get(pickle.root) else { panic!() };
        assert_eq!(pickle.get(function), &Value::Global { module: "builtins", name: "print" });
        assert_eq!(pickle.text(pickle.sequence(arguments).unwrap()[0]), Some("hi"));
    }

    #[test]
    fn integers_of_each_width_are_read() {
        let pickle = Pickle::parse(b"(K\xffM\x01\x02J\0\0\x01\0t.").unwrap();
        assert_eq!(pickle.sizes(pickle.root), Some(vec![255, 513, 65_536]));
    }

    #[test]
    fn deep_nesting_needs_no_stack() {
        let nested = [&b")"[..], &[0x85; 500_000], b"."].concat();
        assert_eq!(Pickle::parse(&nested).unwrap().root, 500_000);
    }

    #[test]
    fn random_opcodes_give_a_value_or_a_coded_error() {
        let alphabet = b"(qhsubNKX})t\x85\x86QR\x81\0\x01.";
        let mut rng = Rng::new(1);
        for _ in 0..20_000 {
            let bytes: Vec<u8> = (0..24).map(|_| alphabet[rng.below(alphabet.len())]).collect();
            if let Err(failure) = Pickle::parse(&bytes) {
                assert_eq!(failure.code, axon_core::Code::InvalidModel);
            }
        }
    }
}
