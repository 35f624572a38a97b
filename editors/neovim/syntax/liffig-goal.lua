require("liffig.scratch").colour("goal", {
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
})
