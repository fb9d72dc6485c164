// Strokes from each sample of a tessellated curve to the next.

@group(0) @binding(1) var<storage, read> paints: array<Paint>;
@group(0) @binding(2) var<storage, read> samples: array<Sample>;
@group(0) @binding(3) var<storage, read> vertices: array<Vertex>;

fn eye_point(index: u32) -> vec3f {
    return (draw.to_eye * vec4f(unpacked(vertices[index].position), 1.0)).xyz;
}

@vertex
fn place_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Fragment {
    let grid = index / draw.size.y;
    let column = index % draw.size.y;
    let next = index - column + (column + 1) % draw.size.y;
    let width = select(0.0, draw.curve_width, samples[column].joined != 0);
    let is_lit = is_highlighted(grid, 1, samples[column].span);
    let color = select(paints[draw.first_paint + grid].front, vec4f(HIGHLIGHT, 1.0), is_lit);
    return stroke(corner, eye_point(index), eye_point(next), width * select(1.0, 1.6, is_lit), color);
}
