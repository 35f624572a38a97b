//! Draws the flow graph. Colours are attributes, for any viewer; the page's style sheet overrides them.

use unicode_width::UnicodeWidthStr;

use super::caption::{CHARACTER, Caption, Detail, INK, LINE, Point, assertion_lines, stroke};
use super::diagram::{Arrow, Diagram, Look, Place, PlaceKind};
use super::layout::{self, Layout, Room, Route, Spacing};
use super::markup::{Links, escape, tooltip};
use liffig_run::Refusal;

const MOST_ARROWS: usize = 1000;
/// Of the monospaced font, at the size of a label's name.
const LABEL_CHARACTER: f64 = 8.6;
/// From a place to the captions of its own loops, and between those.
const LOOP_REACH: f64 = 38.0;
const LOOP_GAP: f64 = 8.0;
/// From a label to the sign of its gap, in an outline.
const GAP_REACH: f64 = 18.0;
const TIGHT: Spacing = Spacing { columns: 6.0, rows: 22.0 };
const ROOMY: Spacing = Spacing { columns: 22.0, rows: 30.0 };
const HEAD: f64 = 8.0;

pub(crate) struct Picture {
    pub svg: String,
    pub width: f64,
    pub height: f64,
}

pub(crate) fn picture(
    diagram: &Diagram,
    title: &str,
    links: Links,
    detail: Detail,
) -> Result<Picture, Refusal> {
    if diagram.arrows.len().max(diagram.places.len()) > MOST_ARROWS {
        return Err(Refusal::of_program(format!(
            "a graph of more than {MOST_ARROWS} labels or triples is not drawn; `--as dot` has no such limit"
        )));
    }
    let mut diagram = diagram.clone();
    let gaps = if detail == Detail::Outline { diagram.remove_gaps() } else { Vec::new() };
    let drawing = Drawing::new(&diagram, detail);
    let Layout { width, height, .. } = drawing.layout;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"graph\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-size=\"12\" \
         font-family=\"ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace\" \
         aria-label=\"The flow graph of {}\">\n<rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
        escape(title)
    );
    // A page holds an outline too, and `arrow` and `place` name each part once.
    let prefix = if detail == Detail::Assertions { "full-" } else { "" };
    let routed =
        diagram.arrows.iter().enumerate().map(|(at, arrow)| (arrow, drawing.arrow(at, &arrow.mark.look())));
    for (arrow, shape) in routed.chain(gaps.iter().map(|gap| (gap, drawing.gap(gap)))) {
        let content = format!("<title>{}</title>{shape}", tooltip(&arrow.tooltip()));
        svg += &(links.to_line(arrow.line, &format!("{prefix}arrow {}", arrow.mark.look().name), &content)
            + "\n");
    }
    for (position, place) in diagram.places.iter().enumerate() {
        let kind = match place.kind {
            PlaceKind::Loose => " loose",
            _ if !place.unreachable.is_empty() => " unreachable",
            _ => "",
        };
        let content = format!("<title>{}</title>{}", tooltip(&place.tooltip()), drawing.place(position));
        svg += &(links.to_line(place.line, &format!("{prefix}place{kind}"), &content) + "\n");
    }
    Ok(Picture { svg: svg + "</svg>\n", width, height })
}

fn gap_caption() -> Caption {
    Caption::of_word("gap")
}

struct Drawing<'a> {
    diagram: &'a Diagram,
    detail: Detail,
    captions: Vec<Caption>,
    /// For each place, the arrows that return to it, and the size of its own box.
    loops: Vec<Vec<usize>>,
    sizes: Vec<Point>,
    layout: Layout,
}

impl<'a> Drawing<'a> {
    fn new(diagram: &'a Diagram, detail: Detail) -> Drawing<'a> {
        let captions: Vec<Caption> = diagram.arrows.iter().map(|arrow| Caption::new(arrow, detail)).collect();
        let mut loops = vec![Vec::new(); diagram.places.len()];
        for (position, arrow) in diagram.arrows.iter().enumerate().filter(|(_, arrow)| arrow.from == arrow.to)
        {
            loops[arrow.from].push(position);
        }
        let size = |(position, place): (usize, &Place)| {
            let ends = |end: fn(&Arrow) -> usize| {
                diagram.arrows.iter().filter(|arrow| end(arrow) == position).count()
            };
            let ports = ends(|arrow| arrow.from) + ends(|arrow| arrow.to) - 2 * loops[position].len();
            let assertion = assertion_lines(place, detail);
            let widths = assertion.iter().map(|line| line.width() as f64 * CHARACTER + 24.0);
            let name = place.name.width() as f64 * LABEL_CHARACTER + 30.0;
            let width = widths.chain([name, ports as f64 * 13.0]).fold(44.0, f64::max);
            (width, (loops[position].len() as f64 * 22.0).max(30.0 + text_height(&assertion)))
        };
        let sizes: Vec<Point> = diagram.places.iter().enumerate().map(size).collect();
        let is_outline = detail == Detail::Outline;
        let for_gap = if is_outline { GAP_REACH + gap_caption().size().0 } else { 0.0 };
        let room = |(&(width, height), loops): (&Point, &Vec<usize>)| {
            let beside = loops.iter().map(|arrow| captions[*arrow].room().0 + LOOP_REACH).fold(0.0, f64::max);
            Room {
                left: width / 2.0 + for_gap,
                right: width / 2.0 + beside,
                height: height.max(stack_height(&captions, loops)),
            }
        };
        let place_rooms: Vec<Room> = sizes.iter().zip(&loops).map(room).collect();
        let centred = |(width, height): Point| Room { left: width / 2.0, right: width / 2.0, height };
        let caption_rooms: Vec<Room> = captions.iter().map(|caption| centred(caption.room())).collect();
        let layout =
            layout::arrange(diagram, &place_rooms, &caption_rooms, if is_outline { TIGHT } else { ROOMY });
        Drawing { diagram, detail, captions, loops, sizes, layout }
    }

    fn place(&self, position: usize) -> String {
        let (place, spot, (width, height)) =
            (&self.diagram.places[position], self.layout.places[position], self.sizes[position]);
        let dashes = if place.unreachable.is_empty() { "" } else { "stroke-dasharray=\"7 4\" " };
        let outline = |inset: f64, style: &str| {
            let (width, height) = (width - 2.0 * inset, height - 2.0 * inset);
            let (x, y, corner) = (spot.x - width / 2.0, spot.y() - height / 2.0, 10.0 - inset);
            format!(
                "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{corner}\" stroke=\"{INK}\" {dashes}{style}/>"
            )
        };
        let shape = match place.kind {
            PlaceKind::Loose => outline(0.0, "fill=\"#fff\" stroke-dasharray=\"3 4\""),
            PlaceKind::Halt => outline(0.0, "fill=\"#eef1f4\"") + &outline(3.5, "fill=\"#eef1f4\""),
            PlaceKind::Label if self.diagram.start == Some(position) => {
                outline(0.0, "fill=\"#eef1f4\" stroke-width=\"2.5\"")
            }
            PlaceKind::Label => outline(0.0, "fill=\"#eef1f4\""),
        };
        let assertion = assertion_lines(place, self.detail);
        let baseline = spot.y() + 5.0 - text_height(&assertion) / 2.0;
        let text = |y: f64, style: &str, words: &str| {
            format!(
                "<text x=\"{:.1}\" y=\"{y:.1}\" text-anchor=\"middle\" {style} fill=\"{INK}\">{}</text>",
                spot.x,
                escape(words)
            )
        };
        let name = text(baseline, "font-size=\"14\" font-weight=\"bold\"", &place.name);
        let lines = (1..)
            .zip(&assertion)
            .map(|(row, line)| text(baseline + 2.0 + LINE * f64::from(row), "class=\"assertion\"", line));
        shape + &name + &lines.collect::<String>()
    }

    /// A stub to the left of its label, in room that every place keeps free.
    fn gap(&self, gap: &Arrow) -> String {
        let (spot, look, caption) = (self.layout.places[gap.from], gap.mark.look(), gap_caption());
        let side = spot.x - self.sizes[gap.from].0 / 2.0;
        let centre = (side - GAP_REACH - caption.size().0 / 2.0, spot.y());
        format!(
            "<path d=\"M{side:.1} {:.1}h-{GAP_REACH}\" fill=\"none\" {}/>{}",
            spot.y(),
            stroke(&look),
            caption.draw(centre, &look)
        )
    }

    fn arrow(&self, position: usize, look: &Look) -> String {
        let Shape { path, tip, heading, caption } = match &self.layout.routes[position] {
            Some(route) => self.between_places(position, route),
            None => self.round_one_place(position),
        };
        let base = (tip.0 - heading.0 * HEAD, tip.1 - heading.1 * HEAD);
        let corner = |side: f64| format!("{:.1},{:.1}", base.0 + side * heading.1, base.1 + side * heading.0);
        format!(
            "<path d=\"{path}\" fill=\"none\" {}/><polygon points=\"{:.1},{:.1} {} {}\" fill=\"{}\"/>{}",
            stroke(look),
            tip.0,
            tip.1,
            corner(4.5),
            corner(-4.5),
            look.colour,
            self.captions[position].draw(caption, look)
        )
    }

    fn between_places(&self, position: usize, route: &Route) -> Shape {
        let (upper, lower) = (self.layout.places[route.upper], self.layout.places[route.lower]);
        let top = (self.port(position, route.upper, true), upper.y() + self.sizes[route.upper].1 / 2.0);
        let bottom = (self.port(position, route.lower, false), lower.y() - self.sizes[route.lower].1 / 2.0);
        let is_downward = self.diagram.arrows[position].from == route.upper;
        let (above, below) = if is_downward { (0.0, HEAD) } else { (HEAD, 0.0) };
        let mut at = (top.0, upper.bottom.max(top.1 + above));
        let mut path = format!("M{:.1} {:.1}V{:.1}", top.0, top.1 + above, at.1);
        let last = (bottom.0, lower.top.min(bottom.1 - below), bottom.1 - below);
        for (x, enter, leave) in
            route.through.iter().map(|spot| (spot.x, spot.top, spot.bottom)).chain([last])
        {
            let middle = (at.1 + enter) / 2.0;
            path += &format!("C{:.1} {middle:.1} {x:.1} {middle:.1} {x:.1} {enter:.1}V{leave:.1}", at.0);
            at = (x, leave);
        }
        let (tip, heading) = if is_downward { (bottom, (0.0, 1.0)) } else { (top, (0.0, -1.0)) };
        Shape { path, tip, heading, caption: (route.caption.x, route.caption.y()) }
    }

    /// Where an arrow meets the lower or upper side of a place. Arrows are spread in the order that they arrive.
    fn port(&self, arrow: usize, place: usize, is_below: bool) -> f64 {
        let arrives_from = |(other, route): (usize, &Option<Route>)| {
            let route =
                route.as_ref().filter(|route| place == if is_below { route.upper } else { route.lower })?;
            Some((if is_below { route.through.first() } else { route.through.last() }?.x, other))
        };
        let mut sharing: Vec<(f64, usize)> =
            self.layout.routes.iter().enumerate().filter_map(arrives_from).collect();
        sharing.sort_by(|a, b| a.0.total_cmp(&b.0));
        let before = sharing.iter().take_while(|(_, other)| *other != arrow).count();
        self.layout.places[place].x + spread(before, sharing.len(), self.sizes[place].0 - 10.0)
    }

    fn round_one_place(&self, position: usize) -> Shape {
        let place = self.diagram.arrows[position].from;
        let (spot, (width, height), loops) =
            (self.layout.places[place], self.sizes[place], &self.loops[place]);
        let before = loops.iter().take_while(|other| **other != position).count();
        let size = self.captions[position].size();
        let above = stack_height(&self.captions, &loops[..=before]) - size.1 / 2.0;
        let centre = spot.y() - stack_height(&self.captions, loops) / 2.0 + above;
        let (near, far) = (spot.x + width / 2.0, spot.x + width / 2.0 + LOOP_REACH);
        let [out, back] =
            [0, 1].map(|end| spot.y() + spread(2 * before + end, 2 * loops.len(), height - 6.0));
        let curve = |(x, y): Point, to: f64| {
            let middle = (x + far) / 2.0;
            format!("M{x:.1} {y:.1}C{middle:.1} {y:.1} {middle:.1} {to:.1} {far:.1} {to:.1}")
        };
        let path = curve((near, out), centre - 6.5) + &curve((near + HEAD, back), centre + 6.5);
        Shape { path, tip: (near, back), heading: (-1.0, 0.0), caption: (far + size.0 / 2.0, centre) }
    }
}

/// An arrow's line, its head with a unit vector, and the centre of its caption.
struct Shape {
    path: String,
    tip: Point,
    heading: Point,
    caption: Point,
}

/// The offset from the middle of one of `count` points spaced evenly over `length`.
fn spread(position: usize, count: usize, length: f64) -> f64 {
    length * ((position as f64 + 0.5) / count as f64 - 0.5)
}

/// What an assertion adds to the height of its place.
fn text_height(lines: &[String]) -> f64 {
    if lines.is_empty() { 0.0 } else { lines.len() as f64 * LINE + 6.0 }
}

fn stack_height(captions: &[Caption], arrows: &[usize]) -> f64 {
    arrows.iter().map(|arrow| captions[*arrow].size().1 + LOOP_GAP).sum::<f64>() - LOOP_GAP
}
