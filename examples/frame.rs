//! Loads a scene, changes a parameter, and gets one frame as shapes and as pixels.
//!
//! `cargo run --example frame [SCENE_FILE]`

use fractree::{Error, Renderer, Scene, ShapeKind};

fn main() -> Result<(), Error> {
    let mut scene = std::env::args_os().nth(1).map_or_else(|| Scene::preset("oak"), Scene::open)?;
    scene.set("wind.strength", "0.8")?;

    let shapes = scene.shapes(6.0)?;
    let leaves = shapes.iter().filter(|shape| shape.kind == ShapeKind::Leaf).count();
    println!("{} shapes, {leaves} of them leaves", shapes.len());

    let image = Renderer::new()?.render(&scene, 6.0, 640, 360)?;
    println!("{}x{} pixels; the first is {:?}", image.width, image.height, &image.pixels[..4]);
    Ok(())
}
