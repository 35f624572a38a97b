local PATTERNS = {
  Title = [[^[^ ✓✗?…].*:$]],
  LiffigProved = [[^ *\zs✓]],
  LiffigFalse = [[^ *\zs✗]],
  LiffigUnproved = [[^ *\zs?]],
  LiffigUnfinished = [[^ *\zs…]],
  DiagnosticWarn = [[^ *\zs○]],
  Comment = [[\/\/.*]],
  Label = [[^    \zs\(Before\|After\|Failing input\|Stuck with\):]],
  Special = "↑",
  NonText = "[─-╿•]",
}

for group, pattern in pairs(PATTERNS) do
  vim.cmd(("syntax match %s /%s/"):format(group, pattern))
end
vim.b.current_syntax = "liffig-goal"
