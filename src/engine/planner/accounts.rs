//! Works on elements in parallel, each on an account of its own, so that a runaway or a panic costs only one.

use rayon::prelude::*;

use crate::base::diagnostic::Fault;
use crate::base::limits::Meter;
use crate::engine::panics::contained;
use crate::read::ifc::{Directions, Document, Reader};

/// Few enough that a reader's caches serve many elements, and enough that no thread is left alone with the last lot.
const LOTS_A_THREAD: usize = 32;

pub(super) struct Accounts<'a> {
    document: &'a Document,
    directions: Directions,
    job: &'a Meter,
    /// The limit that the first task to run away ran into.
    pub first_runaway: Option<Fault>,
}

impl<'a> Accounts<'a> {
    pub fn new(document: &'a Document, directions: Directions, job: &'a Meter) -> Self {
        Self { document, directions, job, first_runaway: None }
    }

    /// What `work` gives for each task, in order. It charges the meter that it is given. If a task runs away, its
    /// result may lack anything, and `lose` must replace it by the fault. If it panics, `lose` gets the result of
    /// `blank`.
    pub fn map<T: Sync, R: Send>(
        &mut self,
        tasks: &[T],
        work: impl Fn(&Meter, &mut Reader<'_>, &T) -> Option<R> + Sync,
        blank: impl Fn(&mut Reader<'_>, &T) -> Option<R> + Sync,
        lose: impl Fn(&mut R, Fault) + Sync,
    ) -> Vec<R> {
        let lot = |tasks: &[T]| {
            let meter = self.job.for_another_thread();
            let mut reader = Reader::new(self.document, &meter, self.directions);
            let mut results = Vec::with_capacity(tasks.len());
            let mut first_runaway = None;
            for task in tasks {
                let mut result = contained(|| work(&meter, &mut reader, task)).unwrap_or_else(|fault| {
                    // The reader was stopped half way through something.
                    reader = Reader::new(self.document, &meter, self.directions);
                    let mut result = blank(&mut reader, task);
                    result.iter_mut().for_each(|result| lose(result, fault.clone()));
                    result
                });
                reader.report_work();
                if let Err(fault) = meter.close_element() {
                    result.iter_mut().for_each(|result| lose(result, fault.clone()));
                    first_runaway.get_or_insert(fault);
                    // What it has kept may have been cut short by the limit.
                    reader = Reader::new(self.document, &meter, self.directions);
                }
                results.extend(result);
            }
            (results, first_runaway)
        };
        let lot_size = tasks.len().div_ceil(LOTS_A_THREAD * rayon::current_num_threads()).max(1);
        let (results, runaways): (Vec<Vec<R>>, Vec<_>) = tasks.par_chunks(lot_size).with_max_len(1).map(lot).unzip();
        self.first_runaway = self.first_runaway.take().or(runaways.into_iter().flatten().next());
        // Sized first, and each lot freed as it is moved, so that the results are never held twice.
        let mut all = Vec::with_capacity(results.iter().map(Vec::len).sum());
        results.into_iter().for_each(|mut lot| all.append(&mut lot));
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::diagnostic::Rule;
    use crate::read::step::Source;

    #[test]
    fn a_panic_costs_only_its_own_task() {
        let meter = Meter::default();
        let source = Source::from_bytes(b"ISO-10303-21;END-ISO-10303-21;".to_vec(), &meter.limits).unwrap();
        let document = Document::read(source, &meter).unwrap();
        let results = Accounts::new(&document, Directions::Auto, &meter).map(
            &[2, 0, 3],
            |_, _, &divisor| Some(Ok(6 / divisor)),
            |_, _| Some(Ok(0)),
            |result, fault| *result = Err(fault.rule),
        );
        assert_eq!(results, [Ok(3), Err(Rule::InternalError), Ok(2)]);
    }
}
