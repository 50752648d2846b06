//! Poses a flat trace, the recorded drawing of a turtle: moves its hinges in the wind, and turns runs of its items into
//! geometry.

use glam::{DMat2, DVec2, DVec3, Vec3, Vec3Swizzles};

use super::Pose;
use super::drawn::{Ends, Geometry, Limb, Polygon};
use super::node::{Node, PathSpan, Shade, State};
use crate::hash::{self, Purpose};
use crate::rules::plan::Run;
use crate::rules::trace::{Item, Trace};

impl Pose<'_> {
    /// Places the root's children, each of which rides on a hinge.
    pub(super) fn hinges(&self, trace: &Trace, root: &Node, visit: &mut dyn FnMut(usize, &Node)) {
        let poses = trace.posed(self.wind, self.focus);
        for (index, (child, joint)) in
            self.plan.rule(root.rule).children.iter().zip(&trace.root_joints).enumerate()
        {
            let pose = &poses[usize::from(*joint)];
            let mut node = self.place(root, child, hash::child(root.hash, index as u64));
            node.origin =
                root.point(pose.transform_point3((child.offset * trace.size).extend(0.0)).xy() / trace.size);
            node.linear *= DMat2::from_cols(pose.x_axis.xy(), pose.y_axis.xy());
            visit(index, &node);
        }
    }

    pub(super) fn run(&self, run: &Run, node: &Node, draw: &mut impl FnMut(&Geometry)) {
        let Some(trace) = self.plan.trace() else { return };
        let place = |point: DVec3| node.point((point.xy() - run.origin) / run.size);
        let (reached, width) = (trace.front(self.progress), self.line_width(node));
        for item in &trace.order[run.items.clone()] {
            match *item {
                Item::Line(index) => {
                    let Some(line) = trace.lines[index as usize].grown(reached) else { continue };
                    draw(&Geometry::Limb(Limb {
                        base: place(line.ends[0]),
                        tip: place(line.ends[1]),
                        bow: 0.0,
                        widths: line
                            .widths
                            .map(|own| if self.pen.is_some() { width } else { width * own / run.widest }),
                        fills: line.fills(self.plan.palette()),
                        flare: 0.0,
                        ends: Ends::Round,
                    }));
                }
                Item::LeafSite(index) => {
                    let (leaf_site, hash) = (
                        &trace.leaf_sites[index as usize],
                        hash::child(trace.leaf_sites.len() as u64, index.into()),
                    );
                    let (along, scale) =
                        ((leaf_site.frame * Vec3::Y).xy().as_dvec2(), leaf_site.size / run.size);
                    let light = 0.3
                        + 0.5
                            * (leaf_site.place.xy() - trace.bounds[0].midpoint(trace.bounds[1]).xy())
                                .dot(DVec2::new(-1.1, 1.7))
                            / trace.size;
                    let shade = Shade {
                        light: light as f32,
                        nearness: 0.4 * hash::signed(hash, Purpose::Nearness) as f32,
                    };
                    let twig = Node {
                        origin: place(leaf_site.place),
                        linear: node.linear * DMat2::from_cols(-along.perp(), along) * scale,
                        size: node.size * scale,
                        hash,
                        state: State::Step(
                            PathSpan {
                                start: leaf_site.mount.way,
                                nesting: leaf_site.mount.nesting,
                                ..PathSpan::default()
                            },
                            shade,
                        ),
                        ..*node
                    };
                    self.plan.foliage().inspect(|foliage| self.leaves(&twig, foliage, 0.0, draw));
                }
                Item::Face(index) => {
                    let face = &trace.faces[index as usize];
                    let open = face.mount.unfolding(reached);
                    let corners: Vec<DVec2> = trace
                        .corners_of(face)
                        .iter()
                        .map(|corner| place(face.base.lerp(*corner, open)))
                        .collect();
                    if open > 0.0 {
                        draw(&Geometry::Polygon(Polygon {
                            corners: &corners,
                            triangles: trace.triangles_of(face),
                            color: face.color,
                        }));
                    }
                }
            }
        }
    }
}
