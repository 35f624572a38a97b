local PATTERNS = {
  LiffigProved = "✓",
  LiffigFalse = "✗",
  LiffigUnproved = [[\(^\|│ \|  \)\@<=?]],
  LiffigUnfinished = "…",
  LiffigStale = "⊘",
  DiagnosticWarn = "○",
  NonText = "[─-╿]",
}

for group, pattern in pairs(PATTERNS) do
  vim.cmd(("syntax match %s /%s/"):format(group, pattern))
end
vim.b.current_syntax = "liffig-matrix"
