//! Follows the tutorial's first part through the server: each listed step is carried out, and each program shown must result.

use serde_json::json;

use crate::support::{Client, repository};

#[test]
fn the_steps_of_the_tutorial_give_the_programs_that_it_shows() {
    let page = std::fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let (mut client, mut lines, mut programs) =
        (Client::start(), page.split("\n# ").next().unwrap().lines(), 0);
    while let Some(line) = lines.next() {
        let quoted: Vec<&str> = line.split('`').skip(1).step_by(2).collect();
        if line.starts_with("```liffig") {
            let shown: String =
                lines.by_ref().take_while(|line| *line != "```").map(|line| format!("{line}\n")).collect();
            if programs == 0 {
                client.open(&shown);
            }
            assert_eq!(client.text, shown);
            programs += 1;
        } else if line.starts_with("- Replace") {
            client.replace(quoted[0], quoted[1]);
        } else if line.starts_with("- At") {
            client.done();
            let (title, actions) = (line.split("**").nth(1).unwrap(), client.actions_at(quoted[0]));
            let chosen = actions.iter().find(|action| action["title"].as_str().unwrap().starts_with(title));
            client.apply(&chosen.unwrap_or_else(|| panic!("{line}\n{actions:#?}"))["edit"]);
        }
    }
    let status = client.done();
    assert_eq!(json!([programs, status["verdict"], status["terminates"]]), json!([6, "proved", true]));
}
