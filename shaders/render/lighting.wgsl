// What the studio's shaders are told. `src/render/studio/mod.rs` has the scheme, and
// `src/render/layout.rs` the twin.

// A lamp: a cap of the unit sphere about its z axis, with a depth map for each of some directions.
struct Cap {
    first_map: u32,
    map_count: u32,
    // From its pole to its rim, along z.
    height: f32,
    // How far a point is lifted along its normal, so that it does not shadow itself.
    offset: f32,
}

struct Lighting {
    // From the eye's coordinates to each lamp's, in which the model is within the unit sphere.
    to_sky: mat4x4f,
    to_key: mat4x4f,
    // From the square of the ground, −1 … 1, to the eye's coordinates.
    from_ground: mat4x4f,
    // Factors and offsets from this piece's normalised device coordinates to the whole picture's.
    to_whole: vec4f,
    // In linear light.
    background: vec4f,
    sky: Cap,
    key: Cap,
    // The light in the middle of the ground, which lets a shadow show on a dark background.
    glow: vec3f,
    // The ground's z in the sky's coordinates.
    floor: f32,
    // The pixels of a square with this side will be averaged, so they share out the directions.
    supersampling: u32,
}
