// What the studio's shaders are told. `src/render/studio/mod.rs` has the scheme, and
// `src/render/layout.rs` the twin.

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
    // A lamp is a cap of the unit sphere about its z axis. These are its height, and how far a point
    // is lifted along its normal so that it does not shadow itself.
    sky_cap: vec2f,
    key_cap: vec2f,
    // The light in the middle of the ground, which lets a shadow show on a dark background.
    glow: vec3f,
    // The ground's z in the sky's coordinates.
    floor: f32,
}
