// The proof that a pass ran. src/kernels/gpu/proof.rs explains it, and knows what the total must be.

struct Proof {
    // Differs for each submission.
    stamp: u32,
    // Each workgroup, and each render pass, adds the stamp once.
    total: atomic<u32>,
    // The stamp that a render pass added last.
    witnessed: atomic<u32>,
}

@group(0) @binding(0) var<storage, read_write> proof: Proof;
