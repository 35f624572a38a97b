//! Finds guards that share out the sample states among a few commands, each of which is right on its share.
//!
//! This is the divide and conquer of EUSolver (Alur, Radhakrishna and Udupa, 2017): first commands that cover the
//! samples between them, then a decision tree over tests. The tree has as few leaves as can be, and its paths
//! become the guards.

use liffig_infer::phrasing::{conjunction, disjunction};
use liffig_syntax::{Comparison, Expr};

use super::{Mask, members};
use crate::terms::{negated, sides};

const MOST_COMMANDS: usize = 4;
const MOST_COVERS: usize = 6;
/// Of the commands for one sample, and of the tests for one node.
const BREADTH: usize = 6;
const MOST_BALANCED: usize = 60;

/// A test, with the samples on which it is safe and those on which it holds.
pub(super) struct Test {
    pub formula: Expr,
    pub cost: u32,
    pub safe: Mask,
    pub holds: Mask,
}

#[derive(Clone)]
enum Tree {
    Leaf(usize),
    /// A test, then where it holds and where it fails.
    Node(usize, Box<[Tree; 2]>),
}

/// The cheapest sets of `count` commands that cover `all`. Each command is its samples and its cost.
pub(super) fn covers(commands: &[(Mask, u32)], all: Mask, count: usize) -> Vec<Vec<usize>> {
    fn extend(
        commands: &[(Mask, u32)],
        open: Mask,
        left: usize,
        chosen: &mut Vec<usize>,
        found: &mut Vec<Vec<usize>>,
    ) {
        if open == 0 || left == 0 {
            return found.extend((open == 0 && left == 0).then(|| chosen.clone()));
        }
        let takers = |sample: usize| (0..commands.len()).filter(move |it| commands[*it].0 >> sample & 1 == 1);
        let hardest =
            if left == 1 { members(open).next() } else { members(open).min_by_key(|it| takers(*it).count()) };
        let mut next: Vec<usize> = hardest
            .into_iter()
            .flat_map(takers)
            .filter(|it| left > 1 || open & !commands[*it].0 == 0)
            .collect();
        next.sort_by_key(|it| 2 * commands[*it].1 as i32 - (commands[*it].0 & open).count_ones() as i32);
        for command in next.into_iter().take(BREADTH) {
            chosen.push(command);
            extend(commands, open & !commands[command].0, left - 1, chosen, found);
            chosen.pop();
        }
    }
    let mut found = Vec::new();
    if count <= MOST_COMMANDS && commands.iter().fold(0, |union, it| union | it.0) == all {
        extend(commands, all, count, &mut Vec::new(), &mut found);
    }
    found.iter_mut().for_each(|cover| cover.sort_unstable());
    found.sort_by_key(|cover| (cover.iter().map(|it| commands[*it].1).sum::<u32>(), cover.clone()));
    found.dedup();
    found.truncate(MOST_COVERS);
    found
}

struct Learner<'a> {
    commands: &'a [Mask],
    /// Cheapest first.
    tests: &'a [Test],
    steps: usize,
}

/// Each with the position of its commands.
type Guards = Vec<(usize, Expr)>;

/// A guard for each of the commands that a tree with so many leaves uses, in the order of the tree, and what its tests
/// cost. Also the steps that this took.
pub(super) fn guards(
    commands: &[Mask],
    tests: &[Test],
    all: Mask,
    leaves: usize,
) -> (Option<(Guards, u32)>, usize) {
    let mut learner = Learner { commands, tests, steps: 0 };
    let found = learner.tree(all, leaves).map(|(tree, cost)| {
        let mut paths: Vec<(usize, Vec<Vec<Expr>>)> = Vec::new();
        collect(&tree, tests, &[], &mut paths);
        (paths.into_iter().map(|(command, paths)| (command, joined(paths))).collect(), cost)
    });
    (found, learner.steps)
}

impl Learner<'_> {
    fn taker(&self, set: Mask) -> Option<usize> {
        self.commands.iter().position(|it| set & !it == 0)
    }

    fn tree(&mut self, set: Mask, leaves: usize) -> Option<(Tree, u32)> {
        if let Some(command) = self.taker(set) {
            return Some((Tree::Leaf(command), 0));
        }
        (leaves > 1).then_some(())?;
        self.steps += 2 * self.tests.len();
        let (mut peeling, mut balanced): (Vec<(usize, Mask)>, Vec<usize>) = (Vec::new(), Vec::new());
        for (position, test) in self.tests.iter().enumerate().filter(|it| set & !it.1.safe == 0) {
            let halves = [set & test.holds, set & !test.holds];
            match halves.map(|it| self.taker(it)) {
                _ if halves.contains(&0) => {}
                [Some(yes), Some(no)] => {
                    return Some((Tree::Node(position, Box::new([yes, no].map(Tree::Leaf))), test.cost));
                }
                [None, None] => balanced.push(position),
                [yes, _] => peeling.push((position, halves[usize::from(yes.is_none())])),
            }
        }
        peeling.sort_by_key(|(test, peeled)| 2 * self.tests[*test].cost as i32 - peeled.count_ones() as i32);
        peeling.dedup_by_key(|it| it.1);
        let peeling =
            peeling.into_iter().take(if leaves > 2 { BREADTH } else { 0 }).map(|it| (it.0, [leaves - 1; 2]));
        let shares: &[[usize; 2]] = match leaves {
            4 => &[[2, 2]],
            5 => &[[2, 3], [3, 2]],
            _ => &[],
        };
        let balanced = balanced
            .into_iter()
            .take(MOST_BALANCED)
            .flat_map(|test| shares.iter().map(move |it| (test, *it)));
        let split = |(position, [ours, theirs]): (usize, [usize; 2])| {
            let test = &self.tests[position];
            let (yes, no) = (self.tree(set & test.holds, ours)?, self.tree(set & !test.holds, theirs)?);
            Some((Tree::Node(position, Box::new([yes.0, no.0])), test.cost + yes.1 + no.1))
        };
        peeling.chain(balanced).filter_map(split).min_by_key(|it| it.1)
    }
}

fn collect(tree: &Tree, tests: &[Test], path: &[Expr], found: &mut Vec<(usize, Vec<Vec<Expr>>)>) {
    match tree {
        Tree::Leaf(command) => match found.iter_mut().find(|it| it.0 == *command) {
            Some((_, paths)) => paths.push(path.to_vec()),
            None => found.push((*command, vec![path.to_vec()])),
        },
        Tree::Node(test, branches) => {
            let formula = &tests[*test].formula;
            let mut both = [(&branches[0], formula.clone()), (&branches[1], negated(formula))];
            both.sort_by_key(|it| matches!(it.0, Tree::Node(..)));
            both.into_iter()
                .for_each(|(branch, literal)| collect(branch, tests, &narrowed(path, literal), found));
        }
    }
}

/// Whether a comparison holds of a pair that is less, equal or greater: a bit each.
fn outcomes(op: Comparison) -> u8 {
    match op {
        Comparison::Lt => 0b100,
        Comparison::Le => 0b110,
        Comparison::Eq => 0b010,
        Comparison::Ne => 0b101,
        Comparison::Ge => 0b011,
        Comparison::Gt => 0b001,
    }
}

/// With `a >= x & a != x` as `a > x`.
fn narrowed(path: &[Expr], literal: Expr) -> Vec<Expr> {
    let merged = |earlier: &Expr| {
        let ((a, ours, b), (c, theirs, d)) = (sides(earlier)?, sides(&literal)?);
        let theirs = if a.same(c) && b.same(d) {
            theirs
        } else {
            (a.same(d) && b.same(c)).then(|| theirs.mirrored())?
        };
        let op = Comparison::ALL.into_iter().find(|it| outcomes(*it) == outcomes(ours) & outcomes(theirs))?;
        Some(Expr::compare(a.clone(), op, b.clone()))
    };
    let mut path = path.to_vec();
    match path.iter().enumerate().find_map(|(position, earlier)| Some((position, merged(earlier)?))) {
        Some((position, both)) => path[position] = both,
        None => path.push(literal),
    }
    path
}

/// With `p or not p & q` as `p or q`.
fn joined(mut paths: Vec<Vec<Expr>>) -> Expr {
    for position in 1..paths.len() {
        let failed: Vec<Expr> =
            paths[..position].iter().filter(|it| it.len() == 1).map(|it| negated(&it[0])).collect();
        paths[position].retain(|literal| !failed.iter().any(|it| it.same(literal)));
    }
    disjunction(paths.into_iter().map(conjunction).collect())
}
