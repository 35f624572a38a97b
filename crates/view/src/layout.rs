//! Has `layout-rs` arrange the flow graph in rows, and reads the positions back.
//!
//! The caption of an arrow is a box of its own, so that the library keeps captions apart. An arrow from a
//! place to itself is left out: the place's box is widened to make room for it.

use std::iter::successors;

use layout::adt::dag::NodeHandle;
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::diagram::Diagram;

pub(crate) const MARGIN: f64 = 14.0;
/// How strongly narrowing pulls to the middle: first to gather the graph, then hardly, to straighten it.
const PULLS: [f64; 2] = [0.3, 0.01];
const SWEEPS: usize = 20;
/// Untangling is slow, so above this many arrows it is left out.
const MOST_ARROWS_UNTANGLED: usize = 150;

/// The room that something needs around the point where its arrows meet it.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub left: f64,
    pub right: f64,
    pub height: f64,
}

/// A position, with the top and the bottom of its row, between which an arrow must not turn.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub x: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Spot {
    pub fn y(self) -> f64 {
        (self.top + self.bottom) / 2.0
    }
}

pub(crate) struct Route {
    pub upper: usize,
    pub lower: usize,
    /// One in each row between the two places, downwards.
    pub through: Vec<Spot>,
    pub caption: Spot,
}

pub(crate) struct Layout {
    pub places: Vec<Spot>,
    /// One for each arrow; `None` for one that returns to its own place.
    pub routes: Vec<Option<Route>>,
    pub width: f64,
    pub height: f64,
}

/// The least space between neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    pub columns: f64,
    pub rows: f64,
}

/// `places` and `captions` have one entry for each place and each arrow of `diagram`.
pub(crate) fn arrange(diagram: &Diagram, places: &[Room], captions: &[Room], spacing: Spacing) -> Layout {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    graph.dag.set_validate(false);
    let nodes: Vec<NodeHandle> = places.iter().map(|room| graph.add_node(element(*room, spacing))).collect();

    // The library's search for cycles takes exponential time unless edges come from the top down.
    let rank = ranks(diagram);
    let ends = |arrow: usize| {
        let (from, to) = (diagram.arrows[arrow].from, diagram.arrows[arrow].to);
        if rank[from] <= rank[to] { (from, to) } else { (to, from) }
    };
    let mut arrows: Vec<usize> =
        (0..captions.len()).filter(|arrow| ends(*arrow).0 != ends(*arrow).1).collect();
    arrows.sort_by_key(|arrow| rank[ends(*arrow).0]);
    let mut caption_nodes = vec![None; captions.len()];
    for &arrow in &arrows {
        let caption = graph.add_node(element(captions[arrow], spacing));
        // A guard belongs next to the label that tests it. A second edge keeps the library from sinking it.
        let is_downward = diagram.arrows[arrow].from == ends(arrow).0;
        for _ in 0..1 + usize::from(is_downward) {
            graph.add_edge(Arrow::invisible(), nodes[ends(arrow).0], caption);
        }
        graph.add_edge(Arrow::invisible(), caption, nodes[ends(arrow).1]);
        caption_nodes[arrow] = Some(caption);
    }
    if !nodes.is_empty() {
        graph.do_it(false, arrows.len() > MOST_ARROWS_UNTANGLED, false, &mut SVGWriter::new());
    }

    let chains: Vec<Option<Vec<NodeHandle>>> =
        caption_nodes.iter().map(|caption| Some(chain(&graph, (*caption)?))).collect();
    let single = nodes.iter().map(std::slice::from_ref);
    narrow(&mut graph, &single.chain(chains.iter().flatten().map(Vec::as_slice)).collect::<Vec<_>>());

    let mut rows = Vec::new();
    let mut top = MARGIN;
    for level in 0..graph.dag.num_levels() {
        let height =
            graph.dag.row(level).iter().map(|node| graph.pos(*node).size(false).y).fold(0.0, f64::max);
        rows.push((top, top + height));
        top += height + spacing.rows;
    }
    let left = graph.iter_nodes().map(|node| graph.pos(node).left(false)).fold(f64::INFINITY, f64::min);
    let right = graph.iter_nodes().map(|node| graph.pos(node).right(false)).fold(left, f64::max);
    let spot = |node: NodeHandle| {
        let (top, bottom) = rows[graph.dag.level(node)];
        Spot { x: graph.pos(node).center().x - left + MARGIN, top, bottom }
    };
    let route = |(arrow, caption): (usize, Option<NodeHandle>)| {
        let caption = caption?;
        let through = chains[arrow].iter().flatten().copied().map(spot).collect();
        let (upper, lower) = ends(arrow);
        Some(Route { upper, lower, through, caption: spot(caption) })
    };
    Layout {
        places: nodes.iter().copied().map(spot).collect(),
        routes: caption_nodes.into_iter().enumerate().map(route).collect(),
        width: if nodes.is_empty() { 0.0 } else { right - left } + 2.0 * MARGIN,
        height: rows.last().map_or(MARGIN, |(_, bottom)| *bottom) + MARGIN,
    }
}

/// A caption, with the points that the library added above and below it, downwards.
fn chain(graph: &VisualGraph, caption: NodeHandle) -> Vec<NodeHandle> {
    let bend = |next: Option<NodeHandle>| next.filter(|node| graph.is_connector(*node));
    let mut chain: Vec<_> = successors(Some(caption), |node| bend(graph.dag.single_pred(*node))).collect();
    chain.reverse();
    chain.extend(successors(Some(caption), |node| bend(graph.dag.single_succ(*node))).skip(1));
    chain
}

/// The library lets a long program drift sideways. This slides each group, as one piece and as far as its
/// rows have room, towards what it is joined to and towards the middle.
fn narrow(graph: &mut VisualGraph, groups: &[&[NodeHandle]]) {
    let x = |graph: &VisualGraph, node: &NodeHandle| graph.pos(*node).center().x;
    let middle = graph.iter_nodes().map(|node| x(graph, &node)).sum::<f64>() / graph.num_nodes() as f64;
    for pull in PULLS.iter().flat_map(|pull| [pull; SWEEPS]) {
        for group in groups {
            let (top, bottom) = (&group[0], &group[group.len() - 1]);
            let above = graph.preds(*top).iter().map(|other| x(graph, other) - x(graph, top));
            let below = graph.succ(*bottom).iter().map(|other| x(graph, other) - x(graph, bottom));
            let offsets: Vec<f64> = above.chain(below).collect();
            let to_neighbours = offsets.iter().sum::<f64>() / offsets.len().max(1) as f64;
            let mut shift = (1.0 - pull) * to_neighbours + pull * (middle - x(graph, top));
            for node in *group {
                let (row, here) = (graph.dag.row(graph.dag.level(*node)), graph.pos(*node));
                let position = row.iter().take_while(|other| *other != node).count();
                if let Some(left) = row[..position].last() {
                    shift = shift.max((graph.pos(*left).right(true) - here.left(true)).min(0.0));
                }
                if let Some(right) = row.get(position + 1) {
                    shift = shift.min((graph.pos(*right).left(true) - here.right(true)).max(0.0));
                }
            }
            group.iter().for_each(|node| graph.pos_mut(*node).translate(Point::new(shift, 0.0)));
        }
    }
}

fn element(room: Room, spacing: Spacing) -> Element {
    let size = Point::new(room.left + room.right, room.height);
    let mut element =
        Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size);
    let off_centre = Point::new((room.left - room.right) / 2.0, 0.0);
    element.pos = Position::new(Point::zero(), size, off_centre, Point::new(spacing.columns, spacing.rows));
    element
}

/// Each place's position in an order that starts at the start and that only a loop's way back goes against.
fn ranks(diagram: &Diagram) -> Vec<usize> {
    let mut targets = vec![Vec::new(); diagram.places.len()];
    for arrow in &diagram.arrows {
        targets[arrow.from].push(arrow.to);
    }
    let mut rank = vec![0; targets.len()];
    let mut is_seen = vec![false; targets.len()];
    let mut unranked = targets.len();
    for root in diagram.start.into_iter().chain(0..targets.len()) {
        let mut path = if std::mem::replace(&mut is_seen[root], true) { Vec::new() } else { vec![root] };
        while let Some(&place) = path.last() {
            match targets[place].pop() {
                Some(next) if !std::mem::replace(&mut is_seen[next], true) => path.push(next),
                Some(_) => {}
                None => {
                    unranked -= 1;
                    rank[place] = unranked;
                    path.pop();
                }
            }
        }
    }
    rank
}
