local config = require("liffig.config")
local patience = require("liffig.patience")
local status = require("liffig.status")

local M = {}

local namespace = vim.api.nvim_create_namespace("liffig.signs")

---A line with several triples shows the worst. All outrank the signs of diagnostics.
---@type table<liffig.TripleStatus, { group: string, priority: integer }>
local LOOKS = {
  ["false"] = { group = "LiffigFalse", priority = 24 },
  unproved = { group = "LiffigUnproved", priority = 23 },
  unfinished = { group = "LiffigUnfinished", priority = 22 },
  pending = { group = "LiffigPending", priority = 21 },
  proved = { group = "LiffigProved", priority = 20 },
}

---@param buf integer
local function dim(buf)
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buf, namespace, 0, -1, { details = true })) do
    local id, row, _, details = unpack(mark)
    vim.api.nvim_buf_set_extmark(buf, namespace, row, 0, {
      id = id,
      sign_text = details.sign_text,
      sign_hl_group = "LiffigStale",
      priority = details.priority,
      strict = false,
    })
  end
end

---@param buf integer
function M.draw(buf)
  if status.is_stale(buf) then
    return dim(buf)
  end
  vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
  local current = status.current(buf)
  if not current or config.get().signs == false then
    return
  end
  for _, triple in ipairs(current.triples) do
    local look = LOOKS[triple.status]
    vim.api.nvim_buf_set_extmark(buf, namespace, triple.range.start.line, 0, {
      sign_text = config.sign(triple.status),
      sign_hl_group = look.group,
      priority = look.priority,
      strict = false,
    })
  end
  if patience.is_holding_back(buf) then
    dim(buf)
  end
end

return M
