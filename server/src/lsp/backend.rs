//! `liffig/view`, `liffig/inputs` and `liffig/run`.

use liffig_logic::Value;
use liffig_run::Bindings;
use liffig_run::{self as run, Limits, NotStarted, Observer, TraceTable};
use liffig_syntax::{ProblemKind, Program, Span};
use liffig_view::{self as view, Subject};
use serde::Deserialize;
use serde_json::{Value as Json, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{Position, Uri};

use super::request::{Context, refusal};
use super::server::Server;
use crate::analysis::position_named;
use crate::views::{MATRIX_WIDTH, draw};

/// Of the trace and what is printed. An editor is no place for more.
const MOST_LINES: usize = 2000;

#[derive(Deserialize)]
pub struct ViewParams {
    uri: Uri,
    #[serde(rename = "as")]
    form: Form,
    #[serde(default)]
    assertions: bool,
    #[serde(flatten)]
    choice: Choice,
}

/// Which of the file's programs is meant. A name outranks a position.
#[derive(Deserialize)]
struct Choice {
    #[serde(rename = "proc")]
    procedure: Option<String>,
    position: Option<Position>,
}

impl Choice {
    fn asked_for(&self, context: &Context) -> std::result::Result<Option<usize>, String> {
        let file = &context.analysis.program;
        match &self.procedure {
            Some(name) => position_named(file, name).map(Some),
            None => Ok(self.position.map(|position| file.position_at(context.positions.offset(position)))),
        }
    }

    fn program<'a>(&self, context: &'a Context) -> std::result::Result<&'a Program, String> {
        let file = &*context.analysis.program;
        Ok(self.asked_for(context)?.and_then(|position| file.with_others().nth(position)).unwrap_or(file))
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Form {
    Matrix,
    Dot,
    Svg,
    Html,
    Panel,
}

#[derive(Deserialize)]
pub struct RunParams {
    uri: Uri,
    #[serde(default)]
    inputs: Vec<String>,
    #[serde(flatten)]
    choice: Choice,
}

impl Server {
    pub(super) async fn view(
        &self,
        ViewParams { uri, form, assertions, choice }: ViewParams,
    ) -> Result<Json> {
        let view = move |subject: &Subject| match form {
            Form::Matrix => Ok(view::matrix(subject, Some(MATRIX_WIDTH))),
            Form::Dot if assertions => Ok(view::dot_with_assertions(subject)),
            Form::Svg if assertions => view::svg_with_assertions(subject),
            Form::Dot => Ok(view::dot(subject)),
            Form::Svg => view::svg(subject),
            Form::Html => Ok(view::html(subject)),
            Form::Panel => Ok(view::panel(subject)),
        };
        self.about(uri, move |context| {
            let content = draw(&context.analysis, choice.asked_for(context)?, &file_name(&context.uri), view)
                .map_err(|refusal| refusal.message)?;
            let problems = context.analysis.program.problems_of_file();
            let unread =
                problems.filter(|it| matches!(it.kind, ProblemKind::Syntax | ProblemKind::Type)).count();
            let mut answer = json!({"version": context.version, "content": content, "unread": unread});
            if !context.analysis.program.others.is_empty() {
                answer["range"] = json!(context.positions.range(choice.program(context)?.extent));
            }
            Ok(answer)
        })
        .await
    }

    pub(super) async fn inputs(&self, RunParams { uri, choice, .. }: RunParams) -> Result<Json> {
        self.about(uri, move |context| {
            let program = choice.program(context)?;
            let wanted = run::wanted(program).map_err(|refusal| refusal.message)?;
            let input = |input: &run::Input| json!({"name": &*input.name, "type": input.type_name()});
            let inputs: Vec<Json> = wanted.inputs.iter().map(input).collect();
            let mut answer = json!({"inputs": inputs, "assertion": wanted.assertion});
            if let Some(name) = program.name() {
                answer["proc"] = json!(&**name);
            }
            Ok(answer)
        })
        .await
    }

    pub(super) async fn run(&self, RunParams { uri, inputs, choice }: RunParams) -> Result<Json> {
        self.about(uri, move |context| Ok(traced_run(context, choice.program(context)?, &inputs))).await
    }

    async fn about(
        &self,
        uri: Uri,
        feature: impl FnOnce(&Context) -> std::result::Result<Json, String> + Send + 'static,
    ) -> Result<Json> {
        let snapshot = self.workspace.snapshot(&uri);
        let snapshot =
            snapshot.ok_or_else(|| Error::invalid_params(format!("{} is not open", uri.as_str())))?;
        snapshot.run(feature).await?.map_err(refusal)
    }
}

fn file_name(uri: &Uri) -> String {
    let path = uri.path().decode().to_string_lossy();
    path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
}

struct Transcript {
    table: TraceTable,
    lines: Vec<String>,
    /// The last value printed after there was no more room.
    last_printed: Option<Value>,
}

impl Observer for Transcript {
    fn printed(&mut self, value: &Value) {
        if self.is_tracing() {
            self.lines.push(format!("printed {value}"));
        } else {
            self.last_printed = Some(value.clone());
        }
    }

    fn is_tracing(&self) -> bool {
        self.lines.len() < MOST_LINES
    }

    fn arrived(&mut self, step: u64, label: &str, changes: Bindings) {
        self.lines.push(self.table.row(step, label, &changes));
    }
}

fn traced_run(context: &Context, program: &Program, inputs: &[String]) -> Json {
    let failed = |text: String, span: Option<Span>| {
        let mut answer = json!({"ok": false, "text": text});
        if let Some(span) = span {
            answer["line"] = (context.positions.position(span.start).line + 1).into();
        }
        answer
    };
    let mut transcript =
        Transcript { table: TraceTable::new(program), lines: Vec::new(), last_printed: None };
    let outcome = match run::run(program, inputs, Limits::DEFAULT, &mut transcript) {
        Ok(outcome) => outcome,
        Err(NotStarted::Program(refusal)) => return failed(refusal.message, refusal.span),
        Err(NotStarted::Inputs(message)) => return failed(message, None),
    };
    let is_cut = !transcript.is_tracing();
    let mut lines = transcript.lines;
    lines.extend(is_cut.then(|| "… `liffig run --trace` shows the rest".to_owned()));
    lines.extend(transcript.last_printed.map(|value| format!("last printed {value}")));
    lines.extend(outcome.passed_over.iter().map(|note| format!("note: {note}")));
    match &outcome.failure {
        Some(failure) => {
            lines.extend([failure.message.clone(), outcome.whereabouts()]);
            failed(lines.join("\n"), Some(failure.span))
        }
        None => {
            lines.push(outcome.halting_line());
            json!({"ok": true, "text": lines.join("\n")})
        }
    }
}
