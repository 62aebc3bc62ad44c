//! Keeps the rest of a file true to its patched solids: orphans go, and styles and annotations follow their faces.
//!
//! A face, an edge or a vertex lives as long as topology names it. A style or an annotation only *mentions* it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::draft::Id;
use super::patch::Patch;
use crate::formats::step::entity::Entity;
use crate::formats::step::lexer::{references, skip_blank, skip_opaque};
use crate::formats::step::role::Role;
use crate::parallel;

/// Whether an entity goes when the last style, property or mesh that names it goes.
fn is_accessory(entity: Entity) -> bool {
    const STARTS: [&[u8]; 18] = [
        b"DRAUGHTING_PRE_DEFINED_",
        b"POINT_STYLE",
        b"PRE_DEFINED_",
        b"UNCERTAINTY_MEASURE",
        b"GEOMETRIC_REPRESENTATION_CONTEXT",
        b"DIMENSIONAL_EXPONENTS",
        b"PRESENTATION_STYLE_",
        b"SURFACE_STYLE_",
        b"SURFACE_SIDE_STYLE",
        b"FILL_AREA_STYLE",
        b"CURVE_STYLE",
        b"DERIVED_UNIT",
        b"AREA_UNIT",
        b"VOLUME_UNIT",
        b"TRIANGULATED_",
        b"COMPLEX_TRIANGULATED_",
        b"TESSELLATED_",
        b"COORDINATES_LIST",
    ];
    let keyword = entity.keyword();
    entity.record.role != Role::Other
        || keyword == b"REPRESENTATION"
        || keyword.ends_with(b"MEASURE_WITH_UNIT")
        || entity.is(b"REPRESENTATION_CONTEXT")
        || entity.is(b"NAMED_UNIT")
        || keyword.ends_with(b"_REPRESENTATION_ITEM")
        || STARTS.iter().any(|start| keyword.starts_with(start))
}

/// Entities are named by their places in the file.
struct Tidier<'a, 'b> {
    patch: &'b mut Patch<'a>,
    /// How many references keep each entity alive.
    holds: Vec<u32>,
    /// Sorted pairs of an entity and an [`Role::Other`] that names it.
    mentions: Vec<(usize, usize)>,
    /// Deleted entities whose mentions have yet to be mended.
    gone: Vec<usize>,
}

/// Completes a patch. The entities at the places `stale` go too.
pub(super) fn tidy(patch: &mut Patch, stale: Vec<usize>) {
    let file = patch.file;
    let mut tidier = Tidier { holds: vec![0; patch.deleted.len()], patch, mentions: Vec::new(), gone: Vec::new() };
    tidier.count();
    let places = |ids: &[Id]| ids.iter().filter_map(|id| file.index.place(id.0)).collect::<Vec<_>>();
    places(&tidier.patch.pinned).into_iter().for_each(|place| tidier.holds[place] += 1);
    let rewritten: Vec<_> = tidier.patch.rewritten.keys().filter_map(|id| file.get(id.0)).collect();
    let formerly_held = rewritten.iter().flat_map(|old| old.children().filter(|child| holds(*old, *child)));
    tidier.collect(formerly_held.map(Entity::place).collect(), |_| true);
    tidier.bequeath();
    tidier.settle(is_accessory);
    for place in places(&tidier.patch.doomed) {
        tidier.delete(place, |_| true);
    }
    tidier.settle(|_| true);
    let is_only_listed = |place: &usize| {
        let mut holders = tidier.mentioners(*place).into_iter().filter(|it| !tidier.patch.deleted[*it]);
        // A representation's first item is its own origin.
        let lists_later = |it: usize| file.at(it).references().next() != Some(file.at(*place).id());
        tidier.holds[*place] == 1
            && holders.any(|it| file.at(it).keyword().ends_with(b"REPRESENTATION") && lists_later(it))
    };
    let spare: Vec<usize> = places(&tidier.patch.spare).into_iter().filter(is_only_listed).collect();
    spare.into_iter().chain(stale).for_each(|place| tidier.delete(place, is_accessory));
    tidier.settle(is_accessory);
}

/// Whether one entity, by naming another, keeps it alive.
fn holds(entity: Entity, named: Entity) -> bool {
    entity.record.role != Role::Other
        || !matches!(named.record.role, Role::Topology | Role::Solid)
        || entity.is(b"MANIFOLD_SOLID_BREP")
}

impl Tidier<'_, '_> {
    /// The places of the entities that the one at `place` names, and whether it keeps each alive.
    fn named(patch: &Patch, place: usize, each: impl FnMut(usize, bool)) {
        let entity = patch.file.at(place);
        Self::named_in(patch.text_of(entity), entity, each);
    }

    fn named_in(text: &[u8], entity: Entity, mut each: impl FnMut(usize, bool)) {
        let (file, holds_all) = (entity.file, entity.record.role != Role::Other);
        for target in references(text).filter_map(|(id, _)| file.index.place(id)) {
            each(target, holds_all || holds(entity, file.at(target)));
        }
    }

    fn count(&mut self) {
        let file = self.patch.file;
        /// So many entities are one thread's task, and so many take as long as measuring a flat face.
        const BATCH: (usize, usize) = (1 << 14, 32);
        let (patch, total) = (&*self.patch, self.holds.len());
        let mut is_rewritten = vec![false; total];
        patch.rewritten.keys().filter_map(|id| file.index.place(id.0)).for_each(|place| is_rewritten[place] = true);
        let shares = (0..).step_by(BATCH.0).zip(self.holds.chunks_mut(BATCH.0)).collect();
        let batches = parallel::map_owned(shares, total / BATCH.1, |(start, own): (usize, &mut [u32])| {
            let (mut held_elsewhere, mut mentions) = (Vec::new(), Vec::new());
            for (place, &is_rewritten) in (start..).zip(&is_rewritten[start..start + own.len()]) {
                let entity = file.at(place);
                if entity.record.role != Role::Leaf {
                    let text = if is_rewritten { patch.text_of(entity) } else { entity.value_text() };
                    Self::named_in(text, entity, |target, holds| {
                        match own.get_mut(target.wrapping_sub(start)) {
                            Some(count) => *count += u32::from(holds),
                            None => held_elsewhere.extend(holds.then_some(target as u32)),
                        }
                        if entity.record.role == Role::Other {
                            mentions.push((target, place));
                        }
                    });
                }
            }
            (held_elsewhere, mentions)
        });
        for (held, mut mentions) in batches {
            held.into_iter().for_each(|target| self.holds[target as usize] += 1);
            self.mentions.append(&mut mentions);
        }
        for target in references(self.patch.draft.text.as_bytes()).filter_map(|(id, _)| file.index.place(id)) {
            self.holds[target] += 1;
        }
        self.mentions.sort_unstable();
        self.mentions.dedup();
    }

    fn mentioners(&self, place: usize) -> Vec<usize> {
        let first = self.mentions.partition_point(|mention| mention.0 < place);
        self.mentions[first..].iter().take_while(|mention| mention.0 == place).map(|mention| mention.1).collect()
    }

    /// Deletes those of `suspects` that nothing holds, and so on down.
    fn collect(&mut self, mut suspects: Vec<usize>, may_go: fn(Entity) -> bool) {
        while let Some(place) = suspects.pop() {
            if self.holds[place] == 0 && !self.patch.deleted[place] && may_go(self.patch.file.at(place)) {
                self.release(place, &mut suspects);
            }
        }
    }

    fn release(&mut self, place: usize, suspects: &mut Vec<usize>) {
        self.patch.deleted[place] = true;
        self.gone.push(place);
        Self::named(self.patch, place, |target, holds| {
            if holds {
                self.holds[target] = self.holds[target].saturating_sub(1);
                suspects.push(target);
            }
        });
    }

    /// Mends all that names what is gone. Whatever that leaves unheld goes too if it `may_go`.
    fn settle(&mut self, may_go: fn(Entity) -> bool) {
        while !self.gone.is_empty() {
            let gone = std::mem::take(&mut self.gone);
            let mut mentioners: Vec<usize> = gone.into_iter().flat_map(|place| self.mentioners(place)).collect();
            mentioners.sort_unstable();
            mentioners.dedup();
            mentioners.into_iter().for_each(|place| self.mend(place, may_go));
        }
    }

    fn delete(&mut self, place: usize, may_go: fn(Entity) -> bool) {
        if !self.patch.deleted[place] {
            let mut suspects = Vec::new();
            self.release(place, &mut suspects);
            self.collect(suspects, may_go);
        }
    }

    /// Gives each new piece a copy of its original's styles, and a place in each list that has the original.
    fn bequeath(&mut self) {
        let file = self.patch.file;
        let mut heirs = [&self.patch.heirs[..], &self.patch.likenesses].concat();
        let (pieces, originals) = (self.patch.heirs.len(), heirs.len());
        let mut additions: std::collections::BTreeMap<usize, FxHashMap<u64, Vec<Id>>> = Default::default();
        let mut copies = 0;
        while let Some(&(original, heir)) = heirs.get(copies) {
            let (is_likeness, is_style_copy) = ((pieces..originals).contains(&copies), copies >= originals);
            copies += 1;
            for place in file.index.place(original.0).map(|place| self.mentioners(place)).unwrap_or_default() {
                let entity = file.at(place);
                if !is_style(entity) {
                    if !is_likeness || entity.keyword() == b"PRESENTATION_LAYER_ASSIGNMENT" {
                        additions.entry(place).or_default().entry(original.0).or_default().push(heir);
                    }
                } else if !is_style_copy {
                    let text = substitute(self.patch.text_of(entity), |id, _| (id == original.0).then(|| vec![heir]));
                    let Some(text) = text else { continue };
                    Self::named(self.patch, place, |target, holds| self.holds[target] += u32::from(holds));
                    heirs.push((Id(entity.id()), self.patch.draft.add(String::from_utf8_lossy(&text))));
                }
            }
        }
        for (place, heirs) in additions {
            let entity = file.at(place);
            let with_heirs = |id, in_list: bool| Some([&[Id(id)], &heirs.get(&id).filter(|_| in_list)?[..]].concat());
            if let Some(text) = substitute(self.patch.text_of(entity), with_heirs) {
                self.patch.rewritten.insert(Id(entity.id()), text);
            }
        }
    }

    /// Points an entity at the successors of the deleted ones that it names, or else drops them, or else deletes it.
    fn mend(&mut self, place: usize, may_go: fn(Entity) -> bool) {
        let (file, entity) = (self.patch.file, self.patch.file.at(place));
        if self.patch.deleted[place] {
            return;
        }
        let old = self.patch.text_of(entity);
        let mut named: rustc_hash::FxHashSet<u64> = references(old).map(|(id, _)| id).collect();
        let mended = substitute(old, |id, in_list| {
            file.index.place(id).filter(|place| self.patch.deleted[*place])?;
            // A face of the file has styles of its own, and must not get a second colour.
            let successor =
                self.patch.successors.get(&Id(id)).filter(|it| !is_style(entity) || file.get(it.0).is_none());
            Some(successor.filter(|it| !in_list || named.insert(it.0)).into_iter().copied().collect())
        });
        match mended {
            Some(text) => drop(self.patch.rewritten.insert(Id(entity.id()), text)),
            None => self.delete(place, may_go),
        }
    }
}

fn is_style(entity: Entity) -> bool {
    entity.keyword().ends_with(b"STYLED_ITEM")
}

/// An entity's text with some references replaced, each by any number of others if it is in a list.
/// `None` if that leaves a list empty or a value missing.
fn substitute(text: &[u8], mut replacement: impl FnMut(u64, bool) -> Option<Vec<Id>>) -> Option<Vec<u8>> {
    // The values of a complex entity are one bracket deeper.
    let list_depth = if text.starts_with(b"(") { 3 } else { 2 };
    let mut out = Vec::with_capacity(text.len());
    let (mut copied, mut scanned, mut depth) = (0, 0, 0);
    for (id, Range { start, end }) in references(text) {
        while scanned < start {
            depth += i32::from(text[scanned] == b'(') - i32::from(text[scanned] == b')');
            scanned = skip_opaque(text, scanned);
        }
        let Some(ids) = replacement(id, depth >= list_depth) else { continue };
        out.extend_from_slice(&text[copied..start]);
        out.extend(ids.iter().map(Id::to_string).collect::<Vec<_>>().join(",").bytes());
        copied = end;
        if ids.is_empty() {
            let next = skip_blank(text, end);
            if depth < list_depth {
                return None;
            } else if text.get(next) == Some(&b',') {
                copied = skip_blank(text, next + 1);
            } else {
                out.truncate(out.trim_ascii_end().strip_suffix(b",")?.len());
            }
        }
    }
    out.extend_from_slice(&text[copied..]);
    Some(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn without(text: &str, gone: &[u64]) -> Option<String> {
        substitute(text.as_bytes(), |id, _| gone.contains(&id).then(Vec::new)).map(|it| String::from_utf8(it).unwrap())
    }

    #[test]
    fn a_list_closes_up() {
        assert_eq!(without("A('#1',(#1, #2,\n#3),#4)", &[1]).unwrap(), "A('#1',(#2,\n#3),#4)");
        assert_eq!(without("A('(',(#1, #2,\n#3),#4)", &[2, 3]).unwrap(), "A('(',(#1),#4)");
    }

    #[test]
    fn an_entity_cannot_lose_a_value_or_a_whole_list() {
        assert_eq!(without("A('',(#1,#2),#4)", &[4]), None);
        assert_eq!(without("A('',(#1,#2),#4)", &[1, 2]), None);
        assert_eq!(without("(A(#1,#2) B())", &[1]), None);
    }
}
