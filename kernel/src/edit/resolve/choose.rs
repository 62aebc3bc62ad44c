//! Choosing the cells that make a closed boundary.
//!
//! Each cell is out (0), or a part of a face that looks along its surface group's normal (1) or against it (−1). Across
//! a segment the values jump; the boundary is closed, and does not cross itself, exactly when the jumps at each segment
//! cancel and at most two cells beside it are in. Few choices obey that, and the one that keeps most edges is taken.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use crate::geometry::effort;

const MOST_GUESSES: usize = 4000;

/// The values that a cell may still take, one bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Domain(u8);

impl Domain {
    const EMPTY: Self = Self(0);

    pub fn only(value: i8) -> Self {
        Self(1 << (value + 1))
    }

    pub fn or(self, value: i8) -> Self {
        Self(self.0 | Self::only(value).0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    fn values(self) -> impl Iterator<Item = i8> {
        [0, 1, -1].into_iter().filter(move |value| self.and(Self::only(*value)) != Self::EMPTY)
    }

    fn is_open(self) -> bool {
        self.0.count_ones() > 1
    }
}

/// What one segment asks of the cells beside it.
#[derive(Default, Debug)]
pub(super) struct Rule {
    /// The cell on the left and the cell on the right, on each of its surface groups.
    pub sides: SmallVec<[[usize; 2]; 3]>,
    /// The jumps of the faces beside it that take no part.
    pub outside: SmallVec<[i8; 2]>,
    /// Pairs of cells that leave it in the same direction, so that together they would fold back on each other.
    pub folds: SmallVec<[[usize; 2]; 2]>,
    /// The edges that it is a part of.
    pub edges: SmallVec<[Claim; 1]>,
    /// Whether it has to be an edge of the result.
    pub required: bool,
    /// The cost of making an edge of it, if it is none yet.
    pub price: f64,
}

/// What it takes to keep an edge.
#[derive(Debug)]
pub(super) struct Claim {
    /// The jumps that it needs, each an index into [`Rule::sides`] and a value.
    pub jumps: SmallVec<[(usize, i8); 2]>,
    /// The cost of losing it.
    pub cost: f64,
}

impl Rule {
    /// The cost of some values of the cells beside the segment, or `None` if they are not allowed.
    fn cost(&self, value: impl Fn(usize) -> i8) -> Option<f64> {
        let jump = |side: usize| value(self.sides[side][0]) - value(self.sides[side][1]);
        let present = self.sides.iter().flatten().filter(|cell| value(**cell) != 0).count() + self.outside.len();
        let sum: i8 = (0..self.sides.len()).map(jump).chain(self.outside.iter().copied()).sum();
        let used = !self.outside.is_empty() || (0..self.sides.len()).any(|side| jump(side) != 0);
        let lost = self.edges.iter().filter(|claim| claim.jumps.iter().any(|&(side, wanted)| jump(side) != wanted));
        let new = if used && self.edges.is_empty() { self.price } else { 0.0 };
        let is_folded = self.folds.iter().any(|pair| pair.iter().all(|cell| value(*cell) != 0));
        (present <= 2 && sum == 0 && !is_folded && (used || !self.required))
            .then(|| lost.map(|claim| claim.cost).sum::<f64>() + new)
    }

    /// For each cell beside the segment, the values that some allowed choice gives it; and the least cost of any.
    fn supported(&self, domains: &[Domain]) -> (SmallVec<[(usize, Domain); 6]>, f64) {
        let mut cells: SmallVec<[usize; 6]> = self.sides.iter().flatten().copied().collect();
        cells.sort_unstable();
        cells.dedup();
        let mut support: SmallVec<[(usize, Domain); 6]> = cells.iter().map(|&cell| (cell, Domain::EMPTY)).collect();
        let mut least = f64::INFINITY;
        // At most two cells are in, so it is enough to try each two.
        let options = cells
            .iter()
            .flat_map(|&cell| domains[cell].values().filter(|value| *value != 0).map(move |value| (cell, value)));
        let options: SmallVec<[(usize, i8); 12]> = options.chain([(usize::MAX, 0)]).collect();
        let must_be_in = |cell: usize| cell != usize::MAX && domains[cell].and(Domain::only(0)) == Domain::EMPTY;
        let needed = cells.iter().filter(|cell| must_be_in(**cell)).count();
        for (i, first) in options.iter().enumerate() {
            for second in options[i..].iter().filter(|second| second.0 != first.0 || second.1 == 0) {
                let value = |cell: usize| i8::from(cell == first.0) * first.1 + i8::from(cell == second.0) * second.1;
                let possible = usize::from(must_be_in(first.0)) + usize::from(must_be_in(second.0)) == needed;
                if let Some(cost) = possible.then(|| self.cost(value)).flatten() {
                    support.iter_mut().for_each(|(cell, domain)| *domain = domain.or(value(*cell)));
                    least = least.min(cost);
                }
            }
        }
        (support, least)
    }
}

/// The cheapest values that obey the rules, or the index of a rule that cannot be obeyed.
pub(super) fn choose(domains: Vec<Domain>, rules: &[Rule]) -> Result<Vec<i8>, usize> {
    let mut rules_of = vec![Vec::new(); domains.len()];
    for (i, rule) in rules.iter().enumerate() {
        rule.sides.iter().flatten().for_each(|&cell| rules_of[cell].push(i));
    }
    let mut search = Search { rules, rules_of, guesses: 0 };
    let mut options = Options { domains, least: vec![0.0; rules.len()] };
    search.narrow(&mut options, (0..rules.len()).collect())?;
    let domains = &options.domains;

    // What is still open falls into groups that have no say in each other.
    let open_cell = |rule: &Rule| rule.sides.iter().flatten().copied().find(|cell| domains[*cell].is_open());
    let mut linked = UnionFind::new(domains.len());
    for (rule, first) in rules.iter().filter_map(|rule| Some((rule, open_cell(rule)?))) {
        for &cell in rule.sides.iter().flatten().filter(|cell| domains[**cell].is_open()) {
            linked.union(first, cell);
        }
    }
    let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (i, first) in rules.iter().enumerate().filter_map(|(i, rule)| Some((i, open_cell(rule)?))) {
        groups.entry(linked.find(first)).or_default().push(i);
    }
    for group in groups.into_values() {
        let mut best = None;
        search.explore(options, &group, &mut best);
        options = best.filter(|_| search.guesses < MOST_GUESSES).ok_or(group[0])?.1;
    }
    Ok(options.domains.into_iter().map(|domain| domain.values().next().unwrap_or(0)).collect())
}

/// What is left to choose from.
#[derive(Clone)]
struct Options {
    domains: Vec<Domain>,
    /// For each rule, the least that it can still cost.
    least: Vec<f64>,
}

struct Search<'a> {
    rules: &'a [Rule],
    rules_of: Vec<Vec<usize>>,
    guesses: usize,
}

impl Search<'_> {
    fn narrow(&self, options: &mut Options, mut queue: Vec<usize>) -> Result<(), usize> {
        while let Some(rule) = queue.pop() {
            let (support, least) = self.rules[rule].supported(&options.domains);
            if least.is_infinite() || effort::is_cancelled() {
                return Err(rule);
            }
            options.least[rule] = least;
            for &(cell, domain) in &support {
                if std::mem::replace(&mut options.domains[cell], domain) != domain {
                    queue.extend(self.rules_of[cell].iter().filter(|other| **other != rule));
                }
            }
        }
        Ok(())
    }

    /// Branch and bound over the cells beside a group of rules.
    fn explore(&mut self, options: Options, group: &[usize], best: &mut Option<(f64, Options)>) {
        self.guesses = if effort::is_cancelled() { MOST_GUESSES } else { self.guesses + 1 };
        let bound: f64 = group.iter().map(|&rule| options.least[rule]).sum();
        if self.guesses >= MOST_GUESSES || best.as_ref().is_some_and(|(cost, _)| bound >= *cost) {
            return;
        }
        let beside = group.iter().flat_map(|&rule| self.rules[rule].sides.as_flattened());
        let open = beside.filter(|cell| options.domains[**cell].is_open());
        let Some(&cell) = open.max_by_key(|cell| self.rules_of[**cell].len()) else {
            *best = Some((bound, options));
            return;
        };
        for value in options.domains[cell].values() {
            let mut guess = options.clone();
            guess.domains[cell] = Domain::only(value);
            if self.guesses < MOST_GUESSES && self.narrow(&mut guess, self.rules_of[cell].clone()).is_ok() {
                self.explore(guess, group, best);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use smallvec::smallvec;

    use super::*;

    /// Two surface groups that cross along one segment, with the cells 0 and 1 on one and 2 and 3 on the other.
    fn crossing(known: &[(usize, i8)]) -> Result<Vec<i8>, usize> {
        let mut domains = vec![Domain::only(0).or(1); 4];
        known.iter().for_each(|&(cell, value)| domains[cell] = Domain::only(value));
        choose(domains, &[Rule { sides: smallvec![[0, 1], [2, 3]], price: 1.0, ..Rule::default() }])
    }

    #[test]
    fn a_face_that_ends_at_a_segment_goes_on_in_the_other_group() {
        assert_eq!(crossing(&[(0, 1), (1, 0)]), Ok(vec![1, 0, 0, 1]));
    }

    #[test]
    fn a_face_makes_no_edge_that_it_need_not() {
        assert_eq!(crossing(&[(0, 1)]), Ok(vec![1, 1, 0, 0]));
    }

    #[test]
    fn faces_never_pass_through_each_other() {
        assert_eq!(crossing(&[(0, 1), (1, 1), (2, 1)]), Err(0));
    }
}
