// Writes indices by repeating each strip's pattern. Its CPU twin is src/kernels/cpu/indices.rs.
// One invocation writes a run of one pattern's words, for a run of its repeats.

@group(0) @binding(2) var<storage, read> strips: array<Strip>;
@group(0) @binding(3) var<storage, read> patterns: array<u32>;
@group(0) @binding(4) var<storage, read_write> output: array<u32>;

fn first_task_of(strip: u32) -> u32 {
    return strips[strip].first_task;
}

fn run_task(task: u32) {
    if task >= counts.index_tasks {
        return;
    }
    let strip = strips[owner_of(task, counts.strips)];
    // A strip's tasks form a table: a row for each run of repeats, and in it a task for each run of words.
    let runs = (strip.pattern_words + counts.index_run - 1u) / counts.index_run;
    let row = (task - strip.first_task) / runs;
    let length = (strip.pattern_words + runs - 1u) / runs;
    let first = (task - strip.first_task - row * runs) * length;
    let last = min(first + length, strip.pattern_words);
    let last_repeat = min((row + 1u) * counts.repeat_run, strip.repeats);
    for (var word = first; word < last; word++) {
        let indices = patterns[strip.pattern + word] + strip.base;
        for (var repeat = row * counts.repeat_run; repeat < last_repeat; repeat++) {
            output[strip.output + repeat * strip.pattern_words + word] = indices + repeat * strip.stride;
        }
    }
}
