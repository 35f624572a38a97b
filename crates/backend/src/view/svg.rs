//! Draws the flow graph. Colours are attributes, for any viewer; the page's style sheet overrides them.

use unicode_width::UnicodeWidthStr;

use super::diagram::{Arrow, Diagram, Look, Place, PlaceKind, Stroke};
use super::layout::{self, Layout, Room, Route};
use super::markup::{Links, escape, fill, shorten, with_semicolons};
use crate::Refusal;

const MOST_ARROWS: usize = 1000;
/// Of the monospaced font, at the captions' size and at the labels'.
const CHARACTER: f64 = 7.3;
const LABEL_CHARACTER: f64 = 8.6;
const LINE: f64 = 15.0;
const CAPTION_COLUMNS: usize = 26;
/// From a place to the captions of its own loops, and between those.
const LOOP_REACH: f64 = 38.0;
const LOOP_GAP: f64 = 8.0;
const HEAD: f64 = 8.0;
const INK: &str = "#1f2328";

type Point = (f64, f64);

pub(super) struct Picture {
    pub svg: String,
    pub width: f64,
}

pub(super) fn picture(diagram: &Diagram, title: &str, links: Links) -> Result<Picture, Refusal> {
    if diagram.arrows.len().max(diagram.places.len()) > MOST_ARROWS {
        return Err(Refusal::of_program(format!(
            "a graph of more than {MOST_ARROWS} labels or triples is not drawn; `--as dot` has no such limit"
        )));
    }
    let drawing = Drawing::new(diagram);
    let Layout { width, height, .. } = drawing.layout;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"graph\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-size=\"12\" \
         font-family=\"ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace\" \
         aria-label=\"The flow graph of {}\">\n<rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
        escape(title)
    );
    for (position, arrow) in diagram.arrows.iter().enumerate() {
        let look = arrow.mark.look();
        let tooltip = escape(&format!("{}: {}", look.name, arrow.parts().join("; ")));
        let content = format!("<title>{tooltip}</title>{}", drawing.arrow(position, &look));
        svg += &(links.to_line(arrow.line, &format!("arrow {}", look.name), &content) + "\n");
    }
    for (position, place) in diagram.places.iter().enumerate() {
        let class = if place.kind == PlaceKind::Loose { "place loose" } else { "place" };
        let content = format!("<title>{}</title>{}", escape(&place.detail), drawing.place(position));
        svg += &(links.to_line(place.line, class, &content) + "\n");
    }
    Ok(Picture { svg: svg + "</svg>\n", width })
}

/// The guard, then as much of the commands as fits.
struct Caption {
    guard: Vec<String>,
    commands: Vec<String>,
}

impl Caption {
    fn new(arrow: &Arrow) -> Caption {
        let fit = |pieces: Vec<String>, most: usize| {
            let mut lines = fill(
                pieces.iter().flat_map(|piece| fill(piece.split(' '), CAPTION_COLUMNS)),
                CAPTION_COLUMNS,
            );
            if lines.len() > most {
                lines.truncate(most);
                lines[most - 1] += " …";
            }
            lines.iter().map(|line| shorten(line, CAPTION_COLUMNS + 14)).collect()
        };
        let guard = if arrow.commands.is_empty() { arrow.parts().concat() } else { arrow.guard.clone() };
        Caption {
            guard: fit(guard.split_inclusive(" &").map(|piece| piece.trim().into()).collect(), 6),
            commands: fit(with_semicolons(&arrow.commands), 2),
        }
    }

    fn size(&self) -> Point {
        let columns = self.guard.iter().chain(&self.commands).map(|line| line.width()).max().unwrap_or(0);
        (columns as f64 * CHARACTER + 30.0, (self.guard.len() + self.commands.len()) as f64 * LINE + 8.0)
    }

    fn draw(&self, (x, y): Point, look: &Look) -> String {
        let (width, height) = self.size();
        let (left, top) = (x - width / 2.0, y - height / 2.0);
        let corner = if look.stroke == Stroke::Bold { 0 } else { 5 };
        let mut svg = format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{corner}\" fill=\"#fff\" {}/>\
             <text class=\"sign\" x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" font-weight=\"bold\" fill=\"{}\">{}</text>",
            stroke(look),
            left + 12.0,
            top + LINE,
            look.colour,
            look.sign
        );
        let guard = self.guard.iter().map(|line| ("guard", INK, line));
        let commands = self.commands.iter().map(|line| ("commands", "#59636e", line));
        for (row, (class, colour, line)) in guard.chain(commands).enumerate() {
            let (x, y) = (left + 23.0, top + LINE * (row + 1) as f64);
            svg += &format!(
                "<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{colour}\">{}</text>",
                escape(line)
            );
        }
        svg
    }
}

struct Drawing<'a> {
    diagram: &'a Diagram,
    captions: Vec<Caption>,
    /// For each place, the arrows that return to it, and the size of its own box.
    loops: Vec<Vec<usize>>,
    sizes: Vec<Point>,
    layout: Layout,
}

impl<'a> Drawing<'a> {
    fn new(diagram: &'a Diagram) -> Drawing<'a> {
        let captions: Vec<Caption> = diagram.arrows.iter().map(Caption::new).collect();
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
            let width =
                (place.name.width() as f64 * LABEL_CHARACTER + 30.0).max(ports as f64 * 13.0).max(44.0);
            (width, (loops[position].len() as f64 * 22.0).max(32.0))
        };
        let sizes: Vec<Point> = diagram.places.iter().enumerate().map(size).collect();
        let room = |(&(width, height), loops): (&Point, &Vec<usize>)| {
            let beside = loops.iter().map(|arrow| captions[*arrow].size().0 + LOOP_REACH).fold(0.0, f64::max);
            Room {
                left: width / 2.0,
                right: width / 2.0 + beside,
                height: height.max(stack_height(&captions, loops)),
            }
        };
        let place_rooms: Vec<Room> = sizes.iter().zip(&loops).map(room).collect();
        let centred = |(width, height): Point| Room { left: width / 2.0, right: width / 2.0, height };
        let caption_rooms: Vec<Room> = captions.iter().map(|caption| centred(caption.size())).collect();
        let layout = layout::arrange(diagram, &place_rooms, &caption_rooms);
        Drawing { diagram, captions, loops, sizes, layout }
    }

    fn place(&self, position: usize) -> String {
        let (place, spot, (width, height)) =
            (&self.diagram.places[position], self.layout.places[position], self.sizes[position]);
        let outline = |inset: f64, style: &str| {
            let (width, height) = (width - 2.0 * inset, height - 2.0 * inset);
            let (x, y, corner) = (spot.x - width / 2.0, spot.y() - height / 2.0, 10.0 - inset);
            format!(
                "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{corner}\" stroke=\"{INK}\" {style}/>"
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
        format!(
            "{shape}<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" font-size=\"14\" font-weight=\"bold\" fill=\"{INK}\">{}</text>",
            spot.x,
            spot.y() + 5.0,
            escape(&place.name)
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

fn stack_height(captions: &[Caption], arrows: &[usize]) -> f64 {
    arrows.iter().map(|arrow| captions[*arrow].size().1 + LOOP_GAP).sum::<f64>() - LOOP_GAP
}

fn stroke(look: &Look) -> String {
    let pattern = match look.stroke {
        Stroke::Solid => "stroke-width=\"1.3\"",
        Stroke::Bold => "stroke-width=\"3\"",
        Stroke::Dashed => "stroke-width=\"1.5\" stroke-dasharray=\"7 4\"",
        Stroke::Dotted => "stroke-width=\"1.8\" stroke-dasharray=\"2 3\"",
    };
    format!("stroke=\"{}\" {pattern}", look.colour)
}
