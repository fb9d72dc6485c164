//! Binary glTF 2.0: a node, a mesh and a material for each object. A part of an assembly is one
//! mesh, with a node for each instance.

use std::collections::HashMap;
use std::io::{self, Write};

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};
use serde_json::{Value, json};

use super::ExportReport;
use super::mesh::{Meshed, narrow, unsupported};
use crate::scene::{Up, has_square_axes};
use crate::tessellate::{Corner, Numbering};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34_962;
const ELEMENT_ARRAY_BUFFER: u32 = 34_963;
const LINE_STRIP: u32 = 3;
/// A position, a normal and texture coordinates.
const STRIDE: u64 = 32;

struct Document<'a> {
    meshed: &'a Meshed<'a>,
    bytes: u64,
    views: List,
    accessors: List,
}

/// A JSON list that is kept as text, since a `Value` takes over ten times the memory.
#[derive(Default)]
struct List {
    items: String,
    len: usize,
}

impl List {
    /// Returns the index of the item.
    fn push(&mut self, item: &impl ToString) -> usize {
        self.items += if self.len == 0 { "" } else { "," };
        self.items += &item.to_string();
        self.len += 1;
        self.len - 1
    }
}

/// Whether a node can have a matrix. It must split into a scaling and a rotation, so it cannot shear.
pub(super) fn can_place_by(matrix: DMat3) -> bool {
    has_square_axes(matrix)
}

/// Every instance of the scene must have a matrix that glTF [can place by](can_place_by).
pub(super) fn write(
    out: &mut dyn Write,
    meshed: &Meshed<'_>,
    _: &mut ExportReport,
) -> io::Result<()> {
    let scene = meshed.scene;
    let mut document =
        Document { meshed, bytes: 0, views: List::default(), accessors: List::default() };
    let [mut nodes, mut meshes, mut materials] = <[List; 3]>::default();
    let mut roots = Vec::new();
    let (mut of_part, mut of_color) =
        (vec![Vec::new(); scene.assembly.part_count()], HashMap::new());
    for (shape, object) in scene.objects.iter().enumerate() {
        let (mut primitives, color) = (document.primitives(shape)?, scene.color_of(shape));
        if primitives.is_empty() {
            continue;
        }
        let surface = json!({ "baseColorFactor": color.to_linear(), "metallicFactor": 0, "roughnessFactor": 0.45 });
        let mut add = |name: &str| {
            materials.push(
                &json!({ "name": name, "pbrMetallicRoughness": surface, "doubleSided": true }),
            )
        };
        let material = match object.part {
            Some(_) => *of_color.entry(color.0).or_insert_with(|| add(&color.to_string())),
            None => add(&object.name),
        };
        primitives.iter_mut().for_each(|primitive| primitive["material"] = material.into());
        if let Some(part) = object.part.and_then(|it| of_part.get_mut(it)) {
            part.extend(primitives.iter().map(Value::to_string));
        } else {
            roots.push(nodes.push(&json!({ "name": object.name, "mesh": meshes.len, "translation": document.upright(document.origin(None)).to_array() })));
            meshes.push(&json!({ "name": object.name, "primitives": primitives }));
        }
    }
    roots.extend(document.add_instances(&of_part, &mut nodes, &mut meshes));
    if meshes.len == 0 {
        return Err(unsupported("the shapes have no extent, so there is nothing to write"));
    }
    let mut text = format!(
        concat!(
            r#"{{"asset":{{"version":"2.0","generator":"sinuate"}},"scene":0,"scenes":[{}],"#,
            r#""nodes":[{}],"meshes":[{}],"materials":[{}],"accessors":[{}],"bufferViews":[{}],"#,
            r#""buffers":[{{"byteLength":{}}}]}}"#,
        ),
        json!({ "nodes": roots }),
        nodes.items,
        meshes.items,
        materials.items,
        document.accessors.items,
        document.views.items,
        document.bytes,
    );
    text += &" ".repeat(text.len().next_multiple_of(4) - text.len());

    let length = |bytes: u64| narrow(bytes).map(u32::to_le_bytes);
    let header = [
        *b"glTF",
        2_u32.to_le_bytes(),
        length(28 + text.len() as u64 + document.bytes)?,
        length(text.len() as u64)?,
        *b"JSON",
    ];
    out.write_all(header.as_flattened())?;
    out.write_all(text.as_bytes())?;
    out.write_all([length(document.bytes)?, *b"BIN\0"].as_flattened())?;
    (0..scene.objects.len()).try_for_each(|shape| document.write_data(out, shape))
}

impl Document<'_> {
    /// A node for each instance, and a mesh for each part from its primitives. Returns the roots.
    fn add_instances(
        &self,
        of_part: &[Vec<String>],
        nodes: &mut List,
        meshes: &mut List,
    ) -> Vec<usize> {
        let (instances, first) = (&self.meshed.scene.assembly.instances, nodes.len);
        let (mut children, mut roots) = (vec![Vec::new(); instances.len()], Vec::new());
        for (index, instance) in instances.iter().enumerate() {
            instance.parent.map_or(&mut roots, |it| &mut children[it]).push(first + index);
        }
        let upright = DAffine3::from_mat3(DMat3::from_cols_array_2d(
            &DVec3::AXES.map(|it| self.upright(it).to_array()),
        ));
        let mut mesh_of = vec![None; of_part.len()];
        let mut holders = Vec::new();
        for (instance, mut children) in instances.iter().zip(children) {
            let mut node = json!({ "name": instance.own_name() });
            let translation = self.meshed.mesh.scale * instance.placement.translation;
            let mut placement = DAffine3 { translation, ..instance.placement };
            if let Some(part) = instance.part.filter(|&part| !of_part[part].is_empty()) {
                let mesh = *mesh_of[part].get_or_insert_with(|| {
                    let (name, primitives) = (json!(instance.name), of_part[part].join(","));
                    meshes.push(&format!(r#"{{"name":{name},"primitives":[{primitives}]}}"#))
                });
                let origin = self.origin(Some(part));
                if origin == DVec3::ZERO || children.is_empty() {
                    node["mesh"] = mesh.into();
                    placement *= DAffine3::from_translation(origin);
                } else {
                    // The part's origin must not move the instance's children.
                    children.push(first + instances.len() + holders.len());
                    let translation = self.upright(origin).to_array();
                    holders.push(
                        json!({ "name": instance.name, "mesh": mesh, "translation": translation }),
                    );
                }
            }
            let placement = upright * placement * upright.inverse();
            if placement != DAffine3::IDENTITY {
                node["matrix"] = json!(DMat4::from(placement).to_cols_array());
            }
            if !children.is_empty() {
                node["children"] = children.into();
            }
            nodes.push(&node);
        }
        for holder in &holders {
            nodes.push(holder);
        }
        roots
    }

    fn upright(&self, vector: DVec3) -> DVec3 {
        if self.meshed.scene.camera.up == Up::Z {
            DVec3::new(vector.x, vector.z, -vector.y)
        } else {
            vector
        }
    }

    /// What the vertices of a part are stored relative to. It goes into the part's nodes, so that a
    /// model far from the origin keeps its digits.
    fn origin(&self, part: Option<usize>) -> DVec3 {
        self.meshed.mesh.scale * self.meshed.precision.origin(part)
    }

    fn stored(&self, shape: usize, position: DVec3) -> Vec3 {
        self.upright(position - self.origin(self.meshed.scene.objects[shape].part)).as_vec3()
    }

    fn add_view(&mut self, bytes: u64, mut view: Value) {
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (0.into(), self.bytes.into(), bytes.into());
        self.bytes += bytes;
        self.views.push(&view);
    }

    /// An accessor into the last view. Returns its index.
    fn add_accessor(
        &mut self,
        kind: &str,
        offset: u64,
        count: u64,
        bounds: Option<[Vec3; 2]>,
    ) -> usize {
        let component = if kind == "SCALAR" { UNSIGNED_INT } else { FLOAT };
        let mut accessor = json!({ "bufferView": self.views.len - 1, "byteOffset": offset, "componentType": component, "count": count, "type": kind });
        if let Some(bounds) = bounds {
            [accessor["min"], accessor["max"]] =
                bounds.map(|corner| json!(corner.as_dvec3().to_array()));
        }
        self.accessors.push(&accessor)
    }

    fn primitives(&mut self, shape: usize) -> io::Result<Vec<Value>> {
        const EMPTY: [Vec3; 2] = [Vec3::INFINITY, Vec3::NEG_INFINITY];
        let widen = |[min, max]: [Vec3; 2], point: Vec3| [min.min(point), max.max(point)];
        let mut primitives = Vec::new();
        for line in self.meshed.mesh.polylines(shape) {
            let (count, bounds) = (
                line.len() as u64,
                line.iter().map(|&point| self.stored(shape, point)).fold(EMPTY, widen),
            );
            self.add_view(12 * count, json!({ "target": ARRAY_BUFFER }));
            primitives.push(json!({ "attributes": { "POSITION": self.add_accessor("VEC3", 0, count, Some(bounds)) }, "mode": LINE_STRIP }));
        }
        let indices = 3 * self.meshed.pieces.triangles[shape];
        if indices > 0 {
            narrow(self.bytes + 4 * indices + STRIDE * indices / 6)?;
            let (mut listed, mut bounds) = (Numbering::splitting_seams(), EMPTY);
            self.meshed.mesh.vertices(shape, &mut listed, |corner, _| {
                bounds = widen(bounds, self.stored(shape, corner.position));
                io::Result::Ok(())
            })?;
            let count = listed.vertex_count;
            self.add_view(STRIDE * count, json!({ "target": ARRAY_BUFFER, "byteStride": STRIDE }));
            let attributes = json!({
                "POSITION": self.add_accessor("VEC3", 0, count, Some(bounds)),
                "NORMAL": self.add_accessor("VEC3", 12, count, None),
                "TEXCOORD_0": self.add_accessor("VEC2", 24, count, None),
            });
            self.add_view(4 * indices, json!({ "target": ELEMENT_ARRAY_BUFFER }));
            primitives.push(json!({ "attributes": attributes, "indices": self.add_accessor("SCALAR", 0, indices, None) }));
        }
        Ok(primitives)
    }

    fn write_data(&self, out: &mut dyn Write, shape: usize) -> io::Result<()> {
        let mesh = &self.meshed.mesh;
        for point in mesh.polylines(shape).into_iter().flatten() {
            out.write_all(
                self.stored(shape, point).to_array().map(f32::to_le_bytes).as_flattened(),
            )?;
        }
        if self.meshed.pieces.triangles[shape] == 0 {
            return Ok(());
        }
        mesh.vertices(
            shape,
            &mut Numbering::splitting_seams(),
            |&Corner { position, normal, uv, .. }, _| {
                let (p, n) = (self.stored(shape, position), self.upright(normal).as_vec3());
                out.write_all(
                    [p.x, p.y, p.z, n.x, n.y, n.z, uv.x, uv.y].map(f32::to_le_bytes).as_flattened(),
                )
            },
        )?;
        mesh.triangles(shape, &mut Numbering::splitting_seams(), |corners| {
            out.write_all(corners.map(|it| (it.vertex as u32).to_le_bytes()).as_flattened())
        })
    }
}
