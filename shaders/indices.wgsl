// Writes indices by repeating each strip's pattern. Its CPU twin is src/cpu/indices.rs.
// One invocation writes a run of one strip's words.

@group(0) @binding(1) var<storage, read> strips: array<Strip>;
@group(0) @binding(2) var<storage, read> patterns: array<u32>;
@group(0) @binding(3) var<storage, read_write> output: array<u32>;

fn strip_of(task: u32) -> u32 {
    var low = 0u;
    var high = counts.strips;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if strips[middle].first_task <= task {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) invocation: vec3<u32>, @builtin(num_workgroups) workgroups: vec3<u32>) {
    let task = task_of(invocation, workgroups);
    if task >= counts.index_tasks {
        return;
    }
    let strip = strips[strip_of(task)];
    let first = (task - strip.first_task) * counts.index_run;
    let last = min(first + counts.index_run, strip.repeats * strip.pattern_words);
    var within = first % strip.pattern_words;
    var added = strip.base + first / strip.pattern_words * strip.stride;
    for (var word = first; word < last; word++) {
        output[strip.output + word] = patterns[strip.pattern + within] + added;
        within++;
        if within == strip.pattern_words {
            within = 0u;
            added += strip.stride;
        }
    }
}
