//! Runs a plan, and lends each element's mesh to the caller.

use super::backend::{Engine, Run};
use super::model::Plan;
use crate::base::error::Error;
use crate::output::{ElementMesh, Gatherer};

impl Engine {
    /// Runs a plan, and calls `visitor` with the mesh of each element that has one, in file order, as it is made.
    ///
    /// Only that element's mesh, and the mapped shapes that later elements use, are held in memory. Each element comes
    /// once and whole, even if a GPU fails half way and the CPU takes over. The visitor may be called on a thread of
    /// the rayon pool. An error from it ends the run and is returned: use [`Error::Cancelled`] to stop early.
    pub fn visit(
        &self,
        plan: &Plan,
        mut visitor: impl FnMut(ElementMesh<'_>) -> Result<(), Error> + Send,
    ) -> Result<Run, Error> {
        let mut gatherer = Gatherer::new(&plan.mesh);
        // The visitor's own error goes around the run, which could mistake it for a failure of its GPU.
        let mut refusal = None;
        let mut visit = |mesh: ElementMesh<'_>| {
            plan.options.cancel.check()?;
            refusal = visitor(mesh).err();
            if refusal.is_some() { Err(Error::Cancelled) } else { Ok(()) }
        };
        let ran = self.attempt(plan, |runner| runner.stream(&plan.mesh, &mut |batch| gatherer.add(&batch, &mut visit)));
        match refusal {
            Some(error) => Err(error),
            None => ran.map(|((), run)| run),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::model::Plan;
    use crate::engine::options::Options;
    use crate::kernels::cpu;
    use crate::kernels::mesh::Batch;
    use crate::output::{ElementMesh, Gatherer};
    use crate::read::step::Source;

    /// A first back end makes the chunks before `failure`, and a second one then makes them all. The two are told apart
    /// by their normals. Returns each visited element's index, with its triangles and the back end of each part.
    fn visits_around(plan: &Plan, words: &[Vec<u32>; 2], failure: usize) -> Vec<(usize, u64, Vec<f32>)> {
        let mut visits = Vec::new();
        let mut visit = |mesh: ElementMesh<'_>| {
            let shapes = || mesh.parts.iter().map(|part| part.shape);
            assert!(shapes().all(|shape| shape.normals.iter().all(|normal| *normal == shape.normals[0])), "a seam");
            let triangles = shapes().map(|shape| shape.triangles.len() as u64).sum();
            visits.push((mesh.index, triangles, shapes().map(|shape| shape.normals[0][0]).collect()));
            Ok(())
        };
        let mut gatherer = Gatherer::new(&plan.mesh);
        for (words, end) in words.iter().zip([failure, plan.mesh.chunks.len()]) {
            gatherer.add(&Batch { plan: &plan.mesh, chunks: 0..end, words }, &mut visit).unwrap();
        }
        visits
    }

    #[test]
    fn a_run_that_starts_again_repeats_no_element_and_mixes_no_shape() {
        let options = Options { tolerance: 0.05, chunk_vertices: 100, ..Options::default() };
        let source = Source::open(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/viaduct.ifc"), &options.limits);
        let plan = Plan::new(source.unwrap(), &options).unwrap();
        let chunks = &plan.mesh.chunks;
        let words = [1.0_f32, 2.0].map(|mark| {
            let mut words = Vec::new();
            cpu::run_batch(chunks, &mut words);
            let mut start = 0;
            for chunk in chunks {
                let vertices = words[start..][..chunk.vertex_words()].chunks_mut(6);
                vertices.for_each(|vertex| vertex[3..].fill(mark.to_bits()));
                start += chunk.words();
            }
            words
        });
        let expected: Vec<_> = plan.elements().iter().map(|element| element.triangles).enumerate().collect();
        let within_shapes = (1..chunks.len()).filter(|&at| chunks[at - 1].shape == chunks[at].shape);
        let failures: Vec<usize> = within_shapes.filter(|&at| chunks[at].shape > 8).step_by(37).collect();
        assert!(!failures.is_empty());
        for failure in failures {
            let visits = visits_around(&plan, &words, failure);
            assert_eq!(Vec::from_iter(visits.iter().map(|(index, triangles, _)| (*index, *triangles))), expected);
            assert!([1.0, 2.0].iter().all(|mark| visits.iter().any(|(.., marks)| marks.contains(mark))));
        }
    }
}
