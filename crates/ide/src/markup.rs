//! Text for the user, as Markdown or plain. Whatever the program says stays text in both.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Markup(Vec<Block>);

#[derive(Clone, Debug, PartialEq)]
enum Block {
    Words(String),
    Code(String),
}

impl Markup {
    /// A paragraph. Backticks enclose code, and nothing else in it is special.
    pub(crate) fn words(mut self, words: impl AsRef<str>) -> Markup {
        self.0.push(Block::Words(words.as_ref().replace(['\n', '\r'], " ")));
        self
    }

    /// Lines of Liffig.
    pub(crate) fn code(mut self, code: impl Into<String>) -> Markup {
        self.0.push(Block::Code(code.into()));
        self
    }

    pub(crate) fn then(mut self, more: Markup) -> Markup {
        self.0.extend(more.0);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn markdown(&self) -> String {
        let blocks = self.0.iter().map(|block| match block {
            Block::Words(words) => paragraph(words),
            Block::Code(code) => {
                let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(3.max(longest_run + 1));
                format!("{fence}liffig\n{code}\n{fence}")
            }
        });
        blocks.collect::<Vec<_>>().join("\n\n")
    }

    pub fn plain(&self) -> String {
        let mut text = String::new();
        for block in &self.0 {
            if !text.is_empty() {
                text += if text.ends_with(':') { "\n" } else { "\n\n" };
            }
            match block {
                Block::Words(words) => text += &words.replace('`', ""),
                Block::Code(code) => text += code,
            }
        }
        text
    }
}

fn paragraph(words: &str) -> String {
    let parts: Vec<&str> = words.split('`').collect();
    let mut text = String::new();
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| !part.is_empty()) {
        if index % 2 == 1 && index + 1 < parts.len() {
            text.extend(["`", part, "`"]);
        } else {
            let escaped =
                part.chars().flat_map(|c| "\\*_<>&#~|$".contains(c).then_some('\\').into_iter().chain([c]));
            // Other brackets make no link, and some editors show each backslash.
            text += &escaped.collect::<String>().replace("](", "]\\(");
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_cannot_end_its_own_fence() {
        assert_eq!(Markup::default().code("a ``` b").markdown(), "````liffig\na ``` b\n````");
    }

    #[test]
    fn what_slips_out_of_backticks_is_escaped() {
        let markup = Markup::default().words("Not `a ` <b>*c*</b> [d](e)`.");
        assert_eq!(markup.markdown(), r"Not `a ` \<b\>\*c\*\</b\> [d]\(e).");
    }

    #[test]
    fn plain_text_has_no_marks() {
        assert_eq!(
            Markup::default().words("At `A`:").code("x*y > 0").words("So.").plain(),
            "At A:\nx*y > 0\n\nSo."
        );
    }
}
