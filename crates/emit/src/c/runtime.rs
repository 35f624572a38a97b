//! The helpers in `runtime.c` and `widths.c`.

use std::sync::LazyLock;

use liffig_syntax::{Scalar, Width};

use super::widths::stored_type;

static HELPERS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let files = [include_str!("runtime.c"), include_str!("widths.c")];
    files.into_iter().flat_map(|file| file.split("//: ").skip(1)).flat_map(for_each_width).collect()
});

fn for_each_width(helper: &str) -> Vec<String> {
    if !helper.lines().next().is_some_and(|name| name.contains("WIDTH")) {
        return vec![helper.into()];
    }
    let filled_in = |width: Width| {
        let (least, greatest) = width.range().into_inner();
        let named =
            helper.replace("WIDTH", width.name()).replace("STORED", &stored_type(Scalar::Int, Some(width)));
        named.replace("LEAST", &least.to_string()).replace("GREATEST", &greatest.to_string())
    };
    Width::ALL.into_iter().filter(|width| width.bits < 64).map(filled_in).collect()
}

/// Each helper's name and text.
pub(super) fn helpers() -> impl Iterator<Item = (&'static str, &'static str)> {
    HELPERS.iter().filter_map(|part| part.split_once('\n')).map(|(name, text)| (name.trim(), text.trim()))
}
