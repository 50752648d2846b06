//! Depth-first traversal of a posed figure, without culling or LOD, for code that needs every node in order.

use std::ops::ControlFlow;

use super::Pose;
use super::node::Node;

impl Pose<'_> {
    /// Visits every node under `root` in pre-order, until `visit` breaks. `visit` returns whether to descend into the
    /// node's children.
    pub fn depth_first<B>(
        &self,
        root: Node,
        mut visit: impl FnMut(&Node) -> ControlFlow<B, bool>,
    ) -> ControlFlow<B> {
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            if visit(&node)? {
                let first = stack.len();
                self.children(&node, |_, child| stack.push(*child));
                stack[first..].reverse();
            }
        }
        ControlFlow::Continue(())
    }
}
