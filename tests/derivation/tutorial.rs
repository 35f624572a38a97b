//! Follows the tutorial's second part. It asks without the server, whose second would make the test a timed one.

use liffig_syntax::apply_edits;

use super::editor::offered;
use super::terminates;
use crate::support::repository;

#[test]
fn the_actions_of_the_second_part_give_the_programs_that_it_shows() {
    let page = std::fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let (mut lines, mut text, mut programs) = (page.split_once("\n# ").unwrap().1.lines(), String::new(), 0);
    while let Some(line) = lines.next() {
        if line.starts_with("```liffig") {
            let shown: String =
                lines.by_ref().take_while(|line| *line != "```").map(|line| format!("{line}\n")).collect();
            assert!(programs == 0 || text == shown, "{text}");
            (text, programs) = (shown, programs + 1);
        } else if line.starts_with("- At") {
            let (title, actions) = (line.split("**").nth(1).unwrap(), offered(&text));
            let chosen = actions.iter().find(|action| action.title.starts_with(title));
            text = apply_edits(&text, &chosen.unwrap_or_else(|| panic!("{line}\n{actions:#?}")).edits);
        }
    }
    assert_eq!((programs, terminates(&text)), (3, true));
}
