//! A planar embedding by the left-right criterion of de Fraysseix and Rosenstiehl.
//!
//! A depth-first search directs the edges. Each back edge is then put on the left or the right of
//! the tree, so that those that would cross differ. The caller tests the outcome by Euler's formula.

use crate::problem::graph::Adjacency;

#[derive(Clone)]
struct Edge {
    tail: usize,
    head: usize,
    /// The two least heights that are reached by going along this edge and then back once.
    lowest: [usize; 2],
    /// The back edge that reaches the least.
    lowest_edge: usize,
    /// The side is relative to that of this edge, if there is one.
    reference: Option<usize>,
    is_flipped: bool,
    /// The size of the stack of conflicts when the search took this edge.
    stack_size: usize,
}

/// Back edges on one side, as the lowest and the highest of a chain of references.
type Bundle = Option<(usize, usize)>;

/// Two bundles that must be on different sides.
#[derive(Clone, Copy, Default)]
struct Conflict {
    left: Bundle,
    right: Bundle,
}

struct Search {
    edges: Vec<Edge>,
    height: Vec<usize>,
    entered_by: Vec<Option<usize>>,
    leaving: Vec<Vec<usize>>,
    conflicts: Vec<Conflict>,
}

enum Event {
    Take(usize),
    /// The edge, and all that lies beyond it, is done.
    Leave(usize),
}

/// The neighbours of each vertex of a connected graph in cyclic order, or `None` if it is not planar.
pub(super) fn rotation(neighbours: &Adjacency) -> Option<Adjacency> {
    let mut search = Search::new(neighbours);
    search.sort_leaving(|_| 1);
    for event in search.tour() {
        match event {
            Event::Take(edge) => search.take(edge),
            Event::Leave(edge) => search.leave(edge)?,
        }
    }
    let is_left = search.sides();
    search.sort_leaving(|edge| if is_left[edge] { -1 } else { 1 });
    Some(search.embed(&is_left))
}

impl Search {
    /// Directs the edges, and finds how low each reaches.
    fn new(neighbours: &Adjacency) -> Self {
        let order = neighbours.len();
        let mut search = Self {
            edges: Vec::new(),
            height: vec![usize::MAX; order],
            entered_by: vec![None; order],
            leaving: vec![Vec::new(); order],
            conflicts: Vec::new(),
        };
        search.height[0] = 0;
        let mut path = vec![(0, neighbours[0].iter())];
        while let Some((tail, rest)) = path.last_mut() {
            let (tail, next) = (*tail, rest.next());
            let Some(&head) = next else {
                path.pop();
                continue;
            };
            let (own, index) = (search.height[tail], search.edges.len());
            if search.height[head] == usize::MAX {
                (search.height[head], search.entered_by[head]) = (own + 1, Some(index));
                path.push((head, neighbours[head].iter()));
            } else if search.height[head] + 1 >= own {
                continue;
            }
            let lowest = [own.min(search.height[head]), own];
            let (reference, is_flipped) = (None, false);
            search.edges.push(Edge {
                tail,
                head,
                lowest,
                lowest_edge: index,
                reference,
                is_flipped,
                stack_size: 0,
            });
            search.leaving[tail].push(index);
        }
        // An edge is found after the tree edge that leads to it.
        for index in (0..search.edges.len()).rev() {
            let Edge { tail, lowest, .. } = search.edges[index];
            if let Some(parent) = search.entered_by[tail] {
                let [least, second] = &mut search.edges[parent].lowest;
                for height in lowest {
                    if height < *least {
                        (*least, *second) = (height, *least);
                    } else if height > *least {
                        *second = height.min(*second);
                    }
                }
            }
        }
        search
    }

    fn is_tree_edge(&self, edge: usize) -> bool {
        self.entered_by[self.edges[edge].head] == Some(edge)
    }

    fn lowest(&self, edge: usize) -> usize {
        self.edges[edge].lowest[0]
    }

    /// Sorts the edges out of each vertex from the outermost in, times `sign`.
    fn sort_leaving(&mut self, sign: impl Fn(usize) -> i64) {
        for list in &mut self.leaving {
            list.sort_by_key(|&edge| {
                let Edge { tail, lowest: [least, second], .. } = self.edges[edge];
                sign(edge) * (2 * least as i64 + i64::from(second < self.height[tail]) + 1)
            });
        }
    }

    fn tour(&self) -> Vec<Event> {
        let mut waiting: Vec<_> =
            self.leaving[0].iter().rev().map(|&edge| Event::Take(edge)).collect();
        let mut events = Vec::new();
        while let Some(event) = waiting.pop() {
            if let Event::Take(edge) = event {
                waiting.push(Event::Leave(edge));
                if self.is_tree_edge(edge) {
                    let beyond = self.leaving[self.edges[edge].head].iter().rev();
                    waiting.extend(beyond.map(|&edge| Event::Take(edge)));
                }
            }
            events.push(event);
        }
        events
    }

    fn take(&mut self, edge: usize) {
        self.edges[edge].stack_size = self.conflicts.len();
        if !self.is_tree_edge(edge) {
            self.conflicts.push(Conflict { left: None, right: Some((edge, edge)) });
        }
    }

    fn leave(&mut self, edge: usize) -> Option<()> {
        let tail = self.edges[edge].tail;
        if self.is_tree_edge(edge) {
            self.forget_edges_into(tail);
        }
        if self.lowest(edge) >= self.height[tail] {
            return Some(());
        }
        if self.is_tree_edge(edge) {
            // A tree edge is on the side of its highest back edge.
            let Conflict { left, right } = *self.conflicts.last()?;
            let highs = [left, right].into_iter().flatten().map(|(_, high)| high);
            self.edges[edge].reference = highs.max_by_key(|&high| self.lowest(high));
        }
        let parent = self.entered_by[tail]?;
        if self.leaving[tail][0] == edge {
            self.edges[parent].lowest_edge = self.edges[edge].lowest_edge;
            return Some(());
        }
        self.constrain(edge, parent)
    }

    /// Puts the bundle `below` under `bundle`, on the same side.
    fn extend(&mut self, bundle: &mut Bundle, below: Bundle) {
        match (bundle.as_mut(), below) {
            (Some((low, _)), Some((lower, high))) => {
                self.edges[*low].reference = Some(high);
                *low = lower;
            }
            (None, _) => *bundle = below,
            (_, None) => {}
        }
    }

    /// The back edges beyond `edge` share a side, and earlier ones that end higher take the other.
    fn constrain(&mut self, edge: usize, parent: usize) -> Option<()> {
        let mut merged = Conflict::default();
        while self.conflicts.len() > self.edges[edge].stack_size {
            let Conflict { left, right } = self.conflicts.pop()?;
            let (low, high) = left.xor(right)?;
            if self.lowest(low) > self.lowest(parent) {
                self.extend(&mut merged.right, Some((low, high)));
            } else {
                self.edges[low].reference = Some(self.edges[parent].lowest_edge);
            }
        }
        while let Some(&Conflict { left, right }) = self.conflicts.last() {
            let crosses = |bundle: Bundle| {
                bundle.is_some_and(|(_, high)| self.lowest(high) > self.lowest(edge))
            };
            let (crossing, clear) = match (crosses(left), crosses(right)) {
                (false, false) => break,
                (true, true) => return None,
                (true, false) => (left, right),
                (false, true) => (right, left),
            };
            self.conflicts.pop();
            self.extend(&mut merged.right, clear);
            self.extend(&mut merged.left, crossing);
        }
        self.conflicts.extend(merged.left.or(merged.right).map(|_| merged));
        Some(())
    }

    fn forget_edges_into(&mut self, vertex: usize) {
        while let Some(Conflict { left, right }) = self.conflicts.pop() {
            let mut lows = [left, right].into_iter().flatten().map(|(low, _)| self.lowest(low));
            if lows.any(|lowest| lowest < self.height[vertex]) {
                let left = self.trimmed(left, right, vertex);
                let right = self.trimmed(right, left, vertex);
                return self.conflicts.push(Conflict { left, right });
            }
            if let Some((low, _)) = left {
                self.edges[low].is_flipped = true;
            }
        }
    }

    /// The bundle without its edges into `vertex`. One that empties is tied to its `opposite`.
    fn trimmed(&mut self, bundle: Bundle, opposite: Bundle, vertex: usize) -> Bundle {
        let (low, high) = bundle?;
        let mut chain = std::iter::successors(Some(high), |&edge| self.edges[edge].reference);
        let high = chain.find(|&edge| self.edges[edge].head != vertex);
        if high.is_none() {
            self.edges[low].reference = opposite.map(|(low, _)| low);
            self.edges[low].is_flipped = true;
        }
        Some((low, high?))
    }

    /// Whether each edge is on the left.
    fn sides(&self) -> Vec<bool> {
        let is_left = |edge: usize| {
            let chain = std::iter::successors(Some(edge), |&edge| self.edges[edge].reference);
            chain.take(self.edges.len()).filter(|&edge| self.edges[edge].is_flipped).count() % 2
                == 1
        };
        (0..self.edges.len()).map(is_left).collect()
    }

    /// Around each vertex: its parent, then each edge out with the back edges that return beside it.
    fn embed(&self, is_left: &[bool]) -> Adjacency {
        let mut beside = vec![[Vec::new(), Vec::new()]; self.edges.len()];
        let mut current = vec![0; self.height.len()];
        for event in self.tour() {
            let Event::Take(edge) = event else { continue };
            let Edge { tail, head, .. } = self.edges[edge];
            if self.is_tree_edge(edge) {
                current[tail] = edge;
            } else {
                beside[current[head]][usize::from(is_left[edge])].push(tail);
            }
        }
        let around = |vertex: usize| {
            let mut list =
                Vec::from_iter(self.entered_by[vertex].map(|edge| self.edges[edge].tail));
            for &edge in &self.leaving[vertex] {
                let [right, left] = &beside[edge];
                list.extend(
                    left.iter().rev().chain([&self.edges[edge].head]).chain(right.iter().rev()),
                );
            }
            list
        };
        (0..self.height.len()).map(around).collect()
    }
}
