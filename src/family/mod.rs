//! The families of figures. Each is a module with a `table` of its scene keys, and a `compile` function that returns
//! either a plan of rules or a plant source.

pub mod ifs;
pub mod life;
pub mod lsystem;
pub mod pythagoras;
pub mod shape;
pub mod tree;

/// The only list of the families. It hands each family's name, table and description to another macro.
macro_rules! families {
    ($reader:ident) => {
        $reader! {
            tree: Tree = "A branching tree";
            life: Life = "A living tree, whose form comes from buds that compete for light. Its lengths are centimetres";
            pythagoras: Pythagoras = "A Pythagoras tree";
            shape: Shape = "An outline that sprouts copies of itself";
            ifs: Ifs = "An iterated function system";
            lsystem: LSystem = "A Lindenmayer system";
        }
    };
}
pub(crate) use families;
