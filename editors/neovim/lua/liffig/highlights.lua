local M = {}

local LINKS = {
  LiffigProved = "DiagnosticOk",
  LiffigFalse = "DiagnosticError",
  LiffigUnproved = "DiagnosticWarn",
  LiffigUnfinished = "DiagnosticInfo",
  LiffigPending = "Comment",
  LiffigStale = "NonText",
}

---Default links give way to the user's own, and outlast a change of colour scheme.
function M.define()
  for group, link in pairs(LINKS) do
    vim.api.nvim_set_hl(0, group, { link = link, default = true })
  end
end

return M
