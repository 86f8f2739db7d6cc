//! The faces of one item as they are read, with their colours, and an account of those that are lost.

use std::collections::HashMap;

use crate::base::diagnostic::{Fault, Outcome, Rule};
use crate::geometry::faces::Faces;
use crate::model::Colour;
use crate::read::ifc::reader::Reader;

pub(super) struct Gatherer {
    pub faces: Faces,
    /// Those that are kept so far.
    count: usize,
    /// By the bits of a colour: its place in the palette.
    paints: HashMap<[u32; 4], u32>,
    /// For each rule that is broken: the first fault, and the faces that it costs.
    losses: Vec<(Fault, usize)>,
}

impl Gatherer {
    pub fn new(item: u64) -> Self {
        Self { faces: Faces { id: item, ..Faces::default() }, count: 0, paints: HashMap::new(), losses: Vec::new() }
    }

    /// Counts a face that has been added. `None` is the item's own colour.
    #[inline]
    pub fn keep(&mut self, colour: Option<Colour>) {
        if let Some(colour) = colour {
            let palette = &mut self.faces.palette;
            let paint = *self.paints.entry(colour.map(f32::to_bits)).or_insert_with(|| {
                palette.push(colour);
                palette.len() as u32 - 1
            });
            self.faces.paints.resize(self.count, Faces::UNPAINTED);
            self.faces.paints.push(paint);
        }
        self.count += 1;
    }

    /// Counts faces that have been added, and have the item's own colour.
    pub fn keep_unpainted(&mut self, count: usize) {
        self.count += count;
    }

    /// Counts a face, or a shell, that is left out. Past a limit, the whole item fails.
    #[cold]
    pub fn lose(&mut self, fault: Fault) -> Outcome<()> {
        match self.losses.iter_mut().find(|(first, _)| first.rule == fault.rule) {
            _ if fault.rule == Rule::LimitExceeded => return Err(fault),
            Some((_, count)) => *count += 1,
            None => self.losses.push((fault, 1)),
        }
        Ok(())
    }

    /// Has `add` add the loops of one polygon and give its colour. If that fails, the loops are taken back.
    pub fn polygon(&mut self, add: impl FnOnce(&mut Faces) -> Outcome<Option<Colour>>) -> Outcome<()> {
        match self.attempt(add) {
            Ok(colour) => self.keep(colour),
            Err(fault) => self.lose(fault)?,
        }
        Ok(())
    }

    /// Takes back the loops that `add` has added if it fails.
    #[inline]
    pub fn attempt<T, E>(&mut self, add: impl FnOnce(&mut Faces) -> Result<T, E>) -> Result<T, E> {
        let corners = self.faces.corners.len();
        let loops = self.faces.loops.len();
        add(&mut self.faces).inspect_err(|_| {
            self.faces.corners.truncate(corners);
            self.faces.loops.truncate(loops);
        })
    }

    /// Reports the losses. If no face is left, the first of them is the item's fault.
    pub fn finish(mut self, reader: &mut Reader<'_>) -> Outcome<Faces> {
        if !self.faces.paints.is_empty() {
            self.faces.paints.resize(self.count, Faces::UNPAINTED);
        }
        self.faces.has_losses = !self.losses.is_empty();
        for (fault, lost) in self.losses {
            if self.count == 0 {
                return Err(fault);
            }
            let what = if lost == 1 { "that face is".to_owned() } else { format!("{lost} such faces are") };
            let message = format!("{}; {what} left out, and {} are meshed", fault.message, self.count);
            reader.note(Fault::new(fault.rule, fault.entity.unwrap_or(self.faces.id), message));
        }
        Ok(self.faces)
    }
}
