//! What the client has said about itself.

use serde_json::Value;

use crate::positions::Unit;

/// The parameters of `initialize`, as sent. Paths are JSON pointers into its `capabilities`.
#[derive(Default)]
pub struct Peer {
    pub params: Value,
}

impl Peer {
    pub fn capability(&self, path: &str) -> &Value {
        self.params["capabilities"].pointer(path).unwrap_or(&Value::Null)
    }

    /// `supports("/textDocument/completion/completionItem/snippetSupport")`
    pub fn supports(&self, path: &str) -> bool {
        *self.capability(path) == true
    }

    /// `lists("/textDocument/hover/contentFormat", "markdown")`
    pub fn lists(&self, path: &str, item: impl Into<Value>) -> bool {
        self.capability(path).as_array().is_some_and(|items| items.contains(&item.into()))
    }

    /// The process that started the server.
    pub fn process_id(&self) -> Option<i32> {
        self.params["processId"].as_i64().and_then(|id| id.try_into().ok()).filter(|id| *id > 0)
    }

    /// UTF-8 if the client likes it better than UTF-16, which every client must take.
    pub fn unit(&self) -> Unit {
        let offered = self.capability("/general/positionEncodings").as_array().into_iter().flatten();
        let mut known = offered.filter_map(|name| match name.as_str()? {
            "utf-8" => Some(Unit::Utf8),
            "utf-16" => Some(Unit::Utf16),
            _ => None,
        });
        known.next().unwrap_or(Unit::Utf16)
    }
}
