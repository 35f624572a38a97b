//! `liffig/goal`

use std::time::Duration;

use liffig_ide::goal::{self, Cell, Cells, GoalView, Item, Mark, NO_GOAL, Section, State};
use liffig_verify::Prover;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{Position, Uri};

use super::reason;
use crate::lsp::request::Context;
use crate::lsp::server::Server;
use crate::positions::Positions;

/// Checked actions may hold the solver for most of this.
const BUDGET_WITH_SOLVER: Duration = Duration::from_secs(20);
const TEXT_WIDTH: usize = 80;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct GoalParams {
    uri: Uri,
    position: Position,
    #[serde(rename = "as")]
    form: Option<Form>,
    width: Option<u16>,
    #[serde(default)]
    use_solver: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Form {
    Text,
    Html,
}

impl Server {
    pub(in crate::lsp) async fn goal(&self, params: GoalParams) -> Result<Value> {
        let GoalParams { uri, position, form, width, use_solver } = params;
        let snapshot = self.workspace.snapshot(&uri);
        let snapshot =
            snapshot.ok_or_else(|| Error::invalid_params(format!("{} is not open", uri.as_str())))?;
        let answer = move |Context { analysis, positions, version, .. }: &Context, prover: &mut Prover| {
            let offset = positions.offset(position);
            let view = goal::goal(&analysis.at(offset), offset, prover);
            let content = form.map(|form| match (form, &view) {
                (Form::Text, Some(view)) => view.text(width.map_or(TEXT_WIDTH, usize::from)),
                (Form::Html, Some(view)) => view.html(&|offset| positions.position(offset).line as usize + 1),
                (Form::Text, None) => format!("{NO_GOAL}\n"),
                (Form::Html, None) => GoalView::empty_html(),
            });
            json!({
                "version": version,
                "pending": view.as_ref().is_some_and(GoalView::is_pending),
                "goal": view.map(|view| whole(&view, positions)),
                "content": content,
            })
        };
        if use_solver && let Some(result) = snapshot.prove(BUDGET_WITH_SOLVER, answer).await {
            return Ok(result);
        }
        reason(&snapshot, answer).await
    }
}

fn whole(view: &GoalView, positions: &Positions) -> Value {
    let item = |item: &Item| {
        json!({
            "text": item.text,
            "mark": item.mark.map(Mark::name),
            "range": item.span.map(|span| positions.range(span)),
            "aside": item.aside,
            "reason": item.reason,
            "states": Value::from_iter(item.states.iter().map(state)),
        })
    };
    let section = |section: &Section| {
        json!({
            "kind": section.kind.name(),
            "heading": section.heading,
            "items": Value::from_iter(section.items.iter().map(item)),
            "remark": section.remark,
        })
    };
    json!({
        "range": positions.range(view.span),
        "title": view.title,
        "mark": view.mark.map(Mark::name),
        "summary": view.summary,
        "sections": Value::from_iter(view.sections.iter().map(section)),
    })
}

fn state(state: &State) -> Value {
    let cell = |cell: &Cell| {
        json!({
            "index": cell.index,
            "value": cell.value,
            "pointers": cell.pointers,
            "outside": cell.is_outside,
            "changed": cell.is_changed,
        })
    };
    let array = |array: &Cells| json!({"name": array.name, "cells": Value::from_iter(array.cells.iter().map(cell)), "elsewhere": array.elsewhere});
    json!({"moment": state.moment.name(), "values": state.values, "arrays": Value::from_iter(state.arrays.iter().map(array))})
}
