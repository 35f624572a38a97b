local M = {}

---@type table<string, vim.api.keyset.highlight>
local GROUPS = {
  LiffigProved = { link = "DiagnosticOk" },
  LiffigFalse = { link = "DiagnosticError" },
  LiffigUnproved = { link = "DiagnosticWarn" },
  LiffigUnfinished = { link = "DiagnosticInfo" },
  LiffigPending = { link = "LiffigStale" },
  -- No standard group is grey in every terminal and on both backgrounds.
  LiffigStale = { fg = "#85888e", ctermfg = 8 },
  -- The protocol has no token types for labels and holes. These give them the colours they get from the tree.
  ["@lsp.type.class.liffig"] = { link = "@label" },
  ["@lsp.type.macro.liffig"] = { link = "@comment.todo" },
}

---Defines the groups that the user has not, now and after each change of colour scheme.
function M.define()
  for name, group in pairs(GROUPS) do
    vim.api.nvim_set_hl(0, name, vim.tbl_extend("error", group, { default = true }))
  end
  local group = vim.api.nvim_create_augroup("liffig.highlights", {})
  vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = M.define })
end

return M
