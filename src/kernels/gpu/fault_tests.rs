//! A device that is lost, hangs, drops work or runs out of memory gives the right bytes or an error.

use std::time::Duration;

use super::sabotage::Failure;
use super::tests::{open_gpu, road, words_on};
use super::{Gpu, pipelines};
use crate::base::error::Error;
use crate::engine::{Backend, Engine};
use crate::kernels::cpu;
use crate::kernels::mesh::Batch;

/// Many batches, read through a staging buffer as on a discrete GPU.
fn busy_gpu() -> Gpu {
    let mut gpu = open_gpu();
    gpu.tuning.batch_bytes = 30_000;
    gpu.tuning.maps_output = false;
    gpu
}

#[track_caller]
fn assert_fails(result: Result<Vec<u32>, Error>, cause: &str) {
    match result {
        Err(Error::Device(message)) => assert!(message.contains(cause), "{message}"),
        other => panic!("{:?}", other.map(|words| words.len())),
    }
}

#[test]
fn a_device_that_is_lost_during_a_wait_is_an_error() {
    let plan = road(65_535);
    for waits in [0, 3] {
        let gpu = busy_gpu();
        gpu.sabotage.set(Failure::Lose(waits));
        assert_fails(words_on(&gpu, &plan), "lost");
    }
}

#[test]
fn a_dropped_submission_is_noticed_whatever_its_buffers_held() {
    let plan = road(65_535);
    for (submissions, maps_output) in [(0, false), (2, false), (5, false), (3, true)] {
        let mut gpu = busy_gpu();
        gpu.tuning.maps_output = maps_output && open_gpu().tuning.maps_output;
        gpu.sabotage.set(Failure::Drop(submissions));
        assert_fails(words_on(&gpu, &plan), "had not done");
        assert!(gpu.check().is_err());
    }
}

#[test]
fn each_pass_must_prove_itself() {
    let plan = road(65_535);
    for pass in 0..3 {
        let mut gpu = open_gpu();
        // The kernel as it is, but for its last step.
        let (name, source) = &pipelines::sources(gpu.tuning.ring_run)[pass];
        let silent = source.replace("atomicAdd(&proof.total, proof.stamp)", "atomicAdd(&proof.total, 0u)");
        gpu.pipelines.0[pass] = pipelines::compile(&gpu.device, name, &silent);
        assert_fails(words_on(&gpu, &plan), "had not done");
    }
}

#[test]
fn a_hang_ends_at_the_deadline_or_at_a_cancel() {
    let plan = road(65_535);
    let mut gpu = busy_gpu();
    gpu.sabotage.set(Failure::Hang);
    gpu.tuning.deadline = Duration::from_millis(100);
    assert_fails(words_on(&gpu, &plan), "finished nothing for 0.1 s");

    let mut gpu = busy_gpu();
    gpu.sabotage.set(Failure::Hang);
    gpu.tuning.deadline = Duration::MAX;
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| words_on(&gpu, &plan));
        // With both slots submitted, the job can only be about to wait.
        while gpu.submitted.load(std::sync::atomic::Ordering::Relaxed) < 2 {
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_millis(50));
        plan.options.cancel.cancel();
        assert!(matches!(waiting.join().unwrap(), Err(Error::Cancelled)));
    });
}

#[test]
fn too_little_memory_means_smaller_batches_and_at_worst_costs_one_job() {
    let plan = road(1000);
    let mut gpu = open_gpu();
    let expected = words_on(&gpu, &plan).unwrap();
    let bytes = plan.mesh.output_bytes();
    gpu.tuning.batch_bytes = bytes as usize / 3;
    gpu.sabotage.set(Failure::Memory(bytes / 5));
    assert!(words_on(&gpu, &plan).unwrap() == expected);

    // A neighbour takes the memory for a moment, once the first batch is delivered.
    gpu.sabotage.set(Failure::None);
    let mut words = Vec::new();
    let mut batches = 0;
    let mut sink = |batch: Batch<'_>| {
        if batches == 0 {
            gpu.sabotage.set(Failure::MemoryOnce);
        }
        batches += 1;
        words.extend_from_slice(batch.words);
        Ok(())
    };
    super::run(&gpu, &plan.mesh, &plan.options.cancel, false, &mut sink).unwrap();
    assert!(words == expected && batches > 10, "{batches}");

    gpu.sabotage.set(Failure::Memory(100));
    assert_fails(words_on(&gpu, &plan), "too little free memory");
    gpu.sabotage.set(Failure::None);
    assert!(words_on(&gpu, &plan).unwrap() == expected);
}

#[test]
fn under_auto_every_failure_ends_in_the_bytes_of_the_cpu() {
    let plan = road(65_535);
    let mut expected = Vec::new();
    let length = cpu::run_batch(&plan.mesh.chunks, &mut expected);
    for failure in [Failure::Lose(2), Failure::Hang, Failure::Drop(2), Failure::Memory(0)] {
        let mut gpu = busy_gpu();
        gpu.tuning.deadline = Duration::from_secs(if matches!(failure, Failure::Hang) { 0 } else { 30 });
        gpu.sabotage.set(failure);
        let attempt = Engine::new(Backend::Auto).attempt_on(Some(&gpu), &plan.options.cancel, |runner| {
            let mut words = Vec::new();
            runner.stream(&plan.mesh, &mut |batch| {
                words.extend_from_slice(batch.words);
                Ok(())
            })?;
            Ok(words)
        });
        let (words, run) = attempt.unwrap();
        assert!(words == expected[..length] && run.warnings[0].contains("switched to the CPU"), "{failure:?}");
    }
}
