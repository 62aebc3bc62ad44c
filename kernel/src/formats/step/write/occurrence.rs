//! The entities that place one product in another.

use super::draft::{Draft, Id, add};

/// A shape as something that can be placed.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Its product's definition, if it has a product.
    pub definition: Option<Id>,
    pub representation: Id,
    /// The item of the representation that stands for its own axes.
    pub origin: Id,
}

/// Makes a representation the shape of a product definition.
pub(super) fn give_shape(draft: &mut Draft, definition: Id, representation: Id) {
    let property = add!(draft, "PRODUCT_DEFINITION_SHAPE('','',{definition})");
    add!(draft, "SHAPE_DEFINITION_REPRESENTATION({property},{representation})");
}

/// Places `child` at `frame` in a parent, given by its definition and its representation. `name` is a STEP string.
///
/// Returns the item that the parent's representation must list.
pub(super) fn add(draft: &mut Draft, parent: (Option<Id>, Id), name: &str, child: &Node, frame: Id) -> Id {
    let Some((whole, part)) = parent.0.zip(child.definition) else {
        let map = map(draft, child);
        return add!(draft, "MAPPED_ITEM({name},{map},{frame})");
    };
    let usage = add!(draft, "NEXT_ASSEMBLY_USAGE_OCCURRENCE('use-{}',{name},'',{whole},{part},$)", frame.0);
    let property = add!(draft, "PRODUCT_DEFINITION_SHAPE('','',{usage})");
    let link = relationship(draft, parent.1, child, frame);
    let link = draft.add(link);
    add!(draft, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{property})");
    frame
}

pub(super) fn map(draft: &mut Draft, child: &Node) -> Id {
    add!(draft, "REPRESENTATION_MAP({},{})", child.origin, child.representation)
}

/// The text of the relationship that places `child` at `frame` in the representation `parent`.
pub(super) fn relationship(draft: &mut Draft, parent: Id, child: &Node, frame: Id) -> String {
    let motion = add!(draft, "ITEM_DEFINED_TRANSFORMATION('','',{},{frame})", child.origin);
    format!(
        "(REPRESENTATION_RELATIONSHIP('','',{},{parent})\n\
         REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion}) SHAPE_REPRESENTATION_RELATIONSHIP())",
        child.representation
    )
}
