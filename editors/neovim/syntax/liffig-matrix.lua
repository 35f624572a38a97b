require("liffig.scratch").colour("matrix", {
  LiffigProved = "✓",
  LiffigFalse = "✗",
  LiffigUnproved = [[\(^\|│ \|  \)\@<=?]],
  LiffigUnfinished = "…",
  LiffigStale = "⊘",
  DiagnosticWarn = "○",
  NonText = "[─-╿]",
})
