//! The user's settings.

use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// A path or `none`. Without it the solver is searched for.
    pub solver: Option<String>,
    pub code_lens: bool,
    pub inlay_hints: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { solver: None, code_lens: true, inlay_hints: true }
    }
}

impl Settings {
    /// Takes the section `liffig`, bare or under that name. What is missing or of the wrong type is passed over.
    pub fn overridden_by(self, settings: &Value) -> Settings {
        let section = settings.get("liffig").unwrap_or(settings);
        let solver = section["solver"].as_str().map(str::trim).filter(|path| !path.is_empty());
        Settings {
            solver: solver.map(str::to_owned).or(self.solver),
            code_lens: section["codeLens"].as_bool().unwrap_or(self.code_lens),
            inlay_hints: section["inlayHints"].as_bool().unwrap_or(self.inlay_hints),
        }
    }

    /// Clients also send `null`, `{}` or the settings of other servers, none of which is about ours.
    pub fn are_in(settings: &Value) -> bool {
        settings["liffig"].is_object()
            || ["solver", "codeLens", "inlayHints"].iter().any(|key| settings.get(key).is_some())
    }
}
