//! Builds a plan from a flat trace, as a bounding volume hierarchy: a child of the root for each hinge, and under that,
//! runs of ever fewer items. Culling, deep zoom and LOD then treat it as any other figure.

use glam::{DMat2, DVec2};

use crate::rules::plan::{Attachment, Body, Child, Link, Plan, Primitive, Rule, Run, Steps};
use crate::rules::recipe::Recipe;
use crate::rules::trace::{Item, Trace};
use crate::scene::settings::LSystem;

/// The most items in a run. `FAN` is the most children of any rule but the root.
const RUN: usize = 16;
const FAN: usize = 4;

/// A node of the hierarchy: its rule, and its frame in scene units.
#[derive(Clone, Copy)]
struct Group {
    rule: usize,
    origin: DVec2,
    size: f64,
    widest: f64,
    /// The range of path lengths that the group spans, as fractions of the longest path.
    way: [f32; 2],
}

struct Builder<'a> {
    trace: &'a Trace,
    /// A leaf's length over its leaf site's size.
    leaf: f64,
    /// The rules made so far, children before their parents.
    rules: Vec<Rule>,
}

pub fn plan(mut trace: Trace, lsystem: &LSystem, recipe: &Recipe) -> Plan {
    let foliage = recipe.foliage().filter(|_| !trace.leaf_sites.is_empty());
    let mut items: Vec<Item> = trace.items().collect();
    items.sort_by_key(|item| trace.mount(*item).joint);
    let leaf = foliage.as_ref().map_or(0.0, |foliage| 1.12 * foliage.longest());
    let (mut builder, mut first) = (Builder { trace: &trace, leaf, rules: Vec::new() }, 0);
    let mut joints = Vec::new();
    for own in items.chunk_by(|a, b| trace.mount(*a).joint == trace.mount(*b).joint) {
        joints.push((trace.mount(own[0]).joint, builder.group(own, first)));
        first += own.len();
    }
    let widest = joints.iter().map(|(_, group)| group.widest).fold(1e-9 * trace.size, f64::max);
    let whole = Group { rule: 0, origin: DVec2::ZERO, size: trace.size, widest, way: [0.0, 1.0] };
    let children = joints.iter().map(|(_, group)| child(&whole, group)).collect();
    let mut rules = builder.rules;
    rules.push(Rule { children, is_flexible: trace.joints.len() > 1, ..Rule::default() });
    rules.reverse();
    let last = rules.len() as u32 - 1;
    rules.iter_mut().flat_map(|rule| &mut rule.children).for_each(|child| child.rule = last - child.rule);

    let steps = Steps {
        girth: widest / trace.size,
        taper: 0.0,
        pen_px: recipe.pen_px.or(trace.is_hairline.then_some(1.0)),
        palette: lsystem.colors.clone(),
        foliage,
        trace: None,
    };
    (trace.order, trace.root_joints) = (items, joints.iter().map(|(joint, _)| *joint).collect());
    let root_size = trace.size;
    let body = Body::Steps(Steps { trace: Some(trace.into()), ..steps });
    Plan { rules, depth: lsystem.order, root_size, gradient: recipe.gradient(), body }
}

fn child(outer: &Group, inner: &Group) -> Child {
    let (scale, span) = (inner.size / outer.size, (outer.way[1] - outer.way[0]).max(1e-9));
    let link = Link {
        start: (inner.way[0] - outer.way[0]) / span,
        span: (inner.way[1] - inner.way[0]) / span,
        to_exit: Some(0.0),
        ..Link::default()
    };
    Child {
        girth: inner.widest / outer.widest / scale,
        attachment: Attachment::Turtle(link),
        ..Child::mapped(
            inner.rule,
            (inner.origin - outer.origin) / outer.size,
            DMat2::IDENTITY * scale,
            scale,
        )
    }
}

impl Builder<'_> {
    /// Builds the hierarchy over `items`. `first` is the index of the first of them among all items.
    fn group(&mut self, items: &[Item], first: usize) -> Group {
        let trace = self.trace;
        let least = (1e-9 * trace.size).max(1e-200);
        let origin = trace.base(items[0]).truncate();
        let mut group = Group { rule: 0, origin, size: least, widest: least, way: [1.0, 0.0] };
        let mut rule = Rule::default();
        if items.len() <= RUN {
            for item in items {
                trace.spheres(*item, self.leaf, |center, radius| {
                    group.size = group.size.max(center.truncate().distance(origin) + radius);
                });
                let start = trace.mount(*item).way;
                let line =
                    if let Item::Line(index) = item { Some(&trace.lines[*index as usize]) } else { None };
                group.widest = group.widest.max(line.map_or(0.0, |line| line.widths[0].max(line.widths[1])));
                group.way = [group.way[0].min(start), group.way[1].max(line.map_or(start, |line| line.end))];
            }
            let Group { size, widest, .. } = group;
            rule.primitives.push(Primitive::Run(Run {
                items: first..first + items.len(),
                origin,
                size,
                widest,
            }));
        } else {
            let each = items.len().div_ceil(FAN * RUN) * RUN;
            let parts: Vec<Group> = (first..)
                .step_by(each)
                .zip(items.chunks(each))
                .map(|(first, part)| self.group(part, first))
                .collect();
            for part in &parts {
                group.size = group.size.max(part.origin.distance(origin) + part.size);
                group.widest = group.widest.max(part.widest);
                group.way = [group.way[0].min(part.way[0]), group.way[1].max(part.way[1])];
            }
            rule.children = parts.iter().map(|part| child(&group, part)).collect();
        }
        self.rules.push(rule);
        Group { rule: self.rules.len() - 1, ..group }
    }
}
