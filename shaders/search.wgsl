// How an invocation finds its span or strip, so that many elements can share a dispatch.
// This text is put before each kernel, which defines first_task_of(index).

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
