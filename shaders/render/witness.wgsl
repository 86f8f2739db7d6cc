// The last draw of every render pass: it changes no pixel, and adds the pass to the proof.

// Half of the target, of which the scissor leaves the first pixel.
@vertex
fn witness_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(select(-1.0, 1.0, corner == 1u), select(1.0, -1.0, corner == 2u), 0.5, 1.0);
}

@fragment
fn witness() {
    // A driver may shade a pixel twice. A submission has one render pass, so its stamp counts only the first time.
    if atomicExchange(&proof.witnessed, proof.stamp) != proof.stamp {
        atomicAdd(&proof.total, proof.stamp);
    }
}
