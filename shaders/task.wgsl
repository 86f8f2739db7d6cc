// How an invocation finds its task, and the span or strip that this belongs to, among those of many elements.
// This text is put before each kernel, which defines run_task(task) and first_task_of(index).

@compute @workgroup_size(WORKGROUP)
fn main(
    @builtin(global_invocation_id) invocation: vec3<u32>,
    @builtin(num_workgroups) workgroups: vec3<u32>,
    @builtin(local_invocation_index) place: u32,
) {
    // Dispatches are two-dimensional, since one dimension holds only 65,535 workgroups.
    run_task(invocation.y * workgroups.x * WORKGROUP + invocation.x);
    if place == 0u {
        atomicAdd(&proof.total, proof.stamp);
    }
}

// The last of `count` records whose first task is not after `task`. The records are in order of their first tasks,
// and the first starts at 0. So `low` always qualifies and `high` never does, until they are neighbours.
fn owner_of(task: u32, count: u32) -> u32 {
    var low = 0u;
    var high = count;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if first_task_of(middle) <= task {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}
