//! Fills egui's triangles in software, so that a figure can be exported with no display and no graphics driver.

use std::collections::HashMap;

use egui::epaint::{ClippedPrimitive, ImageData, Primitive, Vertex};
use egui::{Color32, ColorImage, Pos2, Rect, TextureId, TexturesDelta, pos2};

#[derive(Default)]
pub struct Textures(HashMap<TextureId, ColorImage>);

impl Textures {
    pub fn update(&mut self, mut changes: TexturesDelta) {
        for (id, delta) in changes.set.iter().flat_map(|(id, deltas)| deltas.iter().map(move |delta| (id, delta))) {
            let ImageData::Color(patch) = &delta.image;
            match delta.pos.zip(self.0.get_mut(id)) {
                Some(([left, top], image)) => {
                    let rows = image.pixels.chunks_mut(image.size[0]).skip(top);
                    rows.zip(patch.pixels.chunks(patch.size[0].max(1)))
                        .for_each(|(row, new)| row[left..left + new.len()].copy_from_slice(new));
                }
                None => _ = self.0.insert(*id, (**patch).clone()),
            }
        }
        changes.clear();
    }
}

pub fn render(primitives: &[ClippedPrimitive], textures: &Textures, pixels_per_point: f32, canvas: &mut ColorImage) {
    let whole = Rect::from_min_max(Pos2::ZERO, pos2(canvas.size[0] as f32, canvas.size[1] as f32));
    for ClippedPrimitive { clip_rect, primitive } in primitives {
        let Primitive::Mesh(mesh) = primitive else { continue };
        let Some(texture) = textures.0.get(&mesh.texture_id) else { continue };
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let corners = triangle
                .map(|index| mesh.vertices[index as usize])
                .map(|vertex| Vertex { pos: vertex.pos * pixels_per_point, ..vertex });
            fill(corners, texture, (*clip_rect * pixels_per_point).intersect(whole), canvas);
        }
    }
}

fn fill(corners: [Vertex; 3], texture: &ColorImage, clip: Rect, canvas: &mut ColorImage) {
    let points = corners.map(|corner| [f64::from(corner.pos.x), f64::from(corner.pos.y)]);
    let side = |[a, b]: [[f64; 2]; 2], [x, y]: [f64; 2]| (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
    let edges = [[1, 2], [2, 0], [0, 1]].map(|ends| ends.map(|end| points[end]));
    let area = side(edges[0], points[0]);
    let bounds = Rect::from_points(&corners.map(|corner| corner.pos)).intersect(clip);
    for y in bounds.top().round() as usize..bounds.bottom().round() as usize {
        for x in bounds.left().round() as usize..bounds.right().round() as usize {
            // Slightly off centre, so that no pixel lies on an edge and is filled from both its sides.
            let weights = edges.map(|edge| (side(edge, [x as f64 + 0.500_13, y as f64 + 0.500_07]) / area) as f32);
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                continue;
            }
            let mixed = |part: &dyn Fn(&Vertex) -> f32| {
                corners.iter().zip(weights).map(|(corner, weight)| weight * part(corner)).sum::<f32>()
            };
            let [u, v] = [0, 1].map(|axis| {
                ((mixed(&|corner| corner.uv[axis]) * texture.size[axis] as f32) as usize).min(texture.size[axis] - 1)
            });
            let colour = [0, 1, 2, 3].map(|channel| {
                mixed(&|corner| corner.color[channel].into()) * f32::from(texture[(u, v)][channel]) / 255.0
            });
            let under = canvas[(x, y)];
            let [red, green, blue] = [0, 1, 2]
                .map(|channel| (colour[channel] + f32::from(under[channel]) * (1.0 - colour[3] / 255.0)).round() as u8);
            canvas[(x, y)] = Color32::from_rgb(red, green, blue);
        }
    }
}
